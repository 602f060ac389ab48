//! Arranges points, in any order, on the grid of their distinct x and y.

use glam::DVec3;

use super::{Ground, GroundPoint, HeightField, Spacing, check_size};
use crate::model::fault::Fault;

/// Scattered points have as many distinct x and y as there are points, and would leave the grid
/// nearly empty. A true grid has at most this many samples for each point.
const SAMPLES_PER_POINT: u64 = 16;

/// The same for up to [`FEW_POINTS`], which fill more of their grid by chance.
const SAMPLES_PER_POINT_OF_FEW: u64 = 2;

const FEW_POINTS: usize = 100;

pub(super) fn check_ground(point: DVec3) -> Result<(), Fault> {
    if point.truncate().is_nan() {
        return Err(Fault::new("a row lacks its x or its y"));
    }
    Ok(())
}

/// Missing points are holes.
pub(super) fn arrange(points: &[DVec3]) -> Result<HeightField, Fault> {
    for &point in points {
        check_ground(point)?;
    }
    let xs = distinct(points.iter().map(|point| point.x).collect());
    let ys = distinct(points.iter().map(|point| point.y).collect());
    check_not_scattered(xs.len() as u64, ys.len() as u64, points.len())?;
    check_size(xs.len() as u64, ys.len() as u64)?;

    let mut heights = vec![f64::NAN; xs.len() * ys.len()];
    let mut ground = vec![GroundPoint::default(); heights.len()];
    for (point, order) in points.iter().zip(0..) {
        let column = xs.partition_point(|&x| x < point.x);
        let row = ys.len() - ys.partition_point(|&y| y <= point.y);
        let sample = row * xs.len() + column;
        if !heights[sample].is_nan() && heights[sample] != point.z {
            return Err(Fault::new(format!(
                "holds two heights for x {}, y {}, so it is no height field",
                point.x, point.y
            )));
        }
        heights[sample] = point.z;
        ground[sample] = GroundPoint {
            position: point.truncate(),
            order,
        };
    }
    Ok(HeightField {
        columns: xs.len(),
        heights,
        spacing: Spacing::Points(ground),
        ground: Ground::Measured,
        warnings: Vec::new(),
    })
}

/// In rising order.
fn distinct(mut values: Vec<f64>) -> Vec<f64> {
    values.sort_unstable_by(f64::total_cmp);
    values.dedup();
    values
}

fn check_not_scattered(columns: u64, rows: u64, points: usize) -> Result<(), Fault> {
    let samples_per_point = if points > FEW_POINTS {
        SAMPLES_PER_POINT
    } else {
        SAMPLES_PER_POINT_OF_FEW
    };
    if columns < 2 || rows < 2 || columns * rows > samples_per_point * points as u64 {
        return Err(Fault::new(format!(
            "holds {points} scattered points, which lie on no grid; grid them first, with \
             `gdal_grid` for one, or make a mesh of them"
        )));
    }
    Ok(())
}
