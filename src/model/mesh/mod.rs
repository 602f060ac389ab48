//! A clean triangle mesh on the host. Later stages trust it.

mod clean;
mod fault;
mod info;
mod irregular;
mod polygon;
mod scene;
mod shapes;
mod soup;
mod subdivide;
mod terms;

use glam::DVec3;

pub(crate) use self::fault::Fault;
pub use self::info::{MeshInfo, Repairs};
pub use self::scene::{FileCamera, FileLens};
pub(crate) use self::soup::{Faces, Part, Soup};
pub(crate) use self::terms::{Placement, Term, Terms};
use crate::base::error::Result;
use crate::base::limits;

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
    /// The half-edges of `JUNCTION` and `TWISTED` edges have no twins, yet are no boundary. This pairs the listed one
    /// of each such edge with that of a second face, and is sorted.
    partners: Vec<[u32; 2]>,
    /// For each vertex that came from an input, its index there.
    sources: Vec<u32>,
    cameras: Vec<FileCamera>,
    z_is_up: bool,
    repairs: Repairs,
    pub(crate) warnings: Vec<String>,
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
    /// The two faces disagree about the outside and cannot be made to agree, as somewhere on a Möbius strip.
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

impl Mesh {
    /// Builds a mesh from triangles that index `positions`, and cleans it as if it came from a file.
    ///
    /// # Errors
    /// [`Error::Input`](crate::Error::Input) if an index is out of range, a coordinate is not finite or no triangle
    /// has any area.
    pub fn from_triangles(positions: &[[f64; 3]], triangles: &[[u32; 3]]) -> Result<Mesh> {
        let build = || {
            Fault::check_limit(positions.len() as u64, limits::VERTICES, "vertices")?;
            Fault::check_limit(triangles.len() as u64, limits::TRIANGLES, "triangles")?;
            let positions = positions.iter().copied().map(DVec3::from).collect();
            let soup = Soup {
                positions,
                faces: Faces::from_triangles(triangles.to_vec()),
                ..Soup::default()
            };
            soup.check_positions()?;
            soup.check_triangles()?;
            soup.into_mesh()
        };
        build().map_err(|fault| fault.of("the triangles"))
    }

    /// The vertices of faces in the order of the input, then any that only loose lines use.
    pub fn positions(&self) -> &[[f64; 3]] {
        bytemuck::cast_slice(&self.positions)
    }

    /// Indices into [`Mesh::positions`], anticlockwise seen from outside.
    pub fn triangles(&self) -> &[[u32; 3]] {
        &self.triangles
    }

    /// The index, from 0, that `vertex` had in its input: that of the first copy, if several were welded. `None` for
    /// a vertex that subdivision made or renumbered.
    pub fn source_vertex(&self, vertex: usize) -> Option<usize> {
        self.sources.get(vertex).map(|&source| source as usize)
    }

    /// The least and the greatest corner of the box round all faces and lines.
    pub fn bounds(&self) -> ([f64; 3], [f64; 3]) {
        let (low, high) = bounds_of(self.positions.iter().copied());
        (low.to_array(), high.to_array())
    }

    /// The direction that is up by the custom of the input's format: +Z for STL and height fields, and otherwise +Y.
    pub fn suggested_up(&self) -> [f64; 3] {
        if self.z_is_up {
            [0.0, 0.0, 1.0]
        } else {
            [0.0, 1.0, 0.0]
        }
    }

    /// The cameras that the input holds.
    pub fn cameras(&self) -> &[FileCamera] {
        &self.cameras
    }

    /// What was skipped or guessed while reading, for the user to see. Each names its input.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The same mesh in another pose.
    pub(crate) fn with_positions(&self, positions: Vec<DVec3>) -> Self {
        Self {
            positions,
            ..self.clone()
        }
    }

    /// The edge that `half_edge` stands for, if it is the one half-edge that lists that edge.
    pub(crate) fn listed_edge(&self, half_edge: usize) -> Option<Edge> {
        let flags = self.flags[half_edge];
        if flags & edge_flags::LISTED == 0 {
            return None;
        }
        let start = self.corner(half_edge, 0);
        let across = match self.twins[half_edge] {
            NO_TWIN => self
                .partner(half_edge)
                .map_or(start, |partner| self.corner(partner, 2)),
            twin => self.corner(twin as usize, 2),
        };
        Some(Edge {
            vertices: [
                start,
                self.corner(half_edge, 1),
                self.corner(half_edge, 2),
                across,
            ],
            flags,
        })
    }

    /// The vertex `step` corners on from the start of `half_edge`.
    fn corner(&self, half_edge: usize, step: usize) -> u32 {
        self.triangles[half_edge / 3][(half_edge + step) % 3]
    }

    pub(crate) fn ends(&self, half_edge: usize) -> [u32; 2] {
        [self.corner(half_edge, 0), self.corner(half_edge, 1)]
    }

    /// Marked edges, then loose lines.
    pub(crate) fn marked_lines(&self) -> Vec<[u32; 2]> {
        let wanted = edge_flags::MARKED | edge_flags::LISTED;
        let edges =
            (0..self.flags.len()).filter(|&half_edge| self.flags[half_edge] & wanted == wanted);
        edges
            .map(|half_edge| self.ends(half_edge))
            .chain(self.loose_lines.iter().copied())
            .collect()
    }

    fn empty() -> Self {
        Self {
            positions: Vec::new(),
            face_vertices: 0,
            triangles: Vec::new(),
            twins: Vec::new(),
            flags: Vec::new(),
            loose_lines: Vec::new(),
            partners: Vec::new(),
            sources: Vec::new(),
            cameras: Vec::new(),
            z_is_up: false,
            repairs: Repairs::default(),
            warnings: Vec::new(),
        }
    }
}

/// The same two vertices for both directions of an edge.
fn edge_key([a, b]: [u32; 2]) -> [u32; 2] {
    [a.min(b), a.max(b)]
}

/// The least and greatest corner of the box round `points`, or zeros if there are none.
pub(crate) fn bounds_of(mut points: impl Iterator<Item = DVec3>) -> (DVec3, DVec3) {
    let first = points.next().unwrap_or_default();
    points.fold((first, first), |(low, high), point| {
        (low.min(point), high.max(point))
    })
}
