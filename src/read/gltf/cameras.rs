//! The cameras of a glTF scene.

use glam::DMat4;

use super::hierarchy::Hierarchy;
use super::schema::{Document, Node};
use crate::model::mesh::{FileCamera, FileLens};

/// One that is unusable is left out, since the drawing does not depend on it.
pub(super) fn read(document: &Document, hierarchy: &Hierarchy) -> Vec<FileCamera> {
    let of_node =
        |&node: &usize| camera(document, &document.nodes[node], hierarchy.transforms[node]);
    hierarchy.shown.iter().filter_map(of_node).collect()
}

fn camera(document: &Document, node: &Node, transform: DMat4) -> Option<FileCamera> {
    let number = node.camera?;
    let camera = document.cameras.get(number)?;
    let name = match (&camera.name, &node.name) {
        (Some(name), _) | (_, Some(name)) if !name.is_empty() => name.clone(),
        _ => format!("camera{number}"),
    };
    let lens = match (&camera.perspective, &camera.orthographic) {
        (Some(lens), _) => FileLens::Perspective {
            fov_degrees: lens.yfov.to_degrees(),
        },
        (_, Some(lens)) => FileLens::Orthographic {
            half_height: lens.ymag.abs(),
        },
        _ => return None,
    };
    FileCamera::placed(name, node.name.clone(), lens, transform)
}
