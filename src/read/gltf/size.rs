//! Refuses a scene that instancing makes too large, before any of it is built.

use rustc_hash::FxHashSet;

use super::buffers::Store;
use super::hierarchy::Hierarchy;
use super::schema::entry;
use crate::base::limits;
use crate::model::fault::Fault;

/// Also checks that the mesh of every shown node exists.
pub(super) fn check(store: &Store, hierarchy: &Hierarchy) -> Result<(), Fault> {
    let document = store.document;
    let mut primitives = 0;
    let mut vertices = 0;
    let mut elements = 0;
    for shown in hierarchy.meshes(document) {
        let mesh = entry(&document.meshes, shown.mesh, "mesh")?;
        // Even a node without instances has its mesh decoded.
        let copies = document.nodes[shown.node].instance_count(store)?.max(1) as u64;
        let add = |total: &mut u64, count: usize| {
            *total = total.saturating_add(copies.saturating_mul(count as u64));
        };
        add(&mut primitives, mesh.primitives.len().max(1));
        Fault::check_limit(primitives, limits::INSTANCES, "instances of primitives")?;
        let mut seen = FxHashSet::default();
        for primitive in mesh.drawn_primitives() {
            let size = primitive.size(store)?;
            add(&mut elements, size.elements);
            if seen.insert(primitive.vertex_key()) {
                add(&mut vertices, size.vertices);
            }
        }
    }
    Fault::check_limit(elements, limits::TRIANGLES, "triangles")?;
    Fault::check_limit(vertices, limits::VERTICES, "vertices")
}
