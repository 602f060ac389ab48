//! A k-d tree that finds the points near a point or a segment.

use glam::DVec3;

use crate::model::bounds::bounds_of;

/// Ranges of at most this many points are searched one by one.
const LEAF: usize = 8;

/// The steps that searches may take in all, for each point and each search. Real meshes need a few
/// dozen. The allowance keeps a file of piled-up points from taking quadratic time.
const STEPS_EACH: usize = 1000;

/// The points of a range from which its longest axis is judged.
const SAMPLED: usize = 64;

/// Ranges of more points than this are arranged on two threads.
const GRAIN: usize = 1 << 12;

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

    /// Calls `visit` with every point within `radius` of `segment`, and some just beyond.
    pub fn search(&mut self, segment: [DVec3; 2], radius: f64, visit: impl FnMut(u32, DVec3)) {
        self.steps_left += STEPS_EACH;
        let mut search = Search {
            radius,
            steps_left: &mut self.steps_left,
            visit,
        };
        search.descend(&self.nodes, segment);
    }

    /// The nearest point within `radius`. Of several equally near, that with the lowest number.
    pub fn nearest(&mut self, centre: DVec3, radius: f64) -> Option<u32> {
        let mut least_distance = radius;
        let mut nearest = None;
        self.search([centre; 2], radius, |number, position| {
            let distance = centre.distance(position);
            let wins_tie = distance == least_distance && nearest.is_none_or(|best| number < best);
            if distance < least_distance || wins_tie {
                least_distance = distance;
                nearest = Some(number);
            }
        });
        nearest
    }
}

fn arrange(nodes: &mut [Node]) {
    let count = nodes.len();
    if count <= LEAF {
        return;
    }
    let sample = nodes.iter().step_by(count.div_ceil(SAMPLED));
    let (low, high) = bounds_of(sample.map(|node| node.position));
    let axis = (high - low).max_position();
    let (below, middle, above) = nodes.select_nth_unstable_by(count / 2, |a, b| {
        a.position[axis].total_cmp(&b.position[axis])
    });
    middle.axis = axis as u8;
    if count > GRAIN {
        rayon::join(|| arrange(below), || arrange(above));
    } else {
        arrange(below);
        arrange(above);
    }
}

struct Search<'a, Visit> {
    radius: f64,
    steps_left: &'a mut usize,
    visit: Visit,
}

impl<Visit: FnMut(u32, DVec3)> Search<'_, Visit> {
    fn descend(&mut self, nodes: &[Node], segment: [DVec3; 2]) {
        if *self.steps_left == 0 {
            return;
        }
        *self.steps_left -= 1;
        if nodes.len() <= LEAF {
            self.visit_near(nodes, segment);
            return;
        }
        let middle = nodes.len() / 2;
        self.visit_near(&nodes[middle..=middle], segment);
        let axis = usize::from(nodes[middle].axis);
        let plane = nodes[middle].position[axis];
        for (outwards, half) in [(1.0, &nodes[..middle]), (-1.0, &nodes[middle + 1..])] {
            // Only what reaches this half goes on, so a long slanted segment meets few leaves.
            let excess = segment.map(|point| outwards * (point[axis] - plane) - self.radius);
            if let Some(clipped) = clip(segment, excess) {
                self.descend(half, clipped);
            }
        }
    }

    /// Visits the nodes that are in the box round the segment.
    fn visit_near(&mut self, nodes: &[Node], [start, end]: [DVec3; 2]) {
        let low = start.min(end) - self.radius;
        let high = start.max(end) + self.radius;
        for node in nodes {
            if node.position.cmpge(low).all() && node.position.cmple(high).all() {
                (self.visit)(node.number, node.position);
            }
        }
    }
}

/// The stretch of a segment on which a linear function, given at its ends, is not positive.
#[inline]
fn clip([start, end]: [DVec3; 2], [at_start, at_end]: [f64; 2]) -> Option<[DVec3; 2]> {
    let crossing = || start.lerp(end, at_start / (at_start - at_end));
    match (at_start <= 0.0, at_end <= 0.0) {
        (true, true) => Some([start, end]),
        (true, false) => Some([start, crossing()]),
        (false, true) => Some([crossing(), end]),
        (false, false) => None,
    }
}
