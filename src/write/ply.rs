//! Writes binary PLY.

use std::io::{self, Write};

use super::rows::write_rows;
use crate::model::mesh::Mesh;

/// Writes positions in double precision, triangles, and marked lines as `edge` elements.
pub(super) fn write(mesh: &Mesh, out: &mut dyn Write) -> io::Result<()> {
    let lines = mesh.marked_lines();
    writeln!(out, "ply\nformat binary_little_endian 1.0")?;
    writeln!(
        out,
        "element vertex {}\nproperty double x\nproperty double y\nproperty double z",
        mesh.positions.len()
    )?;
    writeln!(
        out,
        "element face {}\nproperty list uchar int vertex_indices",
        mesh.triangles.len()
    )?;
    if !lines.is_empty() {
        writeln!(
            out,
            "element edge {}\nproperty int vertex1\nproperty int vertex2",
            lines.len()
        )?;
    }
    writeln!(out, "end_header")?;
    write_rows(out, mesh.positions(), |row, position| {
        row.write_all(position.map(f64::to_le_bytes).as_flattened())
    })?;
    write_rows(out, &mesh.triangles, |row, triangle| {
        row.push(3);
        row.write_all(triangle.map(u32::to_le_bytes).as_flattened())
    })?;
    write_rows(out, &lines, |row, line| {
        row.write_all(line.map(u32::to_le_bytes).as_flattened())
    })
}
