//! The input of McGuire and Hughes's shader, which is made once and needs no OpenCL.

use glam::Vec3;

use super::{EdgeRecord, INDEX_BITS, PackedMesh};
use crate::base::declarations::shared_struct;

/// In the flags of a duplicated vertex, below those of its edge.
pub(super) const COPY_BITS: u32 = 3;
pub(super) const HAS_LEFT_FACE: u32 = 4;
pub(super) const HAS_RIGHT_FACE: u32 = 8;

shared_struct! {
    /// One of four copies of an edge.
    pub(crate) struct DuplicatedVertex {
        positions: [[f32; 3]; 4],
        normals: [[f32; 3]; 2],
        flags: u32,
    }
}

impl PackedMesh {
    /// The same normals as the kernel `vertex_normals` gives.
    pub fn vertex_normals(&self) -> Vec<[f32; 4]> {
        let mut sums = vec![Vec3::ZERO; self.positions.len()];
        for (vertex, others) in self.corners() {
            let [a, b] = others.map(|other| self.point(other) - self.point(vertex));
            let lengths = a.length_squared() * b.length_squared();
            if lengths > 1e-32 {
                sums[vertex as usize] += a.cross(b) / lengths;
            }
        }
        sums.into_iter()
            .map(|sum| sum.normalize_or(Vec3::Z).extend(0.0).into())
            .collect()
    }

    pub fn duplicated_vertices(&self) -> Vec<[DuplicatedVertex; 4]> {
        let normals = self.vertex_normals();
        let copies = |edge: &EdgeRecord| {
            let start = edge[0] & INDEX_BITS;
            let mut flags = edge[0] & !INDEX_BITS;
            if edge[2] != start {
                flags |= HAS_LEFT_FACE;
            }
            if edge[3] != start {
                flags |= HAS_RIGHT_FACE;
            }
            let positions = edge.map(|vertex| self.point(vertex).into());
            let normals =
                [start, edge[1]].map(|vertex| Vec3::from_slice(&normals[vertex as usize]).into());
            [0, 1, 2, 3].map(|copy| DuplicatedVertex {
                positions,
                normals,
                flags: flags | copy,
            })
        };
        self.edges[..self.counts.edges].iter().map(copies).collect()
    }
}
