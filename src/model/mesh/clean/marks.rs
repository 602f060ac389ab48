//! Sorts the lines of a file into marked edges of faces and loose lines.

use glam::DVec3;
use rustc_hash::{FxHashMap, FxHashSet};

use super::draft::position_key;
use super::point_tree::PointTree;
use crate::model::mesh::Mesh;
use crate::model::mesh::attribute::Attribute;
use crate::model::mesh::edges::{edge_flags, edge_key};

/// An end is moved to a vertex of the faces over at most this share of its line's length.
const SHARE_OF_LINE: f64 = 0.05;

pub(super) struct LineEnd {
    /// Its vertex in the soup.
    pub source: u32,
    pub position: DVec3,
    /// Its vertex in the mesh, if a face uses it too.
    pub face_vertex: Option<u32>,
}

/// Adds `lines` to the mesh. One that is an edge of faces belongs to their parts from then on.
pub(super) fn apply(
    mesh: &mut Mesh,
    lines: &[[LineEnd; 2]],
    parts: &Attribute<u32>,
    tolerance: f64,
) {
    if lines.is_empty() {
        return;
    }
    let mut finder = VertexFinder::default();
    let mut keys = FxHashSet::default();
    let mut distinct = Vec::with_capacity(lines.len());
    for (index, [start, end]) in lines.iter().enumerate() {
        if start.position == end.position {
            continue;
        }
        let radius = tolerance.min(SHARE_OF_LINE * start.position.distance(end.position));
        let line = [start, end].map(|end| finder.vertex_for(end, radius, mesh));
        if line[0] != line[1] && keys.insert(edge_key(line)) {
            distinct.push((line, parts.get(index)));
        }
    }
    let on_faces = mark_edges(mesh, &keys);
    for (line, part) in distinct {
        if !on_faces.contains(&edge_key(line)) {
            mesh.line_parts.push(mesh.loose_lines.len(), part);
            mesh.loose_lines.push(line);
        }
    }
}

/// Marks the edges that have one of `keys`, and returns the keys that it found.
fn mark_edges(mesh: &mut Mesh, keys: &FxHashSet<[u32; 2]>) -> FxHashSet<[u32; 2]> {
    let mut found = FxHashSet::default();
    for half_edge in 0..mesh.flags.len() {
        let key = edge_key(mesh.ends(half_edge));
        if keys.contains(&key) {
            mesh.flags[half_edge] |= edge_flags::MARKED;
            found.insert(key);
        }
    }
    found
}

/// Lines often have vertices of their own that lie on those of the faces, as they always do in
/// glTF.
#[derive(Default)]
struct VertexFinder {
    /// Of the vertices of faces. It is made when it is first needed.
    tree: Option<PointTree>,
    by_position: FxHashMap<[u64; 3], u32>,
}

impl VertexFinder {
    /// The vertex of the mesh within `radius` of `end`. One is added if there is none.
    fn vertex_for(&mut self, end: &LineEnd, radius: f64, mesh: &mut Mesh) -> u32 {
        if let Some(vertex) = end.face_vertex {
            return vertex;
        }
        let key = position_key(end.position);
        if let Some(&vertex) = self.by_position.get(&key) {
            return vertex;
        }
        let tree = self.tree.get_or_insert_with(|| {
            let positions = &mesh.positions[..mesh.face_vertices];
            PointTree::new((0..).zip(positions.iter().copied()))
        });
        let vertex = match tree.nearest(end.position, radius) {
            Some(vertex) => vertex,
            None => {
                mesh.positions.push(end.position);
                mesh.sources.push(end.source);
                mesh.positions.len() as u32 - 1
            }
        };
        self.by_position.insert(key, vertex);
        vertex
    }
}
