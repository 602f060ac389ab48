//! Puts paths end to end. End `2 p + i` is end `i` of path `p`.

use super::grid::Grid;
use super::path::{CORNER, Node, Path, SAME_PLACE, is_corner_in_model};
use super::pieces::Piece;

/// Ends are compared with at most this many others, so that a crowd takes linear time.
const MOST_RIVALS: usize = 24;

/// Two ends that could be joined, and how badly.
type Offer = (f64, usize, usize);

fn may_join(paths: &[Path], a: usize, b: usize) -> bool {
    paths[a / 2].family == paths[b / 2].family && (!paths[a / 2].is_outline() || a % 2 != b % 2)
}

/// 0 where one path runs straight on into the other, and 2 where it turns right back.
fn bend(paths: &[Path], a: usize, b: usize, reach: f64) -> f64 {
    1.0 + paths[a / 2]
        .inward(a % 2, reach)
        .dot(paths[b / 2].inward(b % 2, reach))
}

/// Joins pieces that share a joint. Where more than two do, the straightest pairs go first.
pub(super) fn by_joints(pieces: Vec<Piece>) -> Vec<Path> {
    let ends = pieces.iter().flat_map(|piece| {
        piece
            .joints
            .map(|joint| joint.map(|joint| (joint, piece.path.family)))
    });
    let mut ends: Vec<_> = ends
        .enumerate()
        .filter_map(|(end, key)| Some((key?, end)))
        .collect();
    ends.sort_unstable();
    let paths: Vec<_> = pieces.into_iter().map(|piece| piece.path).collect();
    let mut offers = Vec::new();
    for joint in ends.chunk_by(|a, b| a.0 == b.0) {
        for (index, &(_, a)) in joint.iter().enumerate() {
            let others = joint[index + 1..]
                .iter()
                .take(MOST_RIVALS)
                .filter(|&&(_, b)| may_join(&paths, a, b));
            offers.extend(others.map(|&(_, b)| (bend(&paths, a, b, 0.0), a, b)));
        }
    }
    stitched(paths, offers)
}

/// Joins ends that lie together on the screen and run on the same way.
pub(super) fn by_nearness(paths: Vec<Path>, tolerance: f64) -> Vec<Path> {
    let judge = |paths: &[Path], a: usize, b: usize, gap: f64| {
        let smooth = paths[a / 2].is_smooth();
        let (widest, reach, sharpest) = if smooth {
            (6.0 * tolerance, 12.0 * tolerance, 1.0)
        } else {
            (0.4 * tolerance, 0.0, 1.0 - CORNER)
        };
        let bend = bend(paths, a, b, reach);
        let node = |end: usize, step: usize| {
            let nodes = &paths[end / 2].nodes;
            &nodes[if end.is_multiple_of(2) {
                step
            } else {
                nodes.len() - 1 - step
            }]
        };
        let corner = !smooth && is_corner_in_model([node(a, 1), node(a, 0), node(b, 1)]);
        (gap <= widest && bend < sharpest && !corner && !paths[a / 2].is_outline())
            .then_some(bend + gap / widest)
    };
    within(paths, 6.0 * tolerance, judge)
}

/// Joins open ends up to `widest` apart, as far as `judge` gives them a cost.
pub(super) fn within(
    paths: Vec<Path>,
    widest: f64,
    judge: impl Fn(&[Path], usize, usize, f64) -> Option<f64>,
) -> Vec<Path> {
    let (mut grid, mut offers) = (Grid::new(widest), Vec::new());
    for a in (0..2 * paths.len()).filter(|end| !paths[end / 2].closed) {
        let at = paths[a / 2].end(a % 2);
        for b in grid
            .near([at; 2], widest)
            .filter(|&b| may_join(&paths, a, b))
            .take(MOST_RIVALS)
        {
            let gap = at.distance(paths[b / 2].end(b % 2));
            offers.extend(
                (gap <= widest)
                    .then(|| judge(&paths, a, b, gap))
                    .flatten()
                    .map(|cost| (cost, a, b)),
            );
        }
        grid.insert([at; 2], a);
    }
    stitched(paths, offers)
}

/// Takes the cheapest offers, and follows them into paths.
fn stitched(paths: Vec<Path>, mut offers: Vec<Offer>) -> Vec<Path> {
    offers.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut partners = vec![None; 2 * paths.len()];
    for (_, a, b) in offers {
        if partners[a].is_none() && partners[b].is_none() {
            (partners[a], partners[b]) = (Some(b), Some(a));
        }
    }
    let mut left: Vec<_> = paths.into_iter().map(Some).collect();
    let mut joined = Vec::new();
    // Free first ends start before free last ones, which keeps outlines the right way round. What remains is loops.
    let free = |which: usize| {
        (which..partners.len())
            .step_by(2)
            .filter(|&end| partners[end].is_none())
    };
    for start in free(0).chain(free(1)).chain((0..partners.len()).step_by(2)) {
        let mut take = |end: usize| {
            let mut path = left[end / 2].take()?;
            if end % 2 == 1 {
                path.nodes.reverse();
            }
            Some(path)
        };
        let Some(mut path) = take(start) else {
            continue;
        };
        let mut next = partners[start ^ 1];
        while let Some((end, more)) = next.and_then(|end| Some((end, take(end)?))) {
            append(&mut path, &more.nodes);
            next = partners[end ^ 1];
        }
        if next == Some(start) {
            let first = path.nodes[0];
            append(&mut path, &[first]);
            (path.nodes[0], path.closed) = (path.nodes[path.nodes.len() - 1], true);
        }
        joined.push(path);
    }
    joined
}

fn append(path: &mut Path, nodes: &[Node]) {
    // A smooth curve meets the next one half way, so that a step sideways leaves no kink.
    let merges = path.is_smooth() || path.end(1).distance(nodes[0].at) < 10.0 * SAME_PLACE;
    if let Some(last) = path.nodes.last_mut().filter(|_| merges) {
        let at = last.at.midpoint(nodes[0].at);
        *last = Node { at, ..nodes[0] };
    }
    path.nodes.extend(&nodes[usize::from(merges)..]);
}
