//! Finds the contours of a still surface without testing most of its edges; `kernels/cones.cl` explains how.

use crate::Result;
use crate::device::{Argument, Buffer, Compute, Value};
use crate::marks::BLOCK_CLUSTERS;
use crate::mesh::layout::CLUSTER;
use crate::surface::Surface;
use crate::view::View;

/// Edges that share a cone; mirrors `PATCH` in kernels/cones.cl.
const PATCH: usize = 16;

pub(super) struct Cones {
    /// Masks of the lines that do not depend on the eye.
    pub others: Buffer<u32>,
    cones: Buffer<[u32; 4]>,
    leans: Buffer<[u32; 2 * PATCH]>,
    /// A bit for each patch that may hold a contour.
    live: Buffer<u32>,
}

impl Cones {
    pub fn new(cl: &Compute, surface: &Surface, columns: usize) -> Result<Self> {
        let (patches, count) = (columns / PATCH * BLOCK_CLUSTERS, surface.counts.edges as u32);
        // The blocks of padding have cones that are never live, and so need no leans.
        let used = surface.counts.edges.next_multiple_of(CLUSTER * BLOCK_CLUSTERS) / PATCH;
        let (cones, leans) = (cl.buffer(patches)?, cl.buffer(used)?);
        cl.launch("bound_patches", patches, &[&count, &surface.edges, &surface.positions, &cones, &leans])?;
        Ok(Self { others: cl.buffer(columns)?, cones, leans, live: cl.buffer(columns / PATCH)? })
    }

    /// Marks the contours and the `others`.
    pub fn mark(&self, cl: &Compute, surface: &Surface, view: &View, masks: &Buffer<u32>) -> Result<()> {
        let view = Value(*view);
        if cl.lanes() == 1 {
            cl.launch("cull_patches", self.live.len(), &[&view, &self.cones, &self.live])?;
        }
        let arguments: [&dyn Argument; _] =
            [&view, &self.live, &self.cones, &self.leans, &surface.edges, &surface.positions, &self.others, masks];
        cl.launch_columns("mark_contours", masks.len(), &arguments)
    }

    pub fn bytes(&self) -> u64 {
        self.others.bytes() + self.cones.bytes() + self.leans.bytes() + self.live.bytes()
    }
}
