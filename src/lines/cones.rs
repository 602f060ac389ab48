//! Finds the contours of a still surface without testing most of its edges;
//! `kernels/lines/cones.cl` explains how.

use super::kernels::{BoundPatches, CullPatches, MarkContoursByBlock, MarkContoursByColumn};
use crate::base::error::Result;
use crate::device::compaction::{BLOCK_CLUSTERS, CLUSTER, Marks};
use crate::device::{Buffer, Compute};
use crate::settings::view::View;
use crate::surface::Surface;

/// Edges that share a cone.
pub(super) const PATCH: usize = 16;

pub(super) struct Cones {
    /// The lines that do not depend on the eye, counted.
    pub others: Marks,
    cones: Buffer<[u32; 4]>,
    deviations: Buffer<[u32; 2 * PATCH]>,
    schedule: Schedule,
}

/// How the work is shared out; `kernels/lines/contours.cl` says why there are two ways.
enum Schedule {
    /// On a GPU. `live` has a bit for each patch that may hold a contour.
    ByColumn {
        live: Buffer<u32>,
    },
    ByBlock,
}

impl Cones {
    pub fn new(cl: &Compute, surface: &Surface) -> Result<Self> {
        let edge_count = surface.counts.edges;
        let others = Marks::new(cl, edge_count)?;
        let patch_masks = others.columns() / PATCH;
        // The blocks of padding have cones that are never live, and so need no deviations.
        let deviations =
            cl.buffer(edge_count.next_multiple_of(CLUSTER * BLOCK_CLUSTERS) / PATCH)?;
        let cones = cl.buffer(patch_masks * BLOCK_CLUSTERS)?;
        let launch = BoundPatches {
            edge_count,
            edges: &surface.edges,
            positions: &surface.positions,
            cones: &cones,
            deviations: &deviations,
        };
        cl.launch(cones.len(), launch)?;
        let schedule = match cl.lanes() {
            1 => Schedule::ByColumn {
                live: cl.buffer(patch_masks)?,
            },
            _ => Schedule::ByBlock,
        };
        Ok(Self {
            others,
            cones,
            deviations,
            schedule,
        })
    }

    /// Marks the contours and the `others`, and counts them.
    pub fn mark(&self, cl: &Compute, surface: &Surface, view: View, marks: &Marks) -> Result<()> {
        let Self {
            cones, deviations, ..
        } = self;
        let Surface {
            edges, positions, ..
        } = surface;
        let others = &self.others.masks;
        let masks = &marks.masks;
        match &self.schedule {
            Schedule::ByColumn { live } => {
                cl.launch(live.len(), CullPatches { view, cones, live })?;
                let launch = MarkContoursByColumn {
                    view,
                    cones,
                    deviations,
                    edges,
                    positions,
                    others,
                    live,
                    masks,
                };
                cl.launch(marks.columns(), launch)?;
                marks.count(cl)
            }
            Schedule::ByBlock => {
                let launch = MarkContoursByBlock {
                    view,
                    cones,
                    deviations,
                    edges,
                    positions,
                    others,
                    other_counts: &self.others.offsets,
                    masks,
                    counts: &marks.offsets,
                };
                cl.launch(marks.columns(), launch)
            }
        }
    }

    pub fn bytes(&self) -> u64 {
        let live = match &self.schedule {
            Schedule::ByColumn { live } => live.bytes(),
            Schedule::ByBlock => 0,
        };
        self.others.bytes() + self.cones.bytes() + self.deviations.bytes() + live
    }
}
