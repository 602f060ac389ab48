//! `inkcap curvature --against`: how far an estimate is from another, or from a file of values.

use std::path::{Path, PathBuf};

use clap::ValueEnum;
use inkcap::{
    Camera, Error, Estimator, LineKind, Mesh, Picture, Renderer, Result, Style, VertexCurvature,
};

use super::output;
use crate::bench::{Format, Row, Table};
use crate::sheet;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Quantity {
    Mean,
    Gaussian,
    K1,
    K2,
}

impl Quantity {
    fn name(self) -> &'static str {
        ["mean", "gaussian", "k1", "k2"][self as usize]
    }

    fn of(self, vertex: &VertexCurvature) -> f64 {
        [vertex.mean, vertex.gaussian, vertex.k1, vertex.k2][self as usize]
    }
}

#[derive(clap::Args)]
pub struct AgainstArgs {
    /// Print the error against another estimator, or a text file with a value for each vertex
    #[arg(long, value_name = "ESTIMATOR|FILE")]
    pub against: Option<PathBuf>,
    /// What the picture shows, and what a file without column names holds
    #[arg(long, value_enum, default_value = "mean", requires = "against")]
    quantity: Quantity,
    /// Print the errors as JSON
    #[arg(long, requires = "against")]
    json: bool,
}

impl AgainstArgs {
    /// Prints the statistics, and gives the estimate less the other for the chosen quantity.
    pub fn compare(
        &self,
        renderer: &mut Renderer,
        mesh: &Mesh,
        style: &Style,
        own: &[VertexCurvature],
    ) -> Result<Option<Vec<f64>>> {
        let Some(against) = &self.against else {
            return Ok(None);
        };
        let others: Vec<(Quantity, Vec<f64>)> =
            match Estimator::from_str(&against.to_string_lossy(), true) {
                Ok(estimator) => {
                    let mut style = style.clone();
                    style.estimator = estimator;
                    let other = renderer.curvature(&style)?;
                    let column = |&quantity: &Quantity| {
                        (
                            quantity,
                            other.iter().map(|vertex| quantity.of(vertex)).collect(),
                        )
                    };
                    Quantity::value_variants().iter().map(column).collect()
                }
                Err(_) => self.read(against, mesh, own.len())?,
            };
        let (mut table, mut shown) = (Table::default(), None);
        for (quantity, other) in others {
            let errors: Vec<f64> = own
                .iter()
                .zip(&other)
                .map(|(vertex, other)| quantity.of(vertex) - other)
                .collect();
            let (sizes, count) = (sorted_sizes(&errors), errors.len() as f64);
            let row = Row::default()
                .text("quantity", quantity.name())
                .count("vertices", errors.len() as u64)
                .number("bias", errors.iter().sum::<f64>() / count)
                .number("mean_error", sizes.iter().sum::<f64>() / count)
                .number(
                    "rms_error",
                    (sizes.iter().map(|size| size * size).sum::<f64>() / count).sqrt(),
                )
                .number("median_error", sizes[sizes.len() / 2])
                .number("max_error", sizes[sizes.len() - 1])
                .number("median_value", sorted_sizes(&other)[other.len() / 2]);
            table.rows.push(row);
            if shown.is_none() || quantity == self.quantity {
                shown = Some(errors);
            }
        }
        output::print(table.written(if self.json {
            Format::Json
        } else {
            Format::Text
        }))
        .map(|()| shown)
    }

    fn read(&self, path: &Path, mesh: &Mesh, vertices: usize) -> Result<Vec<(Quantity, Vec<f64>)>> {
        let (names, rows) = inkcap::read_numbers(path)?;
        let refusal = |cause: String| Error::Input {
            name: path.display().to_string(),
            line: None,
            cause,
        };
        let named = |quantity: Quantity| {
            let column = names
                .iter()
                .position(|name| name.eq_ignore_ascii_case(quantity.name()))?;
            Some((
                quantity,
                rows.iter()
                    .filter_map(|row| row.get(column).copied())
                    .collect(),
            ))
        };
        let mut columns: Vec<(Quantity, Vec<f64>)> = Quantity::value_variants()
            .iter()
            .copied()
            .filter_map(named)
            .collect();
        if let [(Quantity::K1, k1), (Quantity::K2, k2)] = &columns[..] {
            let combined =
                |how: fn(f64, f64) -> f64| k1.iter().zip(k2).map(|(&a, &b)| how(a, b)).collect();
            let derived = [
                (Quantity::Mean, combined(|a, b| 0.5 * (a + b))),
                (Quantity::Gaussian, combined(|a, b| a * b)),
            ];
            columns.splice(..0, derived);
        }
        if columns.is_empty() {
            // A row for each vertex has the value last, after any coordinates. Otherwise the file is a grid or a list.
            let last = || rows.iter().filter_map(|row| row.last().copied()).collect();
            columns.push((
                self.quantity,
                if rows.len() == vertices {
                    last()
                } else {
                    rows.concat()
                },
            ));
        }
        for (_, values) in &mut columns {
            if values.len() != vertices {
                // The file may count the vertices as the model's file does, before welding.
                let welded = (0..vertices)
                    .map(|vertex| values.get(mesh.source_vertex(vertex)?).copied())
                    .collect();
                let repairs = mesh.info().repairs;
                *values = match welded {
                    Some(welded)
                        if values.len()
                            == vertices + repairs.welded_vertices + repairs.unused_vertices =>
                    {
                        welded
                    }
                    _ => {
                        return Err(refusal(format!(
                            "it has {} values, and the model has {vertices} vertices",
                            values.len()
                        )));
                    }
                };
            }
        }
        Ok(columns)
    }
}

fn sorted_sizes(values: &[f64]) -> Vec<f64> {
    let mut sizes: Vec<f64> = values.iter().map(|value| value.abs()).collect();
    sizes.sort_by(f64::total_cmp);
    sizes
}

pub fn draw(
    renderer: &mut Renderer,
    camera: &Camera,
    style: &Style,
    size: [u32; 2],
    difference: &[f64],
) -> Result<Picture> {
    let mut style = style.clone();
    style.lines = style.lines.or(Some(
        [LineKind::Contour, LineKind::Boundary]
            .into_iter()
            .collect(),
    ));
    let most = sorted_sizes(difference)[difference.len() * 95 / 100];
    let range = style.range.unwrap_or(if most > 0.0 { most } else { 1.0 });
    let mut picture = renderer.render_values(camera, &style, size, difference, range)?;
    if let Some(mut legend) = renderer.frame().legend.clone() {
        legend.title = "difference";
        sheet::legend(&mut picture, &legend, &style);
    }
    Ok(picture)
}
