//! The triangles, twins and flags of the next level.
//!
//! Triangle `t` becomes `4t + c` at each corner `c`, and `4t + 3` in the middle. With that
//! numbering the twins and flags of a level follow from those of the last, and nothing is matched
//! again.

use rayon::prelude::*;

use super::{GRAIN, Level};
use crate::model::mesh::edges::NO_TWIN;
use crate::model::mesh::edges::edge_flags::LISTED;

/// As in a mesh.
pub(super) struct Topology {
    pub triangles: Vec<[u32; 3]>,
    pub twins: Vec<u32>,
    pub flags: Vec<u8>,
}

impl Level<'_> {
    pub(super) fn topology(&self) -> Topology {
        Topology {
            triangles: self.triangles(),
            twins: split_twins(&self.mesh.twins),
            flags: split_flags(&self.mesh.flags),
        }
    }

    fn triangles(&self) -> Vec<[u32; 3]> {
        let midpoints = self.midpoints();
        let (midpoints, _) = midpoints.as_chunks::<3>();
        let split = |(&[a, b, c], &[ab, bc, ca]): (&[u32; 3], &[u32; 3])| {
            [[a, ab, ca], [b, bc, ab], [c, ca, bc], [ab, bc, ca]]
        };
        let faces = self.mesh.triangles.par_iter().zip(midpoints);
        let pieces: Vec<_> = faces.with_min_len(GRAIN).map(split).collect();
        pieces.into_flattened()
    }

    /// For each half-edge, the new vertex on it.
    fn midpoints(&self) -> Vec<u32> {
        let mesh = self.mesh;
        let mut midpoints = vec![0; mesh.twins.len()];
        for (&half_edge, vertex) in self.edges.iter().zip(mesh.face_vertices as u32..) {
            midpoints[half_edge as usize] = vertex;
            let twin = mesh.twins[half_edge as usize];
            if twin != NO_TWIN {
                midpoints[twin as usize] = vertex;
            }
        }
        if mesh.partners.is_empty() {
            return midpoints;
        }
        // Of an irregular edge, only the listed half-edge has its vertex so far.
        let irregular = mesh.irregular_half_edges();
        for edge in irregular.chunk_by(|&a, &b| mesh.are_on_one_edge(a, b)) {
            let vertices = edge.iter().map(|&half_edge| midpoints[half_edge as usize]);
            let vertex = vertices.max().unwrap_or(0);
            for &half_edge in edge {
                midpoints[half_edge as usize] = vertex;
            }
        }
        midpoints
    }
}

/// The number of a side of one of the four pieces of an old face.
fn new_half_edge(face: u32, piece: u32, side: u32) -> u32 {
    3 * (4 * face + piece) + side
}

/// The half of an old half-edge that leaves its start.
fn first_half(half_edge: u32) -> u32 {
    match half_edge {
        NO_TWIN => NO_TWIN,
        _ => new_half_edge(half_edge / 3, half_edge % 3, 0),
    }
}

/// The half of an old half-edge that arrives at its end.
fn second_half(half_edge: u32) -> u32 {
    match half_edge {
        NO_TWIN => NO_TWIN,
        _ => new_half_edge(half_edge / 3, (half_edge + 1) % 3, 2),
    }
}

fn split_twins(twins: &[u32]) -> Vec<u32> {
    let split = |(face, &[ab, bc, ca]): (usize, &[u32; 3])| {
        let of_middle = |side| new_half_edge(face as u32, 3, side);
        let of_corner = |corner| new_half_edge(face as u32, corner, 1);
        [
            [second_half(ab), of_middle(2), first_half(ca)],
            [second_half(bc), of_middle(0), first_half(ab)],
            [second_half(ca), of_middle(1), first_half(bc)],
            [of_corner(1), of_corner(2), of_corner(0)],
        ]
    };
    let (faces, _) = twins.as_chunks::<3>();
    let pieces: Vec<_> = faces
        .par_iter()
        .enumerate()
        .with_min_len(GRAIN)
        .map(split)
        .collect();
    pieces.into_flattened().into_flattened()
}

fn split_flags(flags: &[u8]) -> Vec<u8> {
    let split = |&[ab, bc, ca]: &[u8; 3]| [[ab, 0, ca], [bc, 0, ab], [ca, 0, bc], [LISTED; 3]];
    let (faces, _) = flags.as_chunks::<3>();
    let pieces: Vec<_> = faces.par_iter().with_min_len(GRAIN).map(split).collect();
    pieces.into_flattened().into_flattened()
}
