//! What a file says of each face: its part, its smoothness, and which side is its front.
//!
//! These follow their face through every repair. A fact that is the same for all faces, as all are
//! in a plain scan, takes no memory.

use std::num::NonZeroU32;

use glam::Vec3;

use super::Mesh;
use super::attribute::Attribute;
use super::normal::PackedNormal;

/// A smoothing group of an OBJ file, or the lack of any word on it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Smoothing {
    /// One more than the group, or 0.
    code: u32,
}

impl Smoothing {
    /// Group 0 is `s off`.
    pub fn group(group: u32) -> Self {
        Self {
            code: group.saturating_add(1),
        }
    }
}

/// The side from which a face is meant to be seen.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Front {
    /// The side that its winding points to.
    #[default]
    Outside,
    /// The other side, because the clean-up turned it over: the walls of a room, or a sky dome.
    Inside,
    /// Its part is double-sided, or the file held the face once for each side.
    Both,
}

impl Front {
    pub(super) fn flipped(self) -> Self {
        match self {
            Self::Outside => Self::Inside,
            Self::Inside => Self::Outside,
            Self::Both => Self::Both,
        }
    }
}

/// The facts of one face.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Facts {
    /// An index into the parts of its soup or mesh.
    pub part: u32,
    pub smoothing: Smoothing,
    /// Kept up only in single-sided parts.
    pub front: Front,
    /// At each corner.
    pub normals: [PackedNormal; 3],
    /// The face of a CAD model that it was cut from, whose exact normals those are.
    pub true_face: Option<NonZeroU32>,
}

impl Facts {
    pub fn of_part(part: u32) -> Self {
        Self {
            part,
            ..Self::default()
        }
    }
}

/// The facts of all faces.
#[derive(Clone, Debug, Default)]
pub(super) struct FactTable {
    pub parts: Attribute<u32>,
    pub smoothing: Attribute<Smoothing>,
    pub fronts: Attribute<Front>,
    pub normals: Attribute<[PackedNormal; 3]>,
    pub true_faces: Attribute<Option<NonZeroU32>>,
}

impl FactTable {
    pub fn get(&self, face: usize) -> Facts {
        Facts {
            part: self.parts.get(face),
            smoothing: self.smoothing.get(face),
            front: self.fronts.get(face),
            normals: self.normals.get(face),
            true_face: self.true_faces.get(face),
        }
    }

    /// Sets the facts of the face that is being added at the end.
    #[inline]
    pub fn push(&mut self, face: usize, facts: Facts) {
        self.parts.push(face, facts.part);
        self.smoothing.push(face, facts.smoothing);
        self.fronts.push(face, facts.front);
        self.normals.push(face, facts.normals);
        self.true_faces.push(face, facts.true_face);
    }

    /// Drops `faces`, which are in rising order.
    pub fn remove(&mut self, faces: &[u32]) {
        self.parts.remove(faces);
        self.smoothing.remove(faces);
        self.fronts.remove(faces);
        self.normals.remove(faces);
        self.true_faces.remove(faces);
    }

    /// The facts after each face has become four. The surface moves, so its normals and true
    /// faces are dropped.
    pub fn subdivided(&self) -> Self {
        Self {
            parts: self.parts.repeated(4),
            smoothing: self.smoothing.repeated(4),
            fronts: self.fronts.repeated(4),
            normals: Attribute::default(),
            true_faces: Attribute::default(),
        }
    }
}

impl Mesh {
    /// The index in [`Mesh::parts`] of a triangle's part.
    pub(crate) fn face_part(&self, face: usize) -> usize {
        self.facts.parts.get(face) as usize
    }

    /// The number, within its input, of the CAD model's face that a triangle was cut from.
    pub(crate) fn true_face(&self, face: usize) -> Option<NonZeroU32> {
        self.facts.true_faces.get(face)
    }

    /// The index in [`Mesh::parts`] of the part of one of `loose_lines`.
    pub(crate) fn line_part(&self, line: usize) -> usize {
        self.line_parts.get(line) as usize
    }

    /// Whether [`Self::corner_normal`] can give any.
    #[cfg(test)]
    pub(crate) fn has_normals(&self) -> bool {
        self.facts.normals.uniform() != Some([PackedNormal::NONE; 3])
    }

    /// The file's unit normal at the corner where `half_edge` starts. It is that of the stored
    /// pose, even in a posed mesh.
    pub(crate) fn corner_normal(&self, half_edge: usize) -> Option<Vec3> {
        self.facts.normals.get(half_edge / 3)[half_edge % 3].get()
    }

    /// The face's smoothing group, which is 0 for a flat face. `None` if its file has no groups.
    pub(crate) fn smoothing_group(&self, face: usize) -> Option<u32> {
        self.facts.smoothing.get(face).code.checked_sub(1)
    }

    pub(crate) fn front(&self, face: usize) -> Front {
        if self.parts[self.face_part(face)].double_sided {
            return Front::Both;
        }
        self.facts.fronts.get(face)
    }
}
