//! Heights on a grid, as a surface whose height runs along +Z.
//!
//! In: an ASCII grid, a grey PNG or a table of numbers. Out: a soup with a quad for each cell.
//!
//! Each format gives a [`HeightField`], so holes, cell sizes and exaggeration work alike in all.

mod cells;
pub(super) mod grid;
pub(super) mod grid_header;
pub(super) mod image;
mod lattice;
mod margins;
mod no_data;
mod numbers;
mod points;
mod scale;
pub(super) mod table;

use glam::DVec2;

use self::scale::Terrain;
use super::options::LoadOptions;
use crate::base::limits;
use crate::model::fault::Fault;
use crate::model::mesh::{Conventions, Faces, Soup};

/// Marks a sample without data.
const HOLE: u32 = u32::MAX;

/// A height field as its file gives it.
pub(super) struct HeightField {
    columns: usize,
    /// Row by row, from the greatest y, as a map is read. NaN where there is no data.
    heights: Vec<f64>,
    spacing: Spacing,
    ground: Ground,
    warnings: Vec<String>,
}

/// What is known of the unit of x and y.
#[derive(Clone, Copy, PartialEq)]
enum Ground {
    /// They only count the columns and rows.
    Counted,
    /// They are lengths or angles in a unit that is not named.
    Measured,
    /// They are named as longitude and latitude.
    Degrees,
    /// They follow from a cell size that the user gave.
    Given,
}

/// Where the samples lie.
enum Spacing {
    /// Evenly spaced. The last row starts `inset` cells from `origin`.
    Cells {
        origin: DVec2,
        size: DVec2,
        inset: DVec2,
    },
    /// Each sample has its own position.
    Points(Vec<GroundPoint>),
}

#[derive(Clone, Copy, Default)]
struct GroundPoint {
    position: DVec2,
    /// Its place among the rows of the file.
    order: u32,
}

impl Spacing {
    const UNIT_CELLS: Self = Self::Cells {
        origin: DVec2::ZERO,
        size: DVec2::ONE,
        inset: DVec2::ZERO,
    };
}

/// Refuses a grid that has no cell, or too many.
fn check_size(columns: u64, rows: u64) -> Result<(), Fault> {
    if columns < 2 || rows < 2 {
        return Err(Fault::new(format!(
            "a height field needs 2 rows and 2 columns, but this has {rows} and {columns}"
        )));
    }
    let cells = (columns - 1).saturating_mul(rows - 1);
    Fault::check_limit(cells.saturating_mul(2), limits::TRIANGLES, "triangles")
}

impl HeightField {
    /// Heights alone, row by row.
    fn of_cells(columns: usize, heights: Vec<f64>) -> Self {
        Self {
            columns,
            heights,
            spacing: Spacing::UNIT_CELLS,
            ground: Ground::Counted,
            warnings: Vec::new(),
        }
    }

    pub(super) fn into_soup(mut self, options: &LoadOptions) -> Result<Soup, Fault> {
        match &options.no_data {
            Some(markers) => no_data::remove(&mut self.heights, markers),
            None => self
                .warnings
                .extend(no_data::remove_usual(&mut self.heights)),
        }
        let mut soup = Soup {
            is_generated: true,
            is_exact: true,
            conventions: Conventions::Z_UP,
            ..Soup::default()
        };
        let mut vertices = vec![HOLE; self.heights.len()];
        for sample in self.samples_with_data() {
            vertices[sample] = soup.positions.len() as u32;
            let height = self.heights[sample] * options.exaggeration;
            soup.positions
                .push(self.place(sample, options).extend(height));
        }
        soup.check_positions()?;
        let rows: Vec<_> = vertices.chunks_exact(self.columns).collect();
        for pair in rows.windows(2) {
            for (upper, lower) in pair[0].windows(2).zip(pair[1].windows(2)) {
                add_cell([lower[0], lower[1], upper[1], upper[0]], &mut soup.faces);
            }
        }
        if soup.faces.triangles.is_empty() {
            return Err(Fault::new(
                "the height field has no three neighbouring samples with data",
            ));
        }
        if options.cell_size.is_some() {
            self.heed_cell_size();
        }
        let mut terrain = Terrain {
            positions: &mut soup.positions,
            exaggeration: options.exaggeration,
            ground: self.ground,
            columns: self.columns,
        };
        self.warnings.extend(terrain.rescale(options.terrain_scale));
        soup.warnings = self.warnings;
        Ok(soup)
    }

    /// In the order of the file.
    fn samples_with_data(&self) -> Vec<usize> {
        let mut samples: Vec<_> = (0..self.heights.len())
            .filter(|&sample| !self.heights[sample].is_nan())
            .collect();
        if let Spacing::Points(points) = &self.spacing {
            samples.sort_unstable_by_key(|&sample| points[sample].order);
        }
        samples
    }

    /// The x and y of a sample.
    fn place(&self, sample: usize, options: &LoadOptions) -> DVec2 {
        match &self.spacing {
            Spacing::Points(points) => points[sample].position,
            Spacing::Cells {
                origin,
                size,
                inset,
            } => {
                let last_row = self.heights.len() / self.columns - 1;
                let column = sample % self.columns;
                let row_from_south = last_row - sample / self.columns;
                let cell = DVec2::new(column as f64, row_from_south as f64);
                origin + (cell + inset) * options.cell_size.map_or(*size, DVec2::splat)
            }
        }
    }

    fn heed_cell_size(&mut self) {
        match self.spacing {
            Spacing::Cells { .. } => self.ground = Ground::Given,
            Spacing::Points(_) => self.warnings.push(
                "the cell size was not used, because the table gives its own x and y".to_owned(),
            ),
        }
    }
}

/// Adds a quad, or a triangle if one corner is a hole.
fn add_cell(corners: [u32; 4], faces: &mut Faces) {
    let Some(hole) = corners.iter().position(|&corner| corner == HOLE) else {
        // One direction for all diagonals gives every vertex six edges, which curvature likes best.
        faces.push_quad(corners);
        return;
    };
    let others = [1, 2, 3].map(|step| corners[(hole + step) % 4]);
    if !others.contains(&HOLE) {
        faces.push_triangle(others);
    }
}
