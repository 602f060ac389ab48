//! Compaction by prefix sum; `kernels/device/compaction.cl` explains the masks.

use std::ops::{Index, IndexMut, Range, RangeInclusive};

use super::kernels::{CountMarks, FillWords, NONE, ScanMarks};
use super::launch::{LocalWords, Out, SLICE};
use super::{Buffer, Compute};
use crate::base::error::Result;

/// Elements that are marked in neighbouring columns. Lists of them are padded to whole clusters.
pub(crate) const CLUSTER: usize = 64;

/// The clusters of a block: one for each bit of a mask.
pub(crate) const BLOCK_CLUSTERS: usize = 32;

/// The columns of marks that a work-item takes on a CPU.
pub(crate) const CPU_COLUMNS: usize = 256;

/// Append buffers come in multiples of this many elements.
const CAPACITY_STEP: usize = 1024;

/// An append buffer shrinks when it is this many times too large.
const MOST_SLACK: usize = 8;

/// The totals that a frame reads back. Kernels know each as `COUNT_` and its name.
#[derive(Clone, Copy, Debug, clap::ValueEnum)]
pub(crate) enum Counter {
    Edges,
    /// Includes the edges.
    Segments,
    Caps,
    /// Of hidden-line removal.
    Nodes,
    Stretches,
    Polygons,
    Tiles,
    Spans,
    /// Of fairing, which begins by copying the first two of the list that it is given.
    FoundEdges,
    FoundSegments,
    ChainedSpans,
    Samples,
}

const COUNTERS: usize = Counter::Samples as usize + 1;

/// The value of each [`Counter`].
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Totals([usize; COUNTERS]);

impl Totals {
    fn new(counters: &[u32]) -> Self {
        Self(std::array::from_fn(|counter| counters[counter] as usize))
    }
}

impl Index<Counter> for Totals {
    type Output = usize;

    fn index(&self, counter: Counter) -> &usize {
        &self.0[counter as usize]
    }
}

impl IndexMut<Counter> for Totals {
    fn index_mut(&mut self, counter: Counter) -> &mut usize {
        &mut self.0[counter as usize]
    }
}

pub(crate) struct Counters {
    pub buffer: Buffer<u32>,
}

impl Counters {
    pub fn new(cl: &Compute) -> Result<Self> {
        Ok(Self {
            buffer: cl.buffer_from(&[0; COUNTERS])?,
        })
    }

    pub fn reset(&self, cl: &Compute) -> Result<()> {
        cl.fill(&self.buffer, 0..COUNTERS, 0)
    }

    pub fn zero(&self, cl: &Compute, counters: RangeInclusive<Counter>) -> Result<()> {
        let (first, last) = counters.into_inner();
        cl.fill(&self.buffer, first as usize..last as usize + 1, 0)
    }

    /// Turns `counts` into offsets that go on from counter `from`, or from 0, and leaves the total
    /// in `to`.
    pub fn scan(
        &self,
        cl: &Compute,
        counts: &Buffer<u32>,
        from: Option<Counter>,
        to: Counter,
    ) -> Result<()> {
        let launch = ScanMarks {
            offsets: counts,
            counters: &self.buffer,
            from: from.map_or(NONE, |counter| counter as u32),
            to: to as u32,
            sums: LocalWords,
        };
        cl.launch(counts.len(), launch)
    }

    /// Waits for the kernels.
    pub fn read(&self, cl: &Compute) -> Result<Totals> {
        Ok(Totals::new(&cl.read(&self.buffer, COUNTERS)?))
    }

    /// The same, as the last thing in a turn.
    pub fn read_last(&self, cl: &Compute) -> Result<Totals> {
        Ok(Totals::new(&cl.read_last(&self.buffer, COUNTERS)?))
    }
}

impl Compute<'_> {
    /// Sets every word of some `elements` of a buffer to `value`.
    pub fn fill<T>(&self, buffer: Out<T>, elements: Range<usize>, value: u32) -> Result<()> {
        let words_each = size_of::<T>() / size_of::<u32>();
        let launch = FillWords {
            first: words_each * elements.start,
            value,
            words: buffer,
        };
        self.launch(words_each * elements.len(), launch)
    }
}

/// A mask for each column, and where each block's marked elements go.
pub(crate) struct Marks {
    pub masks: Buffer<u32>,
    pub offsets: Buffer<u32>,
}

impl Marks {
    pub fn new(cl: &Compute, elements: usize) -> Result<Self> {
        let columns = elements
            .div_ceil(BLOCK_CLUSTERS)
            .next_multiple_of(CPU_COLUMNS);
        Ok(Self {
            masks: cl.buffer(columns)?,
            offsets: cl.buffer(columns / CLUSTER)?,
        })
    }

    pub fn columns(&self) -> usize {
        self.masks.len()
    }

    pub fn bytes(&self) -> u64 {
        self.masks.bytes() + self.offsets.bytes()
    }

    /// Leaves the number of marks of each block in `offsets`.
    pub fn count(&self, cl: &Compute) -> Result<()> {
        let launch = CountMarks {
            masks: &self.masks,
            offsets: &self.offsets,
        };
        cl.launch(self.offsets.len(), launch)
    }

    /// Gives the marked elements their places, going on from counter `from` or from 0, and leaves
    /// the total in `to`.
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

/// The size of a new append buffer for `count` elements, with a third to spare. A small one is
/// rounded up to a power of two, so that it does not grow in many small steps.
pub(crate) fn capacity_for(count: usize) -> usize {
    let wanted = count + count / 3;
    if wanted < CAPACITY_STEP {
        return wanted.next_power_of_two().max(SLICE);
    }
    wanted.next_multiple_of(CAPACITY_STEP)
}

/// Whether a buffer of `capacity` is neither too small for `count` elements nor far too large.
pub(crate) fn capacity_suits(capacity: usize, count: usize) -> bool {
    count <= capacity && capacity <= MOST_SLACK * count.max(CAPACITY_STEP)
}

/// The capacity of an append buffer, which follows what is counted into it.
#[derive(Default)]
pub(crate) struct Room(usize);

impl Room {
    pub fn capacity(&self) -> usize {
        self.0
    }

    pub fn suits(&self, count: usize) -> bool {
        self.0 > 0 && capacity_suits(self.0, count)
    }

    /// Changes the capacity, unless it suits.
    pub fn fit(&mut self, count: usize) {
        if !self.suits(count) {
            self.0 = capacity_for(count);
        }
    }
}
