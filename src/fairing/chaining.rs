//! Links segments into chains; see `kernels/fairing/chaining.cl`.

use super::Job;
use super::kernels::{
    CountSpans, Course, FollowTrails, PairSegments, Passage, Span, TRAIL_STRIDE, Trail,
};
use crate::base::error::Result;
use crate::device::compaction::Counter;
use crate::device::{Buffer, Compute};

/// What there is one of for each segment found, or for each end.
pub(super) struct Chaining {
    pub courses: Buffer<Course>,
    pub passages: Buffer<Passage>,
    pub trails: Buffer<Trail>,
    spare_trails: Buffer<Trail>,
    /// Where the spans of the chain that a segment leads begin.
    pub offsets: Buffer<u32>,
}

impl Chaining {
    pub fn new(cl: &Compute, segments: usize) -> Result<Self> {
        Ok(Self {
            courses: cl.buffer(segments)?,
            passages: cl.buffer(segments)?,
            trails: cl.buffer(2 * segments)?,
            spare_trails: cl.buffer(2 * segments)?,
            offsets: cl.buffer(segments)?,
        })
    }

    /// Links the segments that are drawn, and gives their spans places in the order of the chains.
    pub fn link(&mut self, job: Job, spans: &Buffer<Span>) -> Result<()> {
        let Job { cl, found, .. } = job;
        let pair = PairSegments {
            view: job.setup.view,
            fairing: job.setup.fairing,
            counters: &job.counters.buffer,
            segments: &found.segments,
            heads: &found.heads,
            links: &found.links,
            buckets: found.heads.len(),
            edges: &job.surface.edges,
            positions: &job.surface.positions,
            span_capacity: spans.len(),
            spans,
            courses: &self.courses,
            passages: &self.passages,
            trails: &self.trails,
        };
        cl.launch(self.courses.len(), pair)?;

        // A trail has to go twice round a loop to know that it is one.
        let passes = self.trails.len().ilog(TRAIL_STRIDE) + 1;
        for pass in 0..passes {
            let follow = FollowTrails {
                is_first_pass: pass == 0,
                passages: &self.passages,
                from: &self.trails,
                to: &self.spare_trails,
            };
            cl.launch(self.trails.len(), follow)?;
            std::mem::swap(&mut self.trails, &mut self.spare_trails);
        }

        let count = CountSpans {
            courses: &self.courses,
            passages: &self.passages,
            trails: &self.trails,
            counts: &self.offsets,
        };
        cl.launch(self.offsets.len(), count)?;
        job.counters
            .scan(cl, &self.offsets, None, Counter::ChainedSpans)
    }

    pub fn bytes(&self) -> u64 {
        self.courses.bytes()
            + self.passages.bytes()
            + 2 * self.trails.bytes()
            + self.offsets.bytes()
    }
}
