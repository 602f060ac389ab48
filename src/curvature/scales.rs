//! The sizes of a surface's curvature, which thresholds and colour scales are measured by.

use super::Estimate;
use super::kernels::SampleValues;
use crate::base::error::Result;
use crate::device::Compute;
use crate::settings::CurvatureOrder;
use crate::surface::{Record, Surface};

/// Percentiles are taken over at most this many vertices.
const SAMPLES: usize = 1 << 16;

/// The feature size is this share of the radius of a gentle curvature: one that all but
/// `GENTLE_SHARE` of the principal curvatures exceed. It is at most `LARGEST_FEATURE` of the
/// model's radius.
const FEATURE_SHARE: f32 = 0.01;
const GENTLE_SHARE: f64 = 0.1;
const LARGEST_FEATURE: f32 = 0.05;

/// A colour scale holds this share of the surface. The floor, over the model's radius, keeps the
/// rounding errors of a plane from filling it.
const RANGE_SHARE: f64 = 0.95;
const LEAST_RANGE: f32 = 0.1;

/// In unit space.
#[derive(Clone, Copy)]
pub(crate) struct Scales {
    pub feature_size: f32,
    /// What most of the surface stays within, for k1, k2, mean and Gaussian curvature.
    pub ranges: [f32; 4],
}

impl Default for Scales {
    fn default() -> Self {
        Self {
            feature_size: 1.0,
            ranges: [1.0; 4],
        }
    }
}

impl Scales {
    /// A surface that moves is measured in its anchor pose.
    pub(super) fn measure(
        cl: &Compute,
        surface: &Surface,
        estimate: &mut Estimate,
    ) -> Result<Self> {
        let Some(motion) = surface.motion() else {
            return Self::measure_as_it_is(cl, surface, estimate);
        };
        estimate.start_again();
        let scales = motion.in_anchor_pose(cl, &surface.positions, || {
            Self::measure_as_it_is(cl, surface, estimate)
        });
        estimate.start_again();
        scales
    }

    fn measure_as_it_is(cl: &Compute, surface: &Surface, estimate: &mut Estimate) -> Result<Self> {
        estimate.advance(cl, surface, CurvatureOrder::Tensors)?;
        cl.timed("prepare", || {
            let vertices = surface.counts.vertices;
            let samples = cl.buffer(vertices.min(SAMPLES))?;
            cl.launch(
                samples.len(),
                SampleValues {
                    vertices,
                    tensors: estimate.tensors()?,
                    samples: &samples,
                },
            )?;
            Ok(Self::of(
                &cl.read(&samples, samples.len())?,
                surface.model_radius(),
            ))
        })
    }

    fn of(values: &[Record], radius: f32) -> Self {
        let principal = values.iter().flat_map(|&[k1, k2, ..]| [k1, k2]);
        let range = |column: usize| {
            let most = percentile(values.iter().map(|value| value[column]), RANGE_SHARE);
            most.max(LEAST_RANGE / radius)
        };
        Self {
            feature_size: feature_size_by(principal, radius),
            ranges: std::array::from_fn(range),
        }
    }
}

fn feature_size_by(principal_curvatures: impl Iterator<Item = f32>, radius: f32) -> f32 {
    let gentle = percentile(principal_curvatures, GENTLE_SHARE);
    (FEATURE_SHARE / gentle).min(LARGEST_FEATURE * radius)
}

/// That of a shell with these `tensors`, as `kernels/curvature/frames.cl` stores them.
pub(super) fn feature_size(tensors: &[Record], radius: f32) -> f32 {
    let principal = |&[mean, difference, shear, _]: &Record| {
        let spread = (difference * difference + shear * shear).sqrt();
        [mean + spread, mean - spread]
    };
    feature_size_by(tensors.iter().flat_map(principal), radius)
}

/// The magnitude that `share` of the values stay within.
fn percentile(values: impl Iterator<Item = f32>, share: f64) -> f32 {
    let mut sizes: Vec<f32> = values.map(f32::abs).collect();
    if sizes.is_empty() {
        return 0.0;
    }
    let rank = (share * sizes.len() as f64) as usize;
    let (_, size, _) = sizes.select_nth_unstable_by(rank, f32::total_cmp);
    *size
}
