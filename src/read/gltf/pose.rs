//! Puts the vertices of a primitive in their default pose: morphed, then skinned.

use glam::{DMat4, DVec3};

use super::buffers::Store;
use super::primitive::Reader;
use super::schema::{Skin, entry};
use crate::model::mesh::{Fault, Terms};

/// For each joint, its node and its inverse bind matrix.
pub(super) fn joints(store: &Store, skin: &Skin) -> Result<Vec<(usize, DMat4)>, Fault> {
    let inverse_binds = skin
        .inverse_bind_matrices
        .map(|accessor| store.read::<16>(accessor, None))
        .transpose()?;
    let joint = |(joint, &node): (usize, &usize)| {
        let inverse_bind = match &inverse_binds {
            Some(matrices) => {
                DMat4::from_cols_array(entry(matrices, joint, "inverse bind matrix")?)
            }
            None => DMat4::IDENTITY,
        };
        entry(&store.document.nodes, node, "node").map(|_| (node, inverse_bind))
    };
    skin.joints.iter().enumerate().map(joint).collect()
}

/// For each joint, from the bind pose to the scene.
pub(super) fn joint_transforms(
    store: &Store,
    skin: &Skin,
    node_transforms: &[DMat4],
) -> Result<Vec<DMat4>, Fault> {
    Ok(joints(store, skin)?
        .into_iter()
        .map(|(node, inverse_bind)| node_transforms[node] * inverse_bind)
        .collect())
}

/// Four joints and their weights for each vertex.
pub(super) struct Influences {
    joints: Vec<[f64; 4]>,
    weights: Vec<[f64; 4]>,
}

impl Influences {
    pub fn of(&self, vertex: usize) -> impl Iterator<Item = (usize, f64)> + Clone {
        self.joints[vertex]
            .map(|joint| joint as usize)
            .into_iter()
            .zip(self.weights[vertex])
            .filter(|pair| pair.1 > 0.0)
    }
}

impl Reader<'_> {
    /// Adds each morph target to `positions` at its weight.
    pub fn morph(&self, positions: &mut [DVec3], weights: &[f64]) -> Result<(), Fault> {
        for (target, &weight) in self.primitive.targets.iter().zip(weights) {
            if let Some(&accessor) = target.get("POSITION").filter(|_| weight != 0.0) {
                let offsets = self.store.read::<3>(accessor, Some(positions.len()))?;
                positions
                    .iter_mut()
                    .zip(offsets)
                    .for_each(|(position, offset)| *position += weight * DVec3::from(offset));
            }
        }
        Ok(())
    }

    pub fn influences(&self, vertices: usize) -> Result<Vec<Influences>, Fault> {
        let mut sets = Vec::new();
        while let Some(joints) =
            self.attribute::<4>(&format!("JOINTS_{}", sets.len()), Some(vertices))?
            && let Some(weights) =
                self.attribute::<4>(&format!("WEIGHTS_{}", sets.len()), Some(vertices))?
        {
            sets.push(Influences { joints, weights });
            Terms::check_count(4 * sets.len() as u64 * vertices as u64)?;
        }
        Ok(sets)
    }

    /// Moves `positions` into the scene by their joints. Returns whether the primitive has any.
    pub fn skin(&self, positions: &mut [DVec3], joints: &[DMat4]) -> Result<bool, Fault> {
        let sets = self.influences(positions.len())?;
        for (vertex, position) in positions.iter_mut().enumerate() {
            let (mut sum, mut total) = (DVec3::ZERO, 0.0);
            for (joint, weight) in sets.iter().flat_map(|set| set.of(vertex)) {
                sum += weight * entry(joints, joint, "joint")?.transform_point3(*position);
                total += weight;
            }
            // Quantised weights do not add up to exactly 1.
            if total > 0.0 {
                *position = sum / total;
            }
        }
        Ok(!sets.is_empty())
    }
}
