//! The compact layout: a quad for each segment found, and a cap for each joint that needs one.

use super::{Pens, Shapes, Strokes};
use crate::base::error::Result;
use crate::base::lazy::Lazy;
use crate::device::marks::{BLOCK_CLUSTERS, Counter, Marks, capacity_for};
use crate::device::{Argument, Buffer, Compute, Value};
use crate::lines::LineFinder;
use crate::settings::view::View;
use crate::settings::{Caps, Plan};
use crate::surface::Surface;

/// The size of `Tip` in kernels/common/stroke_geometry.h. Only kernels look inside.
pub(super) type Tip = [u32; 12];

/// What there is one of for each segment or each end.
struct PerSegment {
    quads: Shapes,
    tips: Buffer<[Tip; 2]>,
    caps_of_ends: Marks,
}

impl PerSegment {
    fn new(cl: &Compute, segments: usize) -> Result<Self> {
        Ok(Self {
            quads: cl.shared(segments)?,
            tips: cl.buffer(segments)?,
            caps_of_ends: Marks::new(cl, 2 * segments * BLOCK_CLUSTERS)?,
        })
    }
}

pub(crate) struct Compact {
    pens: Pens,
    each: PerSegment,
    caps: Shapes,
    next_round: Lazy<Buffer<u32>>,
    /// Quads and caps written.
    counts: [usize; 2],
}

impl Compact {
    pub fn new(cl: &Compute, lines: &LineFinder) -> Result<Self> {
        let (each, caps) = (
            PerSegment::new(cl, lines.segments.len())?,
            cl.shared(lines.segments.len())?,
        );
        Ok(Self {
            pens: Pens::new(cl, [0.0; 32])?,
            each,
            caps,
            next_round: Lazy::default(),
            counts: [0; 2],
        })
    }

    pub fn write(
        &mut self,
        cl: &Compute,
        surface: &Surface,
        lines: &LineFinder,
        plan: &Plan,
        view: &View,
    ) -> Result<()> {
        let (counters, segments, capacity) =
            (&lines.counters.0, &lines.segments, lines.segments.len());
        if self.each.quads.len() != capacity {
            self.each = PerSegment::new(cl, capacity)?;
        }
        self.pens.set(cl, plan.widths())?;
        let walked = lines
            .edges()
            .filter(|_| plan.caps == Caps::Ring)
            .map(|edges| &edges.marks);
        let build_rounds = || cl.timed("prepare", || cl.buffer_from(&surface.packed.next_round()));
        let next_round = walked
            .map(|_| self.next_round.get(build_rounds))
            .transpose()?;
        let (edge_masks, edge_offsets) = (
            walked.map(|marks| &marks.masks),
            walked.map(|marks| &marks.offsets),
        );

        let PerSegment {
            quads,
            tips,
            caps_of_ends: marks,
        } = &self.each;
        let (heads, links) = (&lines.joints.heads, &lines.joints.links);
        let (view, ends, buckets) = (Value(*view), 2 * capacity, lines.joints.buckets());
        cl.timed("strokes", || {
            cl.launch(
                "write_quads",
                capacity,
                &[
                    &view,
                    &self.pens.buffer,
                    counters,
                    segments,
                    tips,
                    &quads.written(),
                ],
            )?;
            if plan.caps == Caps::None {
                return Ok(());
            }
            let joints: &[&dyn Argument] = &[
                &view,
                counters,
                segments,
                tips,
                heads,
                links,
                &buckets,
                &next_round,
                &edge_masks,
                &edge_offsets,
                &marks.masks,
            ];
            cl.launch("mark_caps", ends, joints)?;
            marks.scan(cl, &lines.counters, None, Counter::Caps)?;
            let out: &[&dyn Argument] = &[
                &marks.offsets,
                &(self.caps.len() as u32),
                &self.caps.written(),
            ];
            cl.launch("write_caps", ends, &[joints, out].concat())
        })
    }

    /// Notes what was written, and resizes the caps' buffer if it does not suit. If so, they have to be written again.
    pub fn refit(&mut self, cl: &Compute, segments: usize, caps: usize) -> Result<bool> {
        self.counts = [segments, caps];
        let capacity = capacity_for(caps, self.caps.len());
        let resized = capacity != self.caps.len();
        if resized {
            self.caps = cl.shared(capacity)?;
        }
        Ok(resized)
    }

    pub fn strokes(&self) -> Strokes<'_> {
        Strokes {
            quads: (&self.each.quads, self.counts[0]),
            caps: (&self.caps, self.counts[1]),
        }
    }

    pub fn bytes(&self) -> u64 {
        let PerSegment {
            quads,
            tips,
            caps_of_ends,
        } = &self.each;
        let rounds = self.next_round.made().map_or(0, Buffer::bytes);
        quads.bytes() + tips.bytes() + rounds + caps_of_ends.bytes() + self.caps.bytes()
    }
}
