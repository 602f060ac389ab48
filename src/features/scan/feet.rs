//! The foot of a node on a rounded edge is the nearest calm ground, downhill in curvedness. Its normal
//! is that of the face on that side of the edge.

use super::relief::Relief;

/// The way to a foot has at most this many steps, and one more for each pass of smoothing.
const MOST_STEPS: usize = 4;

/// It ends where a step no longer takes curvedness below this share, once it is down to the second.
const LEVEL: f32 = 0.85;
const WELL_DOWN: f32 = 0.6;

/// For each node.
pub(super) fn find(relief: &Relief) -> Vec<u32> {
    let downhill = relief.at_each_node(|node| steepest_descent(relief, node));
    relief.at_each_node(|node| descend(relief, &downhill, node))
}

fn steepest_descent(relief: &Relief, node: usize) -> u32 {
    let Relief {
        points, curvedness, ..
    } = relief;
    let mut steepest = 0.0;
    let mut lowest = node;
    for other in relief.beside(node) {
        // The step to a very near node says little.
        let way = points[other]
            .distance(points[node])
            .max(0.5 * relief.spacing);
        let slope = (curvedness[node] - curvedness[other]) / way;
        if slope > steepest {
            steepest = slope;
            lowest = other;
        }
    }
    lowest as u32
}

fn descend(relief: &Relief, downhill: &[u32], node: usize) -> u32 {
    let curvedness = &relief.curvedness;
    let top = curvedness[node];
    let mut foot = node;
    for _ in 0..MOST_STEPS + relief.passes {
        let onward = downhill[foot] as usize;
        if curvedness[onward] > LEVEL * curvedness[foot] && curvedness[foot] < WELL_DOWN * top {
            break;
        }
        foot = onward;
    }
    foot as u32
}
