//! Gives every half-edge its flags.

use rayon::prelude::*;

use super::draft::Draft;
use crate::model::mesh::edges::edge_flags::{DIAGONAL, JUNCTION, LISTED, MATERIAL, TWISTED};
use crate::model::mesh::edges::{NO_TWIN, edge_key};
use crate::model::mesh::faces::Diagonals;

/// Half-edges that one task takes.
const GRAIN: usize = 1 << 15;

/// The flags, apart from marks. Unlinks the twins that still run the same way, as on a Möbius
/// strip.
pub(super) fn assign(draft: &mut Draft) -> Vec<u8> {
    let mut flags = regular_flags(draft);
    for &half_edge in &draft.links.opposed {
        flags[half_edge as usize] |= TWISTED;
        draft.links.twins[half_edge as usize] = NO_TWIN;
    }
    let key = |half_edge: u32| edge_key(draft.faces.ends(half_edge));
    for edge in draft.links.junctions.chunk_by(|&a, &b| key(a) == key(b)) {
        let mut edge_flags = JUNCTION;
        if edge.iter().any(|&other| is_border(draft, edge[0], other)) {
            edge_flags |= MATERIAL;
        }
        for &half_edge in edge {
            flags[half_edge as usize] = edge_flags;
        }
    }
    flags
}

/// The flags that are right for edges of one or two faces.
fn regular_flags(draft: &Draft) -> Vec<u8> {
    let faces = &draft.faces;
    let twins = &draft.links.twins;
    let listed = |(&twin, half_edge): (&u32, u32)| if half_edge < twin { LISTED } else { 0 };
    let mut flags: Vec<u8> = twins.iter().zip(0..).map(listed).collect();
    if faces.diagonals.uniform() != Some(Diagonals::NONE) {
        flag_twins(&mut flags, twins, DIAGONAL, |a, b| {
            faces.is_diagonal(a) && faces.is_diagonal(b)
        });
    }
    if draft.has_several_parts() {
        flag_twins(&mut flags, twins, MATERIAL, |a, b| is_border(draft, a, b));
    }
    flags
}

/// Adds `flag` to each half-edge that passes `test` with its twin.
fn flag_twins(flags: &mut [u8], twins: &[u32], flag: u8, test: impl Fn(u32, u32) -> bool + Sync) {
    let chunks = flags.par_chunks_mut(GRAIN).enumerate();
    chunks.for_each(|(chunk, flags)| {
        for (flags, half_edge) in flags.iter_mut().zip(chunk * GRAIN..) {
            let twin = twins[half_edge];
            if twin != NO_TWIN && test(half_edge as u32, twin) {
                *flags |= flag;
            }
        }
    });
}

/// Whether the faces of two half-edges differ in their object or their material.
fn is_border(draft: &Draft, a: u32, b: u32) -> bool {
    draft.part(a as usize / 3).region != draft.part(b as usize / 3).region
}
