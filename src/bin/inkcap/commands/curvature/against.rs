//! `inkcap curvature --against`: how far an estimate is from another, or from a file of values.

use std::path::PathBuf;

use clap::ValueEnum;
use inkcap::{
    Camera, Estimator, LineKind, Lines, Mesh, Picture, Renderer, Result, Style, VertexCurvature,
};

use super::quantity::Quantity;
use super::reference::{self, Column};
use crate::args::output;
use crate::sheet::legend;
use crate::sheet::table::{Format, Row, Table};

/// By default the colour scale spans this percentage of the errors, so that outliers do not set it.
const SCALE_PERCENTILE: usize = 95;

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
    /// Prints the statistics, and gives `estimate` less the reference for the chosen quantity, or
    /// for the first if the reference lacks that one.
    pub fn compare(
        &self,
        renderer: &mut Renderer,
        mesh: &Mesh,
        style: &Style,
        estimate: &[VertexCurvature],
    ) -> Result<Option<Vec<f64>>> {
        let Some(against) = &self.against else {
            return Ok(None);
        };
        let columns = match Estimator::from_str(&against.to_string_lossy(), true) {
            Ok(estimator) => {
                let mut style = style.clone();
                style.estimator = estimator;
                reference::from_estimate(&renderer.curvature(&style)?)
            }
            Err(_) => reference::from_file(against, self.quantity, mesh, estimate.len())?,
        };
        let mut table = Table::default();
        let mut chosen = None;
        for column in &columns {
            let errors = errors(estimate, column);
            table.rows.push(statistics(&errors, column));
            if chosen.is_none() || column.quantity == self.quantity {
                chosen = Some(errors);
            }
        }
        let format = if self.json {
            Format::Json
        } else {
            Format::Text
        };
        output::print(table.written(format))?;
        Ok(chosen)
    }
}

fn errors(estimate: &[VertexCurvature], reference: &Column) -> Vec<f64> {
    let pairs = estimate.iter().zip(&reference.values);
    pairs
        .map(|(vertex, value)| reference.quantity.of(vertex) - value)
        .collect()
}

fn statistics(errors: &[f64], reference: &Column) -> Row {
    let sizes = sorted_magnitudes(errors);
    let values = sorted_magnitudes(&reference.values);
    let count = errors.len() as f64;
    let sum_of_squares: f64 = sizes.iter().map(|size| size * size).sum();
    Row::default()
        .text("quantity", reference.quantity.name())
        .count("vertices", errors.len() as u64)
        .number("bias", errors.iter().sum::<f64>() / count)
        .number("mean_error", sizes.iter().sum::<f64>() / count)
        .number("rms_error", (sum_of_squares / count).sqrt())
        .number("median_error", sizes[sizes.len() / 2])
        .number("max_error", sizes[sizes.len() - 1])
        .number("median_value", values[values.len() / 2])
}

fn sorted_magnitudes(values: &[f64]) -> Vec<f64> {
    let mut sizes: Vec<f64> = values.iter().map(|value| value.abs()).collect();
    sizes.sort_by(f64::total_cmp);
    sizes
}

/// The model, coloured by the error at each vertex.
pub fn draw(
    renderer: &mut Renderer,
    camera: &Camera,
    style: &Style,
    size: [u32; 2],
    errors: &[f64],
) -> Result<Picture> {
    let mut style = style.clone();
    let outline = Lines::from_iter([LineKind::Contour, LineKind::Boundary]);
    style.lines.get_or_insert(outline);
    let large_error = sorted_magnitudes(errors)[errors.len() * SCALE_PERCENTILE / 100];
    let default_range = if large_error > 0.0 { large_error } else { 1.0 };
    let range = style.range.unwrap_or(default_range);
    let mut picture = renderer.render_values(camera, &style, size, errors, range)?;
    if let Some(mut scale) = renderer.frame().legend.clone() {
        scale.title = "difference";
        legend::draw(&mut picture, &scale, &style);
    }
    Ok(picture)
}
