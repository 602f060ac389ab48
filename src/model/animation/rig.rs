//! The nodes and weights that a clip drives, and the handles through which they move vertices.

use glam::{DMat4, DQuat, DVec3, DVec4};

use crate::model::mesh::Placement;

/// A node within its parent.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Local {
    pub translation: DVec3,
    pub rotation: DQuat,
    pub scale: DVec3,
}

/// The value of everything that a clip can drive.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Pose {
    pub locals: Vec<Local>,
    /// The weights of morph targets, and of the frames of a sequence.
    pub weights: Vec<f64>,
}

#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub parent: Option<usize>,
    /// Stands in for the [`Local`] of a node that nothing drives, since it may hold a shear.
    pub matrix: Option<DMat4>,
}

/// Its matrix is `weight * outer * node * inner`.
#[derive(Clone, Debug)]
pub(crate) struct Handle {
    pub outer: DMat4,
    pub node: Option<usize>,
    pub inner: DMat4,
    pub weight: Option<usize>,
    /// Every vertex with a term for this handle has one for the next, as with the frames of a
    /// sequence.
    pub chained: bool,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Rig {
    /// Parents come before their children.
    pub nodes: Vec<Node>,
    pub handles: Vec<Handle>,
    pub rest: Pose,
}

/// The rotation that four numbers point to, or none if they have no direction.
pub(crate) fn unit_rotation(numbers: [f64; 4]) -> DQuat {
    match DVec4::from(numbers).try_normalize() {
        Some(unit) => DQuat::from_vec4(unit),
        None => DQuat::IDENTITY,
    }
}

impl Local {
    pub fn matrix(&self) -> DMat4 {
        DMat4::from_scale_rotation_translation(self.scale, self.rotation, self.translation)
    }
}

impl Handle {
    /// A handle that nothing drives.
    pub fn fixed(inner: DMat4) -> Self {
        Self {
            outer: DMat4::IDENTITY,
            node: None,
            inner,
            weight: None,
            chained: false,
        }
    }
}

impl Rig {
    /// Where each handle is in `pose`.
    pub fn placements(&self, pose: &Pose) -> Vec<Placement> {
        let worlds = self.world_matrices(pose);
        let mut placements = vec![Placement::ZERO; self.handles.len()];
        // Backwards, so that each handle of a chain knows how many after it have no effect.
        let mut skip = 0;
        for (handle, placement) in self.handles.iter().zip(&mut placements).rev() {
            let weight = handle.weight.map_or(1.0, |weight| pose.weights[weight]);
            if weight == 0.0 {
                skip = if handle.chained { skip + 1 } else { 1 };
            } else {
                let placed = match handle.node {
                    Some(node) => worlds[node] * handle.inner,
                    None => handle.inner,
                };
                placement.matrix = handle.outer * placed * weight;
                skip = 0;
            }
            placement.skip = skip;
        }
        placements
    }

    /// For each node, from its own coordinates to the scene's.
    fn world_matrices(&self, pose: &Pose) -> Vec<DMat4> {
        let mut worlds: Vec<DMat4> = Vec::with_capacity(self.nodes.len());
        for (node, local) in self.nodes.iter().zip(&pose.locals) {
            let own = node.matrix.unwrap_or_else(|| local.matrix());
            let world = match node.parent {
                Some(parent) => worlds[parent] * own,
                None => own,
            };
            worlds.push(world);
        }
        worlds
    }

    /// Adds the nodes, handles and weights of another rig after its own.
    pub fn append(&mut self, other: Rig) {
        let first_node = self.nodes.len();
        let first_weight = self.rest.weights.len();
        for mut node in other.nodes {
            node.parent = node.parent.map(|parent| first_node + parent);
            self.nodes.push(node);
        }
        for mut handle in other.handles {
            handle.node = handle.node.map(|node| first_node + node);
            handle.weight = handle.weight.map(|weight| first_weight + weight);
            self.handles.push(handle);
        }
        self.rest.locals.extend(other.rest.locals);
        self.rest.weights.extend(other.rest.weights);
    }
}
