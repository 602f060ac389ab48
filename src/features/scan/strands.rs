//! Tidies the graph of crests into smooth strands that end on each other.

use std::collections::VecDeque;

use glam::Vec3;
use rustc_hash::FxHashMap;

use super::blur::{Beyond, Blur};
use super::crests::{CrestGraph, CrestPoint};
use crate::base::disjoint_sets::DisjointSets;

/// In spacings: the longest spur that is cut off, the widest gap that is closed, and the length that
/// a network of crests needs.
const LONGEST_SPUR: f32 = 3.5;
const WIDEST_GAP: f32 = 4.0;
const SHORTEST_NETWORK: f32 = 12.0;

/// In spacings: the longest loop that is opened, and the longest at a strand that bends by less than
/// so many radians.
const EYELET: f32 = 9.0;
const BEVEL_EYELET: f32 = 24.0;
const BEVEL_BEND: f32 = 0.9;

/// The cosine of the largest angle by which a strand turns to close a gap.
const AHEAD: f32 = 0.6;

/// A strand with a loose end needs this bend on average, in radians, or else this many spacings.
const CLEAR_BEND: f32 = 0.5;
const LONG_STRAND: f32 = 14.0;

/// A strand is only the shoulder of a wide fillet if one foot is this share as curved as itself, and
/// it bends by less than so many radians to a spacing.
const MOST_UNREST: f32 = 0.55;
const GENTLE: f32 = 0.17;

/// Taubin's smoothing, which does not shrink a circle: passes, and their two rates.
const SMOOTHING_PASSES: usize = 14;
const SMOOTHING_RATES: [f32; 2] = [0.6, -0.55];

/// A rounding wider than so many spacings gets passes of plain smoothing as the square of its width.
const STEADY_WIDTH: f32 = 4.0;
const STEADYING: f32 = 1.5;
const MOST_STEADYING_PASSES: usize = 200;

/// With a loose end, it must also be this many times as long as it is wide.
const LEAST_ELONGATION: f32 = 5.0;

/// On a sculpture, an edge is at least this share of the radius long.
const SCULPTED_EDGE: f32 = 0.6;

pub(super) struct Strands {
    pub points: Vec<CrestPoint>,
    /// For each point, those that it is linked to.
    links: Vec<Vec<u32>>,
    spacing: f32,
}

impl Strands {
    pub fn of(graph: CrestGraph, spacing: f32) -> Self {
        let mut strands = Self {
            links: vec![Vec::new(); graph.points.len()],
            points: graph.points,
            spacing,
        };
        for [one, other] in graph.links {
            strands.link(one, other);
        }
        strands.open_eyelets();
        strands.cut_loose(|strands, strand| strands.length(strand) < LONGEST_SPUR);
        strands.smooth();
        strands.close_gaps();
        strands.open_eyelets();
        strands.cut_loose(Self::is_slight);
        strands.drop_small_networks(SHORTEST_NETWORK);
        strands.steady_wide_ones();
        strands.smooth();
        strands
    }

    fn link(&mut self, one: u32, other: u32) {
        if one != other && !self.links[one as usize].contains(&other) {
            self.links[one as usize].push(other);
            self.links[other as usize].push(one);
        }
    }

    fn remove(&mut self, strand: &[u32]) {
        for pair in strand.windows(2) {
            self.links[pair[0] as usize].retain(|&other| other != pair[1]);
            self.links[pair[1] as usize].retain(|&other| other != pair[0]);
        }
    }

    fn degree(&self, point: u32) -> usize {
        self.links[point as usize].len()
    }

    fn position(&self, point: u32) -> Vec3 {
        self.points[point as usize].position
    }

    /// In spacings.
    fn length(&self, strand: &[u32]) -> f32 {
        let step = |pair: &[u32]| self.position(pair[0]).distance(self.position(pair[1]));
        strand.windows(2).map(step).sum::<f32>() / self.spacing
    }

    fn mean(&self, strand: &[u32], value: impl Fn(&CrestPoint) -> f32) -> f32 {
        let values = strand
            .iter()
            .map(|&point| value(&self.points[point as usize]));
        values.sum::<f32>() / strand.len() as f32
    }

    fn bend(&self, strand: &[u32]) -> f32 {
        self.mean(strand, CrestPoint::bend)
    }

    /// Of its rounding, in spacings.
    fn width(&self, strand: &[u32]) -> f32 {
        self.mean(strand, |point| point.width) / self.spacing
    }

    /// Whether a strand says too little to be drawn with a loose end.
    fn is_slight(&self, strand: &[u32]) -> bool {
        let length = self.length(strand);
        let width = self.width(strand);
        let is_shoulder = self.mean(strand, |point| point.unrest) > MOST_UNREST
            && self.bend(strand) < GENTLE * width;
        length < LONGEST_SPUR
            || (length < LONG_STRAND && self.bend(strand) < CLEAR_BEND)
            || is_shoulder
            || (width > STEADY_WIDTH && length < LEAST_ELONGATION * width)
    }

    /// The runs of points from one end or junction to the next. A loop ends where it starts.
    pub fn all(&self) -> Vec<Vec<u32>> {
        let mut is_passed = vec![false; self.points.len()];
        let mut strands = Vec::new();
        let points = 0..self.points.len() as u32;
        let (inner, ends): (Vec<u32>, Vec<u32>) =
            points.partition(|&point| self.degree(point) == 2);
        for first in ends.into_iter().chain(inner) {
            if is_passed[first as usize] {
                continue;
            }
            is_passed[first as usize] = true;
            for &second in &self.links[first as usize] {
                if is_passed[second as usize] {
                    continue;
                }
                let mut strand = vec![first, second];
                while let [.., before, last] = strand[..]
                    && last != first
                    && let [one, other] = self.links[last as usize][..]
                {
                    is_passed[last as usize] = true;
                    strand.push(if one == before { other } else { one });
                }
                strands.push(strand);
            }
        }
        strands
    }

    /// A crest may pass on both sides of a node, or of stretches of a narrow bevel. This cuts each small
    /// loop at its least clear strand.
    fn open_eyelets(&mut self) {
        let mut strands = self.all();
        strands.sort_by(|a, b| self.bend(a).total_cmp(&self.bend(b)));
        for strand in strands {
            let longest = if self.bend(&strand) < BEVEL_BEND {
                BEVEL_EYELET
            } else {
                EYELET
            };
            let spare = longest - self.length(&strand);
            if spare > 0.0 && self.has_way_round(&strand, spare) {
                self.remove(&strand);
            }
        }
    }

    /// Whether the ends of a strand are also joined by another way of at most `spare` spacings.
    fn has_way_round(&self, strand: &[u32], spare: f32) -> bool {
        let goal = strand[strand.len() - 1];
        let mut shortest = FxHashMap::from_iter([(strand[0], 0.0)]);
        let mut waiting = VecDeque::from([strand[0]]);
        while let Some(point) = waiting.pop_front() {
            if point == goal {
                return true;
            }
            for &other in &self.links[point as usize] {
                let length = shortest[&point] + self.length(&[point, other]);
                if length < spare && [point, other] != strand[..2] && !shortest.contains_key(&other)
                {
                    shortest.insert(other, length);
                    waiting.push_back(other);
                }
            }
        }
        false
    }

    /// Removes the strands with a loose end that `are_slight`, but never all of those at a junction.
    fn cut_loose(&mut self, are_slight: impl Fn(&Self, &[u32]) -> bool) {
        for _ in 0..2 {
            let mut strands = self.all();
            strands.sort_by(|a, b| self.length(a).total_cmp(&self.length(b)));
            for strand in strands {
                let degrees = [strand[0], strand[strand.len() - 1]].map(|end| self.degree(end));
                if degrees.contains(&1) && !degrees.contains(&2) && are_slight(self, &strand) {
                    self.remove(&strand);
                }
            }
        }
    }

    /// Where edges meet, the scan is rounded every way, and crests often stop short.
    fn close_gaps(&mut self) {
        const LOOK_BACK: usize = 6;
        let reach = WIDEST_GAP * self.spacing;
        let cell_of = |position: Vec3| (position / reach).floor().as_ivec3();
        let mut grid: FxHashMap<_, Vec<u32>> = FxHashMap::default();
        for point in (0..self.points.len() as u32).filter(|&point| self.degree(point) > 0) {
            grid.entry(cell_of(self.position(point)))
                .or_default()
                .push(point);
        }
        for mut strand in self.all() {
            for _ in 0..2 {
                strand.reverse();
                let end = strand[0];
                if self.degree(end) != 1 {
                    continue;
                }
                let tip = self.position(end);
                let behind = self.position(strand[LOOK_BACK.min(strand.len() - 1)]);
                let direction = (tip - behind).normalize_or_zero();
                let cost = |point: u32| {
                    let (way, distance) = (self.position(point) - tip).normalize_and_length();
                    let is_ahead = distance < reach && way.dot(direction) > AHEAD;
                    is_ahead.then_some((distance * (4.0 - 3.0 * way.dot(direction)), point))
                };
                let cells = (0..27).map(|index| {
                    cell_of(tip) + glam::IVec3::new(index % 3, index / 3 % 3, index / 9) - 1
                });
                let near = cells.filter_map(|cell| grid.get(&cell)).flatten();
                let best = near
                    .filter_map(|&point| cost(point))
                    .min_by(|(a, _), (b, _)| a.total_cmp(b));
                if let Some((_, point)) = best {
                    self.link(end, point);
                }
            }
        }
    }

    fn drop_small_networks(&mut self, shortest: f32) {
        let strands = self.all();
        let mut connected = DisjointSets::new(self.points.len());
        for strand in &strands {
            connected.join(strand[0] as usize, strand[strand.len() - 1] as usize);
        }
        let mut lengths = vec![0.0; self.points.len()];
        for strand in &strands {
            lengths[connected.root(strand[0] as usize)] += self.length(strand);
        }
        for strand in &strands {
            if lengths[connected.root(strand[0] as usize)] < shortest {
                self.remove(strand);
            }
        }
    }

    fn smooth(&mut self) {
        for strand in self.all() {
            self.relax(
                &strand,
                SMOOTHING_RATES
                    .into_iter()
                    .cycle()
                    .take(2 * SMOOTHING_PASSES),
            );
        }
    }

    /// On top of a wide rounding nothing holds a crest in place, and it wanders.
    fn steady_wide_ones(&mut self) {
        for strand in self.all() {
            let width = self.width(&strand);
            let passes = (STEADYING * (width * width - STEADY_WIDTH * STEADY_WIDTH)) as usize;
            self.relax(
                &strand,
                std::iter::repeat_n(0.5, passes.min(MOST_STEADYING_PASSES)),
            );
        }
    }

    /// Each pass moves every point towards the middle of its neighbours. Ends stay.
    fn relax(&mut self, strand: &[u32], rates: impl Iterator<Item = f32>) {
        let mut positions: Vec<Vec3> = strand.iter().map(|&point| self.position(point)).collect();
        let last = positions.len() - 1;
        let is_loop = strand[0] == strand[last] && self.degree(strand[0]) == 2;
        for rate in rates {
            let mut before = positions[0];
            if is_loop {
                positions[0] = before.lerp(positions[1].midpoint(positions[last - 1]), rate);
            }
            for index in 1..last {
                let middle = before.midpoint(positions[index + 1]);
                before = positions[index];
                positions[index] = before.lerp(middle, rate);
            }
            if is_loop {
                positions[last] = positions[0];
            }
        }
        for (&point, position) in strand.iter().zip(positions) {
            self.points[point as usize].position = position;
        }
    }

    /// Takes out the wobble that is shorter than a few `deviation`s, which are a share of the radius.
    /// The normals of the two sides are steadied too, or a crest would flicker where it gives way
    /// to the contour.
    pub fn steady(&mut self, deviation: f32) {
        for strand in self.all() {
            let is_loop = strand[0] == strand[strand.len() - 1] && self.degree(strand[0]) == 2;
            let beyond = if is_loop {
                Beyond::Loop
            } else {
                Beyond::Mirror
            };
            let rough: Vec<Vec3> = strand.iter().map(|&point| self.position(point)).collect();
            let blur = Blur::along(&rough, deviation, beyond);
            let positions = blur.without_shrinking(&rough);
            let [left, right] = self.sides(&strand).map(|normals| blur.apply(&normals));
            for (index, &point) in strand.iter().enumerate() {
                let point = &mut self.points[point as usize];
                point.position = positions[index];
                point.sides = [left[index], right[index]].map(Vec3::normalize_or_zero);
            }
        }
    }

    /// The normals on each side of a strand. Its points list theirs in any order.
    fn sides(&self, strand: &[u32]) -> [Vec<Vec3>; 2] {
        let mut before = self.points[strand[0] as usize].sides;
        let mut sides = [Vec::new(), Vec::new()];
        for &point in strand {
            let mut own = self.points[point as usize].sides;
            if (own[0] - own[1]).dot(before[0] - before[1]) < 0.0 {
                own.reverse();
            }
            sides[0].push(own[0]);
            sides[1].push(own[1]);
            before = own;
        }
        sides
    }

    /// Keeps only long strands, with points that are mostly `clear`.
    pub fn keep_clear(&mut self, is_clear: impl Fn(&CrestPoint) -> bool) {
        for strand in self.all() {
            if self.mean(&strand, |point| f32::from(is_clear(point))) < 0.5 {
                self.remove(&strand);
            }
        }
        let shortest = SCULPTED_EDGE / self.spacing;
        self.cut_loose(|strands, strand| strands.length(strand) < 0.3 * shortest);
        self.close_gaps();
        self.drop_small_networks(shortest);
        self.smooth();
    }
}
