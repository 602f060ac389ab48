//! What is known of a level surface before it is made: a good level, its inside and its extent.

use glam::DVec3;
use rayon::prelude::*;

use super::Volume;
use crate::base::error::Result;
use crate::model::bounds::bounds_of;
use crate::model::fault::Fault;

/// The bins of the histogram from which a level is chosen.
const BINS: usize = 256;

/// About as many samples go into that histogram.
const SAMPLED: usize = 1 << 20;

impl Volume {
    /// A level worth looking at: zero for a signed field, and otherwise the one that best parts the
    /// samples into two classes, by Otsu's method.
    pub fn usual_level(&self) -> f64 {
        let [low, high] = self.range();
        // An odd step does not keep to the same columns of a grid whose sizes are powers of two.
        let step = (self.samples.len() / SAMPLED) | 1;
        let sampled = self.samples.iter().step_by(step);
        if low < 0.0 && high > 0.0 && sampled.clone().any(|value| value.fract() != 0.0) {
            return 0.0;
        }
        let mut histogram = [0.0; BINS];
        for &value in sampled {
            let share = (f64::from(value) - low) / (high - low);
            let bin = (share * BINS as f64) as usize;
            histogram[bin.min(BINS - 1)] += 1.0;
        }
        low + (high - low) * otsu_threshold(&histogram) as f64 / BINS as f64
    }

    /// Checks that the surface at `level` is not empty. Drawing makes the same check.
    ///
    /// # Errors
    /// [`Error::Input`](crate::Error::Input), with the range of the samples.
    pub fn check_level(&self, level: f64) -> Result<()> {
        let [low, high] = self.range;
        if self.is_inside(low, level) != self.is_inside(high, level) {
            return Ok(());
        }
        let cause =
            format!("the level {level} meets nothing; the samples run from {low} to {high}");
        Err(Fault::new(cause).of("the volume"))
    }

    /// 1 if the samples above `level` are the inside, and -1 if those below are. The outside is
    /// what most of the border is.
    pub(crate) fn inward_sign(&self, level: f64) -> f32 {
        if self.surroundings > level as f32 {
            -1.0
        } else {
            1.0
        }
    }

    fn is_inside(&self, value: f32, level: f64) -> bool {
        self.inward_sign(level) * (value - level as f32) > 0.0
    }

    /// Points whose hull holds the surface at `level`, for framing it.
    pub fn extent(&self, level: f64) -> Vec<[f64; 3]> {
        let rows = self.samples.par_chunks(self.sizes[0]).enumerate();
        let inside: Vec<DVec3> = rows
            .filter_map(|(index, row)| self.ends_inside(index, row, level))
            .flatten_iter()
            .collect();
        // The surface lies up to a step outside the last sample that is inside.
        let (low, high) = bounds_of(inside.iter().copied());
        let grown = |&index: &DVec3| {
            let outwards = (2.0 * index - low - high) / (high - low).max(DVec3::ONE);
            (index + outwards).clamp(DVec3::ZERO, self.last_index())
        };
        let centre_cell = [-0.5, 0.5].map(|step| low.midpoint(high) + step);
        let indices = inside.iter().map(grown).chain(centre_cell);
        indices.map(|index| self.position(index).into()).collect()
    }

    /// The places in the grid of the first and last sample of a row that are inside.
    fn ends_inside(&self, row_index: usize, row: &[f32], level: f64) -> Option<[DVec3; 2]> {
        let is_inside = |&value: &f32| self.is_inside(value, level);
        let first = row.iter().position(is_inside)?;
        let last = row.iter().rposition(is_inside)?;
        let y = (row_index % self.sizes[1]) as f64;
        let z = (row_index / self.sizes[1]) as f64;
        Some([first, last].map(|x| DVec3::new(x as f64, y, z)))
    }
}

/// The first bin of the upper class, where the variance between the two classes is greatest.
fn otsu_threshold(histogram: &[f64; BINS]) -> usize {
    let count = |bins: std::ops::Range<usize>| bins.map(|bin| histogram[bin]).sum::<f64>();
    let moment =
        |bins: std::ops::Range<usize>| bins.map(|bin| histogram[bin] * bin as f64).sum::<f64>();
    let variance = |threshold: usize| {
        let below = count(0..threshold);
        let above = count(threshold..BINS);
        let difference = moment(0..threshold) * above - moment(threshold..BINS) * below;
        difference.powi(2) / (below * above).max(1.0)
    };
    // Thresholds in a run of empty bins are equally good, and the middle one is safest.
    let greatest = (1..BINS).map(variance).fold(0.0, f64::max);
    let best: Vec<_> = (1..BINS)
        .filter(|&threshold| variance(threshold) >= greatest)
        .collect();
    best[best.len() / 2]
}
