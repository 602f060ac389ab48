//! Hangs the points of crests on nodes. Each needs one of its own, since that names its joint.

use glam::DVec3;
use rustc_hash::{FxHashMap, FxHashSet};

use super::crests::CrestPoint;
use super::relief::Relief;
use crate::features::shell::Shell;
use crate::features::shift::{Shift, ShiftedEnd};

/// How wide a rounded edge is taken to be, in spacings.
const CREST_WIDTH: f64 = 3.0;

/// The points of a line are at least this many spacings apart.
const LEAST_STEP: f32 = 0.9;

pub(super) struct Hanger<'a> {
    pub shell: &'a Shell<'a>,
    pub relief: &'a Relief,
    pub points: &'a [CrestPoint],
}

#[derive(Clone, Copy)]
struct Hook {
    point: u32,
    node: u32,
}

impl Hanger<'_> {
    pub fn hang(&self, strands: &[Vec<u32>]) -> Vec<Shift> {
        // Ends that share a node become one junction, at the first of them.
        let mut at_ends = FxHashMap::default();
        let mut end_hook = |point: u32| {
            let [node, _] = self.points[point as usize].nodes;
            *at_ends.entry(node).or_insert(Hook { point, node })
        };
        let ends: Vec<[Hook; 2]> = strands
            .iter()
            .map(|strand| [end_hook(strand[0]), end_hook(strand[strand.len() - 1])])
            .collect();
        let mut taken: FxHashSet<u32> = at_ends.into_keys().collect();
        let mut shifts = Vec::new();
        for (strand, [first, last]) in strands.iter().zip(ends) {
            let mut from = first;
            for &point in &strand[1..strand.len() - 1] {
                let own = &self.points[point as usize];
                let is_clear = [from, last].iter().all(|hook| {
                    let position = self.points[hook.point as usize].position;
                    own.position.distance(position) > LEAST_STEP * self.relief.spacing
                });
                if is_clear
                    && let Some(node) = own.nodes.into_iter().find(|&node| taken.insert(node))
                {
                    let to = Hook { point, node };
                    shifts.extend(self.shift([from, to]));
                    from = to;
                }
            }
            shifts.extend(self.shift([from, last]));
        }
        shifts
    }

    fn shift(&self, hooks: [Hook; 2]) -> Option<Shift> {
        let Self { shell, relief, .. } = *self;
        let [start, end] = hooks.map(|hook| hook.node as usize);
        let vertex_of = |node: usize| shell.point(relief.vertices[node]);
        let area = |node: usize| {
            let along = vertex_of(end) - vertex_of(start);
            along
                .cross(vertex_of(node) - vertex_of(start))
                .length_squared()
        };
        let third = relief
            .beside(start)
            .max_by(|&a, &b| area(a).total_cmp(&area(b)))?;
        if area(third) == 0.0 {
            return None;
        }
        let width = CREST_WIDTH * f64::from(relief.spacing) * shell.radius;
        let ends = hooks.map(|hook| {
            let position = self.points[hook.point as usize].position;
            let in_mesh: DVec3 = relief.origin + position.as_dvec3() * shell.radius;
            ShiftedEnd {
                offset: in_mesh - vertex_of(hook.node as usize),
                bow: DVec3::ZERO,
                width,
            }
        });
        let vertices = [start, end, third].map(|node| relief.vertices[node]);
        let sides = self.points[hooks[0].point as usize].sides;
        Some(Shift::of_crest(shell, vertices, ends, sides))
    }
}
