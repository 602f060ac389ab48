//! Nodes, skins and blend shapes, as the handles of a rig and the terms of the soup's vertices.

use glam::DMat4;
use rustc_hash::FxHashMap;
use ufbx::Scene;

use super::deformers::Deformers;
use super::scene::ShownMesh;
use super::{Memory, clips, convert};
use crate::base::limits;
use crate::model::animation::{Handle, Local, Moves, Node, Rig, unit_rotation};
use crate::model::bounds::bounds_of;
use crate::model::fault::Fault;
use crate::model::mesh::{Term, Terms};

/// `None` if the file has no animation.
pub(super) fn read(
    scene: &Scene,
    shown: &[ShownMesh],
    memory: Memory,
) -> Result<Option<Moves>, Fault> {
    let clips = clips::read(scene, memory)?;
    if clips.is_empty() {
        return Ok(None);
    }
    let mut moves = Moves {
        rig: rig(scene)?,
        terms: Terms::default(),
        clips,
    };
    for &shown in shown {
        add_terms(shown, &mut moves)?;
    }
    Ok(Some(moves))
}

/// With no handles yet.
fn rig(scene: &Scene) -> Result<Rig, Fault> {
    let mut rig = Rig::default();
    for node in &scene.nodes {
        let parent = node.parent.as_ref().map(|it| it.element.typed_id as usize);
        if parent.is_some_and(|parent| parent >= rig.nodes.len()) {
            return Err(Fault::new("a node comes before its parent"));
        }
        rig.nodes.push(Node {
            parent,
            matrix: None,
        });
        let local = &node.local_transform;
        rig.rest.locals.push(Local {
            translation: convert::vector(local.translation),
            rotation: unit_rotation(convert::quaternion(local.rotation)),
            scale: convert::vector(local.scale),
        });
    }
    rig.rest.weights = scene.blend_channels.iter().map(|it| it.weight).collect();
    Ok(rig)
}

fn add_terms(shown: ShownMesh, moves: &mut Moves) -> Result<(), Fault> {
    let deformers = Deformers::of(shown);
    let positions = shown.mesh.vertices.iter().copied().map(convert::vector);
    // Terms are in single precision, which is finest near zero.
    let (low, high) = bounds_of(positions.clone());
    let origin = low.midpoint(high);

    let handles = &mut moves.rig.handles;
    let mut numbers = FxHashMap::default();
    let mut handle = |carrier: usize, channel: Option<usize>| {
        *numbers.entry((carrier, channel)).or_insert_with(|| {
            let carrier = &deformers.carriers[carrier];
            handles.push(Handle {
                node: Some(carrier.node.element.typed_id as usize),
                weight: channel,
                ..Handle::fixed(carrier.geometry_to_node * DMat4::from_translation(origin))
            });
            handles.len() - 1
        })
    };
    let mut influences = Vec::new();
    let mut terms = Vec::new();
    for (vertex, position) in positions.enumerate() {
        deformers.find_influences(vertex, &mut influences);
        let offsets = deformers.offsets(vertex);
        let count = influences.len() as u64 * (1 + offsets.len() as u64);
        Terms::check_count(moves.terms.all().len() as u64 + count)?;
        for influence in &influences {
            let point = (position - origin).extend(1.0);
            terms.push(Term::new(
                handle(influence.carrier, None),
                influence.weight * point,
            ));
            for morph in offsets {
                let handle = handle(
                    influence.carrier,
                    Some(morph.channel.element.typed_id as usize),
                );
                terms.push(Term::new(
                    handle,
                    influence.weight * morph.offset.extend(0.0),
                ));
            }
        }
        terms.sort_by_key(|term| term.handle);
        let last_handle = terms.last().map_or(0, |term| term.handle);
        Fault::check_limit(u64::from(last_handle) + 1, limits::HANDLES, "moving parts")?;
        moves.terms.push(terms.drain(..));
    }
    Ok(())
}
