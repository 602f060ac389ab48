//! Sorts the lines of a file into marked edges of faces and loose lines.

use glam::DVec3;
use rustc_hash::{FxHashMap, FxHashSet};

use super::point_tree::PointTree;
use super::{UNUSED, position_key};
use crate::model::mesh::{Mesh, edge_flags, edge_key};

/// Adds `lines`, whose ends are a vertex of the soup and its position. `numbers` maps those vertices to the mesh's.
pub(super) fn apply(mesh: &mut Mesh, lines: &[[(u32, DVec3); 2]], numbers: &[u32], tolerance: f64) {
    if lines.is_empty() {
        return;
    }
    // Lines often have vertices of their own that lie on those of the faces, as they always do in glTF.
    let mut tree = None;
    let mut placed = FxHashMap::default();
    let mut resolved = Vec::with_capacity(lines.len());
    for &[start, end] in lines.iter().filter(|[start, end]| start.1 != end.1) {
        let radius = tolerance.min(0.05 * start.1.distance(end.1));
        resolved.push(
            [start, end].map(|(source, position)| match numbers[source as usize] {
                UNUSED => *placed.entry(position_key(position)).or_insert_with(|| {
                    let face_vertices =
                        (0..).zip(mesh.positions[..mesh.face_vertices].iter().copied());
                    let tree = tree.get_or_insert_with(|| PointTree::new(face_vertices));
                    nearest(tree, position, radius).unwrap_or_else(|| {
                        mesh.positions.push(position);
                        mesh.sources.push(source);
                        mesh.positions.len() as u32 - 1
                    })
                }),
                number => number,
            }),
        );
    }

    let mut wanted = FxHashSet::default();
    resolved.retain(|&line| line[0] != line[1] && wanted.insert(edge_key(line)));
    let mut on_faces = FxHashSet::default();
    for half_edge in 0..mesh.flags.len() {
        let key = edge_key(mesh.ends(half_edge));
        if wanted.contains(&key) {
            mesh.flags[half_edge] |= edge_flags::MARKED;
            on_faces.insert(key);
        }
    }
    resolved.retain(|&line| !on_faces.contains(&edge_key(line)));
    mesh.loose_lines = resolved;
}

fn nearest(tree: &mut PointTree, position: DVec3, radius: f64) -> Option<u32> {
    let mut best = (radius, UNUSED);
    tree.search([position; 2], radius, |vertex, at| {
        let candidate = (position.distance(at), vertex);
        if candidate < best {
            best = candidate;
        }
    });
    (best.1 != UNUSED).then_some(best.1)
}
