//! Turns a [`Soup`] into a [`Mesh`].
//!
//! Repairs touch open edges only. A closed surface is never welded to anything, however near, so separate objects
//! stay separate and a clean file costs one matching of its half-edges.

mod cracks;
mod drift;
mod duplicates;
mod flags;
mod links;
mod marks;
mod point_tree;
mod slivers;
mod stitch;
mod weld;
mod winding;

use glam::DVec3;
use rayon::prelude::*;

use self::links::Links;
use super::soup::Faces;
use super::{Mesh, Repairs, Soup};

/// Rounding in a file is assumed to move a vertex by less than this share of the model's diagonal. It covers six
/// significant digits, and is far below any gap that a picture could show.
const ROUNDING: f64 = 4e-6;

/// Marks a vertex that no face uses.
const UNUSED: u32 = u32::MAX;

/// Which open edges may be joined.
#[derive(Clone, Copy, PartialEq)]
enum Scope {
    WithinObjects,
    AcrossObjects,
}

/// The surface while it is being repaired. Vertices keep the numbers that the soup gave them.
struct Surface {
    positions: Vec<DVec3>,
    /// Empty unless the vertices move.
    drifts: Vec<[DVec3; 2]>,
    faces: Faces,
    links: Links,
    lines: Vec<[u32; 2]>,
    /// The farthest that rounding can have moved a vertex.
    tolerance: f64,
    widest_crack: f64,
    repairs: Repairs,
    merged_vertices: usize,
}

impl Soup {
    /// Welds, repairs and connects the faces. The result has no triangles if none had any area.
    pub(crate) fn clean(self) -> Mesh {
        let bounds = self.bounds_of_faces();
        let mut surface = Surface {
            tolerance: self.tolerance(bounds),
            widest_crack: cracks::WIDEST * bounds.0.distance(bounds.1),
            positions: self.positions,
            drifts: self.drifts,
            faces: self.faces,
            links: Links::default(),
            lines: self.lines,
            repairs: self.repairs,
            merged_vertices: 0,
        };
        surface.connect();
        surface.close_seams(Scope::WithinObjects);
        if surface.faces.has_several_objects() {
            surface.close_seams(Scope::AcrossObjects);
        }
        // A generated surface has no cracks.
        if !self.trusted_winding {
            surface.close_cracks();
        }
        surface.orient(self.trusted_winding);
        Mesh {
            cameras: self.cameras,
            warnings: self.warnings,
            z_is_up: self.z_is_up,
            ..surface.into_mesh()
        }
    }

    fn bounds_of_faces(&self) -> (DVec3, DVec3) {
        let mut used = vec![false; self.positions.len()];
        for &vertex in self.faces.triangles.as_flattened() {
            used[vertex as usize] = true;
        }
        let used_positions = self
            .positions
            .iter()
            .zip(used)
            .filter(|(_, used)| *used)
            .map(|(position, _)| *position);
        super::bounds_of(used_positions)
    }

    fn tolerance(&self, (low, high): (DVec3, DVec3)) -> f64 {
        let magnitude = low.abs().max(high.abs()).max_element();
        let storage = f64::EPSILON * magnitude
            + f64::from(f32::EPSILON) * magnitude.min(self.single_precision_range);
        (ROUNDING * low.distance(high))
            .max(2.0 * storage)
            .max(self.quantisation)
    }
}

impl Surface {
    /// Drops faces that have no area or repeat another, and matches the half-edges of the rest.
    fn connect(&mut self) {
        let slivers = self.lasting_slivers(slivers::find(
            &self.positions,
            &self.faces.triangles,
            self.tolerance,
        ));
        self.repairs.degenerate_faces += slivers.len();
        if !slivers.is_empty() {
            self.faces.remove(&slivers);
        }
        self.relink();
        let repeats = duplicates::repeated_faces(&self.faces, &self.links);
        self.drop_duplicates(&repeats);
    }

    fn relink(&mut self) {
        self.links = Links::default();
        self.links = Links::new(&self.faces.triangles, self.positions.len());
    }

    fn drop_duplicates(&mut self, faces: &[u32]) {
        if !faces.is_empty() {
            self.repairs.duplicate_faces += faces.len();
            self.faces.remove(faces);
            self.relink();
        }
    }

    /// Joins open edges, by the surest means first: each step sees only what the last left open.
    fn close_seams(&mut self, scope: Scope) {
        let merges = weld::identical(self, &self.rim(scope));
        self.merge(&merges);
        let merges = weld::nearby(self, &self.rim(scope));
        self.merge(&merges);
        let mut splits = stitch::find(self, &self.rim(scope));
        splits.retain(|split| self.stays_on_edge(split));
        if !splits.is_empty() {
            self.repairs.t_junctions += splits.len();
            self.faces = stitch::split(&self.faces, &splits);
            self.connect();
        }
    }

    fn close_cracks(&mut self) {
        self.merge(&cracks::blunt_tips(self));
        let mut zip = cracks::find(self);
        zip.splits.retain(|split| self.stays_on_edge(split));
        zip.merges
            .retain(|&[from, to]| self.move_together(from, to));
        if !zip.splits.is_empty() {
            self.repairs.t_junctions += zip.splits.len();
            self.faces = stitch::split(&self.faces, &zip.splits);
            self.connect();
        }
        self.merge(&zip.merges);
    }

    fn rim(&self, scope: Scope) -> weld::Rim {
        weld::Rim::new(self, scope)
    }

    /// Replaces the first vertex of each pair by the second.
    fn merge(&mut self, merges: &[[u32; 2]]) {
        if merges.is_empty() {
            return;
        }
        let mut target: Vec<u32> = (0..self.positions.len() as u32).collect();
        for &[from, to] in merges {
            target[from as usize] = to;
        }
        renumber(self.faces.triangles.as_flattened_mut(), &target);
        renumber(self.lines.as_flattened_mut(), &target);
        self.merged_vertices += merges.len();
        self.connect();
    }

    fn orient(&mut self, trusted: bool) {
        if trusted {
            return;
        }
        let mut shells = winding::Shells::new(self);
        let repeats = duplicates::repeated_shells(self, &shells);
        if !repeats.is_empty() {
            self.drop_duplicates(&repeats);
            shells = winding::Shells::new(self);
        }
        let backwards = shells.backward_faces();
        self.repairs.flipped_faces = backwards.len();
        if !backwards.is_empty() {
            backwards
                .iter()
                .for_each(|&face| self.faces.flip(face as usize));
            self.relink();
        }
    }

    fn into_mesh(mut self) -> Mesh {
        let flags = flags::assign(&self.faces, &mut self.links);
        let mut numbers = vec![UNUSED; self.positions.len()];
        for &vertex in self.faces.triangles.as_flattened() {
            numbers[vertex as usize] = 0;
        }
        let sources: Vec<u32> = (0..numbers.len() as u32)
            .filter(|&v| numbers[v as usize] != UNUSED)
            .collect();
        for (number, &source) in sources.iter().enumerate() {
            numbers[source as usize] = number as u32;
        }
        let line_ends: Vec<_> = self
            .lines
            .iter()
            .map(|line| line.map(|v| (v, self.positions[v as usize])))
            .collect();

        let file_vertices = self.positions.len();
        if sources.len() < file_vertices {
            renumber(self.faces.triangles.as_flattened_mut(), &numbers);
            self.positions = sources
                .par_iter()
                .map(|&source| self.positions[source as usize])
                .collect();
        }
        let mut mesh = Mesh {
            face_vertices: self.positions.len(),
            positions: self.positions,
            triangles: self.faces.triangles,
            twins: self.links.twins,
            flags,
            sources,
            repairs: self.repairs,
            ..Mesh::empty()
        };
        if !self.links.crowded.is_empty() || !self.links.opposed.is_empty() {
            mesh.list_irregular_edges();
        }
        marks::apply(&mut mesh, &line_ends, &numbers, self.tolerance);
        mesh.repairs.unused_vertices =
            (file_vertices - self.merged_vertices).saturating_sub(mesh.positions.len());
        mesh.repairs.welded_vertices += self.merged_vertices;
        mesh
    }
}

fn renumber(vertices: &mut [u32], numbers: &[u32]) {
    vertices
        .par_iter_mut()
        .with_min_len(1 << 14)
        .for_each(|vertex| *vertex = numbers[*vertex as usize]);
}

/// A key that is equal for equal positions. Adding zero makes -0 and +0 the same.
fn position_key(position: DVec3) -> [u64; 3] {
    (position + DVec3::ZERO).to_array().map(f64::to_bits)
}
