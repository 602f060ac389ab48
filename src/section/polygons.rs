//! Polygons with holes, and their unions and differences. Coordinates must lie within 8 of 0.

use glam::DVec2;
use i_overlay::core::fill_rule::FillRule;
use i_overlay::core::overlay::{Overlay, ShapeType};
pub(super) use i_overlay::core::overlay_rule::OverlayRule;
use i_overlay::i_float::int::point::IntPoint;

/// The steps to a unit of the grid on which polygons are combined exactly.
const GRID: f64 = (1 << 26) as f64;

/// A corner this near the line through its neighbours is only rounding.
const STRAIGHT: f64 = 1e-6;

/// The last corner joins the first.
pub(super) type Loop = Vec<DVec2>;

/// One connected area.
#[derive(Clone)]
pub(super) struct Shape {
    /// Its border, anticlockwise, and then its holes, clockwise.
    pub loops: Vec<Loop>,
}

#[derive(Clone, Copy)]
pub(super) struct Bounds {
    low: DVec2,
    high: DVec2,
}

pub(super) fn on_grid(point: DVec2) -> [i32; 2] {
    (point * GRID).round().as_ivec2().into()
}

pub(super) fn off_grid(point: [i32; 2]) -> DVec2 {
    DVec2::from(point.map(f64::from)) / GRID
}

/// The start and end of each side.
pub(super) fn sides_of(corners: &[DVec2]) -> impl Iterator<Item = [DVec2; 2]> {
    (0..corners.len()).map(|index| [corners[index], corners[(index + 1) % corners.len()]])
}

/// Positive if the loops run anticlockwise.
pub(super) fn area_of(loops: &[Loop]) -> f64 {
    let sides = loops.iter().flat_map(|corners| sides_of(corners));
    0.5 * sides.map(|[a, b]| a.perp_dot(b)).sum::<f64>()
}

pub(super) fn loops_of(shapes: Vec<Shape>) -> Vec<Loop> {
    shapes.into_iter().flat_map(|shape| shape.loops).collect()
}

/// Each of the two covers what its loops wind round, either way.
pub(super) fn combined(subject: &[Loop], rule: OverlayRule, other: &[Loop]) -> Vec<Shape> {
    overlay(subject, rule, other, FillRule::NonZero)
}

/// What the loops wind round, either way.
pub(super) fn covered(loops: &[Loop]) -> Vec<Shape> {
    overlay(loops, OverlayRule::Subject, &[], FillRule::NonZero)
}

/// What the loops wind round anticlockwise more than once.
pub(super) fn covered_twice(mut loops: Vec<Loop>) -> Vec<Shape> {
    let clockwise = [[-4.0, -4.0], [-4.0, 4.0], [4.0, 4.0], [4.0, -4.0]];
    loops.push(clockwise.map(DVec2::from).into());
    overlay(&loops, OverlayRule::Subject, &[], FillRule::Positive)
}

fn overlay(subject: &[Loop], rule: OverlayRule, other: &[Loop], fill: FillRule) -> Vec<Shape> {
    let mut overlay = Overlay::<i32>::new(subject.iter().chain(other).map(Vec::len).sum());
    for (loops, role) in [(subject, ShapeType::Subject), (other, ShapeType::Clip)] {
        for corners in loops {
            let points = corners.iter().map(|&corner| on_grid(corner));
            overlay.add_path_iter(points.map(|[x, y]| IntPoint::new(x, y)), role);
        }
    }
    let to_loop = |points: &Vec<IntPoint<i32>>| -> Loop {
        let corners = points.iter().map(|point| off_grid([point.x, point.y]));
        corners.collect()
    };
    let to_shape = |loops: &Vec<_>| Shape {
        loops: loops.iter().map(to_loop).collect(),
    };
    overlay.overlay(rule, fill).iter().map(to_shape).collect()
}

impl Shape {
    /// The width of the rectangle that has its area and perimeter.
    pub fn thickness(&self) -> f64 {
        let area = area_of(&self.loops).max(0.0);
        let sides = self.loops.iter().flat_map(|corners| sides_of(corners));
        let mean_side = 0.25 * sides.map(|[a, b]| a.distance(b)).sum::<f64>();
        let spread = (mean_side * mean_side - area).max(0.0).sqrt();
        area / (mean_side + spread).max(f64::MIN_POSITIVE)
    }

    /// Leaves out the corners within straight sides, at which triangles would have no sound plane.
    pub fn straighten(&mut self) {
        for corners in &mut self.loops {
            *corners = without_straight_corners(corners);
        }
        if self.loops[0].len() < 3 {
            self.loops.clear();
        }
        self.loops.retain(|corners| corners.len() >= 3);
    }

    /// Three indices to a triangle, into the corners of all its loops.
    pub fn triangles(&self) -> Vec<u32> {
        let mut hole_starts = Vec::new();
        let mut start = 0;
        for corners in &self.loops[..self.loops.len() - 1] {
            start += corners.len() as u32;
            hole_starts.push(start);
        }
        let corners = self.loops.iter().flatten().map(DVec2::to_array);
        let mut indices = Vec::new();
        earcut::Earcut::new().earcut(corners, &hole_starts, &mut indices);
        indices
    }
}

fn without_straight_corners(corners: &[DVec2]) -> Loop {
    let is_straight = |before: DVec2, corner: DVec2, after: DVec2| {
        (corner - before).perp_dot(after - before).abs() <= STRAIGHT * before.distance(after)
    };
    let mut kept: Loop = Vec::with_capacity(corners.len());
    for (index, &corner) in corners.iter().enumerate() {
        let before = *kept.last().unwrap_or(&corners[corners.len() - 1]);
        let after = *corners.get(index + 1).or(kept.first()).unwrap_or(&corner);
        if !is_straight(before, corner, after) {
            kept.push(corner);
        }
    }
    kept
}

impl Bounds {
    pub fn of(loops: &[Loop]) -> Self {
        let corners = || loops.iter().flatten().copied();
        Self {
            low: corners().fold(DVec2::INFINITY, DVec2::min),
            high: corners().fold(DVec2::NEG_INFINITY, DVec2::max),
        }
    }

    pub fn meets(self, other: Self) -> bool {
        self.low.cmplt(other.high).all() && other.low.cmplt(self.high).all()
    }
}
