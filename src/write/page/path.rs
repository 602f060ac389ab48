//! One stroke of a pen: as lines and curves, and as points.

use glam::DVec2;

use crate::write::curves::{Step, fitted};
use crate::write::travel::Stroke;

/// Only letters are flattened, whose curves are short.
const CHORDS_TO_A_CURVE: u32 = 4;

#[derive(Clone)]
pub(in crate::write) struct Subpath {
    pub start: DVec2,
    pub steps: Vec<Step>,
    /// Whether a line goes from its end back to its start.
    pub closed: bool,
}

#[derive(Clone, Debug)]
pub(in crate::write) struct Polyline {
    /// At least two.
    pub points: Vec<DVec2>,
    /// If so, the last point repeats the first.
    pub closed: bool,
}

impl Subpath {
    pub fn polygon<Point: Into<DVec2>>(corners: impl IntoIterator<Item = Point>) -> Self {
        let mut corners = corners.into_iter().map(Point::into);
        Self {
            start: corners.next().unwrap_or_default(),
            steps: corners.map(Step::Line).collect(),
            closed: true,
        }
    }

    pub fn straight(line: &Polyline) -> Self {
        let corners = &line.points[..line.points.len() - usize::from(line.closed)];
        Self {
            closed: line.closed,
            ..Self::polygon(corners.iter().copied())
        }
    }

    pub fn fitted(line: &Polyline, tolerance: f64) -> Self {
        let mut steps = fitted(&line.points, line.closed, tolerance);
        if line.closed
            && let [_, .., Step::Line(_)] = steps[..]
        {
            steps.pop();
        }
        Self {
            start: line.points[0],
            steps,
            closed: line.closed,
        }
    }

    /// Where its last step leads.
    pub fn end(&self) -> DVec2 {
        match self.steps.last() {
            Some(&(Step::Line(end) | Step::Cubic([_, _, end]))) => end,
            None => self.start,
        }
    }

    pub fn flattened(&self) -> Polyline {
        let mut points = vec![self.start];
        for &step in &self.steps {
            let start = points[points.len() - 1];
            match step {
                Step::Line(end) => points.push(end),
                Step::Cubic([near, far, end]) => {
                    for chord in 1..CHORDS_TO_A_CURVE {
                        let share = f64::from(chord) / f64::from(CHORDS_TO_A_CURVE);
                        let middle = near.lerp(far, share);
                        let first = start.lerp(near, share).lerp(middle, share);
                        let second = middle.lerp(far.lerp(end, share), share);
                        points.push(first.lerp(second, share));
                    }
                    points.push(end);
                }
            }
        }
        if self.steps.is_empty() || (self.closed && self.end() != self.start) {
            points.push(self.start);
        }
        Polyline {
            points,
            closed: self.closed,
        }
    }
}

impl Polyline {
    /// Closed if it ends where it began.
    pub fn through(points: &[[f64; 2]]) -> Self {
        Self {
            points: points.iter().copied().map(DVec2::from).collect(),
            closed: points.len() > 2 && points.first() == points.last(),
        }
    }

    pub fn ends(&self) -> [DVec2; 2] {
        [self.points[0], self.points[self.points.len() - 1]]
    }

    pub fn length(&self) -> f64 {
        let edges = self.points.windows(2);
        edges.map(|edge| edge[0].distance(edge[1])).sum()
    }

    /// The stretches that a pattern inks, starting with a dash.
    pub fn dashed(&self, [dash, gap]: [f64; 2]) -> Vec<Self> {
        if self.length() <= dash {
            return vec![self.clone()];
        }
        let mut dashes = Vec::new();
        let mut points = vec![self.points[0]];
        let mut is_inking = true;
        // From the start of the edge.
        let mut next_change = dash;
        for edge in self.points.windows(2) {
            let length = edge[0].distance(edge[1]);
            while next_change < length {
                points.push(edge[0].lerp(edge[1], next_change / length));
                if is_inking {
                    dashes.push(std::mem::take(&mut points));
                }
                next_change += if is_inking { gap } else { dash };
                is_inking = !is_inking;
            }
            if is_inking {
                points.push(edge[1]);
            }
            next_change -= length;
        }
        if is_inking {
            dashes.push(points);
        }
        let open = |points| Self {
            points,
            closed: false,
        };
        dashes.into_iter().map(open).collect()
    }
}

impl Stroke for Polyline {
    type Point = DVec2;

    fn points(&self) -> &[DVec2] {
        &self.points
    }

    fn points_mut(&mut self) -> &mut Vec<DVec2> {
        &mut self.points
    }

    fn place(&self, point: usize) -> DVec2 {
        self.points[point]
    }

    fn is_closed(&self) -> bool {
        self.closed
    }
}
