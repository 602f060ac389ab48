//! Writes curvature as CSV.

use std::io::{self, Write};

use super::curvature_columns;
use super::rows::write_rows;
use crate::curvature::VertexCurvature;

/// Positions read back exactly. The estimates have the digits of single precision.
pub(super) fn write_curvature(out: &mut dyn Write, vertices: &[VertexCurvature]) -> io::Result<()> {
    writeln!(out, "x,y,z,{}", curvature_columns::NAMES.join(","))?;
    write_rows(out, vertices, |row, vertex| {
        let [x, y, z] = vertex.position;
        write!(row, "{x:?},{y:?},{z:?}")?;
        for value in curvature_columns::values(vertex) {
            write!(row, ",{value:.7e}")?;
        }
        writeln!(row)
    })
}
