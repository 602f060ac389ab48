//! Closes T-junctions, by splitting an open edge at the vertices of other open edges that run along it.

use super::weld::Rim;
use super::{Surface, slivers};
use crate::model::mesh::soup::{Faces, Part};

/// The open edges of a vertex that are tried. More than a few meet only in piles of loose faces.
const EDGES_TRIED: usize = 16;

/// A vertex that lies inside a half-edge.
pub(super) struct Split {
    pub half_edge: u32,
    /// From 0 at the start of the half-edge to 1 at its end.
    pub along: f64,
    pub vertex: u32,
}

/// Each open edge from both ends, as that end, the other end and the half-edge, sorted.
pub(super) struct OpenEdges(Vec<[u32; 3]>);

impl OpenEdges {
    pub fn new(surface: &Surface) -> Self {
        let both_ways = |&half_edge: &u32| {
            let [a, b] = surface.faces.ends(half_edge);
            [[a, b, half_edge], [b, a, half_edge]]
        };
        let mut edges: Vec<_> = surface.links.open.iter().flat_map(both_ways).collect();
        edges.sort_unstable();
        Self(edges)
    }

    /// The other end and the half-edge of the open edges of `vertex`.
    pub fn at(&self, vertex: u32) -> impl Iterator<Item = (u32, u32)> {
        let edges = self.0[self.0.partition_point(|edge| edge[0] < vertex)..]
            .iter()
            .take(EDGES_TRIED);
        edges
            .take_while(move |edge| edge[0] == vertex)
            .map(|edge| (edge[1], edge[2]))
    }
}

/// Every split, in order of half-edge and then along it.
pub(super) fn find(surface: &Surface, rim: &Rim) -> Vec<Split> {
    let position = |vertex: u32| surface.positions[vertex as usize];
    let open = OpenEdges::new(surface);
    let mut tree = rim.tree(surface);
    let mut splits = Vec::new();
    for &half_edge in &surface.links.open {
        let triangle = surface.faces.triangles[half_edge as usize / 3];
        let ends = surface.faces.ends(half_edge);
        let [start, end] = ends.map(position);
        let (span, length) = (end - start, start.distance(end));
        let radius = surface.tolerance.min(4.0 * slivers::CAP * length);
        let locate = |vertex: u32| {
            let along = (position(vertex) - start).dot(span) / (length * length);
            (along, (position(vertex) - start - along * span).length())
        };
        let runs_along = |neighbour: u32| {
            let (along, distance) = locate(neighbour);
            distance <= radius * (2.0 * along - 1.0).abs().max(1.0)
        };
        tree.search([start, end], radius, |vertex, _| {
            if triangle.contains(&vertex) || !rim.may_join(vertex, ends[0]) {
                return;
            }
            let (along, distance) = locate(vertex);
            let is_inside = along.min(1.0 - along) * length > radius && distance <= radius;
            // A corner that only touches the edge leaves no seam to close.
            if is_inside && open.at(vertex).any(|(neighbour, _)| runs_along(neighbour)) {
                splits.push(Split {
                    half_edge,
                    along,
                    vertex,
                });
            }
        });
        // A true seam splits one edge at each vertex. Many more mean a pile of overlapping faces.
        if splits.len() > 8 * rim.vertices.len() {
            return Vec::new();
        }
    }
    sort(&mut splits);
    splits
}

pub(super) fn sort(splits: &mut [Split]) {
    splits.sort_by(|a, b| {
        a.half_edge
            .cmp(&b.half_edge)
            .then(a.along.total_cmp(&b.along))
    });
}

/// The faces, with each one that has splits replaced by its pieces.
pub(super) fn split(faces: &Faces, mut splits: &[Split]) -> Faces {
    let mut pieces = Faces::default();
    for (face, &triangle) in faces.triangles.iter().enumerate() {
        let sides = [0, 1, 2].map(|corner| {
            let count = splits
                .iter()
                .take_while(|split| split.half_edge as usize == 3 * face + corner)
                .count();
            splits.split_off(..count).unwrap_or_default()
        });
        divide(
            triangle,
            sides,
            faces.diagonals(face),
            faces.part(face),
            &mut pieces,
        );
    }
    pieces
}

/// Cuts from the middle split of the most divided side to the opposite corner, and goes on in both halves.
fn divide(triangle: [u32; 3], sides: [&[Split]; 3], diagonals: u8, part: Part, pieces: &mut Faces) {
    let Some(first) = (0..3)
        .filter(|&side| !sides[side].is_empty())
        .max_by_key(|&side| sides[side].len())
    else {
        return pieces.push(triangle, diagonals, part);
    };
    let order = [first, (first + 1) % 3, (first + 2) % 3];
    let [a, b, c] = order.map(|corner| triangle[corner]);
    let [ab, bc, ca] = order.map(|side| sides[side]);
    let [ab_bit, bc_bit, ca_bit] = order.map(|side| diagonals >> side & 1);
    let middle = ab.len() / 2;
    let vertex = ab[middle].vertex;
    divide(
        [a, vertex, c],
        [&ab[..middle], &[], ca],
        ab_bit | 0b010 | ca_bit << 2,
        part,
        pieces,
    );
    divide(
        [vertex, b, c],
        [&ab[middle + 1..], bc, &[]],
        ab_bit | bc_bit << 1 | 0b100,
        part,
        pieces,
    );
}
