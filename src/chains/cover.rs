//! Takes out what would be drawn twice: edges that coincide on the screen, and the doubled zigzags of a contour.

use glam::DVec2;

use super::grid::Grid;
use super::path::Path;

/// In tolerances: how near a smooth curve or an exact edge must run to a stroke to be covered by it.
const SMOOTH_REACH: f64 = 3.0;
const EXACT_REACH: f64 = 0.12;

/// In tolerances. A path that only touches another is not cut in the middle.
const SHORTEST_CUT: f64 = 24.0;

/// Keeps the paths in order of their families, and the longer first, each less what earlier ones cover.
pub(super) fn drawn_once(paths: Vec<Path>, tolerance: f64) -> Vec<Path> {
    let mut paths: Vec<_> = paths
        .into_iter()
        .map(|path| (path.distances(), path))
        .collect();
    let length = |distances: &[f64]| distances[distances.len() - 1];
    paths.sort_by(|a, b| {
        a.1.family
            .cmp(&b.1.family)
            .then(length(&b.0).total_cmp(&length(&a.0)))
    });
    let (mut grid, mut lines, mut kept) = (Grid::new(3.0), Vec::<[DVec2; 2]>::new(), Vec::new());
    for (distances, path) in paths {
        let (total, smooth) = (length(&distances), path.is_smooth());
        let reach = tolerance
            * if smooth || path.family.hidden {
                SMOOTH_REACH
            } else {
                EXACT_REACH
            };
        let mut covered = Vec::new();
        for (pair, &start) in path.nodes.windows(2).zip(&distances) {
            let own = [pair[0].at, pair[1].at];
            let overlaps = grid
                .near(own, reach)
                .filter_map(|other| overlap(own, lines[other], reach, smooth));
            covered.extend(overlaps.map(|stretch| stretch.map(|along| start + along)));
        }
        let mut cuts = merged(covered, reach);
        let at_end = |[from, to]: [f64; 2]| from <= reach || to >= total - reach;
        let counts = |&[from, to]: &[f64; 2]| to - from > (2.0 * reach).min(0.5 * total);
        cuts.retain(|cut| {
            counts(cut)
                && (cut[1] - cut[0] > SHORTEST_CUT * tolerance
                    || (at_end(*cut) && !path.closed)
                    || cut[1] - cut[0] > 0.9 * total)
        });

        let first = kept.len();
        if cuts.is_empty() {
            kept.push(path);
        } else {
            let bounds = [&[0.0], cuts.as_flattened(), &[total]].concat();
            let parts = bounds
                .chunks_exact(2)
                .filter(|part| part[1] - part[0] > reach);
            kept.extend(parts.map(|part| path.part(&distances, [part[0], part[1]])));
        }
        for pair in kept[first..].iter().flat_map(|path| path.nodes.windows(2)) {
            grid.insert([pair[0].at, pair[1].at], lines.len());
            lines.push([pair[0].at, pair[1].at]);
        }
    }
    kept
}

/// The stretch of `own` that runs beside `other`, in pixels from its start. An exact edge must lie on the other all
/// along their common stretch, where a smooth curve need only run near it and roughly the same way.
fn overlap([a, b]: [DVec2; 2], [c, d]: [DVec2; 2], reach: f64, smooth: bool) -> Option<[f64; 2]> {
    let (length, direction) = (a.distance(b), (b - a).try_normalize()?);
    let [p, q] = [c, d].map(|end| DVec2::new(direction.dot(end - a), direction.perp_dot(end - a)));
    let slope = Some((q.y - p.y) / (q.x - p.x))
        .filter(|slope| slope.abs() < if smooth { 0.7 } else { 0.05 })?;
    let [mut from, mut to] = [p.x.min(q.x).max(0.0), p.x.max(q.x).min(length)];
    let is_near = |along: f64| (p.y + slope * (along - p.x)).abs() <= reach;
    if !(is_near(from) && is_near(to)) {
        let [one, other] = [-reach, reach].map(|side| p.x + (side - p.y) / slope);
        let crosses = smooth && slope != 0.0;
        [from, to] = if crosses {
            [from.max(one.min(other)), to.min(one.max(other))]
        } else {
            [0.0; 2]
        };
    }
    (from < to).then_some([from, to])
}

fn merged(mut stretches: Vec<[f64; 2]>, gap: f64) -> Vec<[f64; 2]> {
    stretches.sort_unstable_by(|a, b| a[0].total_cmp(&b[0]));
    stretches.dedup_by(|next, kept| {
        let joins = next[0] <= kept[1] + gap;
        kept[1] = if joins { kept[1].max(next[1]) } else { kept[1] };
        joins
    });
    stretches
}
