//! Writes a mesh as OBJ.

use std::io::{self, Write};

use super::rows::write_rows;
use crate::model::mesh::Mesh;

/// Writes positions that read back exactly, triangles, and marked lines.
pub(super) fn write(mesh: &Mesh, out: &mut dyn Write) -> io::Result<()> {
    write_rows(out, &mesh.positions, |row, p| {
        writeln!(row, "v {:?} {:?} {:?}", p.x, p.y, p.z)
    })?;
    write_rows(out, &mesh.triangles, |row, [a, b, c]| {
        writeln!(row, "f {} {} {}", a + 1, b + 1, c + 1)
    })?;
    write_rows(out, &mesh.marked_lines(), |row, [a, b]| {
        writeln!(row, "l {} {}", a + 1, b + 1)
    })
}
