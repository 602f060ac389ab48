//! What a mesh holds, and what was repaired to get it.

use std::fmt;

use serde::Serialize;

use super::{Mesh, NO_TWIN, edge_flags};

/// Counts that describe a [`Mesh`].
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct MeshInfo {
    /// Vertices that faces use, after welding.
    pub vertices: usize,
    /// Triangles.
    pub triangles: usize,
    /// All edges of faces, coplanar ones too.
    pub edges: usize,
    /// Edges of one face.
    pub boundary_edges: usize,
    /// Edges of three or more faces. They are drawn as creases.
    pub junction_edges: usize,
    /// Edges between different materials or objects.
    pub material_edges: usize,
    /// Edges of faces that the file names as lines.
    pub marked_edges: usize,
    /// Lines of the file that are no edge of a face.
    pub loose_lines: usize,
    /// Vertices at which surfaces touch without sharing an edge.
    pub pinched_vertices: usize,
    /// The least and the greatest corner of the bounding box.
    pub bounds: [[f64; 3]; 2],
    /// The names of the file's cameras.
    pub cameras: Vec<String>,
    /// What the clean-up changed.
    pub repairs: Repairs,
}

/// What the clean-up changed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Repairs {
    /// Faces of more than three corners that were cut into triangles.
    pub triangulated_polygons: usize,
    /// Copies of a vertex that were merged into it.
    pub welded_vertices: usize,
    /// Vertices dropped because nothing uses them.
    pub unused_vertices: usize,
    /// Triangles dropped because they have no area.
    pub degenerate_faces: usize,
    /// Triangles dropped because they repeat another.
    pub duplicate_faces: usize,
    /// Triangles turned over to face outwards.
    pub flipped_faces: usize,
    /// Places where an edge was split at a vertex that lay on it.
    pub t_junctions: usize,
}

impl Repairs {
    pub(super) fn add(&mut self, other: Self) {
        self.triangulated_polygons += other.triangulated_polygons;
        self.welded_vertices += other.welded_vertices;
        self.unused_vertices += other.unused_vertices;
        self.degenerate_faces += other.degenerate_faces;
        self.duplicate_faces += other.duplicate_faces;
        self.flipped_faces += other.flipped_faces;
        self.t_junctions += other.t_junctions;
    }
}

impl Mesh {
    /// Counts the parts of the mesh, and reports what was repaired.
    pub fn info(&self) -> MeshInfo {
        let edges = || (0..self.flags.len()).filter_map(|half_edge| self.listed_edge(half_edge));
        let count = |flag: u8| {
            let wanted = flag | edge_flags::LISTED;
            self.flags
                .iter()
                .filter(|&flags| flags & wanted == wanted)
                .count()
        };
        MeshInfo {
            vertices: self.face_vertices,
            triangles: self.triangles.len(),
            edges: count(0),
            boundary_edges: edges()
                .filter(|edge| edge.vertices[3] == edge.vertices[0])
                .count(),
            junction_edges: count(edge_flags::JUNCTION),
            material_edges: count(edge_flags::MATERIAL),
            marked_edges: count(edge_flags::MARKED),
            loose_lines: self.loose_lines.len(),
            pinched_vertices: self.pinched_vertices().len(),
            bounds: self.bounds().into(),
            cameras: self
                .cameras
                .iter()
                .map(|camera| camera.name.clone())
                .collect(),
            repairs: self.repairs,
        }
    }

    /// Vertices with more than one fan of faces, apart from those on irregular edges, in rising order.
    pub(crate) fn pinched_vertices(&self) -> Vec<u32> {
        let mut fans = vec![0u8; self.face_vertices];
        let mut seen = vec![false; self.twins.len()];
        // Open fans go first, each from its first face, so that one walk covers it.
        let open = (0..self.twins.len()).filter(|&half_edge| self.twins[half_edge] == NO_TWIN);
        for first in open.chain(0..self.twins.len()) {
            if seen[first] {
                continue;
            }
            let vertex = self.corner(first, 0) as usize;
            fans[vertex] = fans[vertex].saturating_add(1);
            let mut half_edge = first;
            while half_edge != NO_TWIN as usize && !seen[half_edge] {
                seen[half_edge] = true;
                half_edge = self.twins[half_edge - half_edge % 3 + (half_edge + 2) % 3] as usize;
            }
        }
        for vertex in self
            .partners
            .iter()
            .flat_map(|pair| self.ends(pair[0] as usize))
        {
            fans[vertex as usize] = 1;
        }
        (0..self.face_vertices as u32)
            .filter(|&vertex| fans[vertex as usize] > 1)
            .collect()
    }
}

impl fmt::Display for MeshInfo {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let always = [
            ("vertices", self.vertices),
            ("triangles", self.triangles),
            ("edges", self.edges),
            ("boundary edges", self.boundary_edges),
        ];
        let if_any = [
            ("junction edges", self.junction_edges),
            ("material edges", self.material_edges),
            ("marked edges", self.marked_edges),
            ("loose lines", self.loose_lines),
            ("pinched vertices", self.pinched_vertices),
        ];
        for (label, count) in always
            .into_iter()
            .chain(if_any.into_iter().filter(|row| row.1 > 0))
        {
            writeln!(out, "{label:<18}{count}")?;
        }
        // Enough digits to show the model's size, but not the noise of a transform or of an f32.
        let short = |value: f64| format!("{value:.8e}").parse().unwrap_or(value);
        let [low, high] = self
            .bounds
            .map(|corner| corner.map(|value| format!("{:?}", short(value))).join(","));
        writeln!(out, "{:<18}{low} to {high}", "bounds")?;
        if !self.cameras.is_empty() {
            writeln!(out, "{:<18}{}", "cameras", self.cameras.join(", "))?;
        }
        write!(out, "{:<18}{}", "repairs", self.repairs)
    }
}

impl fmt::Display for Repairs {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let rows = [
            ("polygons triangulated", self.triangulated_polygons),
            ("vertices welded", self.welded_vertices),
            ("unused vertices dropped", self.unused_vertices),
            ("zero-area faces dropped", self.degenerate_faces),
            ("duplicate faces dropped", self.duplicate_faces),
            ("faces flipped", self.flipped_faces),
            ("T-junctions closed", self.t_junctions),
        ];
        let done: Vec<_> = rows
            .iter()
            .filter(|row| row.1 > 0)
            .map(|(what, count)| format!("{what}: {count}"))
            .collect();
        if done.is_empty() {
            out.write_str("none")
        } else {
            out.write_str(&done.join(", "))
        }
    }
}
