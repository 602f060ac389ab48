//! The silhouette as closed loops, and the regions that they bound.

use glam::DVec2;

use super::path::Path;
use super::pieces::Piece;
use super::simplify::simplified;
use super::{cover, join};
use crate::settings::view::View;
use crate::visibility::HiddenLines;

/// An end this many pixels from the picture's edge was cut by it.
const AT_BORDER: f64 = 0.02;

/// Gaps are closed in rounds, each up to so many pixels wide, so that the nearest ends meet first.
const GAPS: [f64; 3] = [0.25, 2.0, 16.0];

/// An open path of fewer pixels is a spur that the loops have passed by.
const LONGEST_SPUR: f64 = 32.0;

fn is_cut_at(path: &Path, which: usize, view: &View) -> bool {
    (view.half_size() - path.end(which).abs()).min_element() <= AT_BORDER
}

/// Loops, and paths that run from one edge of the picture to another.
pub(super) fn loops(pieces: Vec<Piece>, view: &View, tolerance: f64) -> Vec<Path> {
    let linked = join::by_joints(pieces)
        .into_iter()
        .flat_map(Path::split_at_corners);
    let mut paths = cover::drawn_once(linked.collect(), tolerance);
    // Where one part of the outline passes behind another, the two meet on the screen alone.
    for widest in GAPS {
        paths = join::within(paths, widest, |paths, a, b, gap| {
            let is_crumb = a / 2 == b / 2 && paths[a / 2].length() < 2.0 * gap;
            let is_cut = |end: usize| is_cut_at(&paths[end / 2], end % 2, view);
            (!is_cut(a) && !is_cut(b) && !is_crumb).then_some(gap)
        });
    }
    paths.retain(|path| {
        if path.closed {
            return area(path).abs() > tolerance * path.length();
        }
        is_cut_at(path, 0, view) || is_cut_at(path, 1, view) || path.length() > LONGEST_SPUR
    });
    paths
}

fn area(path: &Path) -> f64 {
    let origin = path.end(0);
    let fan = path
        .nodes
        .windows(2)
        .map(|pair| (pair[0].at - origin).perp_dot(pair[1].at - origin));
    0.5 * fan.sum::<f64>()
}

/// The edge of the picture.
struct Border {
    half_size: DVec2,
}

impl Border {
    /// Anticlockwise from the bottom left.
    fn corner(&self, index: usize) -> DVec2 {
        const SIGNS: [[f64; 2]; 4] = [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]];
        self.half_size * DVec2::from(SIGNS[index % 4])
    }

    /// How far round a point of it is, from 0 to 4 as the corners count.
    fn way_round(&self, at: DVec2) -> f64 {
        let DVec2 { x, y } = at / self.half_size;
        match (x.abs() > y.abs(), x > 0.0, y > 0.0) {
            (false, _, false) => 0.5 + 0.5 * x,
            (true, true, _) => 1.5 + 0.5 * y,
            (false, _, true) => 2.5 - 0.5 * x,
            (true, false, _) => 3.5 - 0.5 * y,
        }
    }

    /// The loop that begins with `first` and goes along the border to each next path, which it
    /// takes out of `others`.
    fn close(&self, first: &Path, others: &mut Vec<&Path>) -> Vec<DVec2> {
        let mut region = places(first);
        loop {
            let exit = self.way_round(region[region.len() - 1]);
            let ahead = |path: &Path| (self.way_round(path.end(0)) - exit).rem_euclid(4.0);
            let nearest =
                (0..others.len()).min_by(|&a, &b| ahead(others[a]).total_cmp(&ahead(others[b])));
            let next = match nearest {
                Some(nearest) if ahead(others[nearest]) < ahead(first) => {
                    Some(others.swap_remove(nearest))
                }
                _ => None,
            };
            let entry = exit + ahead(next.unwrap_or(first));
            region.extend((exit as usize + 1..=entry as usize).map(|index| self.corner(index)));
            match next {
                Some(next) => region.extend(places(next)),
                None => return region,
            }
        }
    }
}

fn places(path: &Path) -> Vec<DVec2> {
    path.nodes.iter().map(|node| node.at).collect()
}

/// Closes the paths that the picture cuts along its edge, and gives all loops in pixels from the
/// top left.
pub(super) fn regions(
    paths: &[Path],
    rims: &HiddenLines,
    view: &View,
    tolerance: f64,
) -> Vec<Vec<[f64; 2]>> {
    let half_size = view.half_size();
    let border = Border { half_size };
    let is_cut =
        |path: &&Path| !path.closed && is_cut_at(path, 0, view) && is_cut_at(path, 1, view);
    let (mut cut, whole): (Vec<_>, Vec<_>) = paths.iter().partition(is_cut);
    let mut loops: Vec<_> = whole.into_iter().map(places).collect();
    let probe = rims.segments.len() as u32;
    let corner_is_covered = rims
        .stretches
        .last()
        .is_some_and(|stretch| stretch.segment == probe);
    if cut.is_empty() && corner_is_covered {
        loops.push((0..4).map(|index| border.corner(index)).collect());
    }
    while let Some(first) = cut.pop() {
        loops.push(border.close(first, &mut cut));
    }
    let finished = |region: Vec<DVec2>| {
        let points: Vec<_> = region.iter().map(|at| at.extend(0.0)).collect();
        let kept = simplified(&points, tolerance)
            .into_iter()
            .map(|index| region[index]);
        kept.map(|at| [half_size.x + at.x, half_size.y - at.y])
            .collect()
    };
    loops.into_iter().map(finished).collect()
}
