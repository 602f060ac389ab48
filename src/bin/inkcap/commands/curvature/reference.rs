//! The values that an estimate is compared with: another estimator's, or a text file's.

use std::path::Path;

use clap::ValueEnum;
use inkcap::{Error, Mesh, Result, VertexCurvature};

use super::quantity::Quantity;

/// One quantity at each vertex.
pub struct Column {
    pub quantity: Quantity,
    pub values: Vec<f64>,
}

pub fn from_estimate(vertices: &[VertexCurvature]) -> Vec<Column> {
    let column = |&quantity: &Quantity| Column {
        quantity,
        values: vertices.iter().map(|vertex| quantity.of(vertex)).collect(),
    };
    Quantity::value_variants().iter().map(column).collect()
}

/// Reads values for the `vertices` of `mesh`. A file that names no quantity holds `unnamed`.
pub fn from_file(
    path: &Path,
    unnamed: Quantity,
    mesh: &Mesh,
    vertices: usize,
) -> Result<Vec<Column>> {
    let (names, rows) = inkcap::read_numbers(path)?;
    let mut columns = named_columns(&names, &rows);
    add_mean_and_gaussian(&mut columns);
    if columns.is_empty() {
        columns.push(Column {
            quantity: unnamed,
            values: unnamed_values(&rows, vertices),
        });
    }
    for column in &mut columns {
        let count = column.values.len();
        if count == vertices {
            continue;
        }
        let Some(values) = after_welding(&column.values, mesh, vertices) else {
            return Err(Error::Input {
                name: path.display().to_string(),
                line: None,
                cause: format!("it has {count} values, and the model has {vertices} vertices"),
            });
        };
        column.values = values;
    }
    Ok(columns)
}

fn named_columns(names: &[String], rows: &[Vec<f64>]) -> Vec<Column> {
    let mut columns = Vec::new();
    for &quantity in Quantity::value_variants() {
        let is_its_name = |name: &String| name.eq_ignore_ascii_case(quantity.name());
        if let Some(index) = names.iter().position(is_its_name) {
            let values = rows
                .iter()
                .filter_map(|row| row.get(index).copied())
                .collect();
            columns.push(Column { quantity, values });
        }
    }
    columns
}

/// A file of the two principal curvatures alone gives the other quantities too.
fn add_mean_and_gaussian(columns: &mut Vec<Column>) {
    let [k1, k2] = &columns[..] else { return };
    if k1.quantity != Quantity::K1 || k2.quantity != Quantity::K2 {
        return;
    }
    let pairs = k1.values.iter().zip(&k2.values);
    let mean = Column {
        quantity: Quantity::Mean,
        values: pairs.clone().map(|(a, b)| 0.5 * (a + b)).collect(),
    };
    let gaussian = Column {
        quantity: Quantity::Gaussian,
        values: pairs.map(|(a, b)| a * b).collect(),
    };
    columns.splice(..0, [mean, gaussian]);
}

/// A row for each vertex has the value last, after any coordinates. Otherwise the file is a grid or
/// a list.
fn unnamed_values(rows: &[Vec<f64>], vertices: usize) -> Vec<f64> {
    if rows.len() == vertices {
        rows.iter().filter_map(|row| row.last().copied()).collect()
    } else {
        rows.concat()
    }
}

/// The values of the mesh's vertices, if `values` counts them as the model's file does.
fn after_welding(values: &[f64], mesh: &Mesh, vertices: usize) -> Option<Vec<f64>> {
    let repairs = mesh.info().repairs;
    if values.len() != vertices + repairs.welded_vertices + repairs.unused_vertices {
        return None;
    }
    (0..vertices)
        .map(|vertex| values.get(mesh.source_vertex(vertex)?).copied())
        .collect()
}
