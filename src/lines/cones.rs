//! Finds the contours of a still surface without testing most of its edges; `kernels/cones.cl` explains how.

use crate::base::error::Result;
use crate::device::marks::{BLOCK_CLUSTERS, Marks};
use crate::device::{Argument, Buffer, Compute, Value};
use crate::settings::view::View;
use crate::surface::Surface;
use crate::surface::layout::CLUSTER;

/// Edges that share a cone; mirrors `PATCH` in kernels/cones.cl.
const PATCH: usize = 16;

pub(super) struct Cones {
    /// The lines that do not depend on the eye, counted.
    pub others: Marks,
    cones: Buffer<[u32; 4]>,
    leans: Buffer<[u32; 2 * PATCH]>,
    /// On a GPU, a bit for each patch that may hold a contour.
    live: Option<Buffer<u32>>,
}

impl Cones {
    pub fn new(cl: &Compute, surface: &Surface) -> Result<Self> {
        let (others, count) = (Marks::new(cl, surface.counts.edges)?, surface.counts.edges);
        let masks = others.columns() / PATCH;
        // The blocks of padding have cones that are never live, and so need no leans.
        let leans = cl.buffer(count.next_multiple_of(CLUSTER * BLOCK_CLUSTERS) / PATCH)?;
        let cones = cl.buffer(masks * BLOCK_CLUSTERS)?;
        cl.launch(
            "bound_patches",
            cones.len(),
            &[
                &(count as u32),
                &surface.edges,
                &surface.positions,
                &cones,
                &leans,
            ],
        )?;
        Ok(Self {
            others,
            cones,
            leans,
            live: (cl.lanes() == 1).then(|| cl.buffer(masks)).transpose()?,
        })
    }

    /// Marks the contours and the `others`, and counts them.
    pub fn mark(&self, cl: &Compute, surface: &Surface, view: &View, marks: &Marks) -> Result<()> {
        let view = Value(*view);
        let mark = |rest: &[&dyn Argument]| {
            let common: [&dyn Argument; _] = [
                &view,
                &self.cones,
                &self.leans,
                &surface.edges,
                &surface.positions,
                &self.others.masks,
            ];
            cl.launch_columns("mark_contours", marks.columns(), &[&common, rest].concat())
        };
        let Some(live) = &self.live else {
            return mark(&[&self.others.offsets, &marks.masks, &marks.offsets]);
        };
        cl.launch("cull_patches", live.len(), &[&view, &self.cones, live])?;
        mark(&[live, &marks.masks])?;
        marks.count(cl)
    }

    pub fn bytes(&self) -> u64 {
        self.others.bytes()
            + self.cones.bytes()
            + self.leans.bytes()
            + self.live.as_ref().map_or(0, Buffer::bytes)
    }
}
