//! Curvature in the forms that shading, thresholds and export want. The tensors must be up to date.

use super::Curvature;
use crate::base::error::Result;
use crate::device::{Argument, Compute, SharedBuffer};
use crate::settings::{Estimator, FitEdges};
use crate::surface::{Record, Surface};

/// Percentiles are taken over at most this many vertices.
const SAMPLES: usize = 1 << 16;

/// The sizes of a surface's curvature, in unit space. They are kept while it deforms, so that thresholds hold still.
#[derive(Clone, Copy)]
pub(crate) struct Scales {
    /// The feature size, by which thresholds are measured.
    pub feature: f32,
    /// What most of the surface stays within, for k1, k2, mean and Gaussian curvature.
    pub ranges: [f32; 4],
}

impl Curvature {
    pub fn update_values(
        &mut self,
        cl: &Compute,
        surface: &Surface,
        estimator: Estimator,
    ) -> Result<&SharedBuffer<Record>> {
        let values = self.values.get(|| cl.shared(surface.records()))?;
        if self.values_from != Some(estimator) {
            let (rings, tensors, out) =
                (surface.rings(cl)?, self.tensors.as_ref(), values.written());
            cl.timed("values", || match estimator {
                Estimator::Meyer => {
                    let (starts, rows, positions) =
                        (&rings.starts, &rings.rows, &surface.positions);
                    cl.launch_wide(
                        "meyer_values",
                        surface.records(),
                        &[starts, rows, positions, &self.normals, &tensors, &out],
                    )
                }
                _ => cl.launch_wide("tensor_values", surface.records(), &[&tensors, &out]),
            })?;
            self.values_from = Some(estimator);
        }
        Ok(values)
    }

    /// Reads the values at the vertices. An estimator of faces gives the mean of those round each.
    pub fn read_values(
        &mut self,
        cl: &Compute,
        surface: &Surface,
        by: Estimator,
        edges: FitEdges,
    ) -> Result<Vec<Record>> {
        if by != Estimator::Triangle {
            return cl.read_shared(self.update_values(cl, surface, by)?, surface.records());
        }
        let (rings, means) = (surface.rings(cl)?, cl.buffer(surface.records())?);
        let third = f32::from(edges == FitEdges::Three);
        let arguments: [&dyn Argument; _] = [
            &rings.starts,
            &rings.rows,
            &third,
            &surface.positions,
            self.frame_normals(),
            &means,
        ];
        cl.launch("face_means", means.len(), &arguments)?;
        cl.read(&means, means.len())
    }

    pub fn values(&self) -> Option<&SharedBuffer<Record>> {
        self.values.made()
    }

    pub fn scales(&self, cl: &Compute, surface: &Surface) -> Result<Scales> {
        let measure = || {
            let (vertices, count) = (
                surface.counts.vertices as u32,
                surface.counts.vertices.min(SAMPLES),
            );
            let sampled = cl.buffer::<Record>(count)?;
            cl.launch(
                "sample_values",
                count,
                &[&vertices, &self.tensors.as_ref(), &sampled],
            )?;
            let values = cl.read(&sampled, count)?;
            let gentle = percentile(values.iter().flat_map(|value| [value[0], value[1]]), 0.1);
            // The floor keeps the rounding errors of a plane from filling the scale.
            let range = |column: usize| {
                percentile(values.iter().map(|value| value[column]), 0.95).max(0.1 / surface.size())
            };
            Ok(Scales {
                feature: (0.01 / gentle).min(0.05 * surface.size()),
                ranges: std::array::from_fn(range),
            })
        };
        self.scales.get(|| cl.timed("prepare", measure)).copied()
    }

    /// Reads the normals, the first principal directions, and the derivatives in the principal frames.
    pub fn read_frames(&self, cl: &Compute, surface: &Surface) -> Result<[Vec<Record>; 3]> {
        let records = surface.records();
        let (directions, turned) = (cl.buffer(records)?, cl.buffer(records)?);
        let (tensors, derivatives) = (self.tensors.as_ref(), self.derivatives.as_ref());
        cl.launch_wide(
            "principal_frames",
            records,
            &[
                self.frame_normals(),
                &tensors,
                &derivatives,
                &directions,
                &turned,
            ],
        )?;
        let normals = match &self.smooth_normals {
            Some(smooth) => cl.read(smooth, records)?,
            None => cl.read_shared(&self.normals, records)?,
        };
        Ok([
            normals,
            cl.read(&directions, records)?,
            cl.read(&turned, records)?,
        ])
    }
}

/// The magnitude that `share` of the values stay within.
fn percentile(values: impl Iterator<Item = f32>, share: f64) -> f32 {
    let mut sizes: Vec<f32> = values.map(f32::abs).collect();
    let rank = (share * sizes.len() as f64) as usize;
    if rank < sizes.len() {
        *sizes.select_nth_unstable_by(rank, f32::total_cmp).1
    } else {
        0.0
    }
}
