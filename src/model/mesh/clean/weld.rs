//! Finds the vertices of open edges that are copies of one another.

use rustc_hash::FxHashMap;

use super::draft::{Draft, Merge};
use super::open::OpenVertices;

/// A vertex is welded over at most this share of its shortest open edge, so fine detail survives
/// in a large scene.
const SHARE_OF_EDGE: f64 = 0.05;

/// The radius of a vertex that is being merged away. No distance is within it.
const MERGED: f64 = -1.0;

/// Merges each vertex into the first one at exactly its position.
pub(super) fn identical(draft: &Draft, open: &OpenVertices) -> Vec<Merge> {
    let mut first_at = FxHashMap::default();
    let mut merges = Vec::new();
    for &vertex in &open.vertices {
        let key = (draft.path_key(vertex), open.group(vertex));
        let first = *first_at.entry(key).or_insert(vertex);
        if first != vertex {
            merges.push(Merge::of(first, vertex));
        }
    }
    merges
}

/// Merges each vertex into an earlier one that differs from it by rounding.
///
/// A vertex that is merged away takes no others, so a row of close vertices does not collapse into
/// one.
pub(super) fn nearby(draft: &Draft, open: &OpenVertices) -> Vec<Merge> {
    if open.vertices.is_empty() {
        return Vec::new();
    }
    let mut radii = weld_radii(draft, open);
    let mut tree = open.tree(draft);
    let mut merges = Vec::new();
    for &vertex in &open.vertices {
        let centre = draft.position(vertex);
        let radius = radii[vertex as usize];
        if radius == MERGED {
            continue;
        }
        tree.search([centre; 2], radius, |other, position| {
            if other > vertex
                && open.may_join(vertex, other)
                && centre.distance(position) <= radius.min(radii[other as usize])
                && draft.move_together(vertex, other)
            {
                radii[other as usize] = MERGED;
                merges.push(Merge::of(vertex, other));
            }
        });
    }
    merges
}

/// For each vertex of the draft, how far it may be moved.
fn weld_radii(draft: &Draft, open: &OpenVertices) -> Vec<f64> {
    let mut radii = vec![0.0; draft.positions.len()];
    for &vertex in &open.vertices {
        radii[vertex as usize] = draft.tolerance;
    }
    for &half_edge in &draft.links.open {
        let [start, end] = draft.segment(half_edge);
        let most = SHARE_OF_EDGE * start.distance(end);
        for vertex in draft.faces.ends(half_edge) {
            radii[vertex as usize] = most.min(radii[vertex as usize]);
        }
    }
    radii
}
