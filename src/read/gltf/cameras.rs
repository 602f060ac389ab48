//! The cameras of a glTF scene.

use std::f64::consts::PI;

use glam::{DMat4, DVec3};

use super::hierarchy::Hierarchy;
use super::schema::{Camera, Document, Node};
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
    let eye = transform.w_axis.truncate();
    if !eye.is_finite() {
        return None;
    }
    let forward = transform.transform_vector3(DVec3::NEG_Z).try_normalize()?;
    let slanted_up = transform.transform_vector3(DVec3::Y);
    let up = slanted_up.reject_from_normalized(forward).try_normalize()?;
    let name = match (&camera.name, &node.name) {
        (Some(name), _) | (_, Some(name)) if !name.is_empty() => name.clone(),
        _ => format!("camera{number}"),
    };
    Some(FileCamera {
        name,
        node_name: node.name.clone(),
        eye: eye.into(),
        forward: forward.into(),
        up: up.into(),
        lens: lens(camera)?,
    })
}

fn lens(camera: &Camera) -> Option<FileLens> {
    match (&camera.perspective, &camera.orthographic) {
        (Some(lens), _) if lens.yfov > 0.0 && lens.yfov < PI => Some(FileLens::Perspective {
            fov_degrees: lens.yfov.to_degrees(),
        }),
        (_, Some(lens)) if lens.ymag != 0.0 => Some(FileLens::Orthographic {
            half_height: lens.ymag.abs(),
        }),
        _ => None,
    }
}
