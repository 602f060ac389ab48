//! Cuts a polygon into triangles.
//!
//! The cut depends on positions alone, not on the first corner or the direction. The two sides of
//! a double-sided polygon therefore give the same triangles, and are recognised as duplicates.

use std::cmp::Ordering;

use glam::{DVec2, DVec3};

use super::faces::Diagonals;
use crate::base::limits;
use crate::model::fault::Fault;

/// Up to this many corners every possible cut is considered, which takes cubic time.
const SMALL: usize = 12;

/// A triangle with less than this share of its quad's area is flat or folded.
const LEAST_SHARE_OF_QUAD: f64 = 1e-9;

/// A quad's diagonals count as equal if their squares differ by less than this share.
const EQUAL_DIAGONALS: f64 = 1e-5;

/// A triangle whose sides turn by an angle with a smaller sine is flat or folded.
const LEAST_SINE: f64 = 1e-4;

/// A cut must be shorter by this share to replace another. It keeps rounding from choosing among
/// the equal cuts of a symmetric polygon.
const LEAST_GAIN: f64 = 1e-6;

/// Calls `emit` with the corners of each triangle, counted from 0 to `count` and wound like the
/// polygon. Fewer than three corners give none.
#[inline]
pub(super) fn triangulate(
    count: usize,
    position: impl Fn(usize) -> DVec3,
    mut emit: impl FnMut([usize; 3], Diagonals),
) -> Result<(), Fault> {
    // Formats that have only quads write a triangle with one corner twice.
    let is_distinct = |corner: &usize| position(*corner) != position((corner + 1) % count);
    match count {
        0..=2 => {}
        3 => emit([0, 1, 2], Diagonals::NONE),
        4 if [0, 1, 2, 3].iter().all(is_distinct) => cut_quad([0, 1, 2, 3], position, emit),
        _ => {
            let ring: Vec<usize> = (0..count).filter(is_distinct).collect();
            match *ring {
                // The clean-up drops this, and counts it.
                [] | [_] | [_, _] => emit([0; 3], Diagonals::NONE),
                [a, b, c] => emit([a, b, c], Diagonals::NONE),
                [a, b, c, d] => cut_quad([a, b, c, d], position, emit),
                _ => cut_ring(ring, position, emit)?,
            }
        }
    }
    Ok(())
}

fn cut_quad(
    mut quad: [usize; 4],
    position: impl Fn(usize) -> DVec3,
    mut emit: impl FnMut([usize; 3], Diagonals),
) {
    if !cuts_from_first(quad.map(position)) {
        quad = [quad[1], quad[2], quad[3], quad[0]];
    }
    let [a, b, c, d] = quad;
    emit([a, b, c], Diagonals::OF_QUAD[0]);
    emit([a, c, d], Diagonals::OF_QUAD[1]);
}

/// Whether a quad is better cut from its first corner than from its second.
fn cuts_from_first([a, b, c, d]: [DVec3; 4]) -> bool {
    let normal = (c - a).cross(d - b);
    let least = LEAST_SHARE_OF_QUAD * normal.length_squared();
    let is_sound = |p: DVec3, q: DVec3, r: DVec3| (q - p).cross(r - p).dot(normal) > least;
    let first_is_sound = is_sound(a, b, c) && is_sound(a, c, d);
    let second_is_sound = is_sound(b, c, d) && is_sound(b, d, a);
    if first_is_sound != second_is_sound {
        return first_is_sound;
    }
    let first = a.distance_squared(c);
    let second = b.distance_squared(d);
    if (first - second).abs() > EQUAL_DIAGONALS * first.max(second) {
        return first < second;
    }
    let lower = |p, q| if compare(p, q).is_le() { p } else { q };
    compare(lower(a, c), lower(b, d)).is_le()
}

/// Orders points by x, then y, then z.
fn compare(a: DVec3, b: DVec3) -> Ordering {
    a.to_array()
        .partial_cmp(&b.to_array())
        .unwrap_or(Ordering::Equal)
}

/// Cuts five or more corners, taken from the lowest one towards its lower neighbour.
fn cut_ring(
    mut ring: Vec<usize>,
    position: impl Fn(usize) -> DVec3,
    mut emit: impl FnMut([usize; 3], Diagonals),
) -> Result<(), Fault> {
    let count = ring.len();
    let order = |a: usize, b: usize| compare(position(a), position(b));
    let lowest = (0..count).min_by(|&i, &j| order(ring[i], ring[j]));
    ring.rotate_left(lowest.unwrap_or(0));
    let is_reversed = order(ring[1], ring[count - 1]).is_gt();
    if is_reversed {
        ring[1..].reverse();
    }

    let points: Vec<DVec3> = ring.iter().map(|&corner| position(corner)).collect();
    let is_diagonal = |i: usize, j: usize| (i + 1) % count != j && (j + 1) % count != i;
    for mut triangle in cut_flat_ring(&flatten(&points))? {
        if is_reversed {
            triangle.swap(1, 2);
        }
        let [a, b, c] = triangle;
        let diagonals = Diagonals::new([is_diagonal(a, b), is_diagonal(b, c), is_diagonal(c, a)]);
        emit([ring[a], ring[b], ring[c]], diagonals);
    }
    Ok(())
}

/// The ring in its own plane, running anticlockwise.
fn flatten(ring: &[DVec3]) -> Vec<DVec2> {
    let origin = ring[0];
    let normal: DVec3 = ring
        .windows(2)
        .map(|pair| (pair[0] - origin).cross(pair[1] - origin))
        .sum();
    // Dropping a coordinate, unlike turning the plane, keeps collinear corners exactly collinear.
    let dropped = normal.abs().max_position();
    let mut axes = [(dropped + 1) % 3, (dropped + 2) % 3];
    if normal[dropped] < 0.0 {
        axes.reverse();
    }
    ring.iter()
        .map(|&point| DVec2::from(axes.map(|axis| point[axis] - origin[axis])))
        .collect()
}

/// Anticlockwise triangles that fill an anticlockwise ring.
fn cut_flat_ring(points: &[DVec2]) -> Result<Vec<[usize; 3]>, Fault> {
    let count = points.len();
    if count <= SMALL {
        let apexes = best_apexes(points);
        return Ok(cut_spans(count, |first, last| apexes[first][last]));
    }
    let is_convex = (0..count).all(|i| turn(points, [i, (i + 1) % count, (i + 2) % count]) > 0.0);
    if is_convex {
        // Halving, unlike a fan, gives no vertex a great many edges.
        return Ok(cut_spans(count, usize::midpoint));
    }
    let what = "corners of one concave polygon";
    Fault::check_limit(count as u64, limits::CONCAVE_CORNERS, what)?;
    Ok(clip_ears(points))
}

/// Positive if the path through three of the points turns left.
fn turn(points: &[DVec2], [a, b, c]: [usize; 3]) -> f64 {
    (points[b] - points[a]).perp_dot(points[c] - points[b])
}

fn clip_ears(points: &[DVec2]) -> Vec<[usize; 3]> {
    let mut corners: Vec<u32> = Vec::new();
    earcut::Earcut::new().earcut(points.iter().map(DVec2::to_array), &[], &mut corners);
    let mut triangles = Vec::with_capacity(corners.len() / 3);
    for three in corners.chunks_exact(3) {
        let mut triangle = [three[0] as usize, three[1] as usize, three[2] as usize];
        if turn(points, triangle) < 0.0 {
            triangle.swap(1, 2);
        }
        triangles.push(triangle);
    }
    triangles
}

/// How poor a cut of a span of corners is.
#[derive(Clone, Copy, Default)]
struct Cost {
    /// Triangles that are flat or folded.
    unsound: u32,
    /// Of the diagonals.
    length: f64,
}

impl Cost {
    const WORST: Self = Self {
        unsound: u32::MAX,
        length: f64::INFINITY,
    };

    fn is_less_than(self, other: Self) -> bool {
        if self.unsound != other.unsound {
            return self.unsound < other.unsound;
        }
        self.length * (1.0 + LEAST_GAIN) < other.length
    }
}

/// For each span of corners, the apex of the triangle on it in the cut of least cost. Unlike ear
/// clipping this keeps every corner of a warped polygon.
fn best_apexes(points: &[DVec2]) -> [[usize; SMALL]; SMALL] {
    let mut costs = [[Cost::default(); SMALL]; SMALL];
    let mut apexes = [[0; SMALL]; SMALL];
    for span in 2..points.len() {
        for first in 0..points.len() - span {
            let last = first + span;
            costs[first][last] = Cost::WORST;
            for apex in first + 1..last {
                let out = points[apex] - points[first];
                let back = points[last] - points[apex];
                let is_unsound = out.perp_dot(back) <= LEAST_SINE * out.length() * back.length();
                let left = costs[first][apex];
                let right = costs[apex][last];
                let cost = Cost {
                    unsound: left.unsound + right.unsound + u32::from(is_unsound),
                    length: left.length + right.length + (out + back).length(),
                };
                if cost.is_less_than(costs[first][last]) {
                    costs[first][last] = cost;
                    apexes[first][last] = apex;
                }
            }
        }
    }
    apexes
}

/// Puts a triangle on the span from the first corner to the last, and then on the spans that it
/// leaves.
fn cut_spans(count: usize, apex_of: impl Fn(usize, usize) -> usize) -> Vec<[usize; 3]> {
    let mut triangles = Vec::with_capacity(count - 2);
    let mut spans = vec![[0, count - 1]];
    while let Some([first, last]) = spans.pop() {
        if last - first > 1 {
            let apex = apex_of(first, last);
            triangles.push([first, apex, last]);
            spans.push([first, apex]);
            spans.push([apex, last]);
        }
    }
    triangles
}
