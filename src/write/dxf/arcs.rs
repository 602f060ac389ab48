//! Finds the lines, arcs and circles that a polyline stands for.
//!
//! A mesh has its vertices on the true curve, so an arc is a run of corners on one circle. Lengths
//! are in pixels.

use glam::{DMat2, DVec2};

use crate::write::page::Polyline;

/// In radians: a curve turns no more at a corner. A polygon of under twelve sides is meant as one.
const LARGEST_TURN: f64 = 0.54;

/// A corner is on a circle if it is off by this share of a chord's sag, within these bounds.
const SAG_SHARE: f64 = 0.05;
const LEAST_TOLERANCE: f64 = 0.012;
pub(super) const MOST_TOLERANCE: f64 = 0.05;

/// A chord of this many times the usual length is a flat, unless it is too short to sag.
const LONGEST_CHORD: f64 = 1.3;

/// A few corners of any curve lie on some circle. So an arc has many chords, or a few that are
/// equal within a share of their length.
const MANY_CHORDS: usize = 8;
const FEW_CHORDS: usize = 3;
const EQUAL: f64 = 0.005;

/// A point this near to the line between its neighbours is no corner.
const STRAIGHT: f64 = 0.002;

/// A curve that is no arc stays in one piece if it has so many edges.
const LEAST_CURVE_EDGES: usize = 4;

/// An edge this many times as long as the next is no step of the same curve.
const LONGEST_STEP: f64 = 6.0;

#[derive(Debug)]
pub(super) enum Shape {
    Line([DVec2; 2]),
    Circle(Circle),
    /// It turns from +x towards +y.
    Arc {
        centre: DVec2,
        ends: [DVec2; 2],
    },
    Curve(Polyline),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Circle {
    pub centre: DVec2,
    pub radius: f64,
}

/// A run of corners on one circle.
#[derive(Clone, Copy)]
pub(super) struct Round {
    pub first: usize,
    pub last: usize,
    pub circle: Circle,
}

impl Round {
    /// In the order that turns from +x towards +y. They are equal if it goes all the way.
    pub fn ends(&self, corners: &[DVec2]) -> [DVec2; 2] {
        let mut ends = [corners[self.first], corners[self.last]];
        if turn_at(&corners[self.first..]) < 0.0 {
            ends.reverse();
        }
        ends
    }

    /// How far inside the circle its chords pass.
    pub fn sag(&self, corners: &[DVec2]) -> f64 {
        let chords = sorted_chords(&corners[self.first..=self.last]);
        self.circle.sag(chords[chords.len() - 1])
    }
}

/// In order.
pub(super) fn rounds(corners: &[DVec2]) -> Vec<Round> {
    if corners.len() > MANY_CHORDS
        && corners.first() == corners.last()
        && let Some(circle) = Circle::along(corners)
    {
        return vec![Round {
            first: 0,
            last: corners.len() - 1,
            circle,
        }];
    }
    let mut rounds = Vec::new();
    let mut first = 0;
    while first + FEW_CHORDS < corners.len() {
        match longest_arc(corners, first) {
            Some(round) => {
                rounds.push(round);
                first = round.last;
            }
            None => first += 1,
        }
    }
    rounds
}

pub(super) fn shapes(line: &Polyline) -> Vec<Shape> {
    let points = corners(line);
    let mut shapes = Vec::new();
    let mut done = 0;
    for round in rounds(&points) {
        add_edges(&points[done..=round.first], &mut shapes);
        let ends = round.ends(&points);
        let centre = round.circle.centre;
        shapes.push(if ends[0] == ends[1] {
            Shape::Circle(round.circle)
        } else {
            Shape::Arc { centre, ends }
        });
        done = round.last;
    }
    add_edges(&points[done..], &mut shapes);
    shapes
}

fn turn_at(three: &[DVec2]) -> f64 {
    (three[1] - three[0]).angle_to(three[2] - three[1])
}

/// A loop is turned to start where no arc is likely to be: at its sharpest corner, or else on its
/// longest edge.
pub(super) fn corners(line: &Polyline) -> Vec<DVec2> {
    let mut points = line.points.clone();
    points.dedup();
    if line.closed && points.len() > 3 {
        points.pop();
        let count = points.len();
        let sharpness = |index: usize| {
            let three = [count - 1, 0, 1].map(|step| points[(index + step) % count]);
            let turn = turn_at(&three).abs();
            let corner = if turn > LARGEST_TURN { turn } else { 0.0 };
            let is_corner = !is_straight(three);
            (is_corner, corner, three[1].distance(three[2]))
        };
        let mut start = 0;
        for index in 1..count {
            if sharpness(index) > sharpness(start) {
                start = index;
            }
        }
        points.rotate_left(start);
        points.push(points[0]);
    }
    let mut kept: Vec<DVec2> = Vec::new();
    for point in points {
        if let [.., before, at] = kept[..]
            && is_straight([before, at, point])
        {
            kept.pop();
        }
        kept.push(point);
    }
    kept
}

fn is_straight([before, at, after]: [DVec2; 3]) -> bool {
    let doubled_area = (at - before).perp_dot(after - before).abs();
    doubled_area <= STRAIGHT * before.distance(after) && (at - before).dot(after - at) > 0.0
}

fn longest_arc(corners: &[DVec2], first: usize) -> Option<Round> {
    let mut longest = None;
    for last in first + FEW_CHORDS..corners.len() {
        match Circle::along(&corners[first..=last]) {
            Some(circle) => {
                longest = Some(Round {
                    first,
                    last,
                    circle,
                })
            }
            None => break,
        }
    }
    let round = longest?;
    let chords = sorted_chords(&corners[first..=round.last]);
    let are_equal = chords[0] > (1.0 - EQUAL) * chords[chords.len() - 1];
    (chords.len() >= MANY_CHORDS || are_equal).then_some(round)
}

fn sorted_chords(points: &[DVec2]) -> Vec<f64> {
    let mut lengths: Vec<f64> = points.windows(2).map(|it| it[0].distance(it[1])).collect();
    lengths.sort_by(f64::total_cmp);
    lengths
}

impl Circle {
    /// The one whose steps `points` are, which must be four or more.
    fn along(points: &[DVec2]) -> Option<Self> {
        let sense = turn_at(points).signum();
        let is_step = |three: &[DVec2]| (0.0..=LARGEST_TURN).contains(&(sense * turn_at(three)));
        if !points.windows(3).all(is_step) {
            return None;
        }
        let circle = Self::nearest(points)?;
        let chords = sorted_chords(points);
        let usual = chords[(chords.len() - 1) / 2];
        let longest = chords[chords.len() - 1];
        let has_flat = longest > LONGEST_CHORD * usual && circle.sag(longest) > MOST_TOLERANCE;
        let tolerance = (SAG_SHARE * circle.sag(usual)).clamp(LEAST_TOLERANCE, MOST_TOLERANCE);
        let is_on =
            |point: &DVec2| (point.distance(circle.centre) - circle.radius).abs() < tolerance;
        (!has_flat && points.iter().all(is_on)).then_some(circle)
    }

    fn sag(&self, chord: f64) -> f64 {
        chord * chord / (8.0 * self.radius)
    }

    /// By least squares on the squared distance, after Kåsa (1976).
    fn nearest(points: &[DVec2]) -> Option<Self> {
        let count = points.len() as f64;
        let mean = points.iter().sum::<DVec2>() / count;
        let mut moments = DMat2::ZERO;
        let mut pull = DVec2::ZERO;
        for &point in points {
            let offset = point - mean;
            moments += DMat2::from_cols(offset.x * offset, offset.y * offset);
            pull += 0.5 * offset.length_squared() * offset;
        }
        let centre = mean + moments.try_inverse()? * pull;
        let radius = points.iter().map(|it| it.distance(centre)).sum::<f64>() / count;
        Some(Self { centre, radius })
    }
}

fn goes_on(three: &[DVec2]) -> bool {
    let lengths = sorted_chords(three);
    turn_at(three).abs() <= LARGEST_TURN && lengths[1] < LONGEST_STEP * lengths[0]
}

/// As lines, but for long runs of gentle turns.
fn add_edges(points: &[DVec2], shapes: &mut Vec<Shape>) {
    let mut first = 0;
    for last in 1..points.len() {
        if last + 1 < points.len() && goes_on(&points[last - 1..=last + 1]) {
            continue;
        }
        let run = &points[first..=last];
        if run.len() > LEAST_CURVE_EDGES {
            shapes.push(Shape::Curve(Polyline {
                points: run.to_vec(),
                closed: points[first] == points[last],
            }));
        } else {
            shapes.extend(run.windows(2).map(|edge| Shape::Line([edge[0], edge[1]])));
        }
        first = last;
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use super::*;

    /// Corners from the `first` to the `last` of a regular polygon.
    fn round(sides: u32, first: u32, last: u32, centre: DVec2) -> Vec<DVec2> {
        let angle = |corner| TAU * f64::from(corner) / f64::from(sides);
        let place = |corner| centre + 100.0 * DVec2::from_angle(angle(corner));
        (first..=last).map(place).collect()
    }

    /// The first letters of a loop's shapes, wherever it starts and whichever way it runs.
    #[track_caller]
    fn assert_shapes(mut corners: Vec<DVec2>, expected: &str) {
        for _ in 0..corners.len() {
            for _ in 0..2 {
                let points = [&corners[..], &corners[..1]].concat();
                let found = shapes(&Polyline {
                    points,
                    closed: true,
                });
                let letter = |shape: &Shape| match shape {
                    Shape::Line(_) => 'L',
                    Shape::Circle(_) => 'O',
                    Shape::Arc { .. } => 'A',
                    Shape::Curve(_) => '~',
                };
                let mut letters: Vec<char> = found.iter().map(letter).collect();
                letters.sort_unstable();
                assert_eq!(String::from_iter(letters), expected, "{found:?}");
                corners.reverse();
            }
            corners.rotate_left(1);
        }
    }

    #[test]
    fn a_fine_polygon_is_a_circle_and_a_nut_is_not() {
        assert_shapes(round(12, 0, 11, DVec2::ZERO), "O");
        assert_shapes(round(8, 0, 7, DVec2::ZERO), "LLLLLLLL");
        let mut split = round(24, 0, 23, DVec2::ZERO);
        split.insert(1, split[0].lerp(split[1], 0.3));
        assert_shapes(split, "O");
    }

    #[test]
    fn flats_and_slots_keep_their_straight_sides() {
        assert_shapes(round(48, 0, 44, DVec2::ZERO), "AL");
        let ends = [
            round(24, 0, 12, 70.0 * DVec2::Y),
            round(24, 12, 24, DVec2::ZERO),
        ];
        assert_shapes(ends.concat(), "AALL");
    }

    #[test]
    fn an_ellipse_has_no_arcs() {
        let squeezed = |point: DVec2| point * DVec2::new(1.0, 0.58);
        let ellipse = round(36, 0, 35, DVec2::ZERO).into_iter().map(squeezed);
        assert_shapes(ellipse.collect(), "~");
    }
}
