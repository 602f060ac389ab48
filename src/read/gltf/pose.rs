//! Puts the vertices of a primitive in their stored pose: morphed, then skinned.

use glam::{DMat3, DMat4, DVec3};

use super::buffers::Store;
use super::hierarchy::{Hierarchy, ShownMesh};
use super::primitive::PrimitiveReader;
use super::schema::entry;
use super::skin::{self, Influences, Joint};
use crate::model::fault::Fault;
use crate::model::mesh::normal_matrix;

/// How a node poses the primitives of its mesh.
pub(super) struct NodePose<'a> {
    /// From the node to the scene.
    pub transform: DMat4,
    morph_weights: &'a [f64],
    /// For each joint of its skin, from the bind pose to the scene.
    joints: Option<Vec<DMat4>>,
}

/// The vertices of a primitive in that pose.
pub(super) struct Posed {
    pub positions: Vec<DVec3>,
    /// From `positions` to the scene.
    pub transform: DMat4,
    /// Empty unless a skin moved them.
    pub influences: Influences,
}

impl<'a> NodePose<'a> {
    pub fn new(store: &Store<'a>, hierarchy: &Hierarchy, shown: ShownMesh) -> Result<Self, Fault> {
        let node = &store.document.nodes[shown.node];
        let to_scene = |joint: &Joint| hierarchy.transforms[joint.node] * joint.inverse_bind;
        let joints = skin::joints(store, node)?;
        Ok(Self {
            transform: hierarchy.transforms[shown.node],
            morph_weights: node.morph_weights(&store.document.meshes[shown.mesh]),
            joints: joints.map(|joints| joints.iter().map(to_scene).collect()),
        })
    }

    /// Poses the primitive's stored `positions`.
    pub fn apply(
        &self,
        reader: &PrimitiveReader,
        mut positions: Vec<DVec3>,
    ) -> Result<Posed, Fault> {
        self.morph(reader, "POSITION", &mut positions)?;
        let mut influences = Influences::default();
        if let Some(joints) = &self.joints {
            influences = Influences::read(reader, positions.len())?;
            skin_positions(&mut positions, &influences, joints)?;
        }
        // Joints carry a skinned mesh all the way into the scene, and its own node is ignored.
        let transform = if influences.is_empty() {
            self.transform
        } else {
            DMat4::IDENTITY
        };
        Ok(Posed {
            positions,
            transform,
            influences,
        })
    }

    /// The primitive's normals in the pose of `posed`. It has none if they cannot be read, since a
    /// drawing can do without.
    pub fn normals(&self, reader: &PrimitiveReader, posed: &Posed) -> Option<Vec<DVec3>> {
        let stored = reader
            .attribute("NORMAL", Some(posed.positions.len()))
            .ok()??;
        let mut normals: Vec<DVec3> = stored.into_iter().map(DVec3::from).collect();
        self.morph(reader, "NORMAL", &mut normals).ok()?;
        if let Some(joints) = &self.joints {
            skin_normals(&mut normals, &posed.influences, joints);
        }
        Some(normals)
    }

    /// Adds each morph target of an attribute to its `values`, at the target's weight.
    fn morph(
        &self,
        reader: &PrimitiveReader,
        attribute: &str,
        values: &mut [DVec3],
    ) -> Result<(), Fault> {
        for (target, &weight) in reader.primitive.targets.iter().zip(self.morph_weights) {
            if weight != 0.0
                && let Some(&accessor) = target.get(attribute)
            {
                let offsets = reader.store.read::<3>(accessor, Some(values.len()))?;
                for (value, offset) in values.iter_mut().zip(offsets) {
                    *value += weight * DVec3::from(offset);
                }
            }
        }
        Ok(())
    }
}

fn skin_positions(
    positions: &mut [DVec3],
    influences: &Influences,
    joints: &[DMat4],
) -> Result<(), Fault> {
    for (vertex, position) in positions.iter_mut().enumerate() {
        let mut sum = DVec3::ZERO;
        let mut total_weight = 0.0;
        for influence in influences.of(vertex) {
            let joint = entry(joints, influence.joint, "joint")?;
            sum += influence.weight * joint.transform_point3(*position);
            total_weight += influence.weight;
        }
        if total_weight > 0.0 {
            *position = sum / total_weight;
        }
    }
    Ok(())
}

/// The joints are known to exist, from the positions.
fn skin_normals(normals: &mut [DVec3], influences: &Influences, joints: &[DMat4]) {
    for (vertex, normal) in normals.iter_mut().enumerate() {
        let mut blend = DMat3::ZERO;
        for influence in influences.of(vertex) {
            blend += DMat3::from_mat4(joints[influence.joint]) * influence.weight;
        }
        if blend != DMat3::ZERO {
            *normal = normal_matrix(blend) * *normal;
        }
    }
}
