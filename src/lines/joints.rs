//! Which ends of segments meet, and the fading of chains too short to be strokes.

use super::Output;
use crate::base::error::Result;
use crate::base::lazy::Lazy;
use crate::device::{Buffer, Compute};

/// The shortest chain that has its full strength, as a share of the model's radius.
const SHORTEST: f32 = 0.05;

/// A hash table; `kernels/joints.cl` explains it.
pub(crate) struct Joints {
    pub heads: Buffer<[u32; 4]>,
    pub links: Buffer<[u32; 2]>,
    pairs: Lazy<Buffer<[u32; 4]>>,
}

impl Joints {
    pub(super) fn new(cl: &Compute, segments: usize) -> Result<Self> {
        Ok(Self {
            heads: cl.buffer(segments / 2)?,
            links: cl.buffer(segments)?,
            pairs: Lazy::default(),
        })
    }

    pub fn buckets(&self) -> u32 {
        4 * self.heads.len() as u32
    }

    pub(super) fn link(&self, cl: &Compute, out: Output) -> Result<()> {
        cl.launch("clear_joints", self.heads.len(), &[&self.heads])?;
        cl.launch(
            "link_joints",
            2 * self.links.len(),
            &[
                &out.counters.0,
                out.segments,
                &self.buckets(),
                &self.heads,
                &self.links,
            ],
        )
    }

    /// `kinds` has a bit for each kind that may fade.
    pub(super) fn fade_specks(&self, cl: &Compute, kinds: u32, out: Output) -> Result<()> {
        let (capacity, counters) = (self.links.len(), &out.counters.0);
        let pairs = self.pairs.get(|| cl.buffer(capacity))?;
        cl.launch(
            "pair_ends",
            capacity,
            &[
                counters,
                out.segments,
                &self.heads,
                &self.links,
                &self.buckets(),
                pairs,
            ],
        )?;
        cl.launch(
            "fade_specks",
            capacity,
            &[&kinds, &SHORTEST, counters, pairs, out.segments],
        )
    }

    pub(super) fn bytes(&self) -> u64 {
        self.heads.bytes() + self.links.bytes() + self.pairs.made().map_or(0, Buffer::bytes)
    }
}
