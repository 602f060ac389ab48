//! Keys, and the pose between them.

use glam::{DQuat, DVec3, DVec4};

use super::rig::Pose;

/// One animation of a model.
#[derive(Clone, Debug)]
pub struct Clip {
    /// Its name in the file, or else `clipN` with its index there. A sequence is named by its pattern.
    pub name: String,
    /// The time of its last key, in seconds.
    pub duration: f64,
    pub(crate) tracks: Vec<Track>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Target {
    Translation(usize),
    Rotation(usize),
    Scale(usize),
    /// The dials from this one on.
    Dials(usize),
    /// A dial for each key from this one on. The two keys round the time share a weight of 1.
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

impl Clip {
    pub(crate) fn new(name: String, tracks: Vec<Track>) -> Self {
        let duration = tracks
            .iter()
            .filter_map(|track| track.times.last().copied())
            .fold(0.0, f64::max);
        Self {
            name,
            duration,
            tracks,
        }
    }

    pub(crate) fn pose(&self, rest: &Pose, time: f64) -> Pose {
        let mut pose = rest.clone();
        self.tracks
            .iter()
            .for_each(|track| track.apply(time, &mut pose));
        pose
    }

    /// The distinct times of the keys, in order.
    pub(crate) fn key_times(&self) -> Vec<f64> {
        let mut times: Vec<f64> = self
            .tracks
            .iter()
            .flat_map(|track| &track.times)
            .map(|time| time.max(0.0))
            .collect();
        times.sort_unstable_by(f64::total_cmp);
        times.dedup();
        times
    }

    /// `count` times from the start to the end.
    pub(crate) fn even_times(&self, count: usize) -> impl Iterator<Item = f64> + use<> {
        let duration = self.duration;
        (0..count).map(move |index| duration * index as f64 / (count.max(2) - 1) as f64)
    }

    /// Up to `count` keys, where extremes tend to be, and `count` even times, for what happens between them.
    pub(crate) fn telling_times(&self, count: usize) -> Vec<f64> {
        let keys = self.key_times();
        keys.iter()
            .copied()
            .step_by(keys.len().div_ceil(count).max(1))
            .chain(self.even_times(count))
            .collect()
    }

    /// Renumbers the targets for a rig that has this many nodes and dials in front of them.
    pub(super) fn shift(&mut self, nodes: usize, dials: usize) {
        for track in &mut self.tracks {
            match &mut track.target {
                Target::Translation(node) | Target::Rotation(node) | Target::Scale(node) => {
                    *node += nodes
                }
                Target::Dials(dial) | Target::Frames(dial) => *dial += dials,
            }
        }
    }
}

impl Track {
    fn apply(&self, time: f64, pose: &mut Pose) {
        let passed = self.times.partition_point(|&key| key <= time);
        let (before, after) = (passed.saturating_sub(1), passed.min(self.times.len() - 1));
        let span = self.times[after] - self.times[before];
        let t = if span > 0.0 {
            (time - self.times[before]) / span
        } else {
            0.0
        };
        let stored = |row: usize, column: usize| self.values[row * self.width + column];
        let number = |column: usize| match self.interpolation {
            Interpolation::Step => stored(before, column),
            Interpolation::Linear => (1.0 - t) * stored(before, column) + t * stored(after, column),
            Interpolation::Cubic => {
                let [start, leaving, arriving, end] =
                    [3 * before + 1, 3 * before + 2, 3 * after, 3 * after + 1]
                        .map(|row| stored(row, column));
                let (s, rise) = (1.0 - t, t * t * (3.0 - 2.0 * t));
                (1.0 - rise) * start + rise * end + span * s * t * (s * leaving - t * arriving)
            }
        };
        let vector = || DVec3::from(std::array::from_fn(number));
        match self.target {
            Target::Translation(node) => pose.locals[node].translation = vector(),
            Target::Scale(node) => pose.locals[node].scale = vector(),
            Target::Rotation(node) if self.interpolation == Interpolation::Linear => {
                let [from, to] = [before, after]
                    .map(|key| rotation(std::array::from_fn(|column| stored(key, column))));
                pose.locals[node].rotation = from.slerp(to, t).normalize();
            }
            Target::Rotation(node) => {
                pose.locals[node].rotation = rotation(std::array::from_fn(number))
            }
            Target::Dials(first) => {
                (0..self.width).for_each(|column| pose.dials[first + column] = number(column))
            }
            Target::Frames(first) => {
                pose.dials[first..][..self.times.len()].fill(0.0);
                pose.dials[first + before] = 1.0 - t;
                pose.dials[first + after] += t;
            }
        }
    }
}

pub(crate) fn rotation(numbers: [f64; 4]) -> DQuat {
    DVec4::from(numbers)
        .try_normalize()
        .map_or(DQuat::IDENTITY, DQuat::from_vec4)
}
