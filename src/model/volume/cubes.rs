//! The table of marching cubes, worked out from two rules that make every surface watertight and manifold.
//!
//! On a face with two inside corners across from each other, each is cut off alone, so both cubes at the face agree.
//! And no triangle has a side that lies in a face but is not one of those cuts, so two cubes never make the same edge.
//!
//! Bit `a` of a corner's number is its place along axis `a`. Edge `4 a + i` runs along axis `a`, and the two bits of
//! `i` are its place along the next two axes round.

use bytemuck::{Pod, Zeroable};

/// Mirrors `Case` in kernels/isosurface.cl. Each list is of edges, in four bits each from the low end.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Case {
    /// Up to five triangles, anticlockwise from outside, with their number in the top four bits.
    triangles: u64,
    /// For the vertex on each edge, its neighbours in the cube in anticlockwise order, with their number on top.
    fans: [u32; 12],
}

fn edge_between(a: usize, b: usize) -> usize {
    let axis = (a ^ b).ilog2() as usize;
    4 * axis + (a >> ((axis + 1) % 3) & 1) + 2 * (a >> ((axis + 2) % 3) & 1)
}

/// Twice the middle of an edge. A coordinate of 0 or 2 puts it in a face.
fn middle(edge: usize) -> [i32; 3] {
    let mut middle = [1; 3];
    (middle[(edge / 4 + 1) % 3], middle[(edge / 4 + 2) % 3]) =
        (2 * (edge as i32 & 1), edge as i32 & 2);
    middle
}

/// The closed polygons that the cuts on the six faces make.
fn polygons(inside: usize) -> Vec<Vec<usize>> {
    let mut next = [None; 12];
    for (axis, side) in (0..3).flat_map(|axis| [(axis, 0), (axis, 1)]) {
        let (u, v) = (1 << ((axis + 1) % 3), 1 << ((axis + 2) % 3));
        let round = if side == 1 {
            [0, u, u | v, v]
        } else {
            [0, v, u | v, u]
        }
        .map(|corner| corner | side << axis);
        let is_inside = |step: usize| inside >> round[step % 4] & 1 == 1;
        let crossed = |step: usize| edge_between(round[step % 4], round[(step + 1) % 4]);
        for entry in (0..4).filter(|&step| !is_inside(step) && is_inside(step + 1)) {
            next[crossed(entry)] = (entry + 1..entry + 4)
                .find(|&step| !is_inside(step + 1))
                .map(crossed);
        }
    }
    let walk = |first: usize| {
        let mut at = first;
        let step = || {
            next[at]
                .take()
                .map(|following| std::mem::replace(&mut at, following))
        };
        Some(std::iter::from_fn(step).collect::<Vec<_>>()).filter(|polygon| !polygon.is_empty())
    };
    (0..12).filter_map(walk).collect()
}

/// The triangles with the shortest diagonals, and their cost.
fn triangulate(polygon: &[usize]) -> (i32, Vec<[usize; 3]>) {
    let last = polygon.len() - 1;
    let side = |from: usize, to: usize| {
        let (a, b) = (middle(polygon[from]), middle(polygon[to]));
        let in_face = (0..3).any(|axis| a[axis] == b[axis] && a[axis] != 1);
        if to == from + 1 {
            0
        } else {
            1000 * i32::from(in_face) + (0..3).map(|axis| (a[axis] - b[axis]).pow(2)).sum::<i32>()
        }
    };
    let with_apex = |apex: usize| {
        let (left, right) = (
            triangulate(&polygon[..=apex]),
            triangulate(&polygon[apex..]),
        );
        (
            left.0 + right.0 + side(0, apex) + side(apex, last),
            [
                left.1,
                right.1,
                vec![[polygon[0], polygon[apex], polygon[last]]],
            ]
            .concat(),
        )
    };
    (1..last).map(with_apex).min().unwrap_or_default()
}

fn packed(edges: &[usize]) -> u64 {
    edges
        .iter()
        .rev()
        .fold(0, |bits, &edge| bits << 4 | edge as u64)
}

/// By which corners are inside.
pub(crate) fn cases() -> Vec<Case> {
    let case = |inside: usize| {
        let mut case = Case::default();
        let mut all = Vec::new();
        for polygon in polygons(inside) {
            let triangles = triangulate(&polygon).1;
            for (index, &vertex) in polygon.iter().enumerate() {
                let corners = || {
                    triangles
                        .iter()
                        .flat_map(|&[a, b, c]| [[a, b, c], [b, c, a], [c, a, b]])
                };
                let after = |&neighbour: &usize| {
                    corners()
                        .find(|corner| corner[..2] == [vertex, neighbour])
                        .map(|corner| corner[2])
                };
                let fan: Vec<_> =
                    std::iter::successors(Some(polygon[(index + 1) % polygon.len()]), after)
                        .collect();
                case.fans[vertex] = packed(&fan) as u32 | (fan.len() as u32) << 28;
            }
            all.extend(triangles);
        }
        Case {
            triangles: packed(all.as_flattened()) | (all.len() as u64) << 60,
            ..case
        }
    };
    (0..256).map(case).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_case_fits_its_bits_and_has_no_diagonal_in_a_face() {
        for inside in 0..256 {
            let cuts: Vec<_> = polygons(inside)
                .iter()
                .map(|polygon| (polygon.len(), triangulate(polygon)))
                .collect();
            assert!(
                cuts.iter()
                    .all(|(corners, (cost, _))| *corners <= 7 && *cost < 1000),
                "case {inside}"
            );
            assert!(
                cuts.iter()
                    .map(|(_, (_, triangles))| triangles.len())
                    .sum::<usize>()
                    <= 5,
                "case {inside}"
            );
        }
    }
}
