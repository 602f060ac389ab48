//! All that moves a mesh: a rig, the vertices' terms, and clips.

use std::ops::Range;

use super::clip::Clip;
use super::rig::{Handle, Pose, Rig};
use crate::model::mesh::{Mesh, Term, Terms};
use crate::model::unit_space::UnitSpace;

#[derive(Clone, Debug, Default)]
pub(crate) struct Moves {
    pub rig: Rig,
    pub terms: Terms,
    pub clips: Vec<Clip>,
}

/// The terms of one mesh of a scene.
struct MeshTerms {
    terms: Terms,
    face_vertices: usize,
    /// The number in the scene of the mesh's first handle.
    first_handle: u32,
}

impl MeshTerms {
    fn copy_to(&self, scene: &mut Terms, vertices: Range<usize>) {
        let renumber = |term: &Term| Term {
            handle: self.first_handle + term.handle,
            value: term.value,
        };
        for vertex in vertices {
            scene.push(self.terms.of(vertex).iter().map(renumber));
        }
    }
}

impl Moves {
    pub fn pose(&self, clip: usize, time: f64) -> Pose {
        self.clips[clip].pose(&self.rig.rest, time)
    }

    /// Keeps the terms of the vertices that the clean-up kept.
    pub fn for_cleaned(mut self, mesh: &Mesh) -> Self {
        self.terms = self.terms.of_vertices(mesh.sources());
        self
    }

    /// The moves of the scene that [`Mesh::combine`] makes of `meshes`, if any of them has some.
    pub fn combine(meshes: &[Mesh], mut each: Vec<Option<Self>>) -> Option<Self> {
        if each.len() == 1 || each.iter().all(Option::is_none) {
            return each.pop().flatten();
        }
        let mut scene = Self::default();
        let mut all_terms = Vec::new();
        for (mesh, moves) in meshes.iter().zip(each) {
            let moves = moves.unwrap_or_else(|| Self::still(mesh));
            for mut clip in moves.clips {
                clip.shift(scene.rig.nodes.len(), scene.rig.rest.weights.len());
                scene.clips.push(clip);
            }
            all_terms.push(MeshTerms {
                terms: moves.terms,
                face_vertices: mesh.face_vertices,
                first_handle: scene.rig.handles.len() as u32,
            });
            scene.rig.append(moves.rig);
        }
        // The vertices of all faces come before those that only loose lines use.
        for mesh in &all_terms {
            mesh.copy_to(&mut scene.terms, 0..mesh.face_vertices);
        }
        for mesh in &all_terms {
            mesh.copy_to(&mut scene.terms, mesh.face_vertices..mesh.terms.vertices());
        }
        Some(scene)
    }

    /// One handle that holds the whole mesh where it is.
    fn still(mesh: &Mesh) -> Self {
        let space = UnitSpace::of_bounds(mesh.bounds());
        let mut moves = Self::default();
        moves
            .rig
            .handles
            .push(Handle::fixed(space.to_file_matrix()));
        for &position in &mesh.positions {
            let term = Term::new(0, space.to_unit(position).extend(1.0));
            moves.terms.push([term]);
        }
        moves
    }
}
