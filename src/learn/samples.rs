//! The attributes of every site in every training frame.

use nalgebra::DMatrix;
use rayon::prelude::*;

use super::model::ATTRIBUTES;

/// A site is rigid if its curvature varies less than this share of the most that sites do.
const RIGID: f32 = 0.005;

/// Frames that wait to be stored together, since a site's values lie side by side.
const BATCH: usize = 16;

pub(super) struct Samples {
    /// For each attribute, a row for each frame and a column for each site.
    pub values: Vec<DMatrix<f32>>,
    stored: usize,
    waiting: Vec<Vec<[f32; ATTRIBUTES]>>,
}

/// Samples less their means, divided by their scales and by the root of the number of frames.
pub(super) struct Scaled {
    pub values: Vec<DMatrix<f32>>,
    pub means: Vec<[f32; ATTRIBUTES]>,
    /// For each attribute and site. Without them the few sites in the sharpest folds would hold all the variance.
    pub scales: Vec<Vec<f32>>,
    /// The sites that are not rigid.
    pub moving: Vec<u32>,
}

fn quantile(mut values: Vec<f32>, share: f64) -> f32 {
    let rank = (share * values.len() as f64) as usize;
    if rank < values.len() {
        *values.select_nth_unstable_by(rank, f32::total_cmp).1
    } else {
        0.0
    }
}

impl Samples {
    pub fn new(frames: usize, sites: usize) -> Self {
        Self {
            values: vec![DMatrix::zeros(frames, sites); ATTRIBUTES],
            stored: 0,
            waiting: Vec::new(),
        }
    }

    pub fn push(&mut self, frame: Vec<[f32; ATTRIBUTES]>) {
        self.waiting.push(frame);
        let frames = self.values[0].nrows();
        if self.waiting.len() == BATCH || self.stored + self.waiting.len() == frames {
            self.values
                .par_iter_mut()
                .enumerate()
                .for_each(|(attribute, values)| {
                    for (site, column) in values.as_mut_slice().chunks_mut(frames).enumerate() {
                        for (slot, frame) in column[self.stored..].iter_mut().zip(&self.waiting) {
                            *slot = Some(frame[site][attribute])
                                .filter(|value| value.abs() < 1e15)
                                .unwrap_or(0.0);
                        }
                    }
                });
            self.stored += self.waiting.len();
            self.waiting.clear();
        }
    }

    /// Tames the huge values of skin that folds, which would otherwise decide a site's whole fit. Gives the factors.
    pub fn squeeze(&mut self) -> [f32; 2] {
        [0..4, 4..8].map(|attributes| {
            let values = &mut self.values[attributes];
            let sample = values[2]
                .as_slice()
                .iter()
                .step_by((values[2].len() >> 16) | 1);
            let factor = 1.0 / quantile(sample.map(|value| value.abs()).collect(), 0.75).max(1e-3);
            // This is `asinh` without its care near zero, which is not needed.
            let squeezed = |x: f32| (x.abs() + (x * x + 1.0).sqrt()).ln().copysign(x) / factor;
            values
                .par_iter_mut()
                .flat_map_iter(|values| values.as_mut_slice())
                .for_each(|value| *value = squeezed(*value * factor));
            factor
        })
    }

    pub fn scaled(mut self) -> Scaled {
        let (frames, sites) = self.values[0].shape();
        let centre = |column: &mut [f32]| {
            let mean = (column.iter().copied().map(f64::from).sum::<f64>() / frames as f64) as f32;
            column.iter_mut().for_each(|value| *value -= mean);
            (
                mean,
                (column.iter().map(|value| value * value).sum::<f32>() / frames as f32).sqrt(),
            )
        };
        let (means, spreads): (Vec<Vec<f32>>, Vec<Vec<f32>>) = self
            .values
            .par_iter_mut()
            .map(|values| values.as_mut_slice().chunks_mut(frames).map(centre).unzip())
            .unzip();

        let variation: Vec<f32> = (0..sites)
            .map(|site| spreads[..4].iter().fold(0.0, |sum, of| of[site].hypot(sum)))
            .collect();
        // The very largest would be that of a face that folds over. The floor is above the noise of rounding.
        let least = (RIGID * quantile(variation.clone(), 0.99)).max(1e-3);
        let moving: Vec<u32> = (0..sites as u32)
            .filter(|&site| variation[site as usize] > least)
            .collect();

        let scale = |(values, spreads): (&mut DMatrix<f32>, &Vec<f32>)| {
            let usual = quantile(
                moving.iter().map(|&site| spreads[site as usize]).collect(),
                0.5,
            )
            .max(1e-4);
            let scales: Vec<f32> = spreads.iter().map(|spread| spread.hypot(usual)).collect();
            for (column, scale) in values.as_mut_slice().chunks_mut(frames).zip(&scales) {
                let factor = (scale * (frames as f32).sqrt()).recip();
                column.iter_mut().for_each(|value| *value *= factor);
            }
            scales
        };
        let scales = self
            .values
            .par_iter_mut()
            .zip(&spreads)
            .map(scale)
            .collect();
        let means = (0..sites)
            .map(|site| std::array::from_fn(|attribute| means[attribute][site]))
            .collect();
        Scaled {
            values: self.values,
            means,
            scales,
            moving,
        }
    }
}

impl Scaled {
    pub fn of(&self, attribute: usize, sites: &[u32]) -> DMatrix<f32> {
        let (all, frames) = (
            self.values[attribute].as_slice(),
            self.values[attribute].nrows(),
        );
        let columns: Vec<&[f32]> = sites
            .iter()
            .map(|&site| &all[site as usize * frames..][..frames])
            .collect();
        DMatrix::from_vec(frames, sites.len(), columns.concat())
    }

    /// All attributes side by side, of at most `most` of the sites.
    pub fn all_of(&self, sites: &[u32], most: usize) -> DMatrix<f32> {
        let picked: Vec<u32> = sites
            .iter()
            .copied()
            .step_by(sites.len().div_ceil(most))
            .collect();
        let numbers =
            (0..ATTRIBUTES).flat_map(|attribute| Vec::from(self.of(attribute, &picked).data));
        DMatrix::from_vec(
            self.values[0].nrows(),
            ATTRIBUTES * picked.len(),
            numbers.collect(),
        )
    }

    pub fn scales_of(&self, attribute: usize, sites: &[u32]) -> Vec<f32> {
        sites
            .iter()
            .map(|&site| self.scales[attribute][site as usize])
            .collect()
    }
}
