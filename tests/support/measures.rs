//! Figures that tests hold to a bound.

use glam::{DVec2, DVec3};
use inkcap::{Chain, ChainPoint, Segment};
use serde_json::Value;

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

/// Each pair of neighbouring points in each chain.
pub fn steps(chains: &[Chain]) -> impl Iterator<Item = [ChainPoint; 2]> {
    let pairs = chains.iter().flat_map(|chain| chain.points.windows(2));
    pairs.map(|pair| [pair[0], pair[1]])
}

/// How many pixels `at` is from the nearest chain.
pub fn distance_to_chains(chains: &[Chain], at: DVec2) -> f64 {
    let in_picture = |point: ChainPoint| DVec2::from(point.pixel).extend(0.0);
    steps(chains)
        .map(|step| distance_to_step(at.extend(0.0), step.map(in_picture)))
        .fold(f64::MAX, f64::min)
}

pub(super) fn distance_to_step(point: DVec3, [start, end]: [DVec3; 2]) -> f64 {
    let along = end - start;
    let share = (point - start).dot(along) / along.length_squared();
    point.distance(start + along * share.clamp(0.0, 1.0))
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

/// The largest absolute value. Unlike `f64::max`, it does not pass over a NaN.
#[track_caller]
pub fn largest(values: impl IntoIterator<Item = f64>) -> f64 {
    quantile(values, 1.0)
}

/// The `value` of each item of `first`, less that of the same item of `second`.
#[track_caller]
pub fn differences<T>(first: &[T], second: &[T], value: impl Fn(&T) -> f64) -> Vec<f64> {
    assert_eq!(first.len(), second.len());
    let pairs = first.iter().zip(second);
    pairs.map(|(a, b)| value(a) - value(b)).collect()
}

/// The first row of a JSON table that has `value` in `column`.
#[track_caller]
pub fn row_where<'a>(table: &'a Value, column: &str, value: &str) -> &'a Value {
    let rows = table["rows"].as_array().unwrap();
    let row = rows.iter().find(|row| row[column] == value);
    row.unwrap_or_else(|| panic!("no row has the {column} {value}"))
}

#[track_caller]
pub fn assert_near(found: f64, expected: f64, tolerance: f64, what: &str) {
    assert!(
        (found - expected).abs() < tolerance,
        "{what}: {found} is not within {tolerance} of {expected}"
    );
}
