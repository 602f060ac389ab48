//! Puts the vertices of a primitive in their default pose: morphed, then skinned.

use glam::{DMat4, DVec3};

use super::buffers::Store;
use super::primitive::Reader;
use super::schema::{Skin, entry};
use crate::mesh::Fault;

/// For each joint, from the bind pose to the scene.
pub(super) fn joint_transforms(store: &Store, skin: &Skin, node_transforms: &[DMat4]) -> Result<Vec<DMat4>, Fault> {
    let inverse_binds = skin.inverse_bind_matrices.map(|accessor| store.read::<16>(accessor, None)).transpose()?;
    let transform = |(joint, &node): (usize, &usize)| {
        let inverse_bind = match &inverse_binds {
            Some(matrices) => DMat4::from_cols_array(entry(matrices, joint, "inverse bind matrix")?),
            None => DMat4::IDENTITY,
        };
        Ok(*entry(node_transforms, node, "node")? * inverse_bind)
    };
    skin.joints.iter().enumerate().map(transform).collect()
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

    /// Moves `positions` into the scene by their joints. Returns whether the primitive has any.
    pub fn skin(&self, positions: &mut [DVec3], joints: &[DMat4]) -> Result<bool, Fault> {
        let count = Some(positions.len());
        let mut sums = vec![(DVec3::ZERO, 0.0); positions.len()];
        let mut sets = 0;
        while let Some(indices) = self.attribute::<4>(&format!("JOINTS_{sets}"), count)?
            && let Some(weights) = self.attribute::<4>(&format!("WEIGHTS_{sets}"), count)?
        {
            for (vertex, (sum, total)) in sums.iter_mut().enumerate() {
                for (joint, weight) in indices[vertex].into_iter().zip(weights[vertex]).filter(|pair| pair.1 > 0.0) {
                    *sum += weight * entry(joints, joint as usize, "joint")?.transform_point3(positions[vertex]);
                    *total += weight;
                }
            }
            sets += 1;
        }
        // Quantised weights do not add up to exactly 1.
        for (position, (sum, total)) in positions.iter_mut().zip(sums).filter(|(_, sum)| sum.1 > 0.0) {
            *position = sum / total;
        }
        Ok(sets > 0)
    }
}
