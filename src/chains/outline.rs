//! The silhouette as closed loops, and the regions that they bound.

use glam::DVec2;

use super::path::{Path, simplified};
use super::pieces::Piece;
use super::{cover, join};
use crate::settings::view::View;
use crate::strokes::Sifted;

/// An end this many pixels from the picture's edge was cut by it.
const AT_BORDER: f64 = 0.02;

fn half_size(view: &View) -> DVec2 {
    view.half_size.map(f64::from).into()
}

/// Loops, and paths that run from one edge of the picture to another.
pub(super) fn loops(pieces: Vec<Piece>, view: &View, tolerance: f64) -> Vec<Path> {
    let inside = |path: &Path, which: usize| {
        (half_size(view) - path.end(which).abs()).min_element() > AT_BORDER
    };
    let mut paths = cover::drawn_once(
        join::by_joints(pieces)
            .into_iter()
            .flat_map(Path::split_at_corners)
            .collect(),
        tolerance,
    );
    // Where one part of the outline passes behind another, the two meet on the screen alone.
    for widest in [0.25, 2.0, 16.0] {
        paths = join::within(paths, widest, |paths, a, b, gap| {
            let crumb = a / 2 == b / 2 && paths[a / 2].length() < 2.0 * gap;
            (inside(&paths[a / 2], a % 2) && inside(&paths[b / 2], b % 2) && !crumb).then_some(gap)
        });
    }
    // What is still open is a spur that the loops have passed by, unless the picture cuts it.
    let is_cut = |path: &Path| !inside(path, 0) || !inside(path, 1);
    paths.retain(|path| {
        if path.closed {
            area(path).abs() > tolerance * path.length()
        } else {
            is_cut(path) || path.length() > 32.0
        }
    });
    paths
}

fn area(path: &Path) -> f64 {
    0.5 * path
        .nodes
        .windows(2)
        .map(|pair| (pair[0].at - path.end(0)).perp_dot(pair[1].at - path.end(0)))
        .sum::<f64>()
}

/// Closes the paths that the picture cuts along its edge, and gives all loops in pixels from the top left.
pub(super) fn regions(
    paths: &[Path],
    sifted: &Sifted,
    view: &View,
    tolerance: f64,
) -> Vec<Vec<[f64; 2]>> {
    let half = half_size(view);
    let corners =
        [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]].map(|signs| half * DVec2::from(signs));
    // From 0 to 4, anticlockwise from the bottom left corner.
    let round = |at: DVec2| {
        let [x, y] = (at / half).into();
        match (x.abs() > y.abs(), x > 0.0, y > 0.0) {
            (false, _, false) => 0.5 + 0.5 * x,
            (true, true, _) => 1.5 + 0.5 * y,
            (false, _, true) => 2.5 - 0.5 * x,
            (true, false, _) => 3.5 - 0.5 * y,
        }
    };
    let places = |path: &Path| path.nodes.iter().map(|node| node.at).collect::<Vec<_>>();
    let cut = |path: &&Path| {
        !path.closed && (0..2).all(|end| (half - path.end(end).abs()).min_element() <= AT_BORDER)
    };
    let (mut open, whole): (Vec<_>, Vec<_>) = paths.iter().partition(cut);
    let mut loops: Vec<_> = whole.into_iter().map(places).collect();
    let corner_covered = sifted
        .stretches
        .last()
        .is_some_and(|stretch| stretch.segment as usize == sifted.segments.len());
    if open.is_empty() && corner_covered {
        loops.push(corners.into());
    }
    while let Some(first) = open.pop() {
        let mut region = places(first);
        loop {
            let exit = round(region[region.len() - 1]);
            let ahead = |path: &Path| (round(path.end(0)) - exit).rem_euclid(4.0);
            let nearest =
                (0..open.len()).min_by(|&a, &b| ahead(open[a]).total_cmp(&ahead(open[b])));
            let next = nearest
                .filter(|&next| ahead(open[next]) < ahead(first))
                .map(|next| open.swap_remove(next));
            let entry = exit + ahead(next.unwrap_or(first));
            region.extend((exit as usize + 1..=entry as usize).map(|corner| corners[corner % 4]));
            let Some(next) = next else { break };
            region.extend(places(next));
        }
        loops.push(region);
    }
    let finished = |region: Vec<DVec2>| {
        let points: Vec<_> = region.iter().map(|at| at.extend(0.0)).collect();
        simplified(&points, tolerance)
            .into_iter()
            .map(|at| [half.x + region[at].x, half.y - region[at].y])
            .collect()
    };
    loops.into_iter().map(finished).collect()
}
