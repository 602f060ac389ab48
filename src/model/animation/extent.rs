//! The room that a model takes through a clip.

use glam::{BVec3, DVec3};

use super::Moves;
use crate::model::mesh::bounds_of;

/// Columns along each of two sides. Each gives the eight corners of a box.
const SIDE: usize = 22;

/// Terms that may be summed, which decides how many poses of a large model are looked at.
const EFFORT: usize = 10_000_000;

/// What a box is widened by for the times between those poses, as a share of the diagonal.
const SLACK: f64 = 0.005;

/// A box round the points in each column of a grid.
struct Columns {
    low: DVec3,
    scale: DVec3,
    axes: [usize; 2],
    boxes: Vec<Option<(DVec3, DVec3)>>,
}

impl Columns {
    /// Points outside the bounds join the nearest column.
    fn new((low, high): (DVec3, DVec3)) -> Self {
        let thinnest = (high - low).min_position();
        let axes = [(thinnest + 1) % 3, (thinnest + 2) % 3];
        Self {
            low,
            scale: SIDE as f64 / (high - low),
            axes,
            boxes: vec![None; SIDE * SIDE],
        }
    }

    fn add(&mut self, points: &[DVec3]) {
        for &point in points.iter().filter(|point| point.is_finite()) {
            let cell = (point - self.low) * self.scale;
            let [row, column] = self.axes.map(|axis| (cell[axis] as usize).min(SIDE - 1));
            let (low, high) = self.boxes[row * SIDE + column].get_or_insert((point, point));
            (*low, *high) = (low.min(point), high.max(point));
        }
    }

    fn corners(&self, margin: f64) -> Vec<[f64; 3]> {
        let corners = |&(low, high): &(DVec3, DVec3)| {
            let picks = (0..8).map(|bits| BVec3::new(bits & 1 != 0, bits & 2 != 0, bits & 4 != 0));
            picks.map(move |pick| DVec3::select(pick, high + margin, low - margin).to_array())
        };
        self.boxes.iter().flatten().flat_map(corners).collect()
    }
}

pub(super) fn of_still(points: &[DVec3]) -> Vec<[f64; 3]> {
    let mut columns = Columns::new(bounds_of(points.iter().copied()));
    columns.add(points);
    columns.corners(0.0)
}

pub(super) fn of_clip(moves: &Moves, clip: usize) -> Vec<[f64; 3]> {
    let positions = |time| {
        moves
            .terms
            .positions(&moves.rig.placements(&moves.pose(clip, time)))
    };
    let clip = &moves.clips[clip];
    let (low, high) = bounds_of(clip.even_times(5).flat_map(positions));
    let mut columns = Columns::new((low, high));
    let each =
        moves.terms.all().len().min(8 * moves.terms.vertices()) + 16 * moves.rig.handles.len();
    for time in clip.telling_times((EFFORT / (each + 16 * moves.rig.nodes.len())).clamp(24, 1000)) {
        columns.add(&positions(time));
    }
    columns.corners(SLACK * low.distance(high))
}
