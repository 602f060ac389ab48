//! Writes a mesh as binary STL.

use std::io::{self, Write};

use super::rows::write_rows;
use crate::model::mesh::Mesh;

/// The bytes of a binary file before its count of triangles.
const TITLE: usize = 80;

pub(super) fn write(mesh: &Mesh, out: &mut dyn Write) -> io::Result<()> {
    let (low, high) = mesh.bounds();
    if low
        .iter()
        .chain(&high)
        .any(|&value| (value as f32).is_infinite())
    {
        return Err(io::Error::other(
            "the coordinates are too large for STL; save as .ply or .obj",
        ));
    }
    write!(out, "{:TITLE$}", "binary STL written by inkcap")?;
    out.write_all(&(mesh.triangles.len() as u32).to_le_bytes())?;
    write_rows(out, &mesh.triangles, |row, triangle| {
        let [a, b, c] = triangle.map(|vertex| mesh.positions[vertex as usize]);
        for vector in [(b - a).cross(c - a).normalize_or_zero(), a, b, c] {
            row.write_all(
                vector
                    .as_vec3()
                    .to_array()
                    .map(f32::to_le_bytes)
                    .as_flattened(),
            )?;
        }
        row.write_all(&[0, 0])
    })
}
