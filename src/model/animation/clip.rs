//! One animation of a model: its tracks, and the times at which to look at it.

use std::fmt;

use super::rig::Pose;
use super::track::{Target, Track};
use crate::model::printable::printable;

/// One animation of a model.
#[derive(Clone, Debug)]
pub struct Clip {
    /// Its name in the file, or else `clipN` with its index there. A sequence is named by its
    /// pattern.
    pub name: String,
    /// The time of its last key, in seconds.
    pub duration: f64,
    pub(crate) tracks: Vec<Track>,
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
        for track in &self.tracks {
            track.apply(time, &mut pose);
        }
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
        let steps = (count.max(2) - 1) as f64;
        (0..count).map(move |index| duration * index as f64 / steps)
    }

    /// Up to `count` keys, where extremes tend to be, and `count` even times, for what happens
    /// between them.
    pub(super) fn sample_times(&self, count: usize) -> Vec<f64> {
        let keys = self.key_times();
        let step = keys.len().div_ceil(count).max(1);
        let some_keys = keys.into_iter().step_by(step);
        some_keys.chain(self.even_times(count)).collect()
    }

    /// Renumbers the targets for a rig that has this many nodes and weights in front of them.
    pub(super) fn shift(&mut self, nodes: usize, weights: usize) {
        for track in &mut self.tracks {
            match &mut track.target {
                Target::Translation(node) | Target::Rotation(node) | Target::Scale(node) => {
                    *node += nodes
                }
                Target::Weights(weight) | Target::Frames(weight) => *weight += weights,
            }
        }
    }
}

impl fmt::Display for Clip {
    /// Its name, made safe to show in a terminal.
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(&printable(&self.name))
    }
}
