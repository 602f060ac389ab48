//! Fits straight lines and cubic Bézier curves to a polyline, after Schneider, "An Algorithm for
//! Automatically Fitting Digitized Curves" (1990).

use glam::{DMat2, DVec2};

/// The share of the tolerance that the curves may take. The polyline has used the rest.
const FIT_SHARE: f64 = 0.64;

/// An edge's length times the turn at its end is eight times how far a curve would stand off it.
/// Above so many tolerances, or pixels if that is more, the edge is meant to be straight.
const STRAIGHT_TOLERANCES: f64 = 5.0;
const STRAIGHT_PIXELS: f64 = 1.5;

/// In radians: a larger turn is a corner, however short its edges are.
const SHARPEST_CURVE: f64 = 0.9;

/// The points of each edge that a curve is held to.
const EDGE_SAMPLES: usize = 3;

/// Rounds of moving the samples' parameters to the nearest points of the curve.
const REFINEMENTS: usize = 6;

/// The next piece of a path, which begins where the last one ended.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Step {
    Line(DVec2),
    /// Two control points and the end.
    Cubic([DVec2; 3]),
}

/// The steps from the first of `points` to the last, which repeats it if they are `closed`.
pub(super) fn fitted(points: &[DVec2], closed: bool, tolerance: f64) -> Vec<Step> {
    let mut points = points.to_vec();
    points.dedup();
    let polyline = Polyline {
        points,
        closed,
        most_bend: STRAIGHT_PIXELS.max(STRAIGHT_TOLERANCES * tolerance),
    };
    let edges = polyline.points.len() - 1;
    let mut steps = Vec::new();
    let mut first = 0;
    for last in 1..=edges {
        let goes_on = last < edges
            && polyline.is_smooth_at(last)
            && !polyline.is_straight(last - 1)
            && !polyline.is_straight(last);
        if !goes_on {
            polyline.fit(first, last, FIT_SHARE * tolerance, &mut steps);
            first = last;
        }
    }
    if steps.is_empty() {
        steps.push(Step::Line(polyline.points[0]));
    }
    steps
}

/// Edge `e` runs from point `e` to the next.
struct Polyline {
    points: Vec<DVec2>,
    closed: bool,
    most_bend: f64,
}

impl Polyline {
    fn edge(&self, edge: usize) -> DVec2 {
        self.points[edge + 1] - self.points[edge]
    }

    /// The edges into and out of a point, unless it is an end.
    fn edges_at(&self, point: usize) -> Option<[usize; 2]> {
        let last = self.points.len() - 1;
        if point > 0 && point < last {
            return Some([point - 1, point]);
        }
        self.closed.then_some([last - 1, 0])
    }

    fn turn_at(&self, point: usize) -> f64 {
        self.edges_at(point).map_or(0.0, |[into, out]| {
            self.edge(into).angle_to(self.edge(out)).abs()
        })
    }

    fn is_smooth_at(&self, point: usize) -> bool {
        let turn = self.turn_at(point);
        self.edges_at(point).is_some_and(|[into, out]| {
            let shorter = self.edge(into).length().min(self.edge(out).length());
            turn < SHARPEST_CURVE && shorter * turn <= self.most_bend
        })
    }

    fn is_straight(&self, edge: usize) -> bool {
        let bend = |point| self.edge(edge).length() * self.turn_at(point);
        [edge, edge + 1]
            .into_iter()
            .any(|point| self.is_smooth_at(point) && bend(point) > 2.0 * self.most_bend)
    }

    /// The curve's unit direction at a point of `edge`.
    fn tangent(&self, point: usize, edge: usize) -> DVec2 {
        let own = self.edge(edge).normalize();
        if let Some([into, out]) = self.edges_at(point)
            && self.is_smooth_at(point)
        {
            // That of the circle through the three points, which lies nearer to the shorter edge.
            return match [into, out].into_iter().find(|&edge| self.is_straight(edge)) {
                Some(straight) => self.edge(straight).normalize(),
                None => {
                    let [into, out] = [into, out].map(|edge| self.edge(edge));
                    (into / into.length_squared() + out / out.length_squared()).normalize_or(own)
                }
            };
        }
        // At a corner, an arc leaves its chord as steeply as it does at the chord's other end.
        let other = 2 * edge + 1 - point;
        if !self.is_smooth_at(other) {
            return own;
        }
        -self.tangent(other, edge).reflect(own)
    }

    fn fit(&self, first: usize, last: usize, tolerance: f64, steps: &mut Vec<Step>) {
        let start = self.points[first];
        let end = self.points[last];
        let off_chord = |point: &DVec2| {
            let share = (*point - start).dot(end - start)
                / start.distance_squared(end).max(f64::MIN_POSITIVE);
            point.distance(start.lerp(end, share.clamp(0.0, 1.0)))
        };
        let is_flat = self.points[first..last]
            .iter()
            .all(|point| off_chord(point) < 0.1 * tolerance);
        let is_lone_edge = last == first + 1
            && (self.is_straight(first) || !self.is_smooth_at(first) || !self.is_smooth_at(last));
        if is_lone_edge || (is_flat && last > first + 1) {
            steps.push(Step::Line(end));
            return;
        }
        let tangents = [self.tangent(first, first), self.tangent(last, last - 1)];
        let (cubic, error) = Cubic::through(&self.points[first..=last], tangents);
        if error <= tolerance {
            let [_, near, far, end] = cubic.0;
            steps.push(Step::Cubic([near, far, end]));
        } else if last == first + 1 {
            steps.push(Step::Line(end));
        } else {
            let middle = first.midpoint(last);
            self.fit(first, middle, tolerance, steps);
            self.fit(middle, last, tolerance, steps);
        }
    }
}

struct Cubic([DVec2; 4]);

/// A point that a curve should pass, and at what parameter.
struct Sample {
    at: DVec2,
    parameter: f64,
}

fn bernstein(parameter: f64) -> [f64; 4] {
    let rest = 1.0 - parameter;
    [
        rest.powi(3),
        3.0 * rest * rest * parameter,
        3.0 * rest * parameter * parameter,
        parameter.powi(3),
    ]
}

impl Cubic {
    /// The best curve along `points` that has these tangents at its ends, and how far it strays.
    fn through(points: &[DVec2], tangents: [DVec2; 2]) -> (Self, f64) {
        let length: f64 = points
            .windows(2)
            .map(|pair| pair[0].distance(pair[1]))
            .sum();
        let mut samples = Vec::new();
        let mut along = 0.0;
        for pair in points.windows(2) {
            let edge = pair[0].distance(pair[1]);
            for step in 0..EDGE_SAMPLES {
                let share = step as f64 / EDGE_SAMPLES as f64;
                samples.push(Sample {
                    at: pair[0].lerp(pair[1], share),
                    parameter: (along + share * edge) / length,
                });
            }
            along += edge;
        }
        let ends = [points[0], points[points.len() - 1]];
        let mut cubic = Self::nearest(&samples, ends, tangents, length);
        for _ in 0..REFINEMENTS {
            for sample in &mut samples {
                let velocity = cubic.velocity(sample.parameter);
                let step = (sample.at - cubic.at(sample.parameter)).dot(velocity)
                    / velocity.length_squared().max(f64::MIN_POSITIVE);
                sample.parameter = (sample.parameter + step).clamp(0.0, 1.0);
            }
            cubic = Self::nearest(&samples, ends, tangents, length);
        }
        let errors = samples
            .iter()
            .map(|sample| sample.at.distance(cubic.at(sample.parameter)));
        let error = errors.fold(0.0, f64::max);
        (cubic, error)
    }

    /// Finds the lengths of the two handles by least squares.
    fn nearest(
        samples: &[Sample],
        [start, end]: [DVec2; 2],
        [out, into]: [DVec2; 2],
        length: f64,
    ) -> Self {
        let mut matrix = DMat2::ZERO;
        let mut right = DVec2::ZERO;
        for sample in samples {
            let [b0, b1, b2, b3] = bernstein(sample.parameter);
            let handles = DMat2::from_cols(b1 * out, -b2 * into);
            matrix += handles.transpose() * handles;
            right += handles.transpose() * (sample.at - (b0 + b1) * start - (b2 + b3) * end);
        }
        let mut handles = matrix.inverse_or_zero() * right;
        // A handle that points backwards or overshoots would make a loop between the samples.
        if handles.min_element() <= 0.0 || handles.max_element() > 0.75 * length {
            handles = DVec2::splat(length / 3.0);
        }
        Self([start, start + handles.x * out, end - handles.y * into, end])
    }

    fn at(&self, parameter: f64) -> DVec2 {
        let weights = bernstein(parameter);
        self.0
            .iter()
            .zip(weights)
            .map(|(point, weight)| weight * *point)
            .sum()
    }

    fn velocity(&self, parameter: f64) -> DVec2 {
        let [a, b, c, d] = self.0;
        let first = (b - a).lerp(c - b, parameter);
        let second = (c - b).lerp(d - c, parameter);
        3.0 * first.lerp(second, parameter)
    }
}
