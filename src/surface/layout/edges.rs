//! The list of edges, as `kernels/common/edge_kind.h` reads it.

use glam::Vec3;
use rayon::prelude::*;

use crate::device::compaction::CLUSTER;
use crate::model::mesh::{Mesh, NO_TWIN, edge_flags};

/// The two ends, and the third corners of the left and right face.
pub(crate) type EdgeRecord = [u32; 4];

/// The flags on top of an edge's first index.
const FLAG_SHIFT: u32 = 28;
pub(super) const INDEX_BITS: u32 = (1 << FLAG_SHIFT) - 1;
pub(super) const EDGE_MARKED: u32 = (edge_flags::MARKED as u32) << FLAG_SHIFT;
pub(super) const EDGE_MATERIAL: u32 = (edge_flags::MATERIAL as u32) << FLAG_SHIFT;
pub(crate) const EDGE_DIAGONAL: u32 = (edge_flags::DIAGONAL as u32) << FLAG_SHIFT;
pub(super) const EDGE_JUNCTION: u32 = (edge_flags::JUNCTION as u32) << FLAG_SHIFT;

/// The sine of the angle below which two faces lie in one plane.
const COPLANAR: f32 = 1e-5;

/// The faces that a thread takes at a time.
const TASK_FACES: usize = 1 << 14;

pub(super) struct EdgeLister<'a> {
    pub mesh: &'a Mesh,
    /// The record of each vertex.
    pub records: &'a [u32],
    /// Of the faces. With none, edges between coplanar faces are kept.
    pub normals: Option<&'a [Vec3]>,
    /// For each half-edge, whether it is a speck, which like a diagonal is never a crease.
    pub is_speck: Vec<bool>,
}

impl EdgeLister<'_> {
    /// The edges of the faces in `order`, and then the loose lines.
    pub fn list(&self, order: &[u32]) -> Vec<EdgeRecord> {
        let runs: Vec<_> = order
            .par_chunks(TASK_FACES)
            .map(|faces| self.edges_of(faces))
            .collect();
        let count = runs.iter().map(Vec::len).sum::<usize>() + self.mesh.loose_lines.len();
        let mut edges = Vec::with_capacity(count + CLUSTER);
        for run in runs {
            edges.extend(run);
        }
        for &[start, end] in &self.mesh.loose_lines {
            edges.push(self.record([start, end, start, start], edge_flags::MARKED));
        }
        edges
    }

    fn edges_of(&self, faces: &[u32]) -> Vec<EdgeRecord> {
        let mut edges = Vec::with_capacity(2 * faces.len());
        for &face in faces {
            for half_edge in 3 * face as usize..3 * face as usize + 3 {
                let Some(edge) = self.mesh.listed_edge(half_edge) else {
                    continue;
                };
                let is_named = edge.flags & (edge_flags::MARKED | edge_flags::MATERIAL) != 0;
                if !is_named && self.is_coplanar(half_edge) {
                    continue;
                }
                let speck = if self.is_speck[half_edge] {
                    edge_flags::DIAGONAL
                } else {
                    0
                };
                edges.push(self.record(edge.vertices, edge.flags | speck));
            }
        }
        edges
    }

    fn is_coplanar(&self, half_edge: usize) -> bool {
        let twin = self.mesh.twins[half_edge];
        match self.normals {
            Some(normals) if twin != NO_TWIN => {
                let own = normals[half_edge / 3];
                let other = normals[twin as usize / 3];
                own.cross(other).length_squared() < COPLANAR * COPLANAR && own.dot(other) > 0.0
            }
            _ => false,
        }
    }

    fn record(&self, vertices: [u32; 4], flags: u8) -> EdgeRecord {
        let mut record = vertices.map(|vertex| self.records[vertex as usize]);
        // The flags that only the host needs are shifted out.
        record[0] |= u32::from(flags) << FLAG_SHIFT;
        record
    }
}
