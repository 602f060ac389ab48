//! Finds faces with no area, whose normals are noise and would draw as creases.
//!
//! Dropping one opens its edges. Welding closes them again after a needle, and stitching after a cap.

use glam::DVec3;
use rayon::prelude::*;

/// A needle's shortest edge is at most this share of its longest.
const NEEDLE: f64 = 1e-5;

/// A cap's height is at most this share of its shortest edge.
pub(super) const CAP: f64 = 1e-3;

/// The faces to drop, in rising order.
pub(super) fn find(positions: &[DVec3], triangles: &[[u32; 3]], tolerance: f64) -> Vec<u32> {
    let faces = triangles.par_iter().enumerate().with_min_len(1 << 13);
    let slivers = faces.filter(|(_, triangle)| {
        is_sliver(triangle.map(|vertex| positions[vertex as usize]), tolerance)
    });
    slivers.map(|(face, _)| face as u32).collect()
}

#[inline]
pub(super) fn is_sliver([a, b, c]: [DVec3; 3], tolerance: f64) -> bool {
    // Well inside the tolerance, so that the crack left by several slivers side by side can still be closed.
    let height_squared = (tolerance / 4.0).powi(2);
    let [ab, bc, ca] = [b - a, c - b, a - c].map(DVec3::length_squared);
    let twice_area_squared = (b - a).cross(c - a).length_squared();
    if twice_area_squared > height_squared * (ab + bc + ca) {
        return false;
    }
    // The shape counts too: a small object in a large scene has small faces that are perfectly good.
    let (shortest, longest) = (ab.min(bc).min(ca), ab.max(bc).max(ca));
    twice_area_squared <= height_squared * longest
        && (shortest <= NEEDLE * NEEDLE * longest
            || twice_area_squared <= CAP * CAP * shortest * longest)
}
