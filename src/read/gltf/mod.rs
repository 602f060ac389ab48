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
use self::schema::{Document, Node};
use super::contents::{Clips, Contents};
use crate::model::animation::Moves;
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

    let mut contents = Contents::still(scene::read(&store, &hierarchy)?);
    if clips == Clips::Read && !document.animation_list().is_empty() {
        match read_moves(&store, &hierarchy, &mut contents.soup) {
            Ok(moves) => contents.moves = moves,
            Err(fault) => {
                let warning = format!("the animation was skipped: {}", fault.cause());
                contents.soup.warnings.push(warning);
            }
        }
    }
    Ok(contents)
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

/// Also gives the soup its drifts. `None` if the file has no usable animation.
fn read_moves(
    store: &Store,
    hierarchy: &Hierarchy,
    soup: &mut Soup,
) -> Result<Option<Moves>, Fault> {
    let moves = moves::read(store, hierarchy, &mut soup.warnings)?;
    if let Some(moves) = &moves {
        soup.drifts = moves.drifts()?;
    }
    Ok(moves)
}
