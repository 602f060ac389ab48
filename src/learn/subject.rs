//! What a model was trained on, so that it is never used on anything else.

use bytemuck::{Pod, Zeroable};

use super::Learned;
use super::model::NODE_READINGS;
use crate::model::animation::Animation;

#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Subject {
    /// The root of the surface's area at rest, which is the model's unit of length.
    pub length: f64,
    pub vertices: u32,
    triangles: u32,
    /// Checksums, of the triangles and of the hierarchy with the terms.
    topology: u32,
    rig: u32,
    levels: u32,
    crease_angle: f32,
}

pub(super) fn checksum(bytes: &[u8]) -> u32 {
    let mut crc = flate2::Crc::new();
    crc.update(bytes);
    crc.sum()
}

impl Subject {
    pub fn of(animation: &Animation) -> Self {
        let (mesh, moves) = (animation.rest(), &animation.moves);
        let area = |face: &[u32; 3]| {
            let [a, b, c] = face.map(|vertex| mesh.positions[vertex as usize]);
            0.5 * (b - a).cross(c - a).length()
        };
        let parents = moves.rig.nodes.iter().map(|node| node.parent);
        let links = parents.chain(
            moves
                .rig
                .handles
                .iter()
                .flat_map(|handle| [handle.node, handle.dial]),
        );
        let mut words: Vec<u32> = links
            .map(|link| link.map_or(u32::MAX, |link| link as u32))
            .collect();
        words.push(checksum(bytemuck::cast_slice(moves.terms.all())));
        Self {
            length: Some(mesh.triangles.iter().map(area).sum::<f64>().sqrt())
                .filter(|&root| root > 0.0)
                .unwrap_or(1.0),
            vertices: mesh.positions.len() as u32,
            triangles: mesh.triangles.len() as u32,
            topology: checksum(bytemuck::cast_slice(&mesh.triangles)),
            rig: checksum(bytemuck::cast_slice(&words)),
            levels: animation.subdivision.0,
            crease_angle: animation.subdivision.1,
        }
    }

    fn flags(&self) -> String {
        match self.levels {
            0 => "--subdivide 0".into(),
            levels => format!("--subdivide {levels} --crease-angle {}", self.crease_angle),
        }
    }
}

impl Learned {
    /// Why it cannot be used on `animation`.
    pub(crate) fn mismatch(&self, animation: &Animation) -> Option<String> {
        let (own, other, rig) = (self.subject, Subject::of(animation), &animation.moves.rig);
        let flags = own.flags();
        let same_cage = || {
            u64::from(own.triangles) << (2 * other.levels)
                == u64::from(other.triangles) << (2 * own.levels)
        };
        let readings = NODE_READINGS * rig.nodes.len() + rig.rest.dials.len();
        if flags != other.flags()
            && own.levels <= crate::base::limits::SUBDIVISION_LEVELS
            && same_cage()
        {
            Some(format!(
                "was trained with {flags}, not {}; give the same flags, or train another",
                other.flags()
            ))
        } else if (own.vertices, own.triangles, own.topology)
            != (other.vertices, other.triangles, other.topology)
        {
            Some(format!(
                "was trained on another mesh, of {} vertices and {} triangles with {flags}; train one on this mesh",
                own.vertices, own.triangles
            ))
        } else if self.hinges.is_empty() && (own.rig != other.rig || readings != self.ranges.len())
        {
            Some("was trained on another shape, skeleton or set of morph targets; train one on this file".into())
        } else if !(0.8..1.25).contains(&(own.length / other.length)) {
            Some("was trained on a mesh of another size; train one on this mesh".into())
        } else {
            None
        }
    }
}
