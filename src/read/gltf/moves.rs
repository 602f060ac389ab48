//! Skins and morph targets, as the handles of a rig and the terms of the soup's vertices.

use glam::{DMat4, DVec3};
use rustc_hash::{FxHashMap, FxHashSet};

use super::buffers::Store;
use super::clips;
use super::hierarchy::{Hierarchy, ShownMesh};
use super::primitive::PrimitiveReader;
use super::rig::{self, Binding};
use super::schema::entry;
use super::skin::{self, Influences, Joint};
use crate::base::limits;
use crate::model::animation::{Handle, Moves, Target};
use crate::model::bounds::bounds_of;
use crate::model::fault::Fault;
use crate::model::mesh::{Term, Terms};

/// `None` if the file has no usable animation.
pub(super) fn read(
    store: &Store,
    hierarchy: &Hierarchy,
    warnings: &mut Vec<String>,
) -> Result<Option<Moves>, Fault> {
    let (mut rig, binding) = rig::read(store.document, hierarchy)?;
    let clips = clips::read(store, &binding, warnings);
    if clips.is_empty() {
        return Ok(None);
    }
    for track in clips.iter().flat_map(|clip| &clip.tracks) {
        if let Target::Translation(node) | Target::Rotation(node) | Target::Scale(node) =
            track.target
        {
            rig.nodes[node].matrix = None;
        }
    }
    let mut builder = TermBuilder {
        store,
        binding,
        moves: Moves {
            rig,
            terms: Terms::default(),
            clips,
        },
        offsets_read: 0,
    };
    for shown in hierarchy.meshes(store.document) {
        builder
            .add_node(shown)
            .map_err(|fault| shown.blame(fault))?;
    }
    Ok(Some(builder.moves))
}

/// What carries a vertex.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Carrier {
    OwnNode,
    Joint(usize),
    /// A skinned vertex without weights stays where it is.
    Nothing,
}

/// What tells the handles of one node apart.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct HandleKey {
    instance: usize,
    carrier: Carrier,
    morph_target: Option<usize>,
}

/// A node whose vertices are being given their terms.
struct MovingNode {
    index: usize,
    joints: Option<Vec<Joint>>,
    instances: Vec<DMat4>,
    /// What the terms are measured from. They are in single precision, which is finest near zero.
    origin: DVec3,
    handles: FxHashMap<HandleKey, usize>,
}

/// What a morph target adds to a vertex.
#[derive(Clone, Copy)]
struct MorphOffset {
    target: usize,
    offset: DVec3,
}

struct TermBuilder<'a> {
    store: &'a Store<'a>,
    binding: Binding,
    moves: Moves,
    /// Many morph targets may name the same data, so the file's size does not limit this.
    offsets_read: u64,
}

impl TermBuilder<'_> {
    /// Goes through the vertices in the order in which the soup got them.
    fn add_node(&mut self, shown: ShownMesh) -> Result<(), Fault> {
        let document = self.store.document;
        let mut node = MovingNode {
            index: shown.node,
            joints: skin::joints(self.store, &document.nodes[shown.node])?,
            instances: document.nodes[shown.node].instances(self.store)?,
            origin: DVec3::ZERO,
            handles: FxHashMap::default(),
        };
        let mut seen = FxHashSet::default();
        for primitive in document.meshes[shown.mesh].drawn_primitives() {
            let is_first = seen.is_empty();
            if !seen.insert(primitive.vertex_key()) {
                continue;
            }
            let reader = PrimitiveReader::new(self.store, primitive)?;
            let positions = reader.positions()?;
            if is_first {
                let (low, high) = bounds_of(positions.iter().copied());
                node.origin = low.midpoint(high);
            }
            self.add_vertices(&mut node, &reader, &positions)?;
        }
        Ok(())
    }

    fn add_vertices(
        &mut self,
        node: &mut MovingNode,
        reader: &PrimitiveReader,
        positions: &[DVec3],
    ) -> Result<(), Fault> {
        let offsets = self.morph_offsets(reader, positions.len(), node.instances.len())?;
        let influences = match node.joints {
            Some(_) => Influences::read(reader, positions.len())?,
            None => Influences::default(),
        };
        let mut carriers = Vec::new();
        let mut terms = Vec::new();
        for instance in 0..node.instances.len() {
            for (vertex, &position) in positions.iter().enumerate() {
                find_carriers(&influences, vertex, &mut carriers);
                for &(carrier, weight) in &carriers {
                    let mut key = HandleKey {
                        instance,
                        carrier,
                        morph_target: None,
                    };
                    let point = (position - node.origin).extend(1.0);
                    terms.push(Term::new(self.handle(node, key)?, weight * point));
                    for morph in &offsets[vertex] {
                        key.morph_target = Some(morph.target);
                        let offset = morph.offset.extend(0.0);
                        terms.push(Term::new(self.handle(node, key)?, weight * offset));
                    }
                }
                Terms::check_count((self.moves.terms.all().len() + terms.len()) as u64)?;
                terms.sort_by_key(|term| term.handle);
                self.moves.terms.push(terms.drain(..));
            }
        }
        Ok(())
    }

    /// The number of a handle, which is made the first time.
    fn handle(&mut self, node: &mut MovingNode, key: HandleKey) -> Result<usize, Fault> {
        if let Some(&number) = node.handles.get(&key) {
            return Ok(number);
        }
        let instance = node.instances[key.instance];
        let mut handle = Handle::fixed(DMat4::IDENTITY);
        match key.carrier {
            Carrier::OwnNode => {
                handle.node = Some(self.binding.nodes[node.index]);
                handle.inner = instance;
            }
            Carrier::Joint(joint) => {
                let joint = entry(node.joints.as_deref().unwrap_or_default(), joint, "joint")?;
                handle.outer = instance;
                handle.node = Some(self.binding.nodes[joint.node]);
                handle.inner = joint.inverse_bind;
            }
            Carrier::Nothing => handle.outer = instance,
        }
        handle.inner *= DMat4::from_translation(node.origin);
        let first_weight = self.binding.weights[node.index].start;
        handle.weight = key.morph_target.map(|target| first_weight + target);

        let number = self.moves.rig.handles.len();
        Fault::check_limit(number as u64 + 1, limits::HANDLES, "moving parts")?;
        self.moves.rig.handles.push(handle);
        node.handles.insert(key, number);
        Ok(number)
    }

    /// For each vertex, the morph targets that move it.
    fn morph_offsets(
        &mut self,
        reader: &PrimitiveReader,
        vertices: usize,
        instances: usize,
    ) -> Result<Vec<Vec<MorphOffset>>, Fault> {
        let mut of_vertices = vec![Vec::new(); vertices];
        for (target, attributes) in reader.primitive.targets.iter().enumerate() {
            let Some(&accessor) = attributes.get("POSITION") else {
                continue;
            };
            self.offsets_read += (vertices * instances.max(1)) as u64;
            Terms::check_count(self.offsets_read)?;
            let offsets = self.store.read::<3>(accessor, Some(vertices))?;
            for (of_vertex, offset) in of_vertices.iter_mut().zip(offsets) {
                let offset = DVec3::from(offset);
                if offset != DVec3::ZERO {
                    of_vertex.push(MorphOffset { target, offset });
                }
            }
        }
        Ok(of_vertices)
    }
}

/// Fills `carriers` with what carries a vertex, by weights that add up to 1.
fn find_carriers(influences: &Influences, vertex: usize, carriers: &mut Vec<(Carrier, f64)>) {
    carriers.clear();
    if influences.is_empty() {
        carriers.push((Carrier::OwnNode, 1.0));
        return;
    }
    let total: f64 = influences
        .of(vertex)
        .map(|influence| influence.weight)
        .sum();
    for influence in influences.of(vertex) {
        carriers.push((Carrier::Joint(influence.joint), influence.weight / total));
    }
    if carriers.is_empty() {
        carriers.push((Carrier::Nothing, 1.0));
    }
}
