//! The joints of a skin, and how much each moves a vertex.

use glam::DMat4;

use super::buffers::Store;
use super::primitive::PrimitiveReader;
use super::schema::{Node, entry};
use crate::model::fault::Fault;
use crate::model::mesh::Terms;

/// The joints of a vertex that one pair of attributes holds.
const SET_SIZE: usize = 4;

#[derive(Clone, Copy)]
pub(super) struct Joint {
    pub node: usize,
    pub inverse_bind: DMat4,
}

/// The joints of the node's skin, if it has one.
pub(super) fn joints(store: &Store, node: &Node) -> Result<Option<Vec<Joint>>, Fault> {
    let Some(skin) = node.skin else {
        return Ok(None);
    };
    let skin = entry(&store.document.skins, skin, "skin")?;
    let inverse_binds = match skin.inverse_bind_matrices {
        Some(accessor) => store.read::<16>(accessor, None)?,
        None => vec![DMat4::IDENTITY.to_cols_array(); skin.joints.len()],
    };
    let mut joints = Vec::new();
    for (index, &node) in skin.joints.iter().enumerate() {
        let inverse_bind = entry(&inverse_binds, index, "inverse bind matrix")?;
        entry(&store.document.nodes, node, "node")?;
        joints.push(Joint {
            node,
            inverse_bind: DMat4::from_cols_array(inverse_bind),
        });
    }
    Ok(Some(joints))
}

#[derive(Clone, Copy)]
pub(super) struct Influence {
    pub joint: usize,
    pub weight: f64,
}

/// The joints and weights of a primitive's vertices.
#[derive(Default)]
pub(super) struct Influences {
    sets: Vec<Set>,
}

/// `JOINTS_n` and `WEIGHTS_n`.
struct Set {
    joints: Vec<[f64; SET_SIZE]>,
    weights: Vec<[f64; SET_SIZE]>,
}

impl Influences {
    pub fn read(reader: &PrimitiveReader, vertices: usize) -> Result<Self, Fault> {
        let attribute =
            |name: &str, set: usize| reader.attribute(&format!("{name}_{set}"), Some(vertices));
        let mut sets = Vec::new();
        while let Some(joints) = attribute("JOINTS", sets.len())?
            && let Some(weights) = attribute("WEIGHTS", sets.len())?
        {
            sets.push(Set { joints, weights });
            Terms::check_count((SET_SIZE * sets.len()) as u64 * vertices as u64)?;
        }
        Ok(Self { sets })
    }

    /// Whether the primitive has no joints at all.
    pub fn is_empty(&self) -> bool {
        self.sets.is_empty()
    }

    /// Those with a weight above zero. Quantised weights do not add up to exactly 1.
    pub fn of(&self, vertex: usize) -> impl Iterator<Item = Influence> {
        let all = self.sets.iter().flat_map(move |set| {
            (0..SET_SIZE).map(move |slot| Influence {
                joint: set.joints[vertex][slot] as usize,
                weight: set.weights[vertex][slot],
            })
        });
        all.filter(|influence| influence.weight > 0.0)
    }
}
