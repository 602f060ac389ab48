//! The edges of a mesh: their flags, their ends and the faces on both sides.

use super::Mesh;

/// The twin of a half-edge that has none.
pub(crate) const NO_TWIN: u32 = u32::MAX;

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
    /// The two faces disagree about the outside and cannot be made to agree, as somewhere on a
    /// Möbius strip.
    pub const TWISTED: u8 = 32;
}

/// An edge in the four-index form of the edge paper.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Edge {
    /// The two ends, the third corner of the face that runs from the first end to the second, and
    /// the third corner of the other face. On a boundary the last repeats the first.
    pub vertices: [u32; 4],
    pub flags: u8,
}

/// The same two vertices for both directions of an edge.
pub(super) fn edge_key([a, b]: [u32; 2]) -> [u32; 2] {
    [a.min(b), a.max(b)]
}

impl Mesh {
    /// The edge that `half_edge` stands for, if it is the one half-edge that lists that edge.
    pub(crate) fn listed_edge(&self, half_edge: usize) -> Option<Edge> {
        let flags = self.flags[half_edge];
        if flags & edge_flags::LISTED == 0 {
            return None;
        }
        let [start, end] = self.ends(half_edge);
        let other_side = match self.twins[half_edge] {
            NO_TWIN => self.partner(half_edge),
            twin => Some(twin as usize),
        };
        let other_apex = match other_side {
            Some(other_side) => self.apex(other_side),
            None => start,
        };
        Some(Edge {
            vertices: [start, end, self.apex(half_edge), other_apex],
            flags,
        })
    }

    /// The vertices at the start and end of a half-edge.
    pub(crate) fn ends(&self, half_edge: usize) -> [u32; 2] {
        let triangle = &self.triangles[half_edge / 3];
        [triangle[half_edge % 3], triangle[(half_edge + 1) % 3]]
    }

    /// The corner of its face that a half-edge does not touch.
    pub(super) fn apex(&self, half_edge: usize) -> u32 {
        self.triangles[half_edge / 3][(half_edge + 2) % 3]
    }

    /// The listed half-edge of every edge that has all of `flags`.
    pub(super) fn edges_with(&self, flags: u8) -> impl Iterator<Item = usize> {
        let wanted = flags | edge_flags::LISTED;
        (0..self.flags.len()).filter(move |&half_edge| self.flags[half_edge] & wanted == wanted)
    }

    /// Marked edges, then loose lines.
    pub(crate) fn marked_lines(&self) -> Vec<[u32; 2]> {
        self.edges_with(edge_flags::MARKED)
            .map(|half_edge| self.ends(half_edge))
            .chain(self.loose_lines.iter().copied())
            .collect()
    }
}
