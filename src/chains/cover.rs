//! Takes out what would be drawn twice: edges that coincide on the screen, and the doubled zigzags
//! of a contour.

use glam::DVec2;

use super::grid::Grid;
use super::path::Path;

/// In tolerances: how near a smooth curve or an exact edge must run to a stroke to be covered.
const SMOOTH_REACH: f64 = 3.0;
const EXACT_REACH: f64 = 0.12;

/// The steepest slope at which each still runs beside a stroke, and does not cross it.
const SMOOTH_SLOPE: f64 = 0.7;
const EXACT_SLOPE: f64 = 0.05;

/// In tolerances. A path that only touches another is not cut in the middle.
const SHORTEST_CUT: f64 = 24.0;

/// A path goes whole, however short, if this share of it is covered.
const NEARLY_ALL: f64 = 0.9;

/// In pixels.
const GRID_CELL: f64 = 3.0;

/// A path with the distance along it of each node.
struct Measured {
    path: Path,
    distances: Vec<f64>,
}

impl Measured {
    fn length(&self) -> f64 {
        self.distances[self.distances.len() - 1]
    }
}

/// The lines of the paths that have been kept.
struct Ink {
    grid: Grid,
    lines: Vec<[DVec2; 2]>,
}

impl Ink {
    fn add(&mut self, path: &Path) {
        for pair in path.nodes.windows(2) {
            let line = [pair[0].at, pair[1].at];
            self.grid.insert(line, self.lines.len());
            self.lines.push(line);
        }
    }

    /// The stretches of a path that run within `reach` of the ink, in order.
    fn covered(&self, measured: &Measured, reach: f64) -> Vec<[f64; 2]> {
        let smooth = measured.path.is_smooth();
        let mut covered = Vec::new();
        for (pair, &start) in measured.path.nodes.windows(2).zip(&measured.distances) {
            let own = [pair[0].at, pair[1].at];
            for other in self.grid.near(own, reach) {
                if let Some([from, to]) = overlap(own, self.lines[other], reach, smooth) {
                    covered.push([start + from, start + to]);
                }
            }
        }
        merged(covered, reach)
    }
}

/// Keeps the paths in order of their families, and the longer first, each less what earlier ones
/// cover.
pub(super) fn drawn_once(paths: Vec<Path>, tolerance: f64) -> Vec<Path> {
    let measure = |path: Path| Measured {
        distances: path.distances(),
        path,
    };
    let mut paths: Vec<_> = paths.into_iter().map(measure).collect();
    paths.sort_by(|a, b| {
        let by_family = a.path.family.cmp(&b.path.family);
        by_family.then(b.length().total_cmp(&a.length()))
    });
    let mut ink = Ink {
        grid: Grid::new(GRID_CELL),
        lines: Vec::new(),
    };
    let mut kept = Vec::new();
    for measured in paths {
        for path in uncovered(measured, &ink, tolerance) {
            ink.add(&path);
            kept.push(path);
        }
    }
    kept
}

fn uncovered(measured: Measured, ink: &Ink, tolerance: f64) -> Vec<Path> {
    let path = &measured.path;
    let length = measured.length();
    let is_loose = path.is_smooth() || path.family.hidden;
    let reach = tolerance * if is_loose { SMOOTH_REACH } else { EXACT_REACH };
    let mut cuts = ink.covered(&measured, reach);
    cuts.retain(|&[from, to]| {
        let span = to - from;
        let is_at_end = !path.closed && (from <= reach || to >= length - reach);
        let is_more_than_a_touch = span > (2.0 * reach).min(0.5 * length);
        is_more_than_a_touch
            && (span > SHORTEST_CUT * tolerance || is_at_end || span > NEARLY_ALL * length)
    });
    if cuts.is_empty() {
        return vec![measured.path];
    }
    let bounds = [&[0.0], cuts.as_flattened(), &[length]].concat();
    let (parts, _) = bounds.as_chunks::<2>();
    let long_enough = parts.iter().filter(|[from, to]| to - from > reach);
    long_enough
        .map(|&part| path.part(&measured.distances, part))
        .collect()
}

/// The stretch of the line from `a` to `b` that runs beside `other`, in pixels from `a`. An exact
/// edge must lie on the other all along their common stretch, where a smooth curve need only run
/// near it and roughly the same way.
fn overlap([a, b]: [DVec2; 2], other: [DVec2; 2], reach: f64, smooth: bool) -> Option<[f64; 2]> {
    let direction = (b - a).try_normalize()?;
    let [p, q] = other.map(|end| DVec2::new(direction.dot(end - a), direction.perp_dot(end - a)));
    let slope = (q.y - p.y) / (q.x - p.x);
    let runs_beside = slope.abs() < if smooth { SMOOTH_SLOPE } else { EXACT_SLOPE };
    if !runs_beside {
        return None;
    }
    let mut from = p.x.min(q.x).max(0.0);
    let mut to = p.x.max(q.x).min(a.distance(b));
    let is_near = |along: f64| (p.y + slope * (along - p.x)).abs() <= reach;
    if !(is_near(from) && is_near(to)) {
        if !smooth || slope == 0.0 {
            return None;
        }
        let [enters, leaves] = [-reach, reach].map(|side| p.x + (side - p.y) / slope);
        from = from.max(enters.min(leaves));
        to = to.min(enters.max(leaves));
    }
    (from < to).then_some([from, to])
}

/// Joins the stretches that are within `gap` of each other.
fn merged(mut stretches: Vec<[f64; 2]>, gap: f64) -> Vec<[f64; 2]> {
    stretches.sort_unstable_by(|a, b| a[0].total_cmp(&b[0]));
    let mut joined: Vec<[f64; 2]> = Vec::new();
    for [from, to] in stretches {
        match joined.last_mut() {
            Some([_, end]) if from <= *end + gap => *end = end.max(to),
            _ => joined.push([from, to]),
        }
    }
    joined
}
