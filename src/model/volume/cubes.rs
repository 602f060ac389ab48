//! The table of marching cubes, worked out from two rules that make every surface watertight and
//! manifold.
//!
//! On a face with two inside corners across from each other, each is cut off alone, so both cubes
//! at the face agree. And no triangle has a side that lies in a face but is not one of those cuts,
//! so two cubes never make the same edge.
//!
//! Bit `a` of a corner's number is its place along axis `a`. Edge `4 a + i` runs along axis `a`,
//! and the two bits of `i` are its place along the next two axes round.

use std::sync::LazyLock;

use crate::base::declarations::shared_struct;

const EDGES: usize = 12;

/// The bits of an edge in a packed list, and of the list's length.
const FIELD_BITS: u32 = 4;

/// The cost of a diagonal that lies in a face of the cube. It is more than any cut without one.
const IN_FACE_COST: i32 = 1000;

shared_struct! {
    /// Each list is of edges, in four bits each from the low end.
    pub(crate) struct Case {
        /// Up to five triangles, anticlockwise from outside, with their number in the top four
        /// bits.
        triangles: u64,
        /// For the vertex on each edge, its neighbours in the cube in anticlockwise order, with
        /// their number on top.
        fans: [u32; EDGES],
    }
}

/// By which corners are inside.
pub(crate) fn cases() -> Vec<Case> {
    (0..256).map(case).collect()
}

/// By which corners are inside, the number of the polygon that cuts each edge.
pub(super) fn sheets() -> &'static [[u8; EDGES]] {
    static SHEETS: LazyLock<Vec<[u8; EDGES]>> = LazyLock::new(|| (0..256).map(sheets_of).collect());
    &SHEETS
}

fn sheets_of(inside: usize) -> [u8; EDGES] {
    let mut sheets = [0; EDGES];
    for (polygon, number) in polygons(inside).into_iter().zip(0..) {
        for edge in polygon {
            sheets[edge] = number;
        }
    }
    sheets
}

fn case(inside: usize) -> Case {
    let mut case = Case::default();
    let mut all_triangles = Vec::new();
    for polygon in polygons(inside) {
        let triangles = triangulate(&polygon).triangles;
        for (index, &vertex) in polygon.iter().enumerate() {
            let next = polygon[(index + 1) % polygon.len()];
            let fan = fan(&triangles, vertex, next);
            let length = (fan.len() as u32) << (u32::BITS - FIELD_BITS);
            case.fans[vertex] = packed(&fan) as u32 | length;
        }
        all_triangles.extend(triangles);
    }
    let length = (all_triangles.len() as u64) << (u64::BITS - FIELD_BITS);
    case.triangles = packed(all_triangles.as_flattened()) | length;
    case
}

fn packed(edges: &[usize]) -> u64 {
    let mut bits = 0;
    for &edge in edges.iter().rev() {
        bits = bits << FIELD_BITS | edge as u64;
    }
    bits
}

/// The neighbours of `hub` in anticlockwise order, from `first` on.
fn fan(triangles: &[[usize; 3]], hub: usize, first: usize) -> Vec<usize> {
    let next_after = |&neighbour: &usize| {
        let mut rotations = triangles
            .iter()
            .flat_map(|&[a, b, c]| [[a, b, c], [b, c, a], [c, a, b]]);
        let [.., next] = rotations.find(|&[a, b, _]| a == hub && b == neighbour)?;
        Some(next)
    };
    std::iter::successors(Some(first), next_after).collect()
}

/// The closed polygons that the cuts on the six faces make.
fn polygons(inside: usize) -> Vec<Vec<usize>> {
    let mut next = cuts(inside);
    let mut polygons = Vec::new();
    for first in 0..EDGES {
        let mut polygon = Vec::new();
        let mut edge = first;
        while let Some(following) = next[edge].take() {
            polygon.push(edge);
            edge = following;
        }
        if !polygon.is_empty() {
            polygons.push(polygon);
        }
    }
    polygons
}

/// For each edge at which a cut across a face starts, the edge at which it ends.
fn cuts(inside: usize) -> [Option<usize>; EDGES] {
    let mut next = [None; EDGES];
    for axis in 0..3 {
        for side in 0..2 {
            let corners = face_corners(axis, side);
            let is_inside = |step: usize| inside >> corners[step % 4] & 1 == 1;
            let edge_after = |step: usize| edge_between(corners[step % 4], corners[(step + 1) % 4]);
            for entry in 0..4 {
                if !is_inside(entry) && is_inside(entry + 1) {
                    let exit = (entry + 1..entry + 4).find(|&step| !is_inside(step + 1));
                    next[edge_after(entry)] = exit.map(edge_after);
                }
            }
        }
    }
    next
}

/// The corners of the face at `side` 0 or 1 of an axis, anticlockwise from outside.
fn face_corners(axis: usize, side: usize) -> [usize; 4] {
    let u = 1 << ((axis + 1) % 3);
    let v = 1 << ((axis + 2) % 3);
    let corners = if side == 1 {
        [0, u, u | v, v]
    } else {
        [0, v, u | v, u]
    };
    corners.map(|corner| corner | side << axis)
}

fn edge_between(a: usize, b: usize) -> usize {
    let axis = (a ^ b).ilog2() as usize;
    let place = |step: usize| a >> ((axis + step) % 3) & 1;
    4 * axis + place(1) + 2 * place(2)
}

/// Twice the middle of an edge. A coordinate of 0 or 2 puts it in a face.
fn middle(edge: usize) -> [i32; 3] {
    let axis = edge / 4;
    let mut middle = [1; 3];
    middle[(axis + 1) % 3] = 2 * (edge as i32 & 1);
    middle[(axis + 2) % 3] = edge as i32 & 2;
    middle
}

/// Ordered by cost first.
#[derive(Default, PartialEq, Eq, PartialOrd, Ord)]
struct Triangulation {
    cost: i32,
    triangles: Vec<[usize; 3]>,
}

/// The triangles with the shortest diagonals.
fn triangulate(polygon: &[usize]) -> Triangulation {
    let last = polygon.len() - 1;
    let side_cost = |from: usize, to: usize| {
        if to == from + 1 {
            0
        } else {
            diagonal_cost(polygon[from], polygon[to])
        }
    };
    let with_apex = |apex: usize| {
        let left = triangulate(&polygon[..=apex]);
        let right = triangulate(&polygon[apex..]);
        let own = vec![[polygon[0], polygon[apex], polygon[last]]];
        Triangulation {
            cost: left.cost + right.cost + side_cost(0, apex) + side_cost(apex, last),
            triangles: [left.triangles, right.triangles, own].concat(),
        }
    };
    (1..last).map(with_apex).min().unwrap_or_default()
}

fn diagonal_cost(from_edge: usize, to_edge: usize) -> i32 {
    let from = middle(from_edge);
    let to = middle(to_edge);
    let length_squared: i32 = (0..3).map(|axis| (from[axis] - to[axis]).pow(2)).sum();
    let is_in_face = (0..3).any(|axis| from[axis] == to[axis] && from[axis] != 1);
    length_squared + if is_in_face { IN_FACE_COST } else { 0 }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_case_fits_its_bits_and_has_no_diagonal_in_a_face() {
        for inside in 0..256 {
            let mut triangles = 0;
            for polygon in polygons(inside) {
                let triangulation = triangulate(&polygon);
                assert!(polygon.len() <= 7, "case {inside}");
                assert!(triangulation.cost < IN_FACE_COST, "case {inside}");
                triangles += triangulation.triangles.len();
            }
            assert!(triangles <= 5, "case {inside}");
        }
    }
}
