//! The count of what the clean-up changed.

use std::fmt;

use serde::Serialize;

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
            .filter(|(_, count)| *count > 0)
            .map(|(what, count)| format!("{what}: {count}"))
            .collect();
        if done.is_empty() {
            out.write_str("none")
        } else {
            out.write_str(&done.join(", "))
        }
    }
}
