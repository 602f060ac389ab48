//! The surface as hatching sees it: faces that know their neighbours, in patches that end at
//! creases, tangent edges and boundaries.

use glam::{Vec2, Vec3};
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use crate::base::disjoint_sets::DisjointSets;
use crate::device::kernels::NONE;
use crate::surface::Record;

/// Faces whose normals have a cosine below this are not neighbours.
const SHARPEST_FOLD: f32 = 0.1;

/// Half-edge `3 f + c` runs from corner `c` of face `f` to the next corner.
pub(super) struct Sheet {
    pub positions: Vec<Vec3>,
    pub triangles: Vec<[u32; 3]>,
    pub faces: Vec<Face>,
    /// For each half-edge, the one that runs the other way in the same patch, or `NONE`.
    pub twins: Vec<u32>,
    pub patches: Vec<Patch>,
    pub area: f32,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Face {
    /// Zero if the face has no area.
    pub normal: Vec3,
    /// Those of the weights of its second and third corner.
    pub gradients: [Vec3; 2],
    pub area: f32,
    pub patch: u32,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Patch {
    pub area: f32,
    pub perimeter: f32,
}

/// A point of the surface.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub face: u32,
    /// Of the face's corners.
    pub weights: Vec3,
}

pub(super) fn next_in_face(half_edge: usize) -> usize {
    half_edge - half_edge % 3 + (half_edge + 1) % 3
}

impl Face {
    fn new([a, b, c]: [Vec3; 3]) -> Self {
        let doubled_area = (b - a).cross(c - a);
        let Some(normal) = doubled_area.try_normalize() else {
            return Self::default();
        };
        let size = doubled_area.length();
        Self {
            normal,
            gradients: [(c - a).cross(normal) / size, normal.cross(b - a) / size],
            area: 0.5 * size,
            patch: 0,
        }
    }

    /// How the weights of its corners change over `offset`.
    pub fn change_of_weights(&self, offset: Vec3) -> Vec3 {
        let change = Vec2::from(self.gradients.map(|gradient| gradient.dot(offset)));
        Vec3::new(-change.element_sum(), change.x, change.y)
    }
}

impl Patch {
    /// That of a strip with its area and perimeter.
    pub fn width(&self) -> f32 {
        (2.0 * self.area / self.perimeter).min(self.area.sqrt())
    }
}

impl Sheet {
    /// The records are already split at creases. `tangent_edges` are pairs of joints, the lower
    /// first.
    pub fn new(
        records: &[Record],
        triangles: Vec<[u32; 3]>,
        tangent_edges: &FxHashSet<[u32; 2]>,
    ) -> Self {
        let positions: Vec<Vec3> = records.iter().map(|it| Vec3::from_slice(it)).collect();
        let face = |corners: &[u32; 3]| Face::new(corners.map(|it| positions[it as usize]));
        let mut sheet = Self {
            faces: triangles.par_iter().map(face).collect(),
            twins: vec![NONE; 3 * triangles.len()],
            positions,
            triangles,
            patches: Vec::new(),
            area: 0.0,
        };
        sheet.pair_half_edges(|ends| {
            let [a, b] = ends.map(|record| records[record as usize][3].to_bits());
            tangent_edges.contains(&[a.min(b), a.max(b)])
        });
        sheet.find_patches();
        sheet
    }

    fn pair_half_edges(&mut self, is_tangent: impl Fn([u32; 2]) -> bool) {
        let key = |half_edge: usize| {
            let [a, b] = self.ends(half_edge).map(u64::from);
            (a.min(b) << u32::BITS | a.max(b), half_edge as u32)
        };
        let mut keys: Vec<_> = (0..self.twins.len()).map(key).collect();
        keys.par_sort_unstable();
        for edge in keys.chunk_by(|(a, _), (b, _)| a == b) {
            let &[(_, one), (_, other)] = edge else {
                continue;
            };
            let ends = self.ends(one as usize);
            let [left, right] = [one, other].map(|it| self.faces[it as usize / 3].normal);
            let runs_back = ends != self.ends(other as usize);
            if runs_back && left.dot(right) > SHARPEST_FOLD && !is_tangent(ends) {
                self.twins[one as usize] = other;
                self.twins[other as usize] = one;
            }
        }
    }

    fn find_patches(&mut self) {
        let mut sets = DisjointSets::new(self.faces.len());
        for (half_edge, &twin) in self.twins.iter().enumerate() {
            if twin != NONE {
                sets.join(half_edge / 3, twin as usize / 3);
            }
        }
        for face in 0..self.faces.len() {
            let root = sets.root(face);
            if root == face {
                self.faces[face].patch = self.patches.len() as u32;
                self.patches.push(Patch::default());
            }
            let patch = self.faces[root].patch;
            self.faces[face].patch = patch;
            self.patches[patch as usize].area += self.faces[face].area;
        }
        for half_edge in 0..self.twins.len() {
            if self.twins[half_edge] == NONE {
                let patch = self.faces[half_edge / 3].patch as usize;
                self.patches[patch].perimeter += self.edge(half_edge).length();
            }
        }
        self.area = self.patches.iter().map(|patch| patch.area).sum();
    }

    fn ends(&self, half_edge: usize) -> [u32; 2] {
        let corners = self.triangles.as_flattened();
        [corners[half_edge], corners[next_in_face(half_edge)]]
    }

    /// From a half-edge's start to its end.
    pub fn edge(&self, half_edge: usize) -> Vec3 {
        let [start, end] = self.ends(half_edge);
        self.positions[end as usize] - self.positions[start as usize]
    }

    pub fn face(&self, face: u32) -> &Face {
        &self.faces[face as usize]
    }

    pub fn corners(&self, face: u32) -> [Vec3; 3] {
        let [a, b, c] = self.triangles[face as usize];
        [
            self.positions[a as usize],
            self.positions[b as usize],
            self.positions[c as usize],
        ]
    }

    pub fn position(&self, place: Place) -> Vec3 {
        let [a, b, c] = self.corners(place.face);
        a + place.weights.y * (b - a) + place.weights.z * (c - a)
    }

    /// The place of a `position` that lies in `face`, rounding apart.
    pub fn place(&self, face: u32, position: Vec3) -> Place {
        let [first, ..] = self.corners(face);
        let weights = Vec3::X + self.face(face).change_of_weights(position - first);
        let weights = weights.max(Vec3::ZERO);
        Place {
            face,
            weights: weights / weights.element_sum(),
        }
    }
}
