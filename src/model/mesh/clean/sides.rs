//! Keeps what the file says of a face true while faces are turned over or dropped.

use glam::DVec3;
use rayon::prelude::*;

use super::draft::Draft;
use super::duplicates::Repeat;
use crate::model::mesh::attribute::Attribute;
use crate::model::mesh::facts::Front;
use crate::model::mesh::normal::PackedNormal;

/// Faces that one task takes at least.
const GRAIN: usize = 1 << 13;

impl Draft {
    /// Gives each corner the normal of its vertex, which welding would lose.
    pub(super) fn move_normals_to_corners(&mut self) {
        let normals = std::mem::take(&mut self.vertex_normals);
        if normals.is_empty() {
            return;
        }
        let normal = |vertex: u32| normals.get(vertex as usize).copied().unwrap_or_default();
        let triangles = self.faces.triangles.par_iter().with_min_len(GRAIN);
        let at_corners = triangles.map(|&[a, b, c]| [normal(a), normal(b), normal(c)]);
        self.faces.facts.normals = Attribute::from_values(at_corners.collect());
    }

    /// Turns a face over.
    pub(super) fn flip(&mut self, face: usize) {
        self.faces.flip(face);
        if !self.part(face).double_sided {
            let fronts = &mut self.faces.facts.fronts;
            fronts.set(face, fronts.get(face).flipped());
        }
        // A file may have had the normals right and only the winding wrong.
        let normals = self.faces.facts.normals.get(face);
        if normals != [PackedNormal::NONE; 3] && self.points_behind(face, normals) {
            let reversed = normals.map(PackedNormal::reversed);
            self.faces.facts.normals.set(face, reversed);
        }
    }

    /// Notes that a face is seen from both sides, if its copy is wound the other way.
    pub(super) fn keep_front_of(&mut self, repeat: Repeat) {
        let original = repeat.original as usize;
        if self.part(original).double_sided {
            return;
        }
        if self
            .area_normal(original)
            .dot(self.area_normal(repeat.face as usize))
            < 0.0
        {
            self.faces.facts.fronts.set(original, Front::Both);
        }
    }

    fn points_behind(&self, face: usize, normals: [PackedNormal; 3]) -> bool {
        let sum: glam::Vec3 = normals.into_iter().filter_map(PackedNormal::get).sum();
        sum.as_dvec3().dot(self.area_normal(face)) < 0.0
    }

    pub(super) fn area_normal(&self, face: usize) -> DVec3 {
        let [a, b, c] = self.corners(face);
        (b - a).cross(c - a)
    }
}
