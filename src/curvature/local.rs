//! What training and prediction both need on the device: the vertices' local frames, and the angles
//! of a cloth.

use super::Estimate;
use super::kernels::{BendAngles, EncodeAttributes};
use crate::base::error::Result;
use crate::device::{Buffer, Compute};
use crate::learn::{ATTRIBUTES, Form};
use crate::surface::Surface;
use crate::surface::layout::EdgeRecord;

/// A vertex's frame points to a neighbour that the mesh decides, so it is the same however the mesh
/// is packed.
pub(crate) struct LocalFrames {
    pub neighbours: Vec<u32>,
    /// The model's unit of length, in unit space.
    pub(super) scale: f32,
    /// Whether the attributes have [`Form::Principal`].
    pub(super) principal: bool,
    /// For each record that a triangle uses, its vertex in the mesh and that of its neighbour.
    pub sites: Vec<Option<[u32; 2]>>,
}

impl LocalFrames {
    pub fn new(surface: &Surface, length: f64, form: Form) -> Result<Self> {
        let packed = surface.packed()?;
        let vertices = packed.mesh_vertices();
        let mut neighbours: Vec<u32> = (0..surface.records() as u32).collect();
        let mut sites: Vec<Option<[u32; 2]>> = vec![None; surface.records()];
        for &[a, b, c] in packed.faces() {
            for (from, to) in [(a as usize, b), (b as usize, c), (c as usize, a)] {
                let site = [vertices[from], vertices[to as usize]];
                if sites[from].is_none_or(|old| site < old) {
                    sites[from] = Some(site);
                    neighbours[from] = to;
                }
            }
        }
        Ok(Self {
            neighbours,
            scale: (length / surface.space.radius) as f32,
            principal: form == Form::Principal,
            sites,
        })
    }

    /// Reads the attributes of the direct estimate, each for all of the surface's records.
    /// `neighbours` are its own, on the device.
    pub fn attributes(
        &self,
        cl: &Compute,
        surface: &Surface,
        estimate: &Estimate,
        neighbours: &Buffer<u32>,
    ) -> Result<Vec<f32>> {
        let planes = cl.buffer(ATTRIBUTES * surface.records())?;
        let launch = EncodeAttributes {
            scale: self.scale,
            principal: self.principal,
            neighbours,
            positions: &surface.positions,
            normals: estimate.normals()?,
            smooth_normals: estimate.frame_normals()?,
            tensors: estimate.tensors()?,
            derivatives: estimate.derivatives()?,
            planes: &planes,
        };
        cl.launch(surface.records(), launch)?;
        cl.read(&planes, planes.len())
    }
}

/// Edges whose dihedral angles are watched.
pub(crate) struct Hinges {
    edges: Buffer<EdgeRecord>,
    angles: Buffer<f32>,
}

impl Hinges {
    /// `edges` name vertices of the mesh.
    pub fn new(cl: &Compute, surface: &Surface, edges: &[[u32; 4]]) -> Result<Self> {
        let records = &surface.packed()?.records;
        let edges: Vec<_> = edges
            .iter()
            .map(|edge| edge.map(|vertex| records[vertex as usize]))
            .collect();
        Ok(Self {
            edges: cl.buffer_from(&edges)?,
            angles: cl.buffer(edges.len())?,
        })
    }

    pub fn angles(&self, cl: &Compute, surface: &Surface) -> Result<&Buffer<f32>> {
        let launch = BendAngles {
            edges: &self.edges,
            positions: &surface.positions,
            angles: &self.angles,
        };
        cl.launch(self.edges.len(), launch)?;
        Ok(&self.angles)
    }

    pub fn bytes(&self) -> u64 {
        self.edges.bytes() + self.angles.bytes()
    }
}
