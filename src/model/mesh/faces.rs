//! The triangles of a soup, with what the file says of each.

use super::attribute::{Attribute, remove_at};
use super::facts::{FactTable, Facts};

/// Which sides of a triangle lie inside the polygon that it was cut from. Side `c` starts at
/// corner `c`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Diagonals(u8);

impl Diagonals {
    pub const NONE: Self = Self(0);
    /// Those of the triangles `a b c` and `a c d` of a quad.
    pub const OF_QUAD: [Self; 2] = [
        Self::new([false, false, true]),
        Self::new([true, false, false]),
    ];

    pub const fn new([first, second, third]: [bool; 3]) -> Self {
        Self(first as u8 | (second as u8) << 1 | (third as u8) << 2)
    }

    pub fn has(self, side: usize) -> bool {
        self.0 >> side & 1 == 1
    }
}

/// One triangle with all that is known of it.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Face {
    pub vertices: [u32; 3],
    pub diagonals: Diagonals,
    pub facts: Facts,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Faces {
    pub triangles: Vec<[u32; 3]>,
    pub(super) diagonals: Attribute<Diagonals>,
    pub(super) facts: FactTable,
}

impl Faces {
    pub fn from_triangles(triangles: Vec<[u32; 3]>) -> Self {
        Self {
            triangles,
            ..Self::default()
        }
    }

    pub fn len(&self) -> usize {
        self.triangles.len()
    }

    pub(super) fn get(&self, face: usize) -> Face {
        Face {
            vertices: self.triangles[face],
            diagonals: self.diagonals.get(face),
            facts: self.facts.get(face),
        }
    }

    #[inline]
    pub(super) fn push(&mut self, face: Face) {
        let index = self.len();
        self.diagonals.push(index, face.diagonals);
        self.facts.push(index, face.facts);
        self.triangles.push(face.vertices);
    }

    /// Adds a triangle of a generated surface.
    pub fn push_triangle(&mut self, vertices: [u32; 3]) {
        self.push_generated(vertices, Diagonals::NONE);
    }

    /// Adds a quad of a generated surface, cut from its first corner.
    pub fn push_quad(&mut self, [a, b, c, d]: [u32; 4]) {
        self.push_generated([a, b, c], Diagonals::OF_QUAD[0]);
        self.push_generated([a, c, d], Diagonals::OF_QUAD[1]);
    }

    /// A generated surface has the default facts throughout, so none need be stored.
    fn push_generated(&mut self, vertices: [u32; 3], diagonals: Diagonals) {
        self.diagonals.push(self.len(), diagonals);
        self.triangles.push(vertices);
    }

    /// The vertices at the start and end of a half-edge.
    pub fn ends(&self, half_edge: u32) -> [u32; 2] {
        let triangle = self.triangles[half_edge as usize / 3];
        let corner = half_edge as usize % 3;
        [triangle[corner], triangle[(corner + 1) % 3]]
    }

    /// The corner of its face that a half-edge does not touch.
    pub(super) fn apex(&self, half_edge: u32) -> u32 {
        self.triangles[half_edge as usize / 3][(half_edge as usize + 2) % 3]
    }

    /// Whether a half-edge lies inside the polygon that its face was cut from.
    pub fn is_diagonal(&self, half_edge: u32) -> bool {
        let half_edge = half_edge as usize;
        self.diagonals.get(half_edge / 3).has(half_edge % 3)
    }

    /// Reverses a face, which exchanges its corners 1 and 2 and its sides 0 and 2.
    pub(super) fn flip(&mut self, face: usize) {
        self.triangles[face].swap(1, 2);
        let diagonals = self.diagonals.get(face);
        let mirrored = Diagonals::new([2, 1, 0].map(|side| diagonals.has(side)));
        self.diagonals.set(face, mirrored);
        let [a, b, c] = self.facts.normals.get(face);
        self.facts.normals.set(face, [a, c, b]);
    }

    /// Drops `faces`, which are in rising order.
    pub(super) fn remove(&mut self, faces: &[u32]) {
        remove_at(&mut self.triangles, faces);
        self.diagonals.remove(faces);
        self.facts.remove(faces);
    }
}
