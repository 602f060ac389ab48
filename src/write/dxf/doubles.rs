//! Takes out what would be cut twice along a circle.
//!
//! The two rims of a hole are seldom divided alike, so slivers of the far one show between the
//! corners of the near one. Once that is a true circle, they lie on it.

use std::f64::consts::TAU;

use glam::DVec2;

use super::arcs::{self, Circle, MOST_TOLERANCE, Round};
use crate::write::page::{Layer, Page, Paint, Polyline};

/// In pixels: ends this near are one point.
const SAME_PLACE: f64 = 0.01;

/// The other rim may sag this many times as far.
const SAG_FACTOR: f64 = 2.0;

/// A polyline, as the arcs see it.
struct Line {
    layer: usize,
    corners: Vec<DVec2>,
    rounds: Vec<Round>,
}

/// The band between an arc and its chords.
struct Band {
    line: usize,
    layer: usize,
    /// Whether it is drawn in full, and so may stand for lines of the layers above.
    is_solid: bool,
    circle: Circle,
    depth: f64,
    /// In radians.
    start: f64,
    sweep: f64,
}

pub(in crate::write) fn drop_doubles(page: &mut Page) {
    let mut lines = Vec::new();
    let mut bands = Vec::new();
    for (index, layer) in page.layers.iter_mut().enumerate() {
        let is_solid = is_solid(layer);
        for polyline in layer.take_strokes(SAME_PLACE) {
            let corners = arcs::corners(&polyline);
            let rounds = arcs::rounds(&corners);
            for round in &rounds {
                let [start, end] = round.ends(&corners).map(|it| it - round.circle.centre);
                let sweep = start.angle_to(end).rem_euclid(TAU);
                bands.push(Band {
                    line: lines.len(),
                    layer: index,
                    is_solid,
                    circle: round.circle,
                    depth: SAG_FACTOR * round.sag(&corners),
                    start: start.to_angle(),
                    sweep: if start == end { TAU } else { sweep },
                });
            }
            lines.push(Line {
                layer: index,
                corners,
                rounds,
            });
        }
    }
    for (index, line) in lines.iter().enumerate() {
        let strokes = uncovered(line, index, &bands);
        page.layers[line.layer].add_strokes(&strokes);
    }
}

fn is_solid(layer: &Layer) -> bool {
    layer.opacity == 1.0 && matches!(layer.paint, Paint::Stroke { dashes: None, .. })
}

/// What is left of a line, which is the one at `index`.
fn uncovered(line: &Line, index: usize, bands: &[Band]) -> Vec<Polyline> {
    let corners = line.corners.iter().copied();
    let low = corners.clone().fold(DVec2::INFINITY, DVec2::min);
    let high = corners.fold(DVec2::NEG_INFINITY, DVec2::max);
    let may_cover = |band: &&Band| {
        let Circle { centre, radius } = band.circle;
        (band.is_solid || band.layer >= line.layer)
            && centre.distance(centre.clamp(low, high)) < radius + MOST_TOLERANCE
    };
    let near: Vec<&Band> = bands.iter().filter(may_cover).collect();

    let mut runs: Vec<Vec<[f64; 2]>> = Vec::new();
    let mut is_running = false;
    for (first, edge) in line.corners.windows(2).enumerate() {
        let own_round = line
            .rounds
            .iter()
            .find(|it| (it.first..it.last).contains(&first));
        let covers = |band: &&Band| {
            // Of two arcs, the later stays, and only if they are of one circle.
            let prevails = own_round.is_none_or(|own| band.line > index && band.is_on(own.circle));
            prevails && band.holds_edge(edge)
        };
        if near.iter().any(covers) {
            is_running = false;
            continue;
        }
        match runs.last_mut() {
            Some(run) if is_running => run.push(edge[1].into()),
            _ => runs.push(vec![edge[0].into(), edge[1].into()]),
        }
        is_running = true;
    }
    runs.iter().map(|run| Polyline::through(run)).collect()
}

impl Band {
    fn is_on(&self, circle: Circle) -> bool {
        self.circle.centre.distance(circle.centre) < MOST_TOLERANCE
            && (self.circle.radius - circle.radius).abs() < MOST_TOLERANCE
    }

    fn holds_edge(&self, edge: &[DVec2]) -> bool {
        let middle = edge[0].midpoint(edge[1]);
        [edge[0], middle, edge[1]]
            .into_iter()
            .all(|it| self.is_level_with(it))
            && self.spans(middle)
    }

    fn is_level_with(&self, point: DVec2) -> bool {
        let inside = self.circle.radius - point.distance(self.circle.centre);
        (-MOST_TOLERANCE..self.depth + MOST_TOLERANCE).contains(&inside)
    }

    fn spans(&self, point: DVec2) -> bool {
        let angle = (point - self.circle.centre).to_angle();
        (angle - self.start).rem_euclid(TAU) <= self.sweep
    }
}
