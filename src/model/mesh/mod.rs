//! A clean triangle mesh on the host.
//!
//! In: a [`Soup`] from a reader, or the name of a built-in shape.
//! Out: a [`Mesh`] that is welded and wound outwards, whose half-edges know their twins and flags,
//! and whose faces know their [`Part`].
//!
//! Every kind of line is found from neighbouring faces, so a seam or a backward face in the file
//! would draw as a false line. `clean/` removes those once, and later stages trust the result.

mod attribute;
mod camera;
mod clean;
mod combine;
mod conventions;
mod edges;
mod explode;
mod faces;
mod facts;
mod info;
mod irregular;
mod normal;
mod part;
mod patterns;
mod pinches;
mod polygon;
mod repairs;
mod select;
mod shapes;
mod solids;
mod soup;
mod subdivide;
mod terms;

use std::sync::Arc;

use glam::DVec3;

use self::attribute::Attribute;

pub use self::camera::{FileCamera, FileLens};
pub(crate) use self::conventions::Conventions;
pub(crate) use self::edges::{NO_TWIN, edge_flags};
pub(crate) use self::faces::Faces;
use self::facts::FactTable;
pub(crate) use self::facts::{Facts, Front, Smoothing};
pub use self::info::MeshInfo;
pub(crate) use self::normal::{PackedNormal, normal_matrix};
pub use self::part::Part;
pub(crate) use self::part::Region;
pub use self::repairs::Repairs;
pub(crate) use self::solids::{Shell, Solids};
pub(crate) use self::soup::Soup;
pub(crate) use self::terms::{Placement, Term, Terms};
pub(crate) use super::bounds::bounds_of;
pub(crate) use super::fault::Fault;
use crate::base::error::Result;
use crate::base::limits;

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
    /// The half-edges of `JUNCTION` and `TWISTED` edges have no twins, yet are no boundary. This
    /// pairs the listed one of each such edge with that of a second face, and is sorted.
    partners: Vec<[u32; 2]>,
    /// For each vertex that came from an input, its index there.
    sources: Vec<u32>,
    /// Each has a triangle or a loose line.
    parts: Arc<[Part]>,
    /// For each triangle.
    facts: FactTable,
    /// For each loose line, its part.
    line_parts: Attribute<u32>,
    /// How many times the mesh has been subdivided since it was read.
    pub(crate) subdivision_levels: u32,
    cameras: Vec<FileCamera>,
    conventions: Conventions,
    repairs: Repairs,
    pub(crate) warnings: Vec<String>,
}

impl Mesh {
    /// Builds a mesh from triangles that index `positions`, and cleans it as if it came from a
    /// file.
    ///
    /// # Errors
    /// [`Error::Input`](crate::Error::Input) if an index is out of range, a coordinate is not
    /// finite or no triangle has any area.
    pub fn from_triangles(positions: &[[f64; 3]], triangles: &[[u32; 3]]) -> Result<Mesh> {
        Self::check_and_clean(positions, triangles).map_err(|fault| fault.of("the triangles"))
    }

    fn check_and_clean(positions: &[[f64; 3]], triangles: &[[u32; 3]]) -> Result<Mesh, Fault> {
        Fault::check_limit(positions.len() as u64, limits::VERTICES, "vertices")?;
        Fault::check_limit(triangles.len() as u64, limits::TRIANGLES, "triangles")?;
        let soup = Soup {
            positions: positions.iter().copied().map(DVec3::from).collect(),
            faces: Faces::from_triangles(triangles.to_vec()),
            ..Soup::default()
        };
        soup.check_positions()?;
        soup.check_triangles()?;
        soup.into_mesh()
    }

    /// The vertices of faces in the order of the input, then any that only loose lines use.
    pub fn positions(&self) -> &[[f64; 3]] {
        bytemuck::cast_slice(&self.positions)
    }

    /// Indices into [`Mesh::positions`], anticlockwise seen from outside.
    pub fn triangles(&self) -> &[[u32; 3]] {
        &self.triangles
    }

    /// The index, from 0, that `vertex` had in its input: that of the first copy, if several were
    /// welded. `None` for a vertex that subdivision made or renumbered.
    pub fn source_vertex(&self, vertex: usize) -> Option<usize> {
        self.sources.get(vertex).map(|&source| source as usize)
    }

    /// [`Self::source_vertex`] of every vertex that has one.
    pub(crate) fn sources(&self) -> &[u32] {
        &self.sources
    }

    /// The least and the greatest corner of the box round all faces and lines.
    pub fn bounds(&self) -> ([f64; 3], [f64; 3]) {
        let (low, high) = bounds_of(self.positions.iter().copied());
        (low.to_array(), high.to_array())
    }

    /// The direction that is up, as the input states it or by the custom of its format: +Z for STL,
    /// 3MF, CAD files and height fields, and otherwise +Y.
    pub fn suggested_up(&self) -> [f64; 3] {
        self.conventions.up.into()
    }

    /// The length of 1 in millimetres, if the input states it. In a scene it is the first input's.
    pub fn unit(&self) -> Option<f64> {
        self.conventions.unit
    }

    /// The objects of every input, each divided by material, in the order of the inputs. There is
    /// at least one.
    pub fn parts(&self) -> &[Part] {
        &self.parts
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
            parts: Arc::default(),
            facts: FactTable::default(),
            line_parts: Attribute::default(),
            subdivision_levels: 0,
            cameras: Vec::new(),
            conventions: Conventions::default(),
            repairs: Repairs::default(),
            warnings: Vec::new(),
        }
    }
}
