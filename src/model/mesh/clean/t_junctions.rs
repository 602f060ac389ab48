//! Finds T-junctions: vertices of open edges that lie inside another open edge, and run along it.

use glam::DVec3;

use super::draft::Draft;
use super::open::{OpenEdges, OpenVertices};
use super::slivers;
use super::split::Split;

/// A vertex may be this share of an edge's length from it, which closes what dropped caps opened.
const SHARE_OF_EDGE: f64 = 4.0 * slivers::CAP;

/// A true seam splits one edge at each vertex. More than this many mean a pile of overlapping
/// faces, which is left alone.
const MOST_SPLITS_PER_VERTEX: usize = 8;

pub(super) fn find(draft: &Draft, open: &OpenVertices) -> Vec<Split> {
    let open_edges = OpenEdges::new(draft);
    let mut tree = open.tree(draft);
    let mut splits = Vec::new();
    for &half_edge in &draft.links.open {
        let triangle = draft.faces.triangles[half_edge as usize / 3];
        let [first_vertex, _] = draft.faces.ends(half_edge);
        let segment = draft.segment(half_edge);
        let tube = Tube::new(segment, draft.tolerance);
        tree.search(segment, tube.radius, |vertex, position| {
            if triangle.contains(&vertex) || !open.may_join(vertex, first_vertex) {
                return;
            }
            let Some(along) = tube.place_inside(position) else {
                return;
            };
            // A corner that only touches the edge leaves no seam to close.
            let mut edges = open_edges.leaving(vertex);
            if edges.any(|edge| tube.is_in_line(draft.position(edge.to))) {
                splits.push(Split {
                    half_edge,
                    along,
                    vertex,
                });
            }
        });
        if splits.len() > MOST_SPLITS_PER_VERTEX * open.vertices.len() {
            return Vec::new();
        }
    }
    splits
}

/// The space round an edge in which a point counts as lying on it.
struct Tube {
    start: DVec3,
    span: DVec3,
    length: f64,
    radius: f64,
}

impl Tube {
    fn new([start, end]: [DVec3; 2], tolerance: f64) -> Self {
        let length = start.distance(end);
        Self {
            start,
            span: end - start,
            length,
            radius: tolerance.min(SHARE_OF_EDGE * length),
        }
    }

    /// How far along the edge a point is, from 0 to 1 between its ends, and how far from its line.
    fn project(&self, point: DVec3) -> (f64, f64) {
        let offset = point - self.start;
        let along = offset.dot(self.span) / (self.length * self.length);
        (along, (offset - along * self.span).length())
    }

    /// How far along the edge a point is, if it lies on the edge and at neither end.
    fn place_inside(&self, point: DVec3) -> Option<f64> {
        let (along, distance) = self.project(point);
        let to_nearer_end = along.min(1.0 - along) * self.length;
        (to_nearer_end > self.radius && distance <= self.radius).then_some(along)
    }

    /// Whether a point is on the edge's line, which is less sure the farther it is beyond the ends.
    fn is_in_line(&self, point: DVec3) -> bool {
        let (along, distance) = self.project(point);
        distance <= self.radius * (2.0 * along - 1.0).abs().max(1.0)
    }
}
