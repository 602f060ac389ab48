//! Edges that twins cannot describe: junctions of three or more faces, and the seam of a one-sided surface.

use super::edge_flags::{JUNCTION, LISTED, TWISTED};
use super::{Mesh, edge_key};

/// The faces of a junction among which its listed pair is chosen.
const FACES_COMPARED: usize = 8;

impl Mesh {
    /// The half-edges of irregular edges, each after its edge's key, sorted.
    pub(super) fn irregular_half_edges(&self) -> Vec<([u32; 2], u32)> {
        let flagged = self
            .flags
            .iter()
            .enumerate()
            .filter(|(_, flags)| *flags & (JUNCTION | TWISTED) != 0);
        let mut found: Vec<_> = flagged
            .map(|(half_edge, _)| (edge_key(self.ends(half_edge)), half_edge as u32))
            .collect();
        found.sort_unstable();
        found
    }

    /// Lists each irregular edge once, between the two of its faces that make the sharpest wedge. That pair is a
    /// contour from the most directions.
    pub(super) fn list_irregular_edges(&mut self) {
        self.partners.clear();
        for edge in self.irregular_half_edges().chunk_by(|a, b| a.0 == b.0) {
            let [start, end] = edge[0].0.map(|vertex| self.positions[vertex as usize]);
            let normal = |half_edge: u32| {
                let apex = self.positions[self.corner(half_edge as usize, 2) as usize];
                (end - start).cross(apex - start).normalize_or_zero()
            };
            let faces = &edge[..edge.len().min(FACES_COMPARED)];
            let pairs =
                (1..faces.len()).flat_map(|j| (0..j).map(move |i| [faces[i].1, faces[j].1]));
            let sharpness = |[a, b]: [u32; 2]| normal(a).dot(normal(b));
            let sharpest = pairs.max_by(|&p, &q| sharpness(p).total_cmp(&sharpness(q)));
            for &(_, half_edge) in edge {
                self.flags[half_edge as usize] &= !LISTED;
            }
            if let Some(pair) = sharpest {
                self.flags[pair[0] as usize] |= LISTED;
                self.partners.push(pair);
            }
        }
        self.partners.sort_unstable();
    }

    /// The half-edge of the second face of a listed irregular edge.
    pub(super) fn partner(&self, half_edge: usize) -> Option<usize> {
        let at = self
            .partners
            .binary_search_by_key(&half_edge, |pair| pair[0] as usize)
            .ok()?;
        Some(self.partners[at][1] as usize)
    }
}
