//! Finds faces that repeat earlier ones, whichever way they are wound.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::draft::Draft;
use super::winding::Shells;
use crate::model::mesh::edges::NO_TWIN;

/// Equal for faces whose corners are always in the same places.
type FaceKey = [[u64; 3]; 3];

/// Faces on the same three vertices as an earlier face, in rising order.
pub(super) fn repeated_faces(draft: &Draft) -> Vec<u32> {
    // A repeated face either is on a junction or has the same neighbour across all of its edges.
    let links = &draft.links;
    let mut suspects: Vec<u32> = links
        .junctions
        .iter()
        .map(|half_edge| half_edge / 3)
        .collect();
    for (face, twins) in links.twins.chunks_exact(3).enumerate() {
        if twins[0] / 3 == twins[1] / 3 && twins[0] != NO_TWIN {
            suspects.push(face as u32);
        }
    }
    suspects.sort_unstable();
    suspects.dedup();
    let mut seen = FxHashSet::default();
    let mut repeats = Vec::new();
    for face in suspects {
        let mut vertices = draft.faces.triangles[face as usize];
        vertices.sort_unstable();
        if !seen.insert(vertices) {
            repeats.push(face);
        }
    }
    repeats
}

/// The faces of shells that lie exactly on an earlier shell, in rising order.
///
/// Closed copies have no open edge to be welded by. Only whole shells count, because two solids
/// that merely touch may well have a face in common.
pub(super) fn repeated_shells(draft: &Draft, shells: &Shells) -> Vec<u32> {
    let mut by_size: FxHashMap<usize, Vec<&[u32]>> = FxHashMap::default();
    for shell in shells.iter() {
        by_size.entry(shell.len()).or_default().push(shell);
    }
    let mut repeats = Vec::new();
    for alike in by_size.values().filter(|alike| alike.len() > 1) {
        let mut first_with_digest = FxHashMap::default();
        for &shell in alike {
            let first = *first_with_digest
                .entry(digest(draft, shell))
                .or_insert(shell);
            if first[0] != shell[0] && sorted_keys(draft, first) == sorted_keys(draft, shell) {
                repeats.extend_from_slice(shell);
            }
        }
    }
    repeats.sort_unstable();
    repeats
}

fn face_key(draft: &Draft, face: u32) -> FaceKey {
    let mut key = draft.faces.triangles[face as usize].map(|vertex| draft.path_key(vertex));
    key.sort_unstable();
    key
}

/// A hash that does not depend on the order of the faces.
fn digest(draft: &Draft, shell: &[u32]) -> u64 {
    let hashes = shell
        .iter()
        .map(|&face| FxBuildHasher.hash_one(face_key(draft, face)));
    hashes.fold(0, u64::wrapping_add)
}

fn sorted_keys(draft: &Draft, shell: &[u32]) -> Vec<FaceKey> {
    let mut keys: Vec<_> = shell.iter().map(|&face| face_key(draft, face)).collect();
    keys.sort_unstable();
    keys
}
