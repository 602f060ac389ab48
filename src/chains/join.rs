//! Puts paths end to end. End `2 p + i` is end `i` of path `p`.

use super::grid::Grid;
use super::path::{CORNER, Node, Path, SAME_PLACE, is_corner_in_model};
use super::pieces::Piece;

/// Ends are compared with at most this many others, so that a crowd takes linear time.
const MOST_RIVALS: usize = 24;

/// In tolerances: the widest gap that is closed in a smooth curve, and in a run of edges.
const SMOOTH_GAP: f64 = 6.0;
const EXACT_GAP: f64 = 0.4;

/// In tolerances: how far back from its end a smooth curve's direction is taken.
const SMOOTH_LOOK_BACK: f64 = 12.0;

/// Two ends that could be joined, and how badly.
struct Offer {
    cost: f64,
    ends: [usize; 2],
}

fn may_join(paths: &[Path], a: usize, b: usize) -> bool {
    let keeps_direction = !paths[a / 2].is_outline() || a % 2 != b % 2;
    paths[a / 2].family == paths[b / 2].family && keeps_direction
}

/// 0 where one path runs straight on into the other, and 2 where it turns right back.
pub(super) fn bend(paths: &[Path], a: usize, b: usize, look_back: f64) -> f64 {
    let inward = |end: usize| paths[end / 2].inward(end % 2, look_back);
    1.0 + inward(a).dot(inward(b))
}

/// Joins pieces that share a joint. Where more than two do, the straightest pairs go first.
pub(super) fn by_joints(pieces: Vec<Piece>) -> Vec<Path> {
    let mut ends = Vec::new();
    for (index, piece) in pieces.iter().enumerate() {
        for (which, joint) in piece.joints.into_iter().enumerate() {
            if let Some(joint) = joint {
                ends.push(((joint, piece.path.family), 2 * index + which));
            }
        }
    }
    ends.sort_unstable();
    let paths: Vec<_> = pieces.into_iter().map(|piece| piece.path).collect();
    let mut offers = Vec::new();
    for meeting in ends.chunk_by(|(one, _), (other, _)| one == other) {
        for (index, &(_, a)) in meeting.iter().enumerate() {
            for &(_, b) in meeting[index + 1..].iter().take(MOST_RIVALS) {
                if may_join(&paths, a, b) {
                    offers.push(Offer {
                        cost: bend(&paths, a, b, 0.0),
                        ends: [a, b],
                    });
                }
            }
        }
    }
    stitched(paths, offers)
}

/// Joins ends that lie together on the screen and run on the same way.
pub(super) fn by_nearness(paths: Vec<Path>, tolerance: f64) -> Vec<Path> {
    let cost = |paths: &[Path], a: usize, b: usize, gap: f64| {
        if paths[a / 2].is_outline() {
            return None;
        }
        if paths[a / 2].is_smooth() {
            let bend = bend(paths, a, b, SMOOTH_LOOK_BACK * tolerance);
            return (bend < 1.0).then_some(bend + gap / (SMOOTH_GAP * tolerance));
        }
        let widest = EXACT_GAP * tolerance;
        let bend = bend(paths, a, b, 0.0);
        let node = |end: usize, step: usize| paths[end / 2].node_from(end % 2, step);
        let is_corner =
            bend >= 1.0 - CORNER || is_corner_in_model([node(a, 1), node(a, 0), node(b, 1)]);
        (gap <= widest && !is_corner).then_some(bend + gap / widest)
    };
    within(paths, SMOOTH_GAP * tolerance, cost)
}

/// Joins open ends up to `widest` apart, as far as `cost` gives them one.
pub(super) fn within(
    paths: Vec<Path>,
    widest: f64,
    cost: impl Fn(&[Path], usize, usize, f64) -> Option<f64>,
) -> Vec<Path> {
    let mut grid = Grid::new(widest);
    let mut offers = Vec::new();
    for a in (0..2 * paths.len()).filter(|end| !paths[end / 2].closed) {
        let at = paths[a / 2].end(a % 2);
        let rivals = grid
            .near([at; 2], widest)
            .filter(|&b| may_join(&paths, a, b));
        for b in rivals.take(MOST_RIVALS) {
            let gap = at.distance(paths[b / 2].end(b % 2));
            if gap <= widest
                && let Some(cost) = cost(&paths, a, b, gap)
            {
                offers.push(Offer { cost, ends: [a, b] });
            }
        }
        grid.insert([at; 2], a);
    }
    stitched(paths, offers)
}

/// Takes the cheapest offers, and follows them into paths.
fn stitched(paths: Vec<Path>, mut offers: Vec<Offer>) -> Vec<Path> {
    offers.sort_by(|a, b| a.cost.total_cmp(&b.cost));
    let mut partners = vec![None; 2 * paths.len()];
    for Offer { ends: [a, b], .. } in offers {
        if partners[a].is_none() && partners[b].is_none() {
            partners[a] = Some(b);
            partners[b] = Some(a);
        }
    }
    // Free first ends start before free last ones, which keeps outlines the right way round. What
    // remains is loops.
    let ends = |which: usize| (which..partners.len()).step_by(2);
    let free_ends = ends(0)
        .chain(ends(1))
        .filter(|&end| partners[end].is_none());
    let mut unused: Vec<_> = paths.into_iter().map(Some).collect();
    let starts = free_ends.chain(ends(0));
    starts
        .filter_map(|start| followed(start, &partners, &mut unused))
        .collect()
}

/// The path that begins at the end `start`, unless that has been used.
fn followed(start: usize, partners: &[Option<usize>], unused: &mut [Option<Path>]) -> Option<Path> {
    let mut take_from = |end: usize| {
        let mut path = unused[end / 2].take()?;
        if end % 2 == 1 {
            path.nodes.reverse();
        }
        Some(path)
    };
    let mut path = take_from(start)?;
    let mut next = partners[start ^ 1];
    while let Some(end) = next
        && let Some(more) = take_from(end)
    {
        append(&mut path, &more.nodes);
        next = partners[end ^ 1];
    }
    if next == Some(start) {
        let first = path.nodes[0];
        append(&mut path, &[first]);
        path.nodes[0] = *path.node_from(1, 0);
        path.closed = true;
    }
    Some(path)
}

fn append(path: &mut Path, nodes: &[Node]) {
    let end = path.end(1);
    // A smooth curve meets the next one half way, so that a step sideways leaves no kink.
    if path.is_smooth() || end.distance(nodes[0].at) < 10.0 * SAME_PLACE {
        path.nodes.pop();
        path.nodes.push(Node {
            at: end.midpoint(nodes[0].at),
            ..nodes[0]
        });
        path.nodes.extend(&nodes[1..]);
    } else {
        path.nodes.extend(nodes);
    }
}
