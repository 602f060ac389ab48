//! What moves the vertices of a mesh: its blend shapes, and then its skin or its node.

use glam::{DMat4, DVec3};
use ufbx::{BlendChannel, Node};

use super::convert;
use super::scene::ShownMesh;

/// A bone, or the mesh's own node.
pub(super) struct Carrier<'a> {
    pub node: &'a Node,
    pub geometry_to_node: DMat4,
}

impl Carrier<'_> {
    pub fn geometry_to_world(&self) -> DMat4 {
        convert::matrix(&self.node.node_to_world) * self.geometry_to_node
    }
}

#[derive(Clone, Copy)]
pub(super) struct Influence {
    pub carrier: usize,
    pub weight: f64,
}

/// What a channel adds to a vertex, at a weight of 1.
#[derive(Clone, Copy)]
pub(super) struct Offset<'a> {
    pub channel: &'a BlendChannel,
    pub offset: DVec3,
}

pub(super) struct Deformers<'a> {
    /// The first is the mesh's own node.
    pub carriers: Vec<Carrier<'a>>,
    skin: Option<&'a ufbx::SkinDeformer>,
    /// For each vertex. Empty if there are no blend shapes.
    offsets: Vec<Vec<Offset<'a>>>,
}

impl<'a> Deformers<'a> {
    pub fn of(shown: ShownMesh<'a>) -> Self {
        let own = || Carrier {
            node: shown.node,
            geometry_to_node: convert::matrix(&shown.node.geometry_to_node),
        };
        let skin = shown.mesh.skin_deformers.first().map(|skin| &**skin);
        let mut carriers = vec![own()];
        for cluster in skin.iter().flat_map(|skin| &skin.clusters) {
            carriers.push(match &cluster.bone_node {
                Some(bone) => Carrier {
                    node: bone,
                    geometry_to_node: convert::matrix(&cluster.geometry_to_bone),
                },
                None => own(),
            });
        }
        Self {
            carriers,
            skin,
            offsets: offsets(shown.mesh),
        }
    }

    /// Fills `influences` with weights that add up to 1.
    pub fn find_influences(&self, vertex: usize, influences: &mut Vec<Influence>) {
        influences.clear();
        if let Some(skin) = self.skin
            && let Some(entry) = skin.vertices.get(vertex)
        {
            let first = entry.weight_begin as usize;
            let weights = &skin.weights.as_ref()[first..first + entry.num_weights as usize];
            let total: f64 = weights.iter().map(|it| it.weight).sum();
            if total > 0.0 {
                influences.extend(weights.iter().map(|it| Influence {
                    carrier: 1 + it.cluster_index as usize,
                    weight: it.weight / total,
                }));
            }
        }
        if influences.is_empty() {
            influences.push(Influence {
                carrier: 0,
                weight: 1.0,
            });
        }
    }

    pub fn offsets(&self, vertex: usize) -> &[Offset<'a>] {
        self.offsets.get(vertex).map_or(&[], Vec::as_slice)
    }
}

/// A channel goes straight to its last shape, and through none of those on the way.
fn offsets(mesh: &ufbx::Mesh) -> Vec<Vec<Offset<'_>>> {
    let mut offsets = Vec::new();
    for channel in mesh.blend_deformers.iter().flat_map(|it| &it.channels) {
        let Some(last) = channel
            .keyframes
            .last()
            .filter(|it| it.target_weight != 0.0)
        else {
            continue;
        };
        offsets.resize(mesh.vertices.len(), Vec::new());
        for (&vertex, &offset) in last
            .shape
            .offset_vertices
            .iter()
            .zip(&last.shape.position_offsets)
        {
            if let Some(of_vertex) = offsets.get_mut(vertex as usize) {
                let offset = convert::vector(offset) / last.target_weight;
                of_vertex.push(Offset { channel, offset });
            }
        }
    }
    offsets
}
