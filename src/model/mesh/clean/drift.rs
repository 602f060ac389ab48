//! Keeps the repairs from joining what an animation pulls apart.
//!
//! A vertex's drifts are two random mixtures of its displacements through all clips. A still mesh
//! has none, and passes every test here.

use glam::DVec3;

use super::draft::{Draft, position_key};

/// How many times their distance at rest two points of one body can differ in drift, as it turns
/// and stretches.
const STRETCH: f64 = 8.0;

/// How many tolerances rounding can add to that difference.
const ROUNDING_TOLERANCES: f64 = 4.0;

/// Turns the bits of a drift against those of a position, so that equal numbers do not cancel.
const KEY_ROTATION: u32 = 29;

impl Draft {
    pub(super) fn move_together(&self, a: u32, b: u32) -> bool {
        self.stays_on_edge(a, [b, b], 0.0)
    }

    /// Whether `vertex` moves with the point that is `along` the way from `start` to `end`.
    pub(super) fn stays_on_edge(&self, vertex: u32, [start, end]: [u32; 2], along: f64) -> bool {
        if self.drifts.is_empty() {
            return true;
        }
        let vertices = [vertex, start, end];
        let gap = |[point, start, end]: [DVec3; 3]| start.lerp(end, along).distance(point);
        let gap_at_rest = gap(vertices.map(|vertex| self.position(vertex)));
        let most = STRETCH * gap_at_rest + ROUNDING_TOLERANCES * self.tolerance;
        (0..2).all(|which| gap(vertices.map(|vertex| self.drifts[vertex as usize][which])) <= most)
    }

    /// A key that is equal for vertices that are always in exactly the same place.
    pub(super) fn path_key(&self, vertex: u32) -> [u64; 3] {
        let mut key = position_key(self.position(vertex));
        if let Some(&[drift, _]) = self.drifts.get(vertex as usize) {
            for (bits, drift_bits) in key.iter_mut().zip(position_key(drift)) {
                *bits ^= drift_bits.rotate_left(KEY_ROTATION);
            }
        }
        key
    }

    /// The corners of a face in a typical pose, if the model moves.
    pub(super) fn drifted_corners(&self, face: usize) -> Option<[DVec3; 3]> {
        if self.drifts.is_empty() {
            return None;
        }
        let drifted = |vertex: u32| self.position(vertex) + self.drifts[vertex as usize][0];
        Some(self.faces.triangles[face].map(drifted))
    }
}
