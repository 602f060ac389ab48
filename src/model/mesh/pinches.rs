//! Vertices at which surfaces touch without sharing an edge.

use super::Mesh;
use super::edges::NO_TWIN;

impl Mesh {
    /// Vertices with more than one fan of faces, apart from those on irregular edges, in rising
    /// order.
    pub(crate) fn pinched_vertices(&self) -> Vec<u32> {
        let mut fans = vec![0u8; self.face_vertices];
        let mut seen = vec![false; self.twins.len()];
        // Open fans go first, each from its first face, so that one walk covers it.
        let all = 0..self.twins.len();
        let open = all
            .clone()
            .filter(|&half_edge| self.twins[half_edge] == NO_TWIN);
        for first in open.chain(all) {
            if seen[first] {
                continue;
            }
            let [hub, _] = self.ends(first);
            fans[hub as usize] = fans[hub as usize].saturating_add(1);
            let mut half_edge = first;
            while half_edge != NO_TWIN as usize && !seen[half_edge] {
                seen[half_edge] = true;
                let previous = half_edge - half_edge % 3 + (half_edge + 2) % 3;
                half_edge = self.twins[previous] as usize;
            }
        }
        for &[listed, _] in &self.partners {
            for vertex in self.ends(listed as usize) {
                fans[vertex as usize] = 1;
            }
        }
        (0..self.face_vertices as u32)
            .filter(|&vertex| fans[vertex as usize] > 1)
            .collect()
    }
}
