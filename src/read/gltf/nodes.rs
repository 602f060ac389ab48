//! The node hierarchy: where each node is, and whether the scene shows it.

use glam::{DMat4, DQuat, DVec3, DVec4};

use super::buffers::Store;
use super::schema::{Document, Node, entry};
use crate::base::limits;
use crate::model::mesh::{Fault, FileCamera, FileLens};

pub(super) struct Hierarchy {
    /// For each node, from its own coordinates to the scene's.
    pub transforms: Vec<DMat4>,
    /// The nodes of the scene, in the order of the file.
    pub shown: Vec<usize>,
}

impl Hierarchy {
    pub fn new(document: &Document) -> Result<Self, Fault> {
        let nodes = &document.nodes;
        let mut has_parent = vec![false; nodes.len()];
        for &child in nodes.iter().flat_map(|node| &node.children) {
            entry(nodes, child, "node")?;
            if std::mem::replace(&mut has_parent[child], true) {
                return Err(Fault::new(format!(
                    "node {child} has two parents or is in a cycle, but nodes must form trees"
                )));
            }
        }
        let mut in_scene = vec![document.scenes.is_empty(); nodes.len()];
        if !document.scenes.is_empty() {
            for &root in &entry(&document.scenes, document.scene.unwrap_or(0), "scene")?.nodes {
                entry(nodes, root, "node")?;
                in_scene[root] = true;
            }
        }

        // Joints may lie outside the scene, so every tree is placed.
        let mut transforms = vec![None; nodes.len()];
        let mut shown = Vec::new();
        let roots = (0..nodes.len()).filter(|&node| !has_parent[node]);
        let mut pending: Vec<_> = roots
            .map(|node| (node, DMat4::IDENTITY, 1, false))
            .collect();
        while let Some((index, outer, depth, is_hidden)) = pending.pop() {
            Fault::check_limit(depth, limits::NODE_DEPTH, "levels of node depth")?;
            let node = &nodes[index];
            let transform = outer * node.transform();
            let is_hidden = is_hidden || node.extensions.visibility.visible == Some(false);
            transforms[index] = Some(transform);
            if in_scene[index] && !is_hidden {
                shown.push(index);
            }
            for &child in &node.children {
                in_scene[child] |= in_scene[index];
                pending.push((child, transform, depth + 1, is_hidden));
            }
        }
        if let Some(node) = transforms.iter().position(Option::is_none) {
            return Err(Fault::new(format!(
                "node {node} is in or below a cycle, but nodes must form trees"
            )));
        }
        shown.sort_unstable();
        Ok(Self {
            transforms: transforms.into_iter().flatten().collect(),
            shown,
        })
    }

    /// The cameras of the scene. One that is unusable is left out, since the drawing does not
    /// depend on it.
    pub fn cameras(&self, document: &Document) -> Vec<FileCamera> {
        let camera = |&index: &usize| {
            let (node, transform) = (&document.nodes[index], self.transforms[index]);
            let number = node.camera?;
            let camera = document.cameras.get(number)?;
            let lens = match (&camera.perspective, &camera.orthographic) {
                (Some(lens), _) if lens.yfov > 0.0 && lens.yfov < std::f64::consts::PI => {
                    FileLens::Perspective {
                        fov_degrees: lens.yfov.to_degrees(),
                    }
                }
                (_, Some(lens)) if lens.ymag != 0.0 => FileLens::Orthographic {
                    half_height: lens.ymag.abs(),
                },
                _ => return None,
            };
            let forward = transform.transform_vector3(DVec3::NEG_Z).try_normalize()?;
            let up = transform
                .transform_vector3(DVec3::Y)
                .reject_from_normalized(forward)
                .try_normalize()?;
            let eye = Some(transform.w_axis.truncate()).filter(|eye| eye.is_finite())?;
            let name = [&camera.name, &node.name]
                .into_iter()
                .flatten()
                .find(|name| !name.is_empty());
            let name = name.cloned().unwrap_or_else(|| format!("camera{number}"));
            let node_name = node.name.clone();
            Some(FileCamera {
                name,
                node_name,
                eye: eye.into(),
                forward: forward.into(),
                up: up.into(),
                lens,
            })
        };
        self.shown.iter().filter_map(camera).collect()
    }
}

fn compose(translation: [f64; 3], rotation: Option<[f64; 4]>, scale: Option<[f64; 3]>) -> DMat4 {
    let rotation = rotation.and_then(|rotation| DVec4::from(rotation).try_normalize());
    let rotation = rotation.map_or(DQuat::IDENTITY, DQuat::from_vec4);
    DMat4::from_scale_rotation_translation(
        scale.map_or(DVec3::ONE, DVec3::from),
        rotation,
        translation.into(),
    )
}

impl Node {
    fn transform(&self) -> DMat4 {
        match &self.matrix {
            Some(matrix) => DMat4::from_cols_array(matrix),
            None => compose(self.translation, self.rotation, self.scale),
        }
    }

    /// How many copies of its mesh the node draws.
    pub fn instance_count(&self, store: &Store) -> Result<usize, Fault> {
        let first = self
            .extensions
            .instancing
            .as_ref()
            .and_then(|instancing| instancing.attributes.values().next());
        first.map_or(Ok(1), |&accessor| Ok(store.accessor(accessor)?.count))
    }

    /// The transform of each copy, within the node.
    pub fn instances(&self, store: &Store) -> Result<Vec<DMat4>, Fault> {
        let count = self.instance_count(store)?;
        let accessor = |name: &str| {
            self.extensions
                .instancing
                .as_ref()?
                .attributes
                .get(name)
                .copied()
        };
        let translations = accessor("TRANSLATION")
            .map(|index| store.read(index, Some(count)))
            .transpose()?;
        let rotations = accessor("ROTATION")
            .map(|index| store.read(index, Some(count)))
            .transpose()?;
        let scales = accessor("SCALE")
            .map(|index| store.read(index, Some(count)))
            .transpose()?;
        let instance = |i: usize| {
            let translation = translations.as_ref().map_or([0.0; 3], |all| all[i]);
            compose(
                translation,
                rotations.as_ref().map(|all| all[i]),
                scales.as_ref().map(|all| all[i]),
            )
        };
        Ok((0..count).map(instance).collect())
    }
}
