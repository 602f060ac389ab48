//! Finds faces that repeat earlier ones, whichever way they are wound.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::Surface;
use super::links::Links;
use super::winding::Shells;
use crate::model::mesh::NO_TWIN;
use crate::model::mesh::soup::Faces;

/// Faces on the same three vertices as an earlier face, in rising order.
pub(super) fn repeated_faces(faces: &Faces, links: &Links) -> Vec<u32> {
    // A repeated face either crowds one of its edges or has the same neighbour across all of them.
    let mut suspects: Vec<u32> = links
        .crowded
        .iter()
        .map(|half_edge| half_edge / 3)
        .collect();
    for (face, twins) in links.twins.as_chunks::<3>().0.iter().enumerate() {
        if twins[0] / 3 == twins[1] / 3 && twins[0] != NO_TWIN {
            suspects.push(face as u32);
        }
    }
    suspects.sort_unstable();
    suspects.dedup();
    let mut seen = FxHashSet::default();
    suspects.retain(|&face| {
        let mut vertices = faces.triangles[face as usize];
        vertices.sort_unstable();
        !seen.insert(vertices)
    });
    suspects
}

/// The faces of shells that lie exactly on an earlier shell, in rising order.
///
/// Closed copies have no open edge to be welded by. Only whole shells count, because two solids that merely touch may
/// well have a face in common.
pub(super) fn repeated_shells(surface: &Surface, shells: &Shells) -> Vec<u32> {
    let mut by_size: FxHashMap<usize, Vec<&[u32]>> = FxHashMap::default();
    for shell in shells.iter() {
        by_size.entry(shell.len()).or_default().push(shell);
    }
    let corners = |&face: &u32| {
        let mut keys = surface.faces.triangles[face as usize].map(|v| surface.path_key(v));
        keys.sort_unstable();
        keys
    };
    let sorted_corners = |shell: &[u32]| {
        let mut all: Vec<_> = shell.iter().map(corners).collect();
        all.sort_unstable();
        all
    };
    let mut repeats = Vec::new();
    for alike in by_size.values().filter(|alike| alike.len() > 1) {
        let mut first_with_digest = FxHashMap::default();
        for &shell in alike {
            let digest = shell
                .iter()
                .map(|face| FxBuildHasher.hash_one(corners(face)))
                .fold(0, u64::wrapping_add);
            let first = *first_with_digest.entry(digest).or_insert(shell);
            if first[0] != shell[0] && sorted_corners(first) == sorted_corners(shell) {
                repeats.extend_from_slice(shell);
            }
        }
    }
    repeats.sort_unstable();
    repeats
}
