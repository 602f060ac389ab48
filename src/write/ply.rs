//! Writes meshes and their curvature as binary PLY.

use std::io::{self, Write};

use super::curvature_columns;
use super::rows::write_rows;
use crate::curvature::VertexCurvature;
use crate::model::mesh::Mesh;

/// Writes positions in double precision, triangles, and marked lines as `edge` elements.
pub(super) fn write_mesh(out: &mut dyn Write, mesh: &Mesh) -> io::Result<()> {
    let lines = mesh.marked_lines();
    begin_header(out, mesh.positions.len())?;
    declare_faces(out, mesh)?;
    if !lines.is_empty() {
        writeln!(out, "element edge {}", lines.len())?;
        writeln!(out, "property int vertex1")?;
        writeln!(out, "property int vertex2")?;
    }
    writeln!(out, "end_header")?;

    write_rows(out, mesh.positions(), write_position)?;
    write_faces(out, mesh)?;
    write_rows(out, &lines, |row, line| {
        row.write_all(line.map(u32::to_le_bytes).as_flattened())
    })
}

/// The last property, `quality`, repeats the mean curvature for MeshLab to colour by.
pub(super) fn write_curvature(
    out: &mut dyn Write,
    mesh: &Mesh,
    vertices: &[VertexCurvature],
) -> io::Result<()> {
    begin_header(out, vertices.len())?;
    for name in curvature_columns::NAMES {
        writeln!(out, "property float {name}")?;
    }
    writeln!(out, "property float quality")?;
    declare_faces(out, mesh)?;
    writeln!(out, "end_header")?;

    write_rows(out, vertices, |row, vertex| {
        write_position(row, &vertex.position)?;
        for value in curvature_columns::values(vertex) {
            row.write_all(&(value as f32).to_le_bytes())?;
        }
        row.write_all(&(vertex.mean as f32).to_le_bytes())
    })?;
    write_faces(out, mesh)
}

/// Writes the header as far as a vertex's position. More of its properties may follow.
fn begin_header(out: &mut dyn Write, vertices: usize) -> io::Result<()> {
    writeln!(out, "ply")?;
    writeln!(out, "format binary_little_endian 1.0")?;
    writeln!(out, "element vertex {vertices}")?;
    for axis in ["x", "y", "z"] {
        writeln!(out, "property double {axis}")?;
    }
    Ok(())
}

fn declare_faces(out: &mut dyn Write, mesh: &Mesh) -> io::Result<()> {
    writeln!(out, "element face {}", mesh.triangles.len())?;
    writeln!(out, "property list uchar int vertex_indices")
}

fn write_position(row: &mut Vec<u8>, position: &[f64; 3]) -> io::Result<()> {
    row.write_all(position.map(f64::to_le_bytes).as_flattened())
}

fn write_faces(out: &mut dyn Write, mesh: &Mesh) -> io::Result<()> {
    write_rows(out, &mesh.triangles, |row, corners| {
        row.push(corners.len() as u8);
        row.write_all(corners.map(u32::to_le_bytes).as_flattened())
    })
}
