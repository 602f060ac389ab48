//! Gives every half-edge its flags.

use rayon::prelude::*;

use super::links::Links;
use crate::model::mesh::NO_TWIN;
use crate::model::mesh::edge_flags::{DIAGONAL, JUNCTION, LISTED, MATERIAL, TWISTED};
use crate::model::mesh::soup::Faces;

/// The flags, apart from marks. Unlinks the twins that still run the same way, as on a Möbius strip.
pub(super) fn assign(faces: &Faces, links: &mut Links) -> Vec<u8> {
    let is_plain = faces.is_plain();
    let is_diagonal = |half_edge: usize| faces.diagonals(half_edge / 3) >> (half_edge % 3) & 1 == 1;
    let flags_of = |(half_edge, &twin): (usize, &u32)| {
        let mut flags = if half_edge < twin as usize { LISTED } else { 0 };
        if !is_plain && twin != NO_TWIN {
            let twin = twin as usize;
            if is_diagonal(half_edge) && is_diagonal(twin) {
                flags |= DIAGONAL;
            }
            if faces.part(half_edge / 3) != faces.part(twin / 3) {
                flags |= MATERIAL;
            }
        }
        flags
    };
    let mut flags: Vec<u8> = links
        .twins
        .par_iter()
        .enumerate()
        .with_min_len(1 << 15)
        .map(flags_of)
        .collect();

    for &half_edge in &links.opposed {
        flags[half_edge as usize] |= TWISTED;
        links.twins[half_edge as usize] = NO_TWIN;
    }
    let edge_of = |half_edge: u32| crate::model::mesh::edge_key(faces.ends(half_edge));
    let part_of = |half_edge: u32| faces.part(half_edge as usize / 3);
    for edge in links.crowded.chunk_by(|&a, &b| edge_of(a) == edge_of(b)) {
        let is_border = edge
            .iter()
            .any(|&half_edge| part_of(half_edge) != part_of(edge[0]));
        for &half_edge in edge {
            flags[half_edge as usize] = if is_border {
                JUNCTION | MATERIAL
            } else {
                JUNCTION
            };
        }
    }
    flags
}
