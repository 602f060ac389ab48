//! Cuts a polygon into triangles.
//!
//! The cut depends on positions alone, not on the first corner or the direction. The two sides of a double-sided
//! polygon therefore give the same triangles, and are recognised as duplicates.

use std::cmp::Ordering;

use glam::{DVec2, DVec3};

use super::Fault;
use crate::base::limits;

/// Up to this many corners every possible cut is considered, which takes cubic time.
const SMALL: usize = 12;

/// The diagonal bits of a triangle whose last two corners are exchanged.
pub(super) fn mirror_diagonals(bits: u8) -> u8 {
    bits & 0b010 | (bits & 1) << 2 | bits >> 2
}

/// Calls `emit` with each triangle, wound like the polygon, and the bits of its edges that are diagonals.
pub(super) fn triangulate(
    positions: &[DVec3],
    corners: &[u32],
    mut emit: impl FnMut([u32; 3], u8),
) -> Result<(), Fault> {
    // Formats that have only quads write a triangle with one corner twice. Its third side is no diagonal.
    let position = |corner: usize| positions[corners[corner % corners.len()] as usize];
    let is_repeat = |corner: &usize| position(*corner) == position(corner + 1);
    if (0..corners.len()).any(|corner| is_repeat(&corner)) {
        let distinct: Vec<_> = (0..corners.len())
            .filter(|c| !is_repeat(c))
            .map(|corner| corners[corner])
            .collect();
        match *distinct {
            [] | [_] | [_, _] => emit([corners[0]; 3], 0),
            [a, b, c] => emit([a, b, c], 0),
            _ => triangulate(positions, &distinct, emit)?,
        }
        return Ok(());
    }
    if let [a, b, c, d] = *corners {
        let quad = [a, b, c, d];
        let [a, b, c, d] = if cuts_from_first(quad.map(|v| positions[v as usize])) {
            quad
        } else {
            [b, c, d, a]
        };
        emit([a, b, c], 0b100);
        emit([a, c, d], 0b001);
        return Ok(());
    }

    let mut ring = corners.to_vec();
    let order = |a: u32, b: u32| compare(positions[a as usize], positions[b as usize]);
    let count = ring.len();
    let first = (0..count)
        .min_by(|&i, &j| order(ring[i], ring[j]))
        .unwrap_or(0);
    ring.rotate_left(first);
    let reversed = order(ring[1], ring[count - 1]).is_gt();
    if reversed {
        ring[1..].reverse();
    }

    for mut triangle in cut(&flatten(positions, &ring))? {
        if reversed {
            triangle.swap(1, 2);
        }
        let is_side = |i: usize, j: usize| (i + 1) % count == j || (j + 1) % count == i;
        let bits = (0..3)
            .map(|c| u8::from(!is_side(triangle[c], triangle[(c + 1) % 3])) << c)
            .sum();
        emit(triangle.map(|corner| ring[corner]), bits);
    }
    Ok(())
}

fn compare(a: DVec3, b: DVec3) -> Ordering {
    a.to_array()
        .partial_cmp(&b.to_array())
        .unwrap_or(Ordering::Equal)
}

/// Whether a quad is better cut from its first corner than from its second.
fn cuts_from_first([a, b, c, d]: [DVec3; 4]) -> bool {
    let normal = (c - a).cross(d - b);
    let least = 1e-9 * normal.length_squared();
    let is_sound = |p: DVec3, q: DVec3, r: DVec3| (q - p).cross(r - p).dot(normal) > least;
    let (from_first, from_second) = (
        is_sound(a, b, c) && is_sound(a, c, d),
        is_sound(b, c, d) && is_sound(b, d, a),
    );
    if from_first != from_second {
        return from_first;
    }
    let (first, second) = (a.distance_squared(c), b.distance_squared(d));
    if (first - second).abs() > 1e-5 * first.max(second) {
        return first < second;
    }
    let lower = |p, q| if compare(p, q).is_le() { p } else { q };
    compare(lower(a, c), lower(b, d)).is_le()
}

/// The ring in its own plane, running anticlockwise.
fn flatten(positions: &[DVec3], ring: &[u32]) -> Vec<DVec2> {
    let origin = positions[ring[0] as usize];
    let offset = |vertex: u32| positions[vertex as usize] - origin;
    let normal: DVec3 = ring
        .windows(2)
        .map(|pair| offset(pair[0]).cross(offset(pair[1])))
        .sum();
    // Dropping a coordinate, unlike turning the plane, keeps collinear corners exactly collinear.
    let axis = normal.abs().max_position();
    let (u, v) = if normal[axis] < 0.0 {
        (axis + 2, axis + 1)
    } else {
        (axis + 1, axis + 2)
    };
    ring.iter()
        .map(|&vertex| offset(vertex))
        .map(|point| DVec2::new(point[u % 3], point[v % 3]))
        .collect()
}

/// Anticlockwise triangles that fill an anticlockwise ring.
fn cut(points: &[DVec2]) -> Result<Vec<[usize; 3]>, Fault> {
    let count = points.len();
    if count <= SMALL {
        let apexes = best_apexes(points);
        return Ok(cut_spans(count, |first, last| apexes[first][last]));
    }
    let turn = |[a, b, c]: [usize; 3]| (points[b] - points[a]).perp_dot(points[c] - points[b]);
    if !(0..count).all(|i| turn([i, (i + 1) % count, (i + 2) % count]) > 0.0) {
        Fault::check_limit(
            count as u64,
            limits::CONCAVE_CORNERS,
            "corners of one concave polygon",
        )?;
        let mut corners: Vec<u32> = Vec::new();
        earcut::Earcut::new().earcut(points.iter().map(DVec2::to_array), &[], &mut corners);
        let triangles = corners
            .as_chunks::<3>()
            .0
            .iter()
            .map(|triangle| triangle.map(|corner| corner as usize));
        return Ok(triangles
            .map(|[a, b, c]| {
                if turn([a, b, c]) < 0.0 {
                    [a, c, b]
                } else {
                    [a, b, c]
                }
            })
            .collect());
    }
    // Halving, unlike a fan, gives no vertex a great many edges.
    Ok(cut_spans(count, usize::midpoint))
}

/// For each span of corners, the apex of the triangle on it in the best cut: the one with the fewest folded or flat
/// triangles, and then the shortest diagonals. Unlike ear clipping this keeps every corner of a warped polygon.
fn best_apexes(points: &[DVec2]) -> [[usize; SMALL]; SMALL] {
    let mut costs = [[(0, 0.0); SMALL]; SMALL];
    let mut apexes = [[0; SMALL]; SMALL];
    for length in 2..points.len() {
        for (first, last) in (0..).zip(length..points.len()) {
            costs[first][last] = (u32::MAX, f64::INFINITY);
            for apex in first + 1..last {
                let (out, back) = (points[apex] - points[first], points[last] - points[apex]);
                let is_bad = out.perp_dot(back) <= 1e-4 * out.length() * back.length();
                let (left, right) = (costs[first][apex], costs[apex][last]);
                let cost = (
                    left.0 + right.0 + u32::from(is_bad),
                    left.1 + right.1 + (out + back).length(),
                );
                // The margin keeps rounding from choosing among the equal cuts of a symmetric polygon.
                if (cost.0, cost.1 * (1.0 + 1e-6)) < costs[first][last] {
                    (costs[first][last], apexes[first][last]) = (cost, apex);
                }
            }
        }
    }
    apexes
}

/// Puts a triangle on the span from the first corner to the last, and then on the spans that it leaves.
fn cut_spans(count: usize, apex: impl Fn(usize, usize) -> usize) -> Vec<[usize; 3]> {
    let mut triangles = Vec::with_capacity(count - 2);
    let mut spans = vec![(0, count - 1)];
    while let Some((first, last)) = spans.pop() {
        if last - first > 1 {
            let middle = apex(first, last);
            triangles.push([first, middle, last]);
            spans.extend([(first, middle), (middle, last)]);
        }
    }
    triangles
}
