//! Keeps the repairs from joining what an animation parts. A still mesh has no drifts, and passes every test here.

use glam::DVec3;

use super::stitch::Split;
use super::{Surface, position_key, slivers};

/// How many times their distance at rest two points of one part can differ in drift, as it turns and stretches.
const STRETCH: f64 = 8.0;

impl Surface {
    pub fn move_together(&self, a: u32, b: u32) -> bool {
        self.follows(a, [b, b], 0.0)
    }

    pub fn stays_on_edge(&self, split: &Split) -> bool {
        self.follows(split.vertex, self.faces.ends(split.half_edge), split.along)
    }

    fn follows(&self, vertex: u32, [start, end]: [u32; 2], along: f64) -> bool {
        let gap = |of: &dyn Fn(usize) -> DVec3| {
            of(start as usize)
                .lerp(of(end as usize), along)
                .distance(of(vertex as usize))
        };
        self.drifts.is_empty() || {
            let most = STRETCH * gap(&|vertex| self.positions[vertex]) + 4.0 * self.tolerance;
            (0..2).all(|which| gap(&|vertex| self.drifts[vertex][which]) <= most)
        }
    }

    /// A key that is equal for vertices that are always in exactly the same place.
    pub fn path_key(&self, vertex: u32) -> [u64; 3] {
        let mut key = position_key(self.positions[vertex as usize]);
        if let Some(drifts) = self.drifts.get(vertex as usize) {
            key.iter_mut()
                .zip(position_key(drifts[0]))
                .for_each(|(bits, more)| *bits ^= more.rotate_left(29));
        }
        key
    }

    /// Those of `faces` that never open up, as the inside of a closed mouth does.
    pub fn lasting_slivers(&self, mut faces: Vec<u32>) -> Vec<u32> {
        if !self.drifts.is_empty() {
            let moved =
                |vertex: u32| self.positions[vertex as usize] + self.drifts[vertex as usize][0];
            faces.retain(|&face| {
                slivers::is_sliver(
                    self.faces.triangles[face as usize].map(moved),
                    self.tolerance,
                )
            });
        }
        faces
    }
}
