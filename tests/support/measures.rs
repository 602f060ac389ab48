//! Figures that tests hold to a bound.

use glam::DVec3;
use inkcap::Segment;

pub fn length(segments: &[Segment]) -> f64 {
    segments
        .iter()
        .map(|segment| DVec3::from(segment.a).distance(segment.b.into()))
        .sum()
}

pub fn ends(segments: &[Segment]) -> impl Iterator<Item = DVec3> {
    segments
        .iter()
        .flat_map(|segment| [segment.a.into(), segment.b.into()])
}

/// The absolute value that `share` of the absolute values lie below. There must be some values,
/// and all must be finite.
#[track_caller]
pub fn quantile(values: impl IntoIterator<Item = f64>, share: f64) -> f64 {
    let mut values: Vec<f64> = values.into_iter().map(f64::abs).collect();
    assert!(!values.is_empty(), "there is nothing to measure");
    assert!(values.iter().all(|value| value.is_finite()));
    values.sort_by(f64::total_cmp);
    values[(share * (values.len() - 1) as f64) as usize]
}
