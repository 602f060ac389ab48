//! The nodes and morph weights of a glTF file, as a rig that has no handles yet.

use std::ops::Range;

use glam::DMat4;

use super::hierarchy::Hierarchy;
use super::schema::{self, Document};
use crate::base::limits;
use crate::model::animation::{Local, Node, Rig, unit_rotation};
use crate::model::fault::Fault;

/// What each node of the file is in the rig.
pub(super) struct Binding {
    pub nodes: Vec<usize>,
    /// The weights of its morph targets.
    pub weights: Vec<Range<usize>>,
}

pub(super) fn read(document: &Document, hierarchy: &Hierarchy) -> Result<(Rig, Binding), Fault> {
    let mut rig = Rig::default();
    let binding = Binding {
        nodes: add_nodes(document, hierarchy, &mut rig),
        weights: add_weights(document, hierarchy, &mut rig)?,
    };
    Ok((rig, binding))
}

/// Adds the nodes depth first, so that parents come before their children, and returns the number
/// in the rig of each.
fn add_nodes(document: &Document, hierarchy: &Hierarchy, rig: &mut Rig) -> Vec<usize> {
    let mut numbers = vec![0; document.nodes.len()];
    let mut pending: Vec<_> = hierarchy
        .roots
        .iter()
        .rev()
        .map(|&root| (root, None))
        .collect();
    while let Some((index, parent)) = pending.pop() {
        let node = &document.nodes[index];
        let number = rig.nodes.len();
        numbers[index] = number;
        let matrix = node.matrix.as_ref().map(DMat4::from_cols_array);
        rig.nodes.push(Node { parent, matrix });
        rig.rest.locals.push(rest_local(node));
        for &child in node.children.iter().rev() {
            pending.push((child, Some(number)));
        }
    }
    numbers
}

fn rest_local(node: &schema::Node) -> Local {
    let mut local = node.local();
    if let Some(matrix) = &node.matrix {
        let (scale, rotation, translation) =
            DMat4::from_cols_array(matrix).to_scale_rotation_translation();
        local = Local {
            translation,
            rotation,
            scale,
        };
    }
    // A matrix with a shear, or with no volume, gives no unit rotation.
    local.rotation = unit_rotation(local.rotation.into());
    local
}

/// Adds a weight for each morph target of each shown node, and returns those of every node.
fn add_weights(
    document: &Document,
    hierarchy: &Hierarchy,
    rig: &mut Rig,
) -> Result<Vec<Range<usize>>, Fault> {
    let weights = &mut rig.rest.weights;
    let mut ranges = vec![0..0; document.nodes.len()];
    for shown in hierarchy.meshes(document) {
        let mesh = &document.meshes[shown.mesh];
        let counts = mesh
            .primitives
            .iter()
            .map(|primitive| primitive.targets.len());
        let targets = counts.max().unwrap_or(0);
        let end = weights.len() + targets;
        Fault::check_limit(end as u64, limits::HANDLES, "morph targets")?;
        ranges[shown.node] = weights.len()..end;
        let stored = document.nodes[shown.node].morph_weights(mesh);
        weights.extend(stored.iter().take(targets));
        weights.resize(end, 0.0);
    }
    Ok(ranges)
}
