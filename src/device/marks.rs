//! Compaction by prefix sum; `kernels/marks.cl` explains the masks.

use crate::base::error::Result;
use crate::device::{Buffer, CPU_COLUMNS, Compute, Local};
use crate::surface::layout::CLUSTER;

pub(crate) const BLOCK_CLUSTERS: usize = 32;

/// The totals that a frame reads back. `Segments` includes `Edges`.
#[derive(Clone, Copy)]
pub(crate) enum Counter {
    Edges,
    Segments,
    Caps,
}

pub(crate) struct Counters(pub Buffer<u32>);

impl Counters {
    const LEN: usize = 3;

    pub fn new(cl: &Compute) -> Result<Self> {
        cl.buffer_from(&[0; Self::LEN]).map(Self)
    }

    pub fn reset(&self, cl: &Compute) -> Result<()> {
        cl.launch("reset_counters", Self::LEN, &[&self.0])
    }

    /// Turns `counts` into offsets that go on from counter `from` or from 0, and leaves the total in `to`.
    pub fn scan(
        &self,
        cl: &Compute,
        counts: &Buffer<u32>,
        from: Option<Counter>,
        to: Counter,
    ) -> Result<()> {
        let from = from.map_or(u32::MAX, |counter| counter as u32);
        cl.launch_group(
            "scan_marks",
            counts.len(),
            &[counts, &self.0, &from, &(to as u32), &Local(4)],
        )
    }

    /// Waits for the kernels, and gives the counters in the order of [`Counter`].
    pub fn read(&self, cl: &Compute) -> Result<[usize; Self::LEN]> {
        let counts = cl.read(&self.0, Self::LEN)?;
        Ok(std::array::from_fn(|index| counts[index] as usize))
    }
}

/// A mask for each column, and where each block's marked elements go.
pub(crate) struct Marks {
    pub masks: Buffer<u32>,
    pub offsets: Buffer<u32>,
}

impl Marks {
    pub fn new(cl: &Compute, elements: usize) -> Result<Self> {
        let blocks = elements
            .div_ceil(BLOCK_CLUSTERS)
            .next_multiple_of(CPU_COLUMNS)
            / CLUSTER;
        Ok(Self {
            masks: cl.buffer(blocks * CLUSTER)?,
            offsets: cl.buffer(blocks)?,
        })
    }

    pub fn columns(&self) -> usize {
        self.masks.len()
    }

    pub fn blocks(&self) -> usize {
        self.offsets.len()
    }

    pub fn bytes(&self) -> u64 {
        self.masks.bytes() + self.offsets.bytes()
    }

    /// Leaves the number of marks of each block in `offsets`.
    pub fn count(&self, cl: &Compute) -> Result<()> {
        cl.launch("count_marks", self.blocks(), &[&self.masks, &self.offsets])
    }

    /// Gives the marked elements their places, going on from counter `from` or from 0, and leaves the total in `to`.
    pub fn scan(
        &self,
        cl: &Compute,
        counters: &Counters,
        from: Option<Counter>,
        to: Counter,
    ) -> Result<()> {
        self.count(cl)?;
        counters.scan(cl, &self.offsets, from, to)
    }
}

/// The room to keep for `count` elements: `capacity` if that is neither too little nor far too much.
pub(crate) fn capacity_for(count: usize, capacity: usize) -> usize {
    const LEAST: usize = 1024;
    let suits = count <= capacity && capacity <= 8 * count.max(LEAST);
    if suits {
        capacity
    } else {
        (count + count / 3).next_multiple_of(LEAST).max(LEAST)
    }
}
