//! Finds triangles that lie across both halves of a flat quad.
//!
//! Some exporters write a quad `a b c d` as `a b c`, `b c d` and `c d a`. The second triangle adds
//! nothing to the surface, but its open edge would be drawn, and its other two hide the quad's.

use glam::DVec3;
use rustc_hash::{FxHashMap, FxHashSet};

use super::draft::Draft;
use super::duplicates::Repeat;
use crate::model::mesh::edges::{NO_TWIN, edge_key};

/// The faces of a junction that are tried. More meet only in piles of loose faces.
const FACES_TRIED: usize = 8;

/// A quad is flat if its diagonals pass within this share of the shorter one's length.
const FLATNESS: f64 = 1e-4;

/// In rising order, each with one of the two faces that cover it.
pub(super) fn find(draft: &Draft) -> Vec<Repeat> {
    let neighbours = Neighbours::new(draft);
    let mut involved = FxHashSet::default();
    let mut repeats = Vec::new();
    for &open in &draft.links.open {
        let face = open / 3;
        let Some([first, second]) = neighbours.covering(open) else {
            continue;
        };
        let faces = [face, first, second];
        if faces.iter().all(|face| !involved.contains(face)) {
            involved.extend(faces);
            repeats.push(Repeat {
                face,
                original: first,
            });
        }
    }
    repeats.sort_unstable_by_key(|repeat| repeat.face);
    repeats
}

struct Neighbours<'a> {
    draft: &'a Draft,
    /// The half-edges of each edge that has three or more.
    junctions: FxHashMap<[u32; 2], &'a [u32]>,
}

impl<'a> Neighbours<'a> {
    fn new(draft: &'a Draft) -> Self {
        let key = |half_edge: u32| edge_key(draft.faces.ends(half_edge));
        let edges = draft.links.junctions.chunk_by(|&a, &b| key(a) == key(b));
        Self {
            draft,
            junctions: edges.map(|edge| (key(edge[0]), edge)).collect(),
        }
    }

    /// The half-edges on the same edge, perhaps with `half_edge` itself.
    fn across(&self, half_edge: u32) -> &[u32] {
        let twin = &self.draft.links.twins[half_edge as usize];
        if *twin != NO_TWIN {
            return std::slice::from_ref(twin);
        }
        match self
            .junctions
            .get(&edge_key(self.draft.faces.ends(half_edge)))
        {
            Some(edge) => &edge[..edge.len().min(FACES_TRIED)],
            None => &[],
        }
    }

    /// The two halves of the quad whose other diagonal is `open`.
    fn covering(&self, open: u32) -> Option<[u32; 2]> {
        let faces = &self.draft.faces;
        let face = open / 3;
        let part = |face: u32| faces.facts.parts.get(face as usize);
        for &first in self.across(3 * face + (open + 1) % 3) {
            for &second in self.across(3 * face + (open + 2) % 3) {
                let halves = [first / 3, second / 3];
                let far_corner = faces.apex(first);
                let diagonal = [faces.apex(open), far_corner].map(|end| self.draft.position(end));
                if far_corner == faces.apex(second)
                    && halves.map(part) == [part(face); 2]
                    && cross(diagonal, self.draft.segment(open))
                {
                    return Some(halves);
                }
            }
        }
        None
    }
}

/// Whether two segments cross, away from their ends.
fn cross([a, c]: [DVec3; 2], [b, d]: [DVec3; 2]) -> bool {
    let Some(normal) = (c - a).cross(d - b).try_normalize() else {
        return false;
    };
    let margin = FLATNESS * a.distance(c).min(b.distance(d));
    let separates = |[start, end]: [DVec3; 2], points: [DVec3; 2]| {
        let sideways = normal.cross(end - start).normalize();
        let [one, other] = points.map(|point| (point - start).dot(sideways));
        one.min(other) < -margin && one.max(other) > margin
    };
    (b - a).dot(normal).abs() <= margin && separates([a, c], [b, d]) && separates([b, d], [a, c])
}
