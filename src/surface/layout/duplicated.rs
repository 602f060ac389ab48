//! The input of McGuire and Hughes's shader, which is made once and needs no OpenCL.

use bytemuck::{Pod, Zeroable};
use glam::Vec3;

use super::{INDEX_BITS, PackedMesh};

/// One of four copies of an edge. Mirrors `DuplicatedVertex` in kernels/slots.cl.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct DuplicatedVertex {
    positions: [[f32; 3]; 4],
    normals: [[f32; 3]; 2],
    flags: u32,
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
        let copies = |edge: &[u32; 4]| {
            let start = edge[0] & INDEX_BITS;
            let flags = edge[0] & !INDEX_BITS
                | u32::from(edge[2] != start) << 2
                | u32::from(edge[3] != start) << 3;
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
