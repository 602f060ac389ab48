//! Edges that twins cannot describe: junctions of three or more faces, and the seam of a one-sided
//! surface.

use super::Mesh;
use super::edges::edge_flags::{JUNCTION, LISTED, TWISTED};
use super::edges::edge_key;

/// The faces of a junction among which its listed pair is chosen.
const FACES_COMPARED: usize = 8;

impl Mesh {
    /// The half-edges of irregular edges, sorted so that those of one edge are together.
    pub(super) fn irregular_half_edges(&self) -> Vec<u32> {
        let mut half_edges: Vec<u32> = (0..self.flags.len() as u32)
            .filter(|&half_edge| self.flags[half_edge as usize] & (JUNCTION | TWISTED) != 0)
            .collect();
        half_edges.sort_by_cached_key(|&half_edge| self.key_of(half_edge));
        half_edges
    }

    pub(super) fn are_on_one_edge(&self, a: u32, b: u32) -> bool {
        self.key_of(a) == self.key_of(b)
    }

    fn key_of(&self, half_edge: u32) -> [u32; 2] {
        edge_key(self.ends(half_edge as usize))
    }

    /// Lists each irregular edge once, between the two of its faces that make the sharpest wedge.
    /// That pair is a contour from the most directions.
    pub(super) fn list_irregular_edges(&mut self) {
        let half_edges = self.irregular_half_edges();
        self.partners = half_edges
            .chunk_by(|&a, &b| self.are_on_one_edge(a, b))
            .filter_map(|edge| self.sharpest_wedge(edge))
            .collect();
        self.partners.sort_unstable();
        for half_edge in half_edges {
            self.flags[half_edge as usize] &= !LISTED;
        }
        for &[listed, _] in &self.partners {
            self.flags[listed as usize] |= LISTED;
        }
    }

    /// Of the half-edges of one edge, the two whose faces are nearest to lying on each other.
    fn sharpest_wedge(&self, edge: &[u32]) -> Option<[u32; 2]> {
        let [start, end] = self
            .key_of(edge[0])
            .map(|vertex| self.positions[vertex as usize]);
        let normal = |half_edge: u32| {
            let apex = self.positions[self.apex(half_edge as usize) as usize];
            (end - start).cross(apex - start).normalize_or_zero()
        };
        let sharpness = |[a, b]: [u32; 2]| normal(a).dot(normal(b));
        let count = edge.len().min(FACES_COMPARED);
        let pairs = (1..count).flat_map(|j| (0..j).map(move |i| [edge[i], edge[j]]));
        pairs.max_by(|&p, &q| sharpness(p).total_cmp(&sharpness(q)))
    }

    /// The half-edge of the second face of a listed irregular edge.
    pub(super) fn partner(&self, half_edge: usize) -> Option<usize> {
        let found = self
            .partners
            .binary_search_by_key(&half_edge, |&[listed, _]| listed as usize);
        let [_, partner] = self.partners[found.ok()?];
        Some(partner as usize)
    }
}
