//! Makes a mesh of a repaired draft: drops unused vertices and parts, and flags the edges.

use rayon::prelude::*;

use super::draft::{Draft, renumber};
use super::marks::{self, LineEnd};
use super::{flags, parts};
use crate::model::mesh::Mesh;

/// The new number of a vertex that no face uses.
const UNUSED: u32 = u32::MAX;

impl Draft {
    pub(super) fn into_mesh(mut self) -> Mesh {
        let flags = flags::assign(&mut self);
        let (sources, numbers) = self.number_used_vertices();
        let line_end = |source: u32| LineEnd {
            source,
            position: self.position(source),
            face_vertex: Some(numbers[source as usize]).filter(|&number| number != UNUSED),
        };
        let lines: Vec<_> = self.lines.iter().map(|line| line.map(line_end)).collect();

        let unmerged_vertices = self.positions.len() - self.merges.len();
        if sources.len() < self.positions.len() {
            renumber(self.faces.triangles.as_flattened_mut(), &numbers);
            self.positions = sources
                .par_iter()
                .map(|&source| self.position(source))
                .collect();
        }
        let mut mesh = Mesh {
            face_vertices: self.positions.len(),
            positions: self.positions,
            triangles: self.faces.triangles,
            twins: self.links.twins,
            flags,
            sources,
            facts: self.faces.facts,
            cameras: self.cameras,
            conventions: self.conventions,
            repairs: self.repairs,
            warnings: self.warnings,
            ..Mesh::empty()
        };
        if !self.links.junctions.is_empty() || !self.links.opposed.is_empty() {
            mesh.list_irregular_edges();
        }
        marks::apply(&mut mesh, &lines, &self.line_parts, self.tolerance);
        parts::assign(&mut mesh, self.parts);
        mesh.repairs.unused_vertices = unmerged_vertices.saturating_sub(mesh.positions.len());
        mesh.repairs.welded_vertices += self.merges.len();
        mesh
    }

    /// The vertices that faces use, in rising order, and each vertex's place among those.
    fn number_used_vertices(&self) -> (Vec<u32>, Vec<u32>) {
        let mut numbers = vec![UNUSED; self.positions.len()];
        for &vertex in self.faces.triangles.as_flattened() {
            numbers[vertex as usize] = 0;
        }
        let mut used = Vec::new();
        for (vertex, number) in numbers.iter_mut().enumerate() {
            if *number != UNUSED {
                *number = used.len() as u32;
                used.push(vertex as u32);
            }
        }
        (used, numbers)
    }
}
