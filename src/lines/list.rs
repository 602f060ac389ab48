//! The buffer that segments are appended to, with the table of which of their ends meet.

use std::rc::Rc;

use super::DeviceSegment;
use super::kernels::{AppendSegments, CountAppended, FadeSpecks, LinkJoints, PairEnds};
use super::specks::SpeckScale;
use crate::base::cache::Lazy;
use crate::base::error::Result;
use crate::device::compaction::Counters;
use crate::device::kernels::NONE;
use crate::device::launch::optional;
use crate::device::{Buffer, Compute};
use crate::settings::Lines;
use crate::surface::Surface;

pub(crate) struct SegmentList {
    /// They count on past the buffer's end.
    pub counters: Rc<Counters>,
    pub segments: Buffer<DeviceSegment>,
    /// The hash table of `kernels/lines/joints.cl`, with a bucket and a link for each end.
    pub heads: Buffer<u32>,
    pub links: Buffer<u32>,
    pairs: Lazy<Buffer<[u32; 4]>>,
}

impl SegmentList {
    pub fn new(cl: &Compute, capacity: usize) -> Result<Self> {
        Self::counted_by(cl, capacity, Counters::new(cl)?.into())
    }

    pub fn counted_by(cl: &Compute, capacity: usize, counters: Rc<Counters>) -> Result<Self> {
        Ok(Self {
            counters,
            segments: cl.buffer(capacity)?,
            heads: cl.buffer(2 * capacity)?,
            links: cl.buffer(2 * capacity)?,
            pairs: Lazy::default(),
        })
    }

    pub fn capacity(&self) -> usize {
        self.segments.len()
    }

    pub fn append(&self, cl: &Compute, from: &Buffer<DeviceSegment>) -> Result<()> {
        let appended = from.len();
        let counters = &self.counters.buffer;
        let launch = AppendSegments {
            from,
            counters,
            capacity: self.capacity(),
            segments: &self.segments,
        };
        cl.launch(appended, launch)?;
        cl.launch(1, CountAppended { appended, counters })
    }

    pub fn link_joints(&self, cl: &Compute) -> Result<()> {
        let Self {
            segments,
            heads,
            links,
            ..
        } = self;
        let buckets = heads.len();
        cl.fill(heads, 0..buckets, NONE)?;
        cl.launch(
            links.len(),
            LinkJoints {
                counters: &self.counters.buffer,
                segments,
                buckets,
                heads,
                links,
            },
        )
    }

    /// Fades the chains of these `kinds` that are too short to be strokes. The joints must be
    /// linked.
    pub(super) fn fade_specks(
        &self,
        cl: &Compute,
        surface: &Surface,
        kinds: Lines,
        scale: &SpeckScale,
    ) -> Result<()> {
        let Self {
            segments,
            heads,
            links,
            ..
        } = self;
        let counters = &self.counters.buffer;
        let pairs = self.pairs.get(|| cl.buffer(self.capacity()))?;
        cl.launch(
            self.capacity(),
            PairEnds {
                kinds: kinds.bits(),
                radii: optional(scale.radii.as_ref()),
                counters,
                segments,
                heads,
                links,
                buckets: heads.len(),
                pairs,
            },
        )?;
        cl.launch(
            self.capacity(),
            FadeSpecks {
                kinds: kinds.bits(),
                shortest: scale.shortest,
                rough_factor: scale.rough_factor,
                radii: optional(scale.radii.as_ref()),
                triangles: &surface.triangles,
                counters,
                pairs,
                segments,
            },
        )
    }

    pub fn bytes(&self) -> u64 {
        self.segments.bytes()
            + self.heads.bytes()
            + self.links.bytes()
            + self.pairs.made().map_or(0, Buffer::bytes)
    }
}
