//! The room that a model takes through a clip.

use glam::{BVec3, DVec3};

use super::moves::Moves;
use crate::model::bounds::bounds_of;

/// Columns along each of two sides. Each gives the eight corners of a box.
const SIDE: usize = 22;

/// The poses from which the grid of columns is laid out.
const LAYOUT_POSES: usize = 5;

/// Terms that may be summed, which decides how many poses of a large model are looked at.
const EFFORT: usize = 10_000_000;

/// The terms of a vertex that are expected to have an effect in one pose, at most.
const ACTIVE_TERMS: usize = 8;

/// What a node or a handle costs, in terms.
const MATRIX_EFFORT: usize = 16;

/// The fewest and the most keys, and as many even times, that are looked at.
const FEWEST_TIMES: usize = 24;
const MOST_TIMES: usize = 1000;

/// What a box is widened by for the times between those poses, as a share of the diagonal.
const MARGIN: f64 = 0.005;

pub(super) fn of_still(points: &[DVec3]) -> Vec<[f64; 3]> {
    let (low, high) = bounds_of(points.iter().copied());
    let mut columns = Columns::new(low, high);
    columns.add(points);
    columns.corners(0.0)
}

pub(super) fn of_clip(moves: &Moves, clip: usize) -> Vec<[f64; 3]> {
    let positions_at = |time| {
        let placements = moves.rig.placements(&moves.pose(clip, time));
        moves.terms.positions(&placements)
    };
    let clip = &moves.clips[clip];
    let (low, high) = bounds_of(clip.even_times(LAYOUT_POSES).flat_map(positions_at));
    let mut columns = Columns::new(low, high);
    let count = (EFFORT / effort_of_pose(moves)).clamp(FEWEST_TIMES, MOST_TIMES);
    for time in clip.sample_times(count) {
        columns.add(&positions_at(time));
    }
    columns.corners(MARGIN * low.distance(high))
}

fn effort_of_pose(moves: &Moves) -> usize {
    let terms = moves
        .terms
        .all()
        .len()
        .min(ACTIVE_TERMS * moves.terms.vertices());
    let matrices = moves.rig.handles.len() + moves.rig.nodes.len();
    terms + MATRIX_EFFORT * matrices
}

/// A box round the points in each column of a grid. The columns run along the thinnest side.
struct Columns {
    origin: DVec3,
    /// Columns per unit of length.
    scale: DVec3,
    axes: [usize; 2],
    /// The least and greatest corner.
    boxes: Vec<Option<[DVec3; 2]>>,
}

impl Columns {
    /// Points outside the bounds join the nearest column.
    fn new(low: DVec3, high: DVec3) -> Self {
        let thinnest = (high - low).min_position();
        Self {
            origin: low,
            scale: SIDE as f64 / (high - low),
            axes: [(thinnest + 1) % 3, (thinnest + 2) % 3],
            boxes: vec![None; SIDE * SIDE],
        }
    }

    fn add(&mut self, points: &[DVec3]) {
        for &point in points.iter().filter(|point| point.is_finite()) {
            let cell = (point - self.origin) * self.scale;
            let [row, column] = self.axes.map(|axis| (cell[axis] as usize).min(SIDE - 1));
            let [low, high] = self.boxes[row * SIDE + column].get_or_insert([point; 2]);
            *low = low.min(point);
            *high = high.max(point);
        }
    }

    fn corners(&self, margin: f64) -> Vec<[f64; 3]> {
        let mut corners = Vec::new();
        for &[low, high] in self.boxes.iter().flatten() {
            for bits in 0..8 {
                let is_high = BVec3::new(bits & 1 != 0, bits & 2 != 0, bits & 4 != 0);
                corners.push(DVec3::select(is_high, high + margin, low - margin).to_array());
            }
        }
        corners
    }
}
