//! Bounding boxes.

use glam::DVec3;

/// The least and greatest corner of the box round `points`, or zeros if there are none.
pub(crate) fn bounds_of(mut points: impl Iterator<Item = DVec3>) -> (DVec3, DVec3) {
    let first = points.next().unwrap_or_default();
    let mut low = first;
    let mut high = first;
    for point in points {
        low = low.min(point);
        high = high.max(point);
    }
    (low, high)
}
