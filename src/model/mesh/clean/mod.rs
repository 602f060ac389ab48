//! The clean-up. This file holds the order of its steps.
//!
//! In: a [`Soup`]. Out: a [`Mesh`], with a count of what was repaired.
//!
//! Repairs touch open edges only. A closed surface is never welded to anything, however near, so
//! separate objects stay separate and a clean file costs one matching of its half-edges.

mod cracks;
mod draft;
mod drift;
mod duplicates;
mod finish;
mod flags;
mod links;
mod marks;
mod open;
mod parts;
mod point_tree;
mod sides;
mod slivers;
mod split;
mod t_junctions;
mod weld;
mod winding;

use self::draft::{Draft, Merge};
use self::duplicates::Repeat;
use self::open::{OpenVertices, Scope};
use self::split::Split;
use self::winding::Shells;
use super::Mesh;
use super::soup::Soup;
use crate::base::limits;
use crate::model::fault::Fault;

impl Soup {
    /// Cleans the soup, and refuses it if nothing is left to draw.
    pub fn into_mesh(self) -> Result<Mesh, Fault> {
        Fault::check_limit(self.lines.len() as u64, limits::TRIANGLES, "lines")?;
        let points = self.positions.len();
        let has_faces = self.faces.len() + self.repairs.triangulated_polygons > 0;
        let mesh = self.clean();
        if !mesh.positions.is_empty() {
            Ok(mesh)
        } else if points == 0 {
            Err(Fault::new("holds no vertices and no faces"))
        } else if has_faces {
            Err(Fault::new("none of its faces has any area"))
        } else {
            Err(Fault::new(format!(
                "holds {points} points but no faces; make a surface of them first, in MeshLab for \
                 one"
            )))
        }
    }

    /// Welds, repairs and connects the faces. The result has no triangles if none had any area.
    pub(super) fn clean(self) -> Mesh {
        let is_generated = self.is_generated;
        let mut draft = Draft::new(self);
        draft.connect();
        // After the first matching, which is when most files need the most memory.
        draft.move_normals_to_corners();
        draft.close_seams(Scope::WithinObjects);
        if draft.has_several_objects() {
            draft.close_seams(Scope::AcrossObjects);
        }
        if !is_generated {
            draft.close_cracks();
            draft.orient();
        }
        draft.into_mesh()
    }

    /// Only connects the faces, which must come from a clean mesh.
    pub(super) fn connect_as_it_is(self) -> Mesh {
        let mut draft = Draft::new(self);
        draft.tolerance = 0.0;
        draft.relink();
        draft.into_mesh()
    }
}

impl Draft {
    /// Drops faces that have no area or repeat another, and matches the half-edges of the rest.
    fn connect(&mut self) {
        let slivers = slivers::find(self);
        if !slivers.is_empty() {
            self.repairs.degenerate_faces += slivers.len();
            self.faces.remove(&slivers);
        }
        self.relink();
        self.drop_duplicates(&duplicates::repeated_faces(self));
    }

    /// Joins open edges, by the surest means first: each step sees only what the last left open.
    fn close_seams(&mut self, scope: Scope) {
        let merges = weld::identical(self, &OpenVertices::new(self, scope));
        self.merge(&merges);
        let merges = weld::nearby(self, &OpenVertices::new(self, scope));
        self.merge(&merges);
        let splits = t_junctions::find(self, &OpenVertices::new(self, scope));
        self.split(splits);
    }

    fn close_cracks(&mut self) {
        self.merge(&cracks::blunt_tips(self));
        let mut closure = cracks::find(self);
        closure
            .merges
            .retain(|merge| self.move_together(merge.from, merge.into));
        self.split(closure.splits);
        self.merge(&closure.merges);
    }

    /// Drops shells that repeat another, and turns the faces of the rest outwards.
    fn orient(&mut self) {
        let mut shells = Shells::new(self);
        let repeats = duplicates::repeated_shells(self, &shells);
        if !repeats.is_empty() {
            self.drop_duplicates(&repeats);
            shells = Shells::new(self);
        }
        let backward = shells.backward_faces();
        if backward.is_empty() {
            return;
        }
        self.repairs.flipped_faces += backward.len();
        for face in backward {
            self.flip(face as usize);
        }
        self.relink();
    }

    fn drop_duplicates(&mut self, repeats: &[Repeat]) {
        if repeats.is_empty() {
            return;
        }
        let mut faces = Vec::with_capacity(repeats.len());
        for &repeat in repeats {
            self.keep_front_of(repeat);
            faces.push(repeat.face);
        }
        self.repairs.duplicate_faces += faces.len();
        self.faces.remove(&faces);
        self.relink();
    }

    fn merge(&mut self, merges: &[Merge]) {
        if merges.is_empty() {
            return;
        }
        let mut numbers: Vec<u32> = (0..self.positions.len() as u32).collect();
        for merge in merges {
            numbers[merge.from as usize] = merge.into;
        }
        draft::renumber(self.faces.triangles.as_flattened_mut(), &numbers);
        draft::renumber(self.lines.as_flattened_mut(), &numbers);
        self.merged_vertices += merges.len();
        self.connect();
    }

    fn split(&mut self, mut splits: Vec<Split>) {
        splits.retain(|split| {
            self.stays_on_edge(split.vertex, self.faces.ends(split.half_edge), split.along)
        });
        if splits.is_empty() {
            return;
        }
        self.repairs.t_junctions += splits.len();
        self.faces = split::apply(&self.faces, splits);
        self.connect();
    }
}
