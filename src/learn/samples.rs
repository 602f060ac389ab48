//! The attributes of every site in every training frame.
//!
//! Each attribute has a matrix, with a row for each frame and a column for each site.

use nalgebra::DMatrix;
use rayon::prelude::*;

use super::attributes::{ATTRIBUTES, DERIVATIVE, TENSOR};

/// Frames that wait to be stored together, since a site's values lie side by side.
const BATCH: usize = 16;

/// A value this large, or one that is no number, comes from a degenerate face and is taken as zero.
const ABSURD: f32 = 1e15;

/// Squeezing begins to tell at this quantile of the values, and never below the least.
const SQUEEZE_QUANTILE: f64 = 0.75;
const LEAST_SQUEEZED: f32 = 1e-3;

/// That quantile is taken from about this many values.
const SQUEEZE_SAMPLE: usize = 1 << 16;

/// A site is rigid if its curvature varies less than this share of a high quantile of what sites
/// do. The very largest would be that of a face that folds over.
const RIGID: f32 = 0.005;
const RIGID_QUANTILE: f64 = 0.99;

/// Curvature that varies less than this is always rigid. It is above the noise of rounding.
const LEAST_VARIATION: f32 = 1e-3;

const LEAST_SCALE: f32 = 1e-4;

/// Samples as they were estimated.
pub(super) struct RawSamples {
    values: Vec<DMatrix<f32>>,
    stored_frames: usize,
    waiting: Vec<Vec<[f32; ATTRIBUTES]>>,
}

/// Samples less their means, divided by their scales and by the root of the number of frames.
pub(super) struct Samples {
    values: Vec<DMatrix<f32>>,
    /// For each site.
    pub means: Vec<[f32; ATTRIBUTES]>,
    /// For each attribute and site. Without them the few sites in the sharpest folds would hold all
    /// the variance.
    scales: Vec<Vec<f32>>,
    /// The sites that are not rigid.
    pub bending_sites: Vec<u32>,
}

/// Of one attribute over the frames, for each site.
struct Statistics {
    means: Vec<f32>,
    /// Standard deviations.
    deviations: Vec<f32>,
}

impl RawSamples {
    pub fn new(frames: usize, sites: usize) -> Self {
        Self {
            values: vec![DMatrix::zeros(frames, sites); ATTRIBUTES],
            stored_frames: 0,
            waiting: Vec::new(),
        }
    }

    pub fn push(&mut self, frame: Vec<[f32; ATTRIBUTES]>) {
        self.waiting.push(frame);
        let is_last = self.stored_frames + self.waiting.len() == self.values[0].nrows();
        if is_last || self.waiting.len() == BATCH {
            let matrices = self.values.par_iter_mut().enumerate();
            matrices.for_each(|(attribute, matrix)| {
                store(matrix, self.stored_frames, &self.waiting, attribute);
            });
            self.stored_frames += self.waiting.len();
            self.waiting.clear();
        }
    }

    /// Tames the huge values of skin that folds, which would otherwise decide a site's whole fit.
    /// Gives the factors for the tensor and for its derivative.
    pub fn squeeze(&mut self) -> [f32; 2] {
        [TENSOR, DERIVATIVE].map(|attributes| squeeze(&mut self.values[attributes]))
    }

    pub fn standardised(self) -> Samples {
        let mut values = self.values;
        let statistics: Vec<Statistics> = values.par_iter_mut().map(centre_sites).collect();
        let bending_sites = bending_sites(&statistics[TENSOR]);
        let scales: Vec<Vec<f32>> = statistics
            .iter()
            .map(|of_attribute| scales(&of_attribute.deviations, &bending_sites))
            .collect();
        let matrices = values.par_iter_mut().zip(&scales);
        matrices.for_each(|(matrix, scales)| divide_sites(matrix, scales));
        let means_at = |site| std::array::from_fn(|attribute| statistics[attribute].means[site]);
        Samples {
            means: (0..values[0].ncols()).map(means_at).collect(),
            values,
            scales,
            bending_sites,
        }
    }
}

/// The values of each site in turn.
fn columns_mut(matrix: &mut DMatrix<f32>) -> impl Iterator<Item = &mut [f32]> {
    let frames = matrix.nrows();
    matrix.as_mut_slice().chunks_mut(frames)
}

fn store(
    matrix: &mut DMatrix<f32>,
    first_frame: usize,
    frames: &[Vec<[f32; ATTRIBUTES]>],
    attribute: usize,
) {
    for (site, column) in columns_mut(matrix).enumerate() {
        for (slot, frame) in column[first_frame..].iter_mut().zip(frames) {
            let value = frame[site][attribute];
            *slot = if value.abs() < ABSURD { value } else { 0.0 };
        }
    }
}

/// Squeezes the four attributes of a tensor by one factor, and gives that.
fn squeeze(matrices: &mut [DMatrix<f32>]) -> f32 {
    // The third is there in either form of the tensor.
    let typical = matrices[2].as_slice();
    let odd_stride = (typical.len() / SQUEEZE_SAMPLE) | 1;
    let sizes = typical.iter().step_by(odd_stride).map(|value| value.abs());
    let factor = 1.0 / quantile(sizes.collect(), SQUEEZE_QUANTILE).max(LEAST_SQUEEZED);
    matrices.par_iter_mut().for_each(|matrix| {
        for value in matrix.as_mut_slice() {
            *value = quick_asinh(*value * factor) / factor;
        }
    });
    factor
}

/// `asinh` without its care near zero, which is not needed.
fn quick_asinh(x: f32) -> f32 {
    (x.abs() + (x * x + 1.0).sqrt()).ln().copysign(x)
}

/// Takes each site's mean from its values.
fn centre_sites(matrix: &mut DMatrix<f32>) -> Statistics {
    let mut means = Vec::new();
    let mut deviations = Vec::new();
    for column in columns_mut(matrix) {
        let frames = column.len();
        let sum: f64 = column.iter().copied().map(f64::from).sum();
        let mean = (sum / frames as f64) as f32;
        for value in column.iter_mut() {
            *value -= mean;
        }
        let squares: f32 = column.iter().map(|value| value * value).sum();
        means.push(mean);
        deviations.push((squares / frames as f32).sqrt());
    }
    Statistics { means, deviations }
}

fn bending_sites(of_tensor: &[Statistics]) -> Vec<u32> {
    let mut variations = vec![0.0; of_tensor[0].deviations.len()];
    for of_attribute in of_tensor {
        for (variation, deviation) in variations.iter_mut().zip(&of_attribute.deviations) {
            *variation = deviation.hypot(*variation);
        }
    }
    let least = (RIGID * quantile(variations.clone(), RIGID_QUANTILE)).max(LEAST_VARIATION);
    let sites = 0..variations.len() as u32;
    sites
        .filter(|&it| variations[it as usize] > least)
        .collect()
}

/// A site's own deviation, blended with the median one so that noise at a quiet site is not
/// magnified.
fn scales(deviations: &[f32], bending_sites: &[u32]) -> Vec<f32> {
    let of_bending = bending_sites.iter().map(|&site| deviations[site as usize]);
    let median = quantile(of_bending.collect(), 0.5).max(LEAST_SCALE);
    deviations.iter().map(|own| own.hypot(median)).collect()
}

/// By their scales, and by the root of the number of frames.
fn divide_sites(matrix: &mut DMatrix<f32>, scales: &[f32]) {
    let root_of_frames = (matrix.nrows() as f32).sqrt();
    for (column, scale) in columns_mut(matrix).zip(scales) {
        let factor = (scale * root_of_frames).recip();
        for value in column {
            *value *= factor;
        }
    }
}

/// Zero if there are no values.
fn quantile(mut values: Vec<f32>, share: f64) -> f32 {
    let rank = (share * values.len() as f64) as usize;
    if rank >= values.len() {
        return 0.0;
    }
    let (_, value, _) = values.select_nth_unstable_by(rank, f32::total_cmp);
    *value
}

impl Samples {
    fn frames(&self) -> usize {
        self.values[0].nrows()
    }

    fn column(&self, attribute: usize, site: u32) -> &[f32] {
        let start = site as usize * self.frames();
        &self.values[attribute].as_slice()[start..start + self.frames()]
    }

    /// One attribute, with a column for each of `sites`.
    pub fn of(&self, attribute: usize, sites: &[u32]) -> DMatrix<f32> {
        let mut numbers = Vec::with_capacity(self.frames() * sites.len());
        for &site in sites {
            numbers.extend_from_slice(self.column(attribute, site));
        }
        DMatrix::from_vec(self.frames(), sites.len(), numbers)
    }

    /// All attributes side by side, of at most `most` of the sites.
    pub fn all_of(&self, sites: &[u32], most: usize) -> DMatrix<f32> {
        let stride = sites.len().div_ceil(most);
        let mut numbers = Vec::new();
        for attribute in 0..ATTRIBUTES {
            for &site in sites.iter().step_by(stride) {
                numbers.extend_from_slice(self.column(attribute, site));
            }
        }
        DMatrix::from_vec(self.frames(), numbers.len() / self.frames(), numbers)
    }

    /// What the samples of an attribute at a site were divided by.
    pub fn scale(&self, attribute: usize, site: u32) -> f32 {
        self.scales[attribute][site as usize]
    }
}
