//! The node hierarchy: where each node is, and whether the scene shows it.

use glam::{DMat4, DVec3};

use super::schema::{Document, Node, entry};
use crate::base::limits;
use crate::model::animation::{Local, unit_rotation};
use crate::model::fault::Fault;

pub(super) struct Hierarchy {
    /// The nodes without a parent, in the order of the file.
    pub roots: Vec<usize>,
    /// For each node, its parent if it is an only child.
    pub wrappers: Vec<Option<usize>>,
    /// For each node, from its own coordinates to the scene's.
    pub transforms: Vec<DMat4>,
    /// The nodes of the scene, in the order of the file.
    pub shown: Vec<usize>,
}

/// A node of the scene that has a mesh.
#[derive(Clone, Copy)]
pub(super) struct ShownMesh {
    pub node: usize,
    pub mesh: usize,
}

impl ShownMesh {
    /// Says that the fault is in this mesh.
    pub fn blame(self, fault: Fault) -> Fault {
        fault.within(format_args!("mesh {}", self.mesh))
    }
}

/// A node that is yet to be placed, with what it inherits.
#[derive(Clone, Copy)]
struct Visit {
    node: usize,
    parent_transform: DMat4,
    depth: u64,
    is_hidden: bool,
}

impl Hierarchy {
    pub fn new(document: &Document) -> Result<Self, Fault> {
        let nodes = &document.nodes;
        let roots = roots(nodes)?;
        let mut is_in_scene = listed_by_scene(document)?;
        let mut transforms = vec![None; nodes.len()];
        let mut shown = Vec::new();
        // Joints may lie outside the scene, so every tree is placed.
        let visit_root = |&node: &usize| Visit {
            node,
            parent_transform: DMat4::IDENTITY,
            depth: 1,
            is_hidden: false,
        };
        let mut pending: Vec<_> = roots.iter().map(visit_root).collect();
        while let Some(visit) = pending.pop() {
            Fault::check_limit(visit.depth, limits::NODE_DEPTH, "levels of node depth")?;
            let node = &nodes[visit.node];
            let transform = visit.parent_transform * node.transform();
            let is_hidden = visit.is_hidden || node.extensions.visibility.visible == Some(false);
            transforms[visit.node] = Some(transform);
            if is_in_scene[visit.node] && !is_hidden {
                shown.push(visit.node);
            }
            for &child in &node.children {
                is_in_scene[child] |= is_in_scene[visit.node];
                pending.push(Visit {
                    node: child,
                    parent_transform: transform,
                    depth: visit.depth + 1,
                    is_hidden,
                });
            }
        }
        if let Some(node) = transforms.iter().position(Option::is_none) {
            return Err(Fault::new(format!(
                "node {node} is in or below a cycle, but nodes must form trees"
            )));
        }
        shown.sort_unstable();
        Ok(Self {
            roots,
            wrappers: wrappers(nodes),
            transforms: transforms.into_iter().flatten().collect(),
            shown,
        })
    }

    /// In the order of the nodes in the file.
    pub fn meshes(&self, document: &Document) -> impl Iterator<Item = ShownMesh> {
        self.shown.iter().filter_map(|&node| {
            let mesh = document.nodes[node].mesh?;
            Some(ShownMesh { node, mesh })
        })
    }
}

/// Also checks that every child exists and has one parent.
fn roots(nodes: &[Node]) -> Result<Vec<usize>, Fault> {
    let mut has_parent = vec![false; nodes.len()];
    for &child in nodes.iter().flat_map(|node| &node.children) {
        entry(nodes, child, "node")?;
        if has_parent[child] {
            return Err(Fault::new(format!(
                "node {child} has two parents or is in a cycle, but nodes must form trees"
            )));
        }
        has_parent[child] = true;
    }
    Ok((0..nodes.len()).filter(|&node| !has_parent[node]).collect())
}

fn wrappers(nodes: &[Node]) -> Vec<Option<usize>> {
    let mut wrappers = vec![None; nodes.len()];
    for (parent, node) in nodes.iter().enumerate() {
        if let [child] = *node.children {
            wrappers[child] = Some(parent);
        }
    }
    wrappers
}

/// For each node, whether the default scene lists it. A file without scenes shows every node.
fn listed_by_scene(document: &Document) -> Result<Vec<bool>, Fault> {
    if document.scenes.is_empty() {
        return Ok(vec![true; document.nodes.len()]);
    }
    let scene = entry(&document.scenes, document.scene.unwrap_or(0), "scene")?;
    let mut is_listed = vec![false; document.nodes.len()];
    for &node in &scene.nodes {
        entry(&document.nodes, node, "node")?;
        is_listed[node] = true;
    }
    Ok(is_listed)
}

impl Node {
    /// Its translation, rotation and scale, which count if it has no matrix.
    pub fn local(&self) -> Local {
        Local {
            translation: self.translation.into(),
            rotation: unit_rotation(self.rotation.unwrap_or_default()),
            scale: self.scale.map_or(DVec3::ONE, DVec3::from),
        }
    }

    fn transform(&self) -> DMat4 {
        match &self.matrix {
            Some(matrix) => DMat4::from_cols_array(matrix),
            None => self.local().matrix(),
        }
    }
}
