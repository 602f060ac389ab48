//! The numbers that describe a pose, and what training saw of each.
//!
//! The state of a rig is its readings: those of each node, and then one for each weight.

use std::ops::Range;

use bytemuck::{Pod, Zeroable};
use glam::DVec3;

use crate::model::animation::{Local, Pose, Rig};

/// The readings of a node, three of each kind: the sines of half its angles from rest, their
/// cosines, its shift as a share of its distance from its parent, and its growth.
const NODE_READINGS: usize = 12;
const SINES: Range<usize> = 0..3;
const COSINES: Range<usize> = 3..6;
const GROWTH: Range<usize> = 9..12;

pub(crate) fn readings(rig: &Rig, pose: &Pose) -> Vec<f32> {
    let mut readings = Vec::with_capacity(Drivers::of(rig).reading_count());
    for (rest, now) in rig.rest.locals.iter().zip(&pose.locals) {
        for vector in node_readings(rest, now) {
            readings.extend(vector.as_vec3().to_array());
        }
    }
    readings.extend(pose.weights.iter().map(|&weight| weight as f32));
    readings
}

fn node_readings(rest: &Local, now: &Local) -> [DVec3; NODE_READINGS / 3] {
    let one_if_zero = |length: f64| if length > 0.0 { length } else { 1.0 };
    let rotation = rest.rotation.inverse() * now.rotation;
    let sines = rotation.xyz() * rotation.w.signum();
    let cosines = sines.map(|sine| (1.0 - sine * sine).max(0.0).sqrt());
    let shift = (now.translation - rest.translation) / one_if_zero(rest.translation.length());
    let growth = (now.scale - rest.scale) / rest.scale.abs().map(one_if_zero);
    [sines, cosines, shift, growth]
}

/// How a rig's drivers and their readings are numbered: first come its nodes, then its weights.
#[derive(Clone, Copy)]
pub(super) struct Drivers {
    nodes: usize,
    weights: usize,
}

impl Drivers {
    pub fn of(rig: &Rig) -> Self {
        Self {
            nodes: rig.nodes.len(),
            weights: rig.rest.weights.len(),
        }
    }

    pub fn count(self) -> usize {
        self.nodes + self.weights
    }

    pub fn reading_count(self) -> usize {
        NODE_READINGS * self.nodes + self.weights
    }

    pub fn of_weight(self, weight: usize) -> u32 {
        (self.nodes + weight) as u32
    }

    pub fn is_weight(self, driver: u32) -> bool {
        (self.nodes..self.count()).contains(&(driver as usize))
    }

    pub fn readings_of(self, driver: u32) -> Range<usize> {
        if self.is_weight(driver) {
            let reading = NODE_READINGS * self.nodes + (driver as usize - self.nodes);
            reading..reading + 1
        } else {
            let first = NODE_READINGS * driver as usize;
            first..first + NODE_READINGS
        }
    }

    pub fn growth_readings_of(self, node: u32) -> Range<usize> {
        let first = self.readings_of(node).start;
        first + GROWTH.start..first + GROWTH.end
    }

    pub fn is_sine(self, reading: u32) -> bool {
        self.is_among(reading, SINES)
    }

    pub fn is_cosine(self, reading: u32) -> bool {
        self.is_among(reading, COSINES)
    }

    fn is_among(self, reading: u32, kind: Range<usize>) -> bool {
        let reading = reading as usize;
        reading / NODE_READINGS < self.nodes && kind.contains(&(reading % NODE_READINGS))
    }
}

/// What training saw of one number of the state. Model files hold it as it lies in memory.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub(super) struct TrainedRange {
    pub low: f32,
    pub high: f32,
    /// How far outside still counts as near.
    pub slack: f32,
}

impl TrainedRange {
    /// One for each number, with no slack. `states` has a state for each frame.
    pub fn of_each(states: &[Vec<f32>]) -> Vec<Self> {
        let empty = Self {
            low: f32::MAX,
            high: f32::MIN,
            slack: 0.0,
        };
        let mut ranges = vec![empty; states[0].len()];
        for state in states {
            for (range, &value) in ranges.iter_mut().zip(state) {
                range.low = range.low.min(value);
                range.high = range.high.max(value);
            }
        }
        ranges
    }

    pub fn width(&self) -> f32 {
        self.high - self.low
    }

    pub fn is_near(&self, value: f32) -> bool {
        (self.low - self.slack..=self.high + self.slack).contains(&value)
    }
}
