//! What is known of a level surface before it is made: a good level, its inside and its extent.

use glam::DVec3;
use rayon::prelude::*;

use super::Volume;
use super::histogram::Histogram;
use crate::base::error::Result;
use crate::model::bounds::bounds_of;
use crate::model::fault::Fault;

/// About as many samples stand for a larger volume.
const SAMPLED: usize = 1 << 20;

/// The level for a label map, which has every label inside.
const BELOW_ALL_LABELS: f64 = 0.5;

/// Zero parts two classes if it is within this share of the range from the best level.
const NEAR_THE_MIDDLE: f64 = 0.15;

/// In a signed field, at least this share of the crossings of zero are clean.
const LEAST_CLEAN_SHARE: f64 = 0.75;

impl Volume {
    /// A level worth looking at: zero for a signed field, one that shows every label of a label
    /// map, and otherwise the one that best parts the samples into two classes, by Otsu's method.
    pub fn usual_level(&self) -> f64 {
        if self.is_label_map() {
            return BELOW_ALL_LABELS;
        }
        let [low, high] = self.range();
        let histogram =
            Histogram::new(self.sampled().map(|index| self.samples[index]), [low, high]);
        let best = histogram.best_level();
        let is_class_at_zero =
            histogram.has_two_classes() && best.abs() > NEAR_THE_MIDDLE * (high - low);
        if low < 0.0 && high > 0.0 && !is_class_at_zero && self.crosses_zero_cleanly() {
            return 0.0;
        }
        best
    }

    /// The indices of the samples that stand for all.
    pub(super) fn sampled(&self) -> impl Iterator<Item = usize> + use<> {
        // An odd step does not keep to the same columns of a grid whose sizes are powers of two.
        (0..self.samples.len()).step_by((self.samples.len() / SAMPLED) | 1)
    }

    /// Whether the samples pass through zero on their way, as a distance does. Noise and ringing
    /// turn back at once.
    fn crosses_zero_cleanly(&self) -> bool {
        let mut crossings = 0.0;
        let mut clean = 0.0;
        let columns = self.sizes[0];
        for first in self
            .sampled()
            .filter(|first| first % columns + 4 <= columns)
        {
            let four = &self.samples[first..first + 4];
            if (four[1] < 0.0) != (four[2] < 0.0) {
                crossings += 1.0;
                if four.is_sorted() || four.is_sorted_by(|a, b| a >= b) {
                    clean += 1.0;
                }
            }
        }
        clean >= LEAST_CLEAN_SHARE * crossings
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
