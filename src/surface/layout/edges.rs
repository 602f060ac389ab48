//! The list of edges, as `kernels/common/edge_kind.h` reads it.

use glam::Vec3;
use rayon::prelude::*;

use crate::device::compaction::CLUSTER;
use crate::features::{EdgeKind, Features, Shift};
use crate::model::mesh::{Mesh, NO_TWIN, edge_flags};

/// The two ends, and the third corners of the left and right face.
pub(crate) type EdgeRecord = [u32; 4];

/// The flags on top of an edge's first index.
const FLAG_SHIFT: u32 = 28;
pub(crate) const INDEX_BITS: u32 = (1 << FLAG_SHIFT) - 1;
pub(super) const EDGE_MARKED: u32 = (edge_flags::MARKED as u32) << FLAG_SHIFT;
pub(super) const EDGE_MATERIAL: u32 = (edge_flags::MATERIAL as u32) << FLAG_SHIFT;
pub(crate) const EDGE_DIAGONAL: u32 = (edge_flags::DIAGONAL as u32) << FLAG_SHIFT;
pub(super) const EDGE_JUNCTION: u32 = (edge_flags::JUNCTION as u32) << FLAG_SHIFT;

/// There is no room for a flag of its own, so it takes two that contradict each other.
const TANGENT: u8 = edge_flags::JUNCTION | edge_flags::DIAGONAL;
pub(crate) const EDGE_TANGENT: u32 = (TANGENT as u32) << FLAG_SHIFT;

/// The sine of the angle below which two faces lie in one plane.
const COPLANAR: f32 = 1e-5;

/// The faces that a thread takes at a time.
const TASK_FACES: usize = 1 << 14;

pub(super) struct EdgeLister<'a> {
    mesh: &'a Mesh,
    /// The record of each vertex.
    records: &'a [u32],
    /// Of the faces. With none, edges between coplanar faces are kept.
    normals: Option<&'a [Vec3]>,
    features: Option<&'a Features>,
    /// For each half-edge, whether it is a speck, which like a diagonal is never a crease.
    is_speck: Vec<bool>,
    /// The same, for whether it has been listed with the shifts.
    is_shifted: Vec<bool>,
}

impl<'a> EdgeLister<'a> {
    pub fn new(
        mesh: &'a Mesh,
        records: &'a [u32],
        normals: Option<&'a [Vec3]>,
        specks: &[u32],
        features: Option<&'a Features>,
    ) -> Self {
        let mut lister = Self {
            mesh,
            records,
            normals,
            features,
            is_speck: vec![false; mesh.twins.len()],
            is_shifted: vec![false; mesh.twins.len()],
        };
        for &half_edge in specks {
            lister.is_speck[half_edge as usize] = true;
        }
        for half_edge in lister.shifts().iter().filter_map(|shift| shift.half_edge) {
            lister.is_shifted[half_edge as usize] = true;
        }
        lister
    }

    fn shifts(&self) -> &'a [Shift] {
        self.features.map_or(&[], |features| &features.shifts)
    }

    /// The edges that have shifts, those of the faces in `order`, and then the loose lines.
    pub fn list(&self, order: &[u32]) -> Vec<EdgeRecord> {
        let runs: Vec<_> = order
            .par_chunks(TASK_FACES)
            .map(|faces| self.edges_of(faces))
            .collect();
        let count = runs.iter().map(Vec::len).sum::<usize>() + self.mesh.loose_lines.len();
        let mut edges = Vec::with_capacity(self.shifts().len() + count + CLUSTER);
        edges.extend(self.shifts().iter().map(|shift| self.shifted_edge(shift)));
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
                let flags = self.flags(half_edge, edge.flags);
                let named = edge_flags::MARKED | edge_flags::MATERIAL | edge_flags::JUNCTION;
                let may_be_line = flags & named != 0 || !self.is_coplanar(half_edge);
                if may_be_line && !self.is_shifted[half_edge] {
                    edges.push(self.record(edge.vertices, flags));
                }
            }
        }
        edges
    }

    fn shifted_edge(&self, shift: &Shift) -> EdgeRecord {
        let [start, end, left] = shift.vertices;
        if let Some(half_edge) = shift.half_edge
            && let Some(edge) = self.mesh.listed_edge(half_edge as usize)
        {
            return self.record(edge.vertices, self.flags(half_edge as usize, edge.flags));
        }
        // With one face it is never a contour.
        self.record([start, end, left, start], edge_flags::JUNCTION)
    }

    /// The mesh's `flags`, with what has been decided about creases.
    fn flags(&self, half_edge: usize, flags: u8) -> u8 {
        let others = flags & !TANGENT;
        if flags & edge_flags::JUNCTION != 0 {
            return others | edge_flags::JUNCTION;
        }
        match self.features {
            Some(features) if self.mesh.twins[half_edge] != NO_TWIN => {
                match features.kinds[half_edge] {
                    EdgeKind::Smooth => others | edge_flags::DIAGONAL,
                    EdgeKind::Sharp => others | edge_flags::JUNCTION,
                    EdgeKind::Tangent => others | TANGENT,
                }
            }
            _ if self.is_speck[half_edge] => flags | edge_flags::DIAGONAL,
            _ => flags,
        }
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
