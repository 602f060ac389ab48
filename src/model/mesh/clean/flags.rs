//! Gives every half-edge its flags.

use rayon::prelude::*;

use super::draft::Draft;
use crate::model::mesh::edges::edge_flags::{DIAGONAL, JUNCTION, LISTED, MATERIAL, TWISTED};
use crate::model::mesh::edges::{NO_TWIN, edge_key};
use crate::model::mesh::faces::Diagonals;

/// Half-edges that one task takes at least.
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
    let has_diagonals = faces.diagonals.uniform() != Some(Diagonals::NONE);
    let has_borders = faces.labels.uniform().is_none();
    let flags_of = |(half_edge, &twin): (usize, &u32)| {
        let half_edge = half_edge as u32;
        let mut flags = if half_edge < twin { LISTED } else { 0 };
        if twin == NO_TWIN {
            return flags;
        }
        if has_diagonals && faces.is_diagonal(half_edge) && faces.is_diagonal(twin) {
            flags |= DIAGONAL;
        }
        if has_borders && is_border(draft, half_edge, twin) {
            flags |= MATERIAL;
        }
        flags
    };
    let twins = draft.links.twins.par_iter().enumerate();
    twins.with_min_len(GRAIN).map(flags_of).collect()
}

/// Whether the faces of two half-edges differ in their object or their material.
fn is_border(draft: &Draft, a: u32, b: u32) -> bool {
    let labels = &draft.faces.labels;
    labels.get(a as usize / 3) != labels.get(b as usize / 3)
}
