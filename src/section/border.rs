//! Links loose sides into the loops round an area.

use std::f64::consts::TAU;

use glam::DVec2;
use rustc_hash::FxHashMap;

use super::polygons::{Loop, off_grid, on_grid, sides_of};

type Point = [i32; 2];

/// Sides that have the area on their left. Two that run both ways between the same points cancel.
#[derive(Default)]
pub(super) struct Border {
    /// By its lesser and its greater end, how often a side runs that way, less how often back.
    sides: FxHashMap<[Point; 2], i32>,
}

/// How a border is closed where the surface has a gap.
#[derive(Clone, Copy)]
pub(super) enum Gaps<'a> {
    /// Straight across to the nearest loose end.
    Bridged,
    /// Along this convex, anticlockwise loop, on which all loose ends lie.
    Along(&'a [DVec2]),
}

impl Border {
    pub fn add_side(&mut self, from: DVec2, to: DVec2) {
        let [from, to] = [from, to].map(on_grid);
        if from == to {
            return;
        }
        let key = [from.min(to), from.max(to)];
        let count = self.sides.entry(key).or_default();
        *count += if from < to { 1 } else { -1 };
        if *count == 0 {
            self.sides.remove(&key);
        }
    }

    pub fn add_loop(&mut self, corners: &[DVec2]) {
        for [from, to] in sides_of(corners) {
            self.add_side(from, to);
        }
    }

    pub fn into_loops(self, gaps: Gaps) -> Vec<Loop> {
        let mut sides = Vec::with_capacity(self.sides.len());
        for ([lesser, greater], count) in self.sides {
            let side = if count > 0 {
                [lesser, greater]
            } else {
                [greater, lesser]
            };
            sides.extend(std::iter::repeat_n(side, count.unsigned_abs() as usize));
        }
        let mut walker = Walker::new(sides);
        let paths = walker.open_paths();
        let mut loops = gaps.close(paths);
        for side in 0..walker.sides.len() {
            if !walker.is_walked[side] {
                let mut corners = walker.walk(walker.sides[side][0]);
                corners.pop();
                loops.push(corners);
            }
        }
        loops
    }
}

struct Walker {
    /// In order, so that those from one point lie together.
    sides: Vec<[Point; 2]>,
    is_walked: Vec<bool>,
}

impl Walker {
    fn new(mut sides: Vec<[Point; 2]>) -> Self {
        sides.sort_unstable();
        Self {
            is_walked: vec![false; sides.len()],
            sides,
        }
    }

    /// A path from each point that more sides leave than reach.
    fn open_paths(&mut self) -> Vec<Vec<DVec2>> {
        let mut ends: Vec<Point> = self.sides.iter().map(|[_, end]| *end).collect();
        ends.sort_unstable();
        let mut ends = ends.into_iter().peekable();
        let mut loose_starts = Vec::new();
        for &[start, _] in &self.sides {
            while ends.next_if(|end| *end < start).is_some() {}
            if ends.next_if_eq(&start).is_none() {
                loose_starts.push(start);
            }
        }
        let paths = loose_starts.into_iter().map(|start| self.walk(start));
        paths.collect()
    }

    /// Goes on for as long as there is a side that has not been walked.
    fn walk(&mut self, mut at: Point) -> Vec<DVec2> {
        let mut corners = vec![off_grid(at)];
        while let Some(side) = self.side_from(at) {
            self.is_walked[side] = true;
            at = self.sides[side][1];
            corners.push(off_grid(at));
        }
        corners
    }

    fn side_from(&self, at: Point) -> Option<usize> {
        let first = self.sides.partition_point(|[start, _]| *start < at);
        (first..self.sides.len())
            .take_while(|&side| self.sides[side][0] == at)
            .find(|&side| !self.is_walked[side])
    }
}

impl Gaps<'_> {
    fn close(self, mut paths: Vec<Vec<DVec2>>) -> Vec<Loop> {
        let mut loops = Vec::new();
        while let Some(mut corners) = paths.pop() {
            loop {
                let end = corners[corners.len() - 1];
                let way_to = |path: &[DVec2]| self.length(end, path[0]);
                let nearest = (0..paths.len())
                    .min_by(|&a, &b| way_to(&paths[a]).total_cmp(&way_to(&paths[b])))
                    .filter(|&nearest| way_to(&paths[nearest]) < way_to(&corners));
                let Some(next) = nearest.map(|nearest| paths.swap_remove(nearest)) else {
                    corners.extend(self.corners_between(end, corners[0]));
                    break;
                };
                corners.extend(self.corners_between(end, next[0]));
                corners.extend(next);
            }
            loops.push(corners);
        }
        loops
    }

    /// A measure of the gap between two points.
    fn length(self, from: DVec2, to: DVec2) -> f64 {
        match self {
            Self::Bridged => from.distance(to),
            Self::Along(rim) => {
                let middle = rim.iter().sum::<DVec2>() / rim.len().max(1) as f64;
                ((to - middle).to_angle() - (from - middle).to_angle()).rem_euclid(TAU)
            }
        }
    }

    fn corners_between(self, from: DVec2, to: DVec2) -> Vec<DVec2> {
        let Self::Along(rim) = self else {
            return Vec::new();
        };
        let mut corners = rim.to_vec();
        corners.retain(|&corner| self.length(from, corner) < self.length(from, to));
        corners.sort_by(|&a, &b| self.length(from, a).total_cmp(&self.length(from, b)));
        corners
    }
}
