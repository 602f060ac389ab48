//! glTF 2.0 and GLB.
//!
//! In: the bytes of a file, and the folder of its buffers.
//! Out: a soup of the default scene in its stored pose, with a part for each material of each
//! instance, and the moves of its animations.
//!
//! The soup's vertices come node by node in the order of the file, then primitive by primitive,
//! then instance by instance. Primitives of a mesh that name the same accessors share their
//! vertices. `scene.rs` and `moves.rs` both keep to that order, which pairs each vertex with its
//! terms.

mod accessors;
mod buffers;
mod cameras;
mod clips;
mod compression;
mod container;
mod hierarchy;
mod instances;
mod materials;
mod moves;
mod normal_maps;
mod pose;
mod primitive;
mod rig;
mod scene;
mod schema;
mod size;
mod skin;
mod uri;

use std::path::Path;

use self::buffers::Store;
use self::hierarchy::Hierarchy;
pub(super) use self::normal_maps::read_normal_maps;
use self::scene::Primitives;
use self::schema::{Document, Node};
use super::contents::{Clips, Contents};
use crate::model::fault::Fault;
use crate::model::mesh::Soup;

/// `folder` is where the buffers that the file names are looked for. With `None`, no file is
/// opened.
pub(super) fn read(bytes: &[u8], folder: Option<&Path>, clips: Clips) -> Result<Contents, Fault> {
    let (mut document, binary_chunk) = container::open(bytes)?;
    if document.nodes.is_empty() {
        show_every_mesh(&mut document);
    }
    let store = Store::new(&document, binary_chunk, folder);
    let hierarchy = Hierarchy::new(&document)?;
    size::check(&store, &hierarchy)?;

    let mut contents = Contents::still(scene::read(&store, &hierarchy, Primitives::Arbitrary)?);
    if clips == Clips::Read && !document.animation_list().is_empty() {
        let moves = moves::read(&store, &hierarchy, &mut contents.soup.warnings);
        contents.set_moves(moves);
    }
    Ok(contents)
}

/// The still scene of a file in which each primitive is one true face of a CAD model. A node whose
/// name `is_made_up` takes its parent's.
pub(super) fn read_true_faces(bytes: &[u8], is_made_up: fn(&str) -> bool) -> Result<Soup, Fault> {
    let (mut document, binary_chunk) = container::open(bytes)?;
    let hierarchy = Hierarchy::new(&document)?;
    let mut pending = hierarchy.roots.clone();
    while let Some(parent) = pending.pop() {
        for child in document.nodes[parent].children.clone() {
            if document.nodes[child].name.as_deref().is_none_or(is_made_up) {
                document.nodes[child].name = document.nodes[parent].name.clone();
            }
            pending.push(child);
        }
    }
    let store = Store::new(&document, binary_chunk, None);
    size::check(&store, &hierarchy)?;
    scene::read(&store, &hierarchy, Primitives::TrueFaces)
}

/// A library of meshes with no scene is still worth drawing.
fn show_every_mesh(document: &mut Document) {
    document.scenes.clear();
    for mesh in 0..document.meshes.len() {
        document.nodes.push(Node {
            mesh: Some(mesh),
            ..Node::default()
        });
    }
}
