//! Finds the hairline cracks that CAD exports have where two patches divide one curve differently.
//!
//! Such a crack is far wider than rounding, so it is known by its shape: it opens at one shared
//! vertex, closes at another, and is much narrower than the faces beside it. A slot with square
//! ends, or a gap between two parts, is not.

use glam::DVec3;
use rustc_hash::FxHashSet;

use super::draft::{Draft, Merge};
use super::open::{OpenEdge, OpenEdges};
use super::split::Split;
use crate::model::mesh::edges::NO_TWIN;

/// The widest crack, as a share of the model's diagonal. That is under a pixel of a usual picture.
const SHARE_OF_MODEL: f64 = 1e-3;

/// The widest crack, as a share of the length of an edge beside it.
const SHARE_OF_EDGE: f64 = 0.1;

/// The widest crack, as a share of the height of a face that is bent to close it. More could make
/// a crease.
const SHARE_OF_HEIGHT: f64 = 0.5;

/// Vertices on the two sides are merged if they are within this many widths of the crack. A split
/// so near the end of an edge would leave a stub that points across the crack.
const MERGED_WITHIN_WIDTHS: f64 = 4.0;

/// The longest blunt tip, in tolerances.
const TIP_TOLERANCES: f64 = 4.0;

/// The longest blunt tip, as a share of the side of its face that leads to it.
const TIP_SHARE_OF_SIDE: f64 = 0.01;

/// What closes some cracks.
#[derive(Default)]
pub(super) struct Closure {
    pub splits: Vec<Split>,
    pub merges: Vec<Merge>,
}

pub(super) fn find(draft: &Draft) -> Closure {
    let mut walker = Walker {
        draft,
        open: OpenEdges::new(draft),
        passed: FxHashSet::default(),
    };
    let mut all = Closure::default();
    for &half_edge in &draft.links.open {
        for edge in OpenEdge::both_ways(draft, half_edge) {
            if let Some(closure) = walker.follow(edge) {
                all.splits.extend(closure.splits);
                all.merges.extend(closure.merges);
            }
        }
    }
    drop_chained(&mut all.merges);
    all
}

/// Merges the ends of open edges that are hardly longer than rounding, in faces that are far
/// longer. That brings the crack that starts there to a point.
pub(super) fn blunt_tips(draft: &Draft) -> Vec<Merge> {
    let mut merges = Vec::new();
    for &half_edge in &draft.links.open {
        let [start, end] = draft.faces.ends(half_edge);
        if is_blunt_tip(draft, half_edge as usize) && draft.move_together(start, end) {
            merges.push(Merge::of(start, end));
        }
    }
    drop_chained(&mut merges);
    merges
}

fn is_blunt_tip(draft: &Draft, half_edge: usize) -> bool {
    let face = half_edge / 3;
    let corners = draft.corners(face);
    let [start, end, apex] = [0, 1, 2].map(|step| corners[(half_edge + step) % 3]);
    let longest = (TIP_TOLERANCES * draft.tolerance).min(TIP_SHARE_OF_SIDE * start.distance(apex));
    // The end of a thin ribbon has a second open edge.
    let twins = &draft.links.twins[3 * face..][..3];
    let open_sides = twins.iter().filter(|&&twin| twin == NO_TWIN).count();
    start.distance(end) < longest && open_sides == 1
}

/// Keeps one merge for each vertex, so that none is merged into a vertex that is merged away
/// itself.
fn drop_chained(merges: &mut Vec<Merge>) {
    let mut touched = FxHashSet::default();
    merges.retain(|merge| {
        let from_is_new = touched.insert(merge.from);
        let into_is_new = touched.insert(merge.into);
        from_is_new && into_is_new
    });
}

/// Walks along both sides of cracks.
struct Walker<'a> {
    draft: &'a Draft,
    open: OpenEdges,
    /// Half-edges that a walk has passed. None is passed twice, which keeps the work linear.
    passed: FxHashSet<u32>,
}

impl Walker<'_> {
    /// What closes the crack that opens at the start of `first`, if its two sides meet again.
    fn follow(&mut self, first: OpenEdge) -> Option<Closure> {
        if self.passed.contains(&first.half_edge) {
            return None;
        }
        let draft = self.draft;
        let mut closure = Closure::default();
        // The present edge of each side. The near one ends first, and its end is joined to the far.
        let mut near = first;
        let mut far = self.onward(first.from, first)?;
        let mut reached = draft.position(first.from);
        while near.to != far.to {
            let distance_to = |vertex: u32| reached.distance(draft.position(vertex));
            if distance_to(near.to) > distance_to(far.to) {
                std::mem::swap(&mut near, &mut far);
            }
            reached = draft.position(near.to);
            let (along, width) = nearest_on_segment(reached, draft.segment(far.half_edge));
            let widest = self.widest_beside(far);
            let far_face = draft.faces.triangles[far.half_edge as usize / 3];
            if width > widest || far_face.contains(&near.to) {
                return None;
            }
            self.passed.insert(near.half_edge);
            let to_far_end = reached.distance(draft.position(far.to));
            if to_far_end <= (MERGED_WITHIN_WIDTHS * width).min(widest) {
                closure.merges.push(Merge::of(near.to, far.to));
                self.passed.insert(far.half_edge);
                far = self.onward(far.to, far)?;
            } else {
                closure.splits.push(Split {
                    half_edge: far.half_edge,
                    along,
                    vertex: near.to,
                });
            }
            near = self.onward(near.to, far)?;
        }
        self.passed.extend([near.half_edge, far.half_edge]);
        Some(closure)
    }

    /// The unpassed open edge from `vertex`, other than `guide`, that points most nearly its way.
    fn onward(&self, vertex: u32, guide: OpenEdge) -> Option<OpenEdge> {
        let direction = self.span(guide);
        let alignment = |edge: &OpenEdge| self.span(*edge).normalize().dot(direction);
        let is_free = |edge: &OpenEdge| {
            edge.half_edge != guide.half_edge && !self.passed.contains(&edge.half_edge)
        };
        let free = self.open.leaving(vertex).filter(is_free);
        let best = free.max_by(|a, b| alignment(a).total_cmp(&alignment(b)))?;
        (alignment(&best) > 0.0).then_some(best)
    }

    fn span(&self, edge: OpenEdge) -> DVec3 {
        self.draft.position(edge.to) - self.draft.position(edge.from)
    }

    /// The widest crack that the face of `edge` may be bent to close.
    fn widest_beside(&self, edge: OpenEdge) -> f64 {
        let [a, b, c] = self.draft.corners(edge.half_edge as usize / 3);
        let length = self.span(edge).length();
        let height = (b - a).cross(c - a).length() / length;
        (SHARE_OF_MODEL * self.draft.size)
            .min(SHARE_OF_EDGE * length)
            .min(SHARE_OF_HEIGHT * height)
    }
}

/// How far along a segment its nearest point to `point` is, from 0 to 1, and the distance to that.
fn nearest_on_segment(point: DVec3, [start, end]: [DVec3; 2]) -> (f64, f64) {
    let along = (point - start).dot(end - start) / start.distance_squared(end);
    let along = along.clamp(0.0, 1.0);
    (along, point.distance(start.lerp(end, along)))
}
