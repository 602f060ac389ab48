//! What training and prediction both need on the device: the vertices' local frames, and the angles of a cloth.

use super::Curvature;
use crate::base::error::Result;
use crate::device::{Argument, Buffer, Compute};
use crate::learn::{ATTRIBUTES, Form};
use crate::surface::Surface;

/// A vertex's frame points to a neighbour that the mesh decides, so it is the same however the mesh is packed.
pub(crate) struct LocalFrames {
    pub neighbours: Vec<u32>,
    /// The model's unit of length, in unit space.
    pub(super) scale: f32,
    /// 1 for [`Form::Principal`].
    pub(super) principal: u32,
    /// For each vertex that a triangle uses, its number in the mesh and that of its neighbour.
    pub sites: Vec<Option<[u32; 2]>>,
}

impl LocalFrames {
    pub fn new(surface: &Surface, length: f64, form: Form) -> Self {
        let (packed, vertices) = (&surface.packed, surface.packed.mesh_vertices());
        let mut neighbours: Vec<u32> = (0..surface.records() as u32).collect();
        let mut sites: Vec<Option<[u32; 2]>> = vec![None; surface.records()];
        for &[a, b, c] in &packed.triangles[..packed.counts.triangles] {
            for (from, to) in [(a as usize, b), (b as usize, c), (c as usize, a)] {
                let site = [vertices[from], vertices[to as usize]];
                if sites[from].is_none_or(|old| site < old) {
                    (sites[from], neighbours[from]) = (Some(site), to);
                }
            }
        }
        let (scale, principal) = (
            (length / surface.space.radius) as f32,
            u32::from(form == Form::Principal),
        );
        Self {
            neighbours,
            scale,
            principal,
            sites,
        }
    }

    /// Reads the attributes of the direct estimate, each for all of the surface's records. `neighbours` are its own, on
    /// the device.
    pub fn attributes(
        &self,
        cl: &Compute,
        surface: &Surface,
        curvature: &Curvature,
        neighbours: &Buffer<u32>,
    ) -> Result<Vec<f32>> {
        let planes = cl.buffer(ATTRIBUTES * surface.records())?;
        let (tensors, derivatives) = (curvature.tensors.as_ref(), curvature.derivatives.as_ref());
        let (positions, normals, smooth) = (
            &surface.positions,
            &curvature.normals,
            curvature.frame_normals(),
        );
        let arguments: [&dyn Argument; _] = [
            &self.scale,
            &self.principal,
            neighbours,
            positions,
            normals,
            smooth,
            &tensors,
            &derivatives,
            &planes,
        ];
        cl.launch_wide("encode_attributes", surface.records(), &arguments)?;
        cl.read(&planes, planes.len())
    }
}

/// Edges whose dihedral angles are watched.
pub(crate) struct Hinges {
    edges: Buffer<[u32; 4]>,
    angles: Buffer<f32>,
}

impl Hinges {
    /// `edges` name vertices of the mesh.
    pub fn new(cl: &Compute, surface: &Surface, edges: &[[u32; 4]]) -> Result<Self> {
        let placed: Vec<_> = edges
            .iter()
            .map(|edge| edge.map(|vertex| surface.packed.places[vertex as usize]))
            .collect();
        Ok(Self {
            edges: cl.buffer_from(&placed)?,
            angles: cl.buffer(edges.len())?,
        })
    }

    pub fn angles(&self, cl: &Compute, surface: &Surface) -> Result<&Buffer<f32>> {
        cl.launch_wide(
            "bend_angles",
            self.edges.len(),
            &[&self.edges, &surface.positions, &self.angles],
        )?;
        Ok(&self.angles)
    }

    pub fn bytes(&self) -> u64 {
        self.edges.bytes() + self.angles.bytes()
    }
}
