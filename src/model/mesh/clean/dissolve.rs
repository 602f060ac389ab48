//! Takes slivers out of a surface without ever opening it.
//!
//! A needle's short edge is collapsed. A cap's long edge is flipped, which divides the face beyond
//! it. A sliver for which either would make a junction stays.

use rustc_hash::{FxHashMap, FxHashSet};

use super::draft::{Draft, Merge};
use super::guard::Care;
use super::slivers;
use super::split::Split;
use crate::model::mesh::edges::NO_TWIN;

/// Slivers side by side are dissolved one after another.
const MOST_ROUNDS: usize = 64;

/// The longest edge that is collapsed, in tolerances and as a share of its face's longest.
const COLLAPSED_TOLERANCES: f64 = 4.0;
const COLLAPSED_SHARE: f64 = 0.05;

/// Dissolves the slivers of the pieces that are repaired with [`Care::Gentle`].
pub(super) fn slivers(draft: &mut Draft) {
    if draft.cautions.iter().all(|it| it.care != Care::Gentle) {
        return;
    }
    for _ in 0..MOST_ROUNDS {
        let Round {
            merges,
            splits,
            dropped,
            ..
        } = Round::plan(draft);
        if !merges.is_empty() {
            draft.merge(&merges);
            continue;
        }
        if dropped.is_empty() {
            return;
        }
        // Emptied in place, since the splits name half-edges by number.
        for face in dropped {
            let triangle = &mut draft.faces.triangles[face as usize];
            *triangle = [triangle[0]; 3];
        }
        if splits.is_empty() {
            draft.connect();
        }
        draft.split(splits);
    }
}

/// Changes that do not touch one another.
#[derive(Default)]
struct Round {
    merges: Vec<Merge>,
    splits: Vec<Split>,
    dropped: Vec<u32>,
    /// In rising order.
    slivers: Vec<u32>,
    /// Of each vertex of a sliver.
    neighbours: FxHashMap<u32, FxHashSet<u32>>,
    touched: FxHashSet<u32>,
}

impl Round {
    fn plan(draft: &Draft) -> Self {
        let mut slivers = slivers::find(draft);
        slivers.retain(|&face| draft.caution_of_face(face).care == Care::Gentle);
        let mut round = Self {
            neighbours: neighbours(draft, &slivers),
            slivers: slivers.clone(),
            ..Self::default()
        };
        for face in slivers {
            let mut sides = [0, 1, 2].map(|side| 3 * face + side);
            sides.sort_by(|&a, &b| length(draft, a).total_cmp(&length(draft, b)));
            let [shortest, _, longest] = sides;
            let most = (COLLAPSED_TOLERANCES * draft.tolerance)
                .min(COLLAPSED_SHARE * length(draft, longest));
            if length(draft, shortest) <= most {
                round.collapse(draft, shortest);
            } else {
                round.flip(draft, longest);
            }
        }
        round
    }

    fn collapse(&mut self, draft: &Draft, half_edge: u32) {
        let [a, b] = draft.faces.ends(half_edge);
        let faces_on_edge = match draft.links.twins[half_edge as usize] {
            NO_TWIN => 1,
            _ => 2,
        };
        // Any further neighbour of both ends would be left with a junction.
        let shared = self.neighbours[&a].intersection(&self.neighbours[&b]);
        let mut changed: Vec<u32> = shared.copied().collect();
        if changed.len() > faces_on_edge || !draft.move_together(a, b) {
            return;
        }
        changed.extend(&self.neighbours[&a.max(b)]);
        changed.extend([a, b]);
        if self.claim(&changed) {
            self.merges.push(Merge::of(a, b));
        }
    }

    fn flip(&mut self, draft: &Draft, half_edge: u32) {
        let twin = draft.links.twins[half_edge as usize];
        if twin == NO_TWIN {
            return;
        }
        let ends = draft.faces.ends(twin);
        let apex = draft.faces.apex(half_edge);
        let far_apex = draft.faces.apex(twin);
        let [start, end] = draft.segment(twin);
        let at_apex = draft.position(apex);
        let along = (at_apex - start).dot(end - start) / start.distance_squared(end);
        // Between two slivers the edges must get shorter, or they could be flipped for ever.
        let makes_progress = self.slivers.binary_search(&(twin / 3)).is_err()
            || at_apex.distance(draft.position(far_apex)) < start.distance(end);
        if !makes_progress
            || self.neighbours[&apex].contains(&far_apex)
            || !draft.stays_on_edge(apex, ends, along)
            || !self.claim(&[ends[0], ends[1], apex, far_apex])
        {
            return;
        }
        self.dropped.push(half_edge / 3);
        if apex == far_apex {
            // The two are one sliver, seen from each side.
            self.dropped.push(twin / 3);
        } else {
            self.splits.push(Split {
                half_edge: twin,
                along,
                vertex: apex,
            });
        }
    }

    /// Reserves `vertices` for one change, if no other has any of them.
    fn claim(&mut self, vertices: &[u32]) -> bool {
        if vertices.iter().any(|vertex| self.touched.contains(vertex)) {
            return false;
        }
        self.touched.extend(vertices);
        true
    }
}

fn length(draft: &Draft, half_edge: u32) -> f64 {
    let [start, end] = draft.segment(half_edge);
    start.distance(end)
}

/// For each vertex of `faces`, those that it shares an edge with.
fn neighbours(draft: &Draft, faces: &[u32]) -> FxHashMap<u32, FxHashSet<u32>> {
    let mut neighbours = FxHashMap::default();
    for &face in faces {
        for vertex in draft.faces.triangles[face as usize] {
            neighbours.insert(vertex, FxHashSet::default());
        }
    }
    for &[a, b, c] in &draft.faces.triangles {
        for (vertex, others) in [(a, [b, c]), (b, [c, a]), (c, [a, b])] {
            if let Some(ring) = neighbours.get_mut(&vertex) {
                ring.extend(others);
            }
        }
    }
    neighbours
}
