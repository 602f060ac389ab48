//! The nodes and dials that a clip drives, and the handles through which they move vertices.

use glam::{DMat4, DQuat, DVec3};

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
    pub dials: Vec<f64>,
}

#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub parent: Option<usize>,
    /// Stands in for the [`Local`] of a node that nothing drives, since it may hold a shear.
    pub matrix: Option<DMat4>,
}

/// Its matrix is `dial * outer * node * inner`.
#[derive(Clone, Debug)]
pub(crate) struct Handle {
    pub outer: DMat4,
    pub node: Option<usize>,
    pub inner: DMat4,
    pub dial: Option<usize>,
    /// Every vertex with a term for this handle has one for the next, as with the frames of a sequence.
    pub chained: bool,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Rig {
    /// Parents come before their children.
    pub nodes: Vec<Node>,
    pub handles: Vec<Handle>,
    pub rest: Pose,
}

impl Handle {
    pub fn fixed(inner: DMat4) -> Self {
        Self {
            outer: DMat4::IDENTITY,
            node: None,
            inner,
            dial: None,
            chained: false,
        }
    }
}

impl Rig {
    pub fn placements(&self, pose: &Pose) -> Vec<Placement> {
        let mut worlds: Vec<DMat4> = Vec::with_capacity(self.nodes.len());
        for (node, local) in self.nodes.iter().zip(&pose.locals) {
            let composed = || {
                DMat4::from_scale_rotation_translation(
                    local.scale,
                    local.rotation,
                    local.translation,
                )
            };
            let own = node.matrix.unwrap_or_else(composed);
            worlds.push(node.parent.map_or(own, |parent| worlds[parent] * own));
        }
        let mut placements = vec![
            Placement {
                matrix: DMat4::ZERO,
                skip: 0
            };
            self.handles.len()
        ];
        let mut skip = 0;
        for (handle, placement) in self.handles.iter().zip(&mut placements).rev() {
            let dial = handle.dial.map_or(1.0, |dial| pose.dials[dial]);
            if dial == 0.0 {
                skip = if handle.chained { skip + 1 } else { 1 };
            } else {
                let placed = handle
                    .node
                    .map_or(handle.inner, |node| worlds[node] * handle.inner);
                (placement.matrix, skip) = (handle.outer * placed * dial, 0);
            }
            placement.skip = skip;
        }
        placements
    }

    /// Adds the parts of another rig after its own.
    pub fn append(&mut self, other: Rig) {
        let (nodes, dials) = (self.nodes.len(), self.rest.dials.len());
        let moved = |node: Option<usize>| node.map(|node| nodes + node);
        self.nodes.extend(other.nodes.into_iter().map(|node| Node {
            parent: moved(node.parent),
            ..node
        }));
        self.handles
            .extend(other.handles.into_iter().map(|handle| Handle {
                node: moved(handle.node),
                dial: handle.dial.map(|dial| dials + dial),
                ..handle
            }));
        self.rest.locals.extend(other.rest.locals);
        self.rest.dials.extend(other.rest.dials);
    }
}
