//! A clean triangle mesh on the host. Later stages trust it.

use glam::DVec3;

/// The twin of a half-edge that has none.
pub(crate) const NO_TWIN: u32 = u32::MAX;

/// A welded, consistently wound triangle mesh, in the coordinates of its file.
///
/// Half-edge `3 * t + c` runs from corner `c` of triangle `t` to the next corner.
#[derive(Clone, Debug)]
pub struct Mesh {
    /// Vertices of faces in the file's order, then those that only loose lines use.
    pub(crate) positions: Vec<DVec3>,
    /// How many of `positions` belong to faces.
    pub(crate) face_vertices: usize,
    pub(crate) triangles: Vec<[u32; 3]>,
    /// For each half-edge, the one that runs the other way in the next face, or [`NO_TWIN`].
    pub(crate) twins: Vec<u32>,
    /// For each half-edge, its [`edge_flags`]. Twins agree in all but `LISTED`.
    pub(crate) flags: Vec<u8>,
    /// Marked lines that are no edge of a face.
    pub(crate) loose_lines: Vec<[u32; 2]>,
}

/// What is known of an edge apart from its geometry.
pub(crate) mod edge_flags {
    /// The file names this edge as a line.
    pub const MARKED: u8 = 1;
    /// The faces belong to different materials or objects.
    pub const MATERIAL: u8 = 2;
    /// Made by triangulating a polygon, so never a crease.
    pub const DIAGONAL: u8 = 4;
    /// Three or more faces meet here, so always a crease.
    pub const JUNCTION: u8 = 8;
    /// Set on exactly one half-edge of every edge.
    pub const LISTED: u8 = 16;
}

/// An edge in the four-index form of the edge paper.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Edge {
    /// The two ends, the third corner of the face that runs from the first end to the second, and
    /// the third corner of the other face. On a boundary the last repeats the first.
    pub vertices: [u32; 4],
    pub flags: u8,
}

impl Mesh {
    /// The edge that `half_edge` stands for, if it is the one half-edge that lists that edge.
    pub(crate) fn listed_edge(&self, half_edge: usize) -> Option<Edge> {
        let flags = self.flags[half_edge];
        if flags & edge_flags::LISTED == 0 {
            return None;
        }
        let corner = |half_edge: usize, step: usize| self.triangles[half_edge / 3][(half_edge + step) % 3];
        let start = corner(half_edge, 0);
        let across = match self.twins[half_edge] {
            NO_TWIN => start,
            twin => corner(twin as usize, 2),
        };
        Some(Edge { vertices: [start, corner(half_edge, 1), corner(half_edge, 2), across], flags })
    }
}
