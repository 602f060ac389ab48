//! Heights on a grid, as a surface whose height runs along +Z.

pub(super) mod esri;
pub(super) mod image;
pub(super) mod table;

use glam::{DVec2, DVec3};

use super::LoadOptions;
use crate::base::limits;
use crate::model::mesh::{Fault, Soup};

/// Marks a sample without data.
const HOLE: u32 = u32::MAX;

/// Relief of more than this many times the width is taken for a mismatch of units.
const STEEPEST: f64 = 10.0;

/// A height field as its file gives it.
pub(super) struct HeightField {
    columns: usize,
    /// Row by row, from the greatest y, as a map is read. NaN where there is no data.
    heights: Vec<f64>,
    placement: Placement,
}

/// Where the samples lie.
enum Placement {
    /// Evenly spaced. The last row starts `inset` cells from `origin`.
    Cells {
        origin: DVec2,
        size: DVec2,
        inset: f64,
    },
    /// Each sample has its own position, and its number in the file.
    Points(Vec<(DVec2, u32)>),
}

impl Placement {
    const UNIT_CELLS: Self = Self::Cells {
        origin: DVec2::ZERO,
        size: DVec2::ONE,
        inset: 0.0,
    };
}

/// Refuses a grid that has no cell, or too many.
fn check_size(columns: u64, rows: u64) -> Result<(), Fault> {
    if columns < 2 || rows < 2 {
        return Err(Fault::new(format!(
            "a height field needs 2 rows and 2 columns, but this has {rows} and {columns}"
        )));
    }
    Fault::check_limit(
        (columns - 1).saturating_mul(rows - 1).saturating_mul(2),
        limits::TRIANGLES,
        "triangles",
    )
}

impl HeightField {
    pub(super) fn into_soup(self, options: &LoadOptions) -> Result<Soup, Fault> {
        let mut soup = Soup {
            trusted_winding: true,
            z_is_up: true,
            ..Soup::default()
        };
        let vertices = self.place_vertices(options, &mut soup);
        soup.check_positions()?;
        let rows: Vec<_> = vertices.chunks_exact(self.columns).collect();
        for pair in rows.windows(2) {
            for (upper, lower) in pair[0].windows(2).zip(pair[1].windows(2)) {
                match [lower[0], lower[1], upper[1], upper[0]] {
                    [a, b, c, d] if ![a, b, c, d].contains(&HOLE) => {
                        // One direction for all diagonals gives every vertex six edges, which
                        // curvature likes best.
                        soup.faces.push_quad([a, b, c, d]);
                    }
                    [HOLE, a, b, c] | [c, HOLE, a, b] | [b, c, HOLE, a] | [a, b, c, HOLE]
                        if ![a, b, c].contains(&HOLE) =>
                    {
                        soup.faces.push_triangle([a, b, c]);
                    }
                    _ => {}
                }
            }
        }
        if soup.faces.triangles.is_empty() {
            return Err(Fault::new(
                "the height field has no three neighbouring samples with data",
            ));
        }
        soup.warnings
            .extend(self.unit_warning(&soup.positions, options));
        Ok(soup)
    }

    /// Adds the samples with data in the order of the file, and returns the vertex of each sample.
    fn place_vertices(&self, options: &LoadOptions, soup: &mut Soup) -> Vec<u32> {
        let last_row = self.heights.len() / self.columns - 1;
        let mut samples: Vec<_> = (0..self.heights.len())
            .filter(|&sample| !self.heights[sample].is_nan())
            .collect();
        if let Placement::Points(points) = &self.placement {
            samples.sort_unstable_by_key(|&sample| points[sample].1);
        }
        let mut vertices = vec![HOLE; self.heights.len()];
        for sample in samples {
            let ground = match &self.placement {
                Placement::Points(points) => points[sample].0,
                Placement::Cells {
                    origin,
                    size,
                    inset,
                } => {
                    let cell = DVec2::new(
                        (sample % self.columns) as f64,
                        (last_row - sample / self.columns) as f64,
                    );
                    origin + (cell + inset) * options.cell_size.map_or(*size, DVec2::splat)
                }
            };
            vertices[sample] = soup.positions.len() as u32;
            soup.positions
                .push(ground.extend(self.heights[sample] * options.exaggeration));
        }
        vertices
    }

    fn unit_warning(&self, positions: &[DVec3], options: &LoadOptions) -> Option<String> {
        if options.cell_size.is_some() && matches!(self.placement, Placement::Points(_)) {
            return Some(
                "the cell size was not used, because each row gives its own x and y".to_owned(),
            );
        }
        let (low, high) = crate::model::mesh::bounds_of(positions.iter().copied());
        let steepness = (high.z - low.z) / (high - low).truncate().max_element();
        (steepness > STEEPEST).then(|| {
            format!(
                "the relief is {steepness:.0} times the width, so heights and cells may be in different units; set the \
                 cell size, or an exaggeration such as {:.0e}",
                0.2 * options.exaggeration / steepness
            )
        })
    }
}
