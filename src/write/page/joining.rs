//! Joins polylines whose ends touch.

use glam::{DVec2, IVec2};
use rustc_hash::FxHashMap;

use super::Polyline;

/// What becomes of a loop on whose start another line ends.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Loops {
    Kept,
    Joined,
}

/// Each line takes on any later ones that end within `reach` of its own ends.
pub(super) fn joined(lines: Vec<Polyline>, reach: f64, loops: Loops) -> Vec<Polyline> {
    let is_kept = |line: &Polyline| line.closed && loops == Loops::Kept;
    let mut free = FreeLines {
        reach,
        ends: FxHashMap::default(),
        lines: Vec::new(),
    };
    for line in lines {
        if !is_kept(&line) {
            free.list_ends(&line);
        }
        free.lines.push(Some(line));
    }

    let mut joined = Vec::new();
    for index in 0..free.lines.len() {
        let Some(mut line) = free.lines[index].take() else {
            continue;
        };
        // Once at each end, which leaves it running the way that it did.
        for _ in 0..2 {
            while !is_kept(&line)
                && let Some(next) = free.take_starting_at(line.ends()[1])
            {
                line.points.extend(&next.points[1..]);
                close_if_round(&mut line, reach);
            }
            line.points.reverse();
        }
        joined.push(line);
    }
    joined
}

fn close_if_round(line: &mut Polyline, reach: f64) {
    let [start, end] = line.ends();
    let last = line.points.len() - 1;
    line.closed = last > 2 && start.distance(end) <= reach;
    if line.closed {
        line.points[last] = start;
    }
}

struct FreeLines {
    reach: f64,
    /// The lines that end in each cell, whose side is the reach.
    ends: FxHashMap<IVec2, Vec<usize>>,
    lines: Vec<Option<Polyline>>,
}

impl FreeLines {
    fn cell(&self, at: DVec2) -> IVec2 {
        (at / self.reach).floor().as_ivec2()
    }

    /// Of the line that is to be pushed next.
    fn list_ends(&mut self, line: &Polyline) {
        for end in line.ends() {
            let cell = self.cell(end);
            self.ends.entry(cell).or_default().push(self.lines.len());
        }
    }

    /// The line with the nearest end within reach, turned to start there.
    fn take_starting_at(&mut self, at: DVec2) -> Option<Polyline> {
        let mut nearest = None;
        let mut least = self.reach;
        for neighbour in 0..9 {
            let offset = IVec2::new(neighbour % 3, neighbour / 3) - 1;
            let Some(listed) = self.ends.get(&self.cell(at).saturating_add(offset)) else {
                continue;
            };
            for &index in listed {
                let Some(line) = &self.lines[index] else {
                    continue;
                };
                let [start, end] = line.ends();
                let distance = at.distance(start).min(at.distance(end));
                if distance <= least {
                    least = distance;
                    nearest = Some(index);
                }
            }
        }
        let mut line = self.lines[nearest?].take()?;
        let [start, end] = line.ends();
        if at.distance(end) < at.distance(start) {
            line.points.reverse();
        }
        Some(line)
    }
}
