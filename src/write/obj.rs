//! Writes meshes, segments and chains as OBJ, which counts vertices from 1.

use std::io::{self, Write};

use super::layers::layer_name;
use super::rows::write_rows;
use crate::chains::Chain;
use crate::lines::Segment;
use crate::model::mesh::Mesh;

/// Writes positions, triangles, and marked lines.
pub(super) fn write_mesh(out: &mut dyn Write, mesh: &Mesh) -> io::Result<()> {
    write_rows(out, mesh.positions(), |row, &position| {
        write_vertex(row, position)
    })?;
    write_rows(out, &mesh.triangles, |row, [a, b, c]| {
        writeln!(row, "f {} {} {}", a + 1, b + 1, c + 1)
    })?;
    write_rows(out, &mesh.marked_lines(), |row, [a, b]| {
        writeln!(row, "l {} {}", a + 1, b + 1)
    })
}

/// Each kind of line is a group.
pub(super) fn write_segments(out: &mut dyn Write, segments: &[Segment]) -> io::Result<()> {
    let mut by_kind: Vec<_> = segments.iter().collect();
    by_kind.sort_by_key(|segment| segment.kind);
    write_rows(out, &by_kind, |row, segment| {
        write_vertex(row, segment.a)?;
        write_vertex(row, segment.b)
    })?;
    let mut next_vertex = 1;
    for group in by_kind.chunk_by(|a, b| a.kind == b.kind) {
        writeln!(out, "g {}", group[0].kind)?;
        for _ in group {
            writeln!(out, "l {next_vertex} {}", next_vertex + 1)?;
            next_vertex += 2;
        }
    }
    Ok(())
}

/// Each chain is a polyline, in a group that is named like its layer in SVG.
pub(super) fn write_chains(out: &mut dyn Write, chains: &[Chain]) -> io::Result<()> {
    let mut next_vertex = 1;
    for chain in chains {
        for point in &chain.points {
            write_vertex(out, point.position)?;
        }
        writeln!(out, "g {}", layer_name(chain))?;
        write!(out, "l")?;
        for _ in &chain.points {
            write!(out, " {next_vertex}")?;
            next_vertex += 1;
        }
        writeln!(out)?;
    }
    Ok(())
}

/// The coordinates read back exactly.
fn write_vertex(out: &mut (impl Write + ?Sized), [x, y, z]: [f64; 3]) -> io::Result<()> {
    writeln!(out, "v {x:?} {y:?} {z:?}")
}
