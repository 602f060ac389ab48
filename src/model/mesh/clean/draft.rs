//! A mesh while it is being repaired.

use glam::DVec3;
use rayon::prelude::*;

use super::guard::{Caution, Checkpoint};
use super::links::Links;
use super::parts;
use crate::model::bounds::bounds_of;
use crate::model::mesh::attribute::Attribute;
use crate::model::mesh::camera::FileCamera;
use crate::model::mesh::conventions::Conventions;
use crate::model::mesh::faces::Faces;
use crate::model::mesh::normal::PackedNormal;
use crate::model::mesh::part::Part;
use crate::model::mesh::repairs::Repairs;
use crate::model::mesh::soup::Soup;

/// Rounding in a file is assumed to move a vertex by less than this share of the model's diagonal.
/// It covers six significant digits, and is far below any gap that a picture could show.
const ROUNDING: f64 = 4e-6;

/// Indices that one task renumbers at least.
const GRAIN: usize = 1 << 14;

/// Vertices keep the numbers that the soup gave them.
pub(super) struct Draft {
    pub positions: Vec<DVec3>,
    /// Empty once the corners of faces have them.
    pub vertex_normals: Vec<PackedNormal>,
    /// Empty unless the vertices move.
    pub drifts: Vec<[DVec3; 2]>,
    pub faces: Faces,
    /// Out of date from a change of `faces` until [`Self::relink`].
    pub links: Links,
    pub lines: Vec<[u32; 2]>,
    pub line_parts: Attribute<u32>,
    pub parts: Vec<Part>,
    /// The length of the diagonal of the box round all faces.
    pub size: f64,
    /// The farthest that rounding can have moved a vertex.
    pub tolerance: f64,
    /// As in the soup.
    pub is_generated: bool,
    pub repairs: Repairs,
    /// All that were made.
    pub merges: Vec<Merge>,
    /// For each vertex, what may be done round it. Empty if anything may.
    pub cautions: Vec<Caution>,
    /// The draft as it was before the first repair that could open an edge.
    pub unharmed: Option<Checkpoint>,
    pub cameras: Vec<FileCamera>,
    pub warnings: Vec<String>,
    pub conventions: Conventions,
}

/// The replacement of one vertex by another.
#[derive(Clone, Copy)]
pub(super) struct Merge {
    pub from: u32,
    pub into: u32,
}

impl Merge {
    /// Keeps the earlier of two vertices.
    pub fn of(a: u32, b: u32) -> Self {
        Self {
            from: a.max(b),
            into: a.min(b),
        }
    }
}

impl Draft {
    pub fn new(mut soup: Soup) -> Self {
        parts::name_after_input(&mut soup.parts, &soup.name);
        let (low, high) = bounds_of_faces(&soup);
        let size = low.distance(high);
        let magnitude = low.abs().max(high.abs()).max_element();
        let storage_error = f64::EPSILON * magnitude
            + f64::from(f32::EPSILON) * magnitude.min(soup.single_precision_range);
        let rounding = (ROUNDING * size)
            .max(2.0 * storage_error)
            .max(soup.quantisation);
        let tolerance = if soup.is_exact { 0.0 } else { rounding };
        Self {
            positions: soup.positions,
            vertex_normals: soup.vertex_normals,
            drifts: soup.drifts,
            faces: soup.faces,
            links: Links::default(),
            lines: soup.lines,
            line_parts: soup.line_parts,
            parts: soup.parts,
            size,
            tolerance,
            is_generated: soup.is_generated,
            repairs: soup.repairs,
            merges: Vec::new(),
            cautions: Vec::new(),
            unharmed: None,
            cameras: soup.cameras,
            warnings: soup.warnings,
            conventions: soup.conventions,
        }
    }

    pub fn relink(&mut self) {
        // The old links are freed before the new ones need their memory.
        self.links = Links::default();
        self.links = Links::new(&self.faces.triangles, self.positions.len());
    }

    #[inline]
    pub fn position(&self, vertex: u32) -> DVec3 {
        self.positions[vertex as usize]
    }

    /// The positions of a face's corners.
    #[inline]
    pub fn corners(&self, face: usize) -> [DVec3; 3] {
        let [a, b, c] = self.faces.triangles[face];
        [self.position(a), self.position(b), self.position(c)]
    }

    /// The positions of a half-edge's ends.
    pub fn segment(&self, half_edge: u32) -> [DVec3; 2] {
        self.faces
            .ends(half_edge)
            .map(|vertex| self.position(vertex))
    }

    pub fn part(&self, face: usize) -> &Part {
        &self.parts[self.faces.facts.parts.get(face) as usize]
    }

    pub fn has_several_parts(&self) -> bool {
        self.faces.facts.parts.uniform().is_none()
    }

    /// The object within which a face's seams are closed first.
    pub fn object(&self, face: usize) -> u32 {
        self.part(face).region.object
    }

    pub fn has_several_objects(&self) -> bool {
        self.has_several_parts()
            && (1..self.faces.len()).any(|face| self.object(face) != self.object(0))
    }
}

fn bounds_of_faces(soup: &Soup) -> (DVec3, DVec3) {
    let mut is_used = vec![false; soup.positions.len()];
    for &vertex in soup.faces.triangles.as_flattened() {
        is_used[vertex as usize] = true;
    }
    let used = (0..is_used.len()).filter(|&vertex| is_used[vertex]);
    bounds_of(used.map(|vertex| soup.positions[vertex]))
}

/// Replaces each vertex by its entry in `numbers`.
pub(super) fn renumber(vertices: &mut [u32], numbers: &[u32]) {
    vertices
        .par_iter_mut()
        .with_min_len(GRAIN)
        .for_each(|vertex| *vertex = numbers[*vertex as usize]);
}

/// A key that is equal for equal positions. Adding zero makes -0 and +0 the same.
pub(super) fn position_key(position: DVec3) -> [u64; 3] {
    (position + DVec3::ZERO).to_array().map(f64::to_bits)
}
