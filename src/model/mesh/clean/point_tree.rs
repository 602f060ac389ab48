//! A k-d tree that finds the points near a point or a segment.

use glam::DVec3;

/// Ranges of at most this many points are searched one by one.
const LEAF: usize = 8;

/// The steps that searches may take in all, for each point and each search. Real meshes need a few dozen. The
/// allowance keeps a file of piled-up points from taking quadratic time.
const STEPS_EACH: usize = 1000;

/// Numbered points, stored so that the middle of every range splits it along that entry's axis.
pub(super) struct PointTree {
    nodes: Vec<Node>,
    steps_left: usize,
}

#[derive(Clone, Copy)]
struct Node {
    position: DVec3,
    number: u32,
    axis: u8,
}

impl PointTree {
    pub fn new(points: impl Iterator<Item = (u32, DVec3)>) -> Self {
        let mut nodes: Vec<_> = points
            .map(|(number, position)| Node {
                position,
                number,
                axis: 0,
            })
            .collect();
        arrange(&mut nodes);
        Self {
            steps_left: STEPS_EACH * nodes.len(),
            nodes,
        }
    }

    /// Calls `visit` with every point within `radius` of the segment from `start` to `end`, and some just beyond.
    pub fn search(
        &mut self,
        [start, end]: [DVec3; 2],
        radius: f64,
        mut visit: impl FnMut(u32, DVec3),
    ) {
        self.steps_left += STEPS_EACH;
        descend(
            &self.nodes,
            [start, end],
            radius,
            &mut self.steps_left,
            &mut visit,
        );
    }
}

fn arrange(nodes: &mut [Node]) {
    if nodes.len() <= LEAF {
        return;
    }
    let sample = nodes
        .iter()
        .step_by(nodes.len().div_ceil(64))
        .map(|node| node.position);
    let (low, high) = crate::model::mesh::bounds_of(sample);
    let axis = (high - low).max_position();
    let is_large = nodes.len() > 1 << 12;
    let (below, middle, above) = nodes.select_nth_unstable_by(nodes.len() / 2, |a, b| {
        a.position[axis].total_cmp(&b.position[axis])
    });
    middle.axis = axis as u8;
    if is_large {
        rayon::join(|| arrange(below), || arrange(above));
    } else {
        arrange(below);
        arrange(above);
    }
}

fn descend(
    nodes: &[Node],
    segment: [DVec3; 2],
    radius: f64,
    steps: &mut usize,
    visit: &mut impl FnMut(u32, DVec3),
) {
    if *steps == 0 {
        return;
    }
    *steps -= 1;
    let [start, end] = segment;
    let (low, high) = (start.min(end) - radius, start.max(end) + radius);
    let mut offer = |node: &Node| {
        if node.position.cmpge(low).all() && node.position.cmple(high).all() {
            visit(node.number, node.position);
        }
    };
    if nodes.len() <= LEAF {
        return nodes.iter().for_each(offer);
    }
    let middle = nodes.len() / 2;
    offer(&nodes[middle]);
    let axis = usize::from(nodes[middle].axis);
    let plane = nodes[middle].position[axis];
    for (side, half) in [(1.0, &nodes[..middle]), (-1.0, &nodes[middle + 1..])] {
        // Only the part of the segment that reaches this half goes on, so a long slanted one meets few leaves.
        let [at_start, at_end] = segment.map(|point| side * (point[axis] - plane) - radius);
        let crossing = || start.lerp(end, at_start / (at_start - at_end));
        let part = match (at_start <= 0.0, at_end <= 0.0) {
            (true, true) => segment,
            (true, false) => [start, crossing()],
            (false, true) => [crossing(), end],
            (false, false) => continue,
        };
        descend(half, part, radius, steps, visit);
    }
}
