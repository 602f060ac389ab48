//! Finds the edges of the mesh that are lines.

use super::Output;
use crate::Result;
use crate::device::{Argument, Buffer, Compute, Value};
use crate::marks::{BLOCK_CLUSTERS, Counter, Marks};
use crate::surface::{Record, Surface};
use crate::view::View;

/// Edges that are bounded together; mirrors `PATCH` in kernels/edges.cl.
const PATCH: usize = 16;

pub(crate) struct Edges {
    pub marks: Marks,
    /// A bit for each patch that may hold a line.
    live: Buffer<u32>,
    bounds: Buffer<Record>,
    /// The version of the surface that `bounds` hold for.
    bounded: u64,
}

impl Edges {
    pub fn new(cl: &Compute, surface: &Surface) -> Result<Self> {
        let marks = Marks::new(cl, surface.counts.edges)?;
        let live = cl.buffer(marks.columns() / PATCH)?;
        let stride = live.len() * BLOCK_CLUSTERS;
        // The bounds of the padding are loaded with the rest, and then ignored.
        let bounds = cl.buffer_from(&vec![[0.0; 4]; 3 * stride])?;
        let count = surface.counts.edges as u32;
        cl.launch("bound_patches", stride, &[&count, &surface.edges, &surface.positions, &(stride as u32), &bounds])?;
        Ok(Self { live, marks, bounds, bounded: surface.version })
    }

    /// Marks the edges of the kinds that `view` wants.
    pub fn mark(&self, cl: &Compute, surface: &Surface, view: &View) -> Result<()> {
        // Bounding a surface that moves would cost more than it saves.
        let bounds = (self.bounded == surface.version).then_some(&self.bounds);
        let (count, stride) = (surface.counts.edges as u32, self.bounds.len() as u32 / 3);
        let view = Value(*view);
        cl.launch("cull_patches", self.live.len(), &[&view, &count, &stride, &bounds, &self.live])?;
        let arguments: [&dyn Argument; _] = [&view, &self.live, &surface.edges, &surface.positions, &self.marks.masks];
        cl.launch_wide("mark_edges", self.marks.columns(), &arguments)
    }

    /// Writes a segment for each marked edge.
    pub(super) fn emit(
        &self,
        cl: &Compute,
        surface: &Surface,
        view: &View,
        normals: &dyn Argument,
        out: Output,
    ) -> Result<()> {
        let Marks { masks, offsets } = &self.marks;
        self.marks.scan(cl, out.counters, None, Counter::Edges)?;
        let arguments: [&dyn Argument; _] =
            [&Value(*view), masks, offsets, &surface.edges, &surface.positions, normals, &out.capacity(), out.segments];
        cl.launch("emit_edges", self.marks.columns(), &arguments)
    }

    /// With the list of edges, which only this stage needs.
    pub fn bytes(&self, surface: &Surface) -> u64 {
        surface.edges.bytes() + self.marks.bytes() + self.live.bytes() + self.bounds.bytes()
    }
}
