//! Nodes, skins and morph targets as a rig, with the terms of the soup's vertices.

use std::ops::Range;

use glam::{DMat4, DVec3};
use rustc_hash::{FxHashMap, FxHashSet};

use super::buffers::Store;
use super::nodes::Hierarchy;
use super::primitive::Reader;
use super::schema::{Document, entry};
use super::{clips, pose, vertex_key};
use crate::base::limits;
use crate::model::animation::{Handle, Local, Moves, Node, Rig, Target, unit_rotation};
use crate::model::mesh::{Fault, Term, Terms, bounds_of};

/// What each node of the file is in the rig.
pub(super) struct Binding {
    pub numbers: Vec<usize>,
    pub dials: Vec<Range<usize>>,
}

/// `None` if the file has no usable animation.
pub(super) fn read(
    store: &Store,
    hierarchy: &Hierarchy,
    warnings: &mut Vec<String>,
) -> Result<Option<Moves>, Fault> {
    let (mut rig, binding) = nodes(store.document, hierarchy)?;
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
    let mut builder = Builder {
        store,
        binding,
        moves: Moves {
            rig,
            terms: Terms::default(),
            clips,
        },
        offsets_read: 0,
    };
    for &node in &hierarchy.shown {
        if let Some(mesh) = store.document.nodes[node].mesh {
            builder
                .add_node(node, mesh)
                .map_err(|fault| fault.within(format_args!("mesh {mesh}")))?;
        }
    }
    Ok(Some(builder.moves))
}

/// The hierarchy is known to be made of trees.
fn nodes(document: &Document, hierarchy: &Hierarchy) -> Result<(Rig, Binding), Fault> {
    let count = document.nodes.len();
    let children: FxHashSet<usize> = document
        .nodes
        .iter()
        .flat_map(|node| node.children.iter().copied())
        .collect();
    let mut pending: Vec<_> = (0..count)
        .rev()
        .filter(|node| !children.contains(node))
        .map(|root| (root, None))
        .collect();
    let (mut rig, mut binding) = (
        Rig::default(),
        Binding {
            numbers: vec![0; count],
            dials: vec![0..0; count],
        },
    );
    while let Some((index, parent)) = pending.pop() {
        let (node, number) = (&document.nodes[index], rig.nodes.len());
        let matrix = node.matrix.as_ref().map(DMat4::from_cols_array);
        let (scale, turn, translation) = match matrix {
            Some(matrix) => matrix.to_scale_rotation_translation(),
            None => {
                let turn = unit_rotation(node.rotation.unwrap_or_default());
                (
                    node.scale.map_or(DVec3::ONE, DVec3::from),
                    turn,
                    node.translation.into(),
                )
            }
        };
        binding.numbers[index] = number;
        rig.nodes.push(Node { parent, matrix });
        rig.rest.locals.push(Local {
            translation,
            rotation: unit_rotation(turn.into()),
            scale,
        });
        pending.extend(
            node.children
                .iter()
                .rev()
                .map(|&child| (child, Some(number))),
        );
    }
    for &index in &hierarchy.shown {
        let node = &document.nodes[index];
        let Some(mesh) = node.mesh.map(|mesh| &document.meshes[mesh]) else {
            continue;
        };
        let targets = mesh
            .primitives
            .iter()
            .map(|primitive| primitive.targets.len())
            .max()
            .unwrap_or(0);
        let (weights, dials) = (
            node.weights.as_ref().unwrap_or(&mesh.weights),
            &mut rig.rest.dials,
        );
        Fault::check_limit(
            (dials.len() + targets) as u64,
            limits::HANDLES,
            "morph targets",
        )?;
        binding.dials[index] = dials.len()..dials.len() + targets;
        dials.extend((0..targets).map(|target| weights.get(target).copied().unwrap_or(0.0)));
    }
    Ok((rig, binding))
}

/// What carries a vertex.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Carrier {
    OwnNode,
    Joint(usize),
    /// A skinned vertex without weights stays where it is.
    Nothing,
}

struct Builder<'a> {
    store: &'a Store<'a>,
    binding: Binding,
    moves: Moves,
    offsets_read: u64,
}

impl Builder<'_> {
    /// Goes through the vertices in the order in which the soup got them.
    fn add_node(&mut self, index: usize, mesh: usize) -> Result<(), Fault> {
        let document = self.store.document;
        let node = &document.nodes[index];
        let skin = node
            .skin
            .map(|skin| entry(&document.skins, skin, "skin"))
            .transpose()?;
        let joints = skin
            .map(|skin| pose::joints(self.store, skin))
            .transpose()?;
        let instances = node.instances(self.store)?;
        let (mut known, mut handles, mut origin) =
            (FxHashSet::default(), FxHashMap::default(), None);
        let drawn = document.meshes[mesh]
            .primitives
            .iter()
            .filter(|primitive| primitive.is_drawn());
        for primitive in drawn.filter(|primitive| known.insert(vertex_key(primitive))) {
            let reader = Reader::new(self.store, primitive)?;
            let positions = reader.positions()?;
            // Terms are in single precision, which is finest near the origin.
            let (low, high) = bounds_of(positions.iter().copied());
            let origin = *origin.get_or_insert(low.midpoint(high));
            let offsets = self.offsets(&reader, positions.len(), instances.len())?;
            let sets = if joints.is_some() {
                reader.influences(positions.len())?
            } else {
                Vec::new()
            };
            for (copy, &instance) in instances.iter().enumerate() {
                let mut handle =
                    |carrier: Carrier, target: Option<usize>| -> Result<usize, Fault> {
                        if let Some(&handle) = handles.get(&(copy, carrier, target)) {
                            return Ok(handle);
                        }
                        let (outer, node, inner) = match carrier {
                            Carrier::OwnNode => (DMat4::IDENTITY, Some(index), instance),
                            Carrier::Nothing => (instance, None, DMat4::IDENTITY),
                            Carrier::Joint(joint) => {
                                let &(node, inverse_bind) =
                                    entry(joints.as_deref().unwrap_or_default(), joint, "joint")?;
                                (instance, Some(node), inverse_bind)
                            }
                        };
                        let all = &mut self.moves.rig.handles;
                        Fault::check_limit(all.len() as u64 + 1, limits::HANDLES, "moving parts")?;
                        all.push(Handle {
                            outer,
                            node: node.map(|node| self.binding.numbers[node]),
                            inner: inner * DMat4::from_translation(origin),
                            dial: target.map(|target| self.binding.dials[index].start + target),
                            chained: false,
                        });
                        handles.insert((copy, carrier, target), all.len() - 1);
                        Ok(all.len() - 1)
                    };
                let mut terms = Vec::new();
                for (vertex, &position) in positions.iter().enumerate() {
                    for (carrier, weight) in carriers(&sets, vertex) {
                        terms.push(Term::new(
                            handle(carrier, None)?,
                            weight * (position - origin).extend(1.0),
                        ));
                        for &(target, offset) in &offsets[vertex] {
                            terms.push(Term::new(
                                handle(carrier, Some(target))?,
                                weight * offset.extend(0.0),
                            ));
                        }
                    }
                    Terms::check_count((self.moves.terms.all().len() + terms.len()) as u64)?;
                    terms.sort_by_key(|term| term.handle);
                    self.moves.terms.push(terms.drain(..));
                }
            }
        }
        Ok(())
    }

    /// For each vertex, the morph targets that move it.
    fn offsets(
        &mut self,
        reader: &Reader,
        count: usize,
        copies: usize,
    ) -> Result<Vec<Vec<(usize, DVec3)>>, Fault> {
        let mut offsets = vec![Vec::new(); count];
        for (target, attributes) in reader.primitive.targets.iter().enumerate() {
            let Some(&accessor) = attributes.get("POSITION") else {
                continue;
            };
            self.offsets_read += (count * copies.max(1)) as u64;
            Terms::check_count(self.offsets_read)?;
            for (own, offset) in offsets
                .iter_mut()
                .zip(self.store.read::<3>(accessor, Some(count))?)
            {
                own.extend((offset != [0.0; 3]).then_some((target, offset.into())));
            }
        }
        Ok(offsets)
    }
}

/// With weights that add up to 1, which quantised ones do not quite.
fn carriers(sets: &[pose::Influences], vertex: usize) -> impl Iterator<Item = (Carrier, f64)> {
    let pairs = sets.iter().flat_map(move |set| set.of(vertex));
    let total: f64 = pairs.clone().map(|(_, weight)| weight).sum();
    let alone = (total == 0.0).then_some((
        if sets.is_empty() {
            Carrier::OwnNode
        } else {
            Carrier::Nothing
        },
        1.0,
    ));
    pairs
        .map(move |(joint, weight)| (Carrier::Joint(joint), weight / total))
        .chain(alone)
}
