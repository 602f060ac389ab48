//! Writes a mesh as binary STL.

use std::io::{self, Write};

use super::rows::write_rows;
use crate::model::mesh::Mesh;

/// The bytes of a binary file before its count of triangles.
const TITLE_BYTES: usize = 80;

/// What ends each triangle. Some programs keep a colour there.
const NO_ATTRIBUTES: [u8; 2] = [0, 0];

pub(super) fn write_mesh(out: &mut dyn Write, mesh: &Mesh) -> io::Result<()> {
    let (low, high) = mesh.bounds();
    let overflows = |&coordinate: &f64| (coordinate as f32).is_infinite();
    if low.iter().chain(&high).any(overflows) {
        return Err(io::Error::other(
            "the coordinates are too large for STL; save as .ply or .obj",
        ));
    }
    write!(out, "{:TITLE_BYTES$}", "binary STL written by inkcap")?;
    out.write_all(&(mesh.triangles.len() as u32).to_le_bytes())?;
    write_rows(out, &mesh.triangles, |row, triangle| {
        let [a, b, c] = triangle.map(|vertex| mesh.positions[vertex as usize]);
        let normal = (b - a).cross(c - a).normalize_or_zero();
        for vector in [normal, a, b, c] {
            let coordinates = vector.as_vec3().to_array();
            row.write_all(coordinates.map(f32::to_le_bytes).as_flattened())?;
        }
        row.write_all(&NO_ATTRIBUTES)
    })
}
