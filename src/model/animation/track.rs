//! The keys of one animated value, and the value between them.

use std::array::from_fn;

use glam::DVec3;

use super::rig::{Pose, unit_rotation};

/// What a track drives: something of a node, or some weights.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Target {
    Translation(usize),
    Rotation(usize),
    Scale(usize),
    /// The weights from this one on.
    Weights(usize),
    /// A weight for each key from this one on. The two keys round the time add up to 1.
    Frames(usize),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Interpolation {
    Step,
    Linear,
    /// Each key has an arriving tangent, a value and a leaving tangent.
    Cubic,
}

#[derive(Clone, Debug)]
pub(crate) struct Track {
    pub target: Target,
    pub interpolation: Interpolation,
    /// At least one, and never falling.
    pub times: Vec<f64>,
    /// The numbers in a value.
    pub width: usize,
    pub values: Vec<f64>,
}

/// Where a time falls among the keys. Outside them, both keys are the nearest one.
#[derive(Clone, Copy)]
struct Interval {
    before: usize,
    after: usize,
    seconds: f64,
    /// From 0 at the key before to 1 at the key after.
    progress: f64,
}

impl Track {
    /// Sets the target to its value at `time`.
    pub(super) fn apply(&self, time: f64, pose: &mut Pose) {
        let interval = self.interval(time);
        let number = |column: usize| self.interpolate(interval, column);
        match self.target {
            Target::Translation(node) => {
                pose.locals[node].translation = DVec3::from(from_fn(number))
            }
            Target::Scale(node) => pose.locals[node].scale = DVec3::from(from_fn(number)),
            Target::Rotation(node) if self.interpolation == Interpolation::Linear => {
                let from = unit_rotation(from_fn(|column| self.stored(interval.before, column)));
                let to = unit_rotation(from_fn(|column| self.stored(interval.after, column)));
                pose.locals[node].rotation = from.slerp(to, interval.progress).normalize();
            }
            Target::Rotation(node) => pose.locals[node].rotation = unit_rotation(from_fn(number)),
            Target::Weights(first) => {
                for column in 0..self.width {
                    pose.weights[first + column] = number(column);
                }
            }
            Target::Frames(first) => {
                let weights = &mut pose.weights[first..][..self.times.len()];
                weights.fill(0.0);
                weights[interval.before] = 1.0 - interval.progress;
                weights[interval.after] += interval.progress;
            }
        }
    }

    fn interval(&self, time: f64) -> Interval {
        let passed = self.times.partition_point(|&key| key <= time);
        let before = passed.saturating_sub(1);
        let after = passed.min(self.times.len() - 1);
        let seconds = self.times[after] - self.times[before];
        let progress = if seconds > 0.0 {
            (time - self.times[before]) / seconds
        } else {
            0.0
        };
        Interval {
            before,
            after,
            seconds,
            progress,
        }
    }

    fn stored(&self, row: usize, column: usize) -> f64 {
        self.values[row * self.width + column]
    }

    /// One number of the value.
    fn interpolate(&self, interval: Interval, column: usize) -> f64 {
        let Interval { before, after, .. } = interval;
        let stored = |row: usize| self.stored(row, column);
        let t = interval.progress;
        match self.interpolation {
            Interpolation::Step => stored(before),
            Interpolation::Linear => (1.0 - t) * stored(before) + t * stored(after),
            Interpolation::Cubic => {
                let start = stored(3 * before + 1);
                let leaving = stored(3 * before + 2);
                let arriving = stored(3 * after);
                let end = stored(3 * after + 1);
                // Hermite's spline: an eased blend of the values, and a bulge from the tangents.
                let s = 1.0 - t;
                let eased = t * t * (3.0 - 2.0 * t);
                let bulge = interval.seconds * s * t * (s * leaving - t * arriving);
                (1.0 - eased) * start + eased * end + bulge
            }
        }
    }
}
