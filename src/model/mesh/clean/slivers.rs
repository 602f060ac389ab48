//! Finds faces with no area, whose normals are noise and would draw as creases.
//!
//! Dropping one opens its edges. Welding closes them again after a needle, and the splitting of
//! T-junctions after a cap. Where they do not, `dissolve.rs` takes it out of the closed surface.

use glam::DVec3;
use rayon::prelude::*;

use super::draft::Draft;

/// A needle's shortest edge is at most this share of its longest.
const NEEDLE: f64 = 1e-5;

/// A cap's height is at most this share of its shortest edge.
pub(super) const CAP: f64 = 1e-3;

/// A sliver's height is at most this share of the tolerance, so that the crack left by several
/// side by side can still be closed.
const SHARE_OF_TOLERANCE: f64 = 0.25;

/// Faces that one task takes at least.
const GRAIN: usize = 1 << 13;

/// The faces to drop, in rising order.
pub(super) fn find(draft: &Draft) -> Vec<u32> {
    let height = SHARE_OF_TOLERANCE * draft.tolerance;
    let faces = (0..draft.faces.len() as u32).into_par_iter();
    let mut slivers: Vec<u32> = faces
        .with_min_len(GRAIN)
        .filter(|&face| is_sliver(draft.corners(face as usize), height))
        .collect();
    // Some open up as the model moves, as the inside of a closed mouth does.
    slivers.retain(|&face| match draft.drifted_corners(face as usize) {
        Some(corners) => is_sliver(corners, height),
        None => true,
    });
    slivers
}

/// Whether a triangle is no higher than `height`, and is a needle or a cap. Its shape counts too
/// because a small object in a large scene has small faces that are perfectly good.
#[inline]
fn is_sliver([a, b, c]: [DVec3; 3], height: f64) -> bool {
    // Every length and area here is squared.
    let height = height.powi(2);
    let [ab, bc, ca] = [b - a, c - b, a - c].map(DVec3::length_squared);
    let twice_area = (b - a).cross(c - a).length_squared();
    if twice_area > height * (ab + bc + ca) {
        return false;
    }
    let shortest = ab.min(bc).min(ca);
    let longest = ab.max(bc).max(ca);
    let is_needle = shortest <= NEEDLE * NEEDLE * longest;
    let is_cap = twice_area <= CAP * CAP * shortest * longest;
    twice_area <= height * longest && (is_needle || is_cap)
}
