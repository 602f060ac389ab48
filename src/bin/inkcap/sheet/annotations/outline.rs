//! How far the model reaches in one view.

use glam::{DVec2, DVec3, UVec2};

use crate::sheet::page::View;

/// Points within this many pixels of a side of the bounding box lie on it.
const FLUSH: f64 = 0.01;

pub struct Outline<'a> {
    pub view: &'a View,
    /// The corners of its bounding box.
    pub low: DVec2,
    pub high: DVec2,
    /// Where it touches the left and right sides, nearest to the top; and the top and bottom,
    /// nearest to the left.
    pub tips: [[DVec2; 2]; 2],
}

impl<'a> Outline<'a> {
    pub fn of(view: &'a View, points: &[[f64; 3]], size: [u32; 2]) -> Self {
        let project = |&point| DVec3::from(view.camera.project(point, size)).truncate();
        let places: Vec<DVec2> = points.iter().map(project).collect();
        let low = places.iter().copied().fold(DVec2::INFINITY, DVec2::min);
        let high = places.iter().copied().fold(DVec2::NEG_INFINITY, DVec2::max);
        let tip = |axis: usize, side: f64| {
            let mut tip = high;
            tip[axis] = side;
            for place in places.iter().filter(|it| (it[axis] - side).abs() < FLUSH) {
                tip[1 - axis] = tip[1 - axis].min(place[1 - axis]);
            }
            tip
        };
        Self {
            view,
            low,
            high,
            tips: [0, 1].map(|axis| [tip(axis, low[axis]), tip(axis, high[axis])]),
        }
    }

    pub fn fits(&self, size: [u32; 2]) -> bool {
        self.low.min_element() >= 0.0 && self.high.cmple(UVec2::from(size).as_dvec2()).all()
    }
}
