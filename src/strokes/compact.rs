//! The compact layout: a quad for each segment found, and a cap for each joint that needs one.

use super::kernels::{MarkCaps, Tip, WriteCaps, WriteQuads};
use super::{CornerList, Corners, PenWidths, Strokes};
use crate::base::cache::{Cache, Lazy};
use crate::base::error::Result;
use crate::device::compaction::{
    BLOCK_CLUSTERS, Counter, Marks, Totals, capacity_for, capacity_suits,
};
use crate::device::launch::In;
use crate::device::{Buffer, Compute, SharedBuffer};
use crate::lines::{Edges, SegmentList};
use crate::settings::view::View;
use crate::settings::{Caps, Plan};
use crate::surface::Surface;

/// What there is one of for each segment or each end.
struct PerSegment {
    quads: SharedBuffer<Corners>,
    tips: Buffer<[Tip; 2]>,
    /// Each end has a column, with a bit for each of its caps.
    cap_marks: Marks,
}

impl PerSegment {
    fn new(cl: &Compute, segments: usize) -> Result<Self> {
        Ok(Self {
            quads: cl.shared(segments)?,
            tips: cl.buffer(segments)?,
            cap_marks: Marks::new(cl, 2 * segments * BLOCK_CLUSTERS)?,
        })
    }
}

/// What ring caps need to walk round a vertex.
#[derive(Clone, Copy, Default)]
struct RingWalk<'a> {
    next_round: Option<In<'a, u32>>,
    edge_masks: Option<In<'a, u32>>,
    edge_offsets: Option<In<'a, u32>>,
}

#[derive(Default)]
pub(crate) struct Compact {
    widths: PenWidths,
    /// Both by their capacity.
    per_segment: Cache<usize, PerSegment>,
    caps: Cache<usize, SharedBuffer<Corners>>,
    /// The room that the caps need, once a frame has shown it.
    cap_capacity: Option<usize>,
    next_round: Lazy<Buffer<u32>>,
    written: Totals,
}

impl Compact {
    /// Writes the strokes, as the last thing in a turn, and says how many there are. There may be
    /// more caps than their buffer holds: see [`Compact::fits`]. Ring caps need the `edges`.
    pub fn write(
        &mut self,
        cl: &Compute,
        surface: &Surface,
        list: &SegmentList,
        edges: Option<&Edges>,
        plan: &Plan,
        view: View,
    ) -> Result<Totals> {
        let capacity = list.capacity();
        let own = &*self
            .per_segment
            .get(capacity, || PerSegment::new(cl, capacity))?;
        let cap_capacity = *self.cap_capacity.get_or_insert(capacity);
        let caps = &*self.caps.get(cap_capacity, || cl.shared(cap_capacity))?;
        let mut walk = RingWalk::default();
        if let (Caps::Ring, Some(edges)) = (plan.caps, edges) {
            let build = || cl.buffer_from(&surface.packed()?.next_round());
            walk = RingWalk {
                next_round: Some(self.next_round.get(|| cl.timed("prepare", build))?),
                edge_masks: Some(&edges.marks.masks),
                edge_offsets: Some(&edges.marks.offsets),
            };
        }
        let is_faired = plan.style.is_faired();
        let write_quads = WriteQuads {
            view,
            is_faired,
            widths: self.widths.of(cl, plan)?,
            counters: &list.counters.buffer,
            segments: &list.segments,
            tips: &own.tips,
            quads: &own.quads,
        };
        cl.timed("strokes", || {
            cl.launch(capacity, write_quads)?;
            if plan.caps != Caps::None {
                write_caps(cl, view, is_faired, list, own, walk, caps)?;
            }
            Ok(())
        })?;
        let mut totals = list.counters.read_last(cl)?;
        if plan.caps == Caps::None {
            totals[Counter::Caps] = 0;
        }
        Ok(totals)
    }

    /// Notes what was written, and says whether the caps' buffer suited. If not, the next one will.
    pub fn fits(&mut self, written: Totals) -> bool {
        self.written = written;
        let suits = self
            .cap_capacity
            .is_some_and(|capacity| capacity_suits(capacity, written[Counter::Caps]));
        if !suits {
            self.cap_capacity = Some(capacity_for(written[Counter::Caps]));
        }
        suits
    }

    /// `None` if nothing has been written.
    pub fn strokes(&self) -> Option<Strokes<'_>> {
        Some(Strokes {
            quads: CornerList {
                buffer: &self.per_segment.latest()?.quads,
                count: self.written[Counter::Segments],
            },
            caps: CornerList {
                buffer: self.caps.latest()?,
                count: self.written[Counter::Caps],
            },
        })
    }

    pub fn bytes(&self) -> u64 {
        let per_segment =
            |own: &PerSegment| own.quads.bytes() + own.tips.bytes() + own.cap_marks.bytes();
        self.per_segment.latest().map_or(0, per_segment)
            + self.caps.latest().map_or(0, SharedBuffer::bytes)
            + self.next_round.made().map_or(0, Buffer::bytes)
    }
}

fn write_caps(
    cl: &Compute,
    view: View,
    is_faired: bool,
    list: &SegmentList,
    own: &PerSegment,
    walk: RingWalk,
    caps: &SharedBuffer<Corners>,
) -> Result<()> {
    let SegmentList {
        segments,
        heads,
        links,
        ..
    } = list;
    let RingWalk {
        next_round,
        edge_masks,
        edge_offsets,
    } = walk;
    let Marks { masks, offsets } = &own.cap_marks;
    let segment_capacity = list.capacity();
    let counters = &list.counters.buffer;
    let tips = &own.tips;
    let buckets = heads.len();
    let mark = MarkCaps {
        view,
        is_faired,
        segment_capacity,
        counters,
        segments,
        tips,
        heads,
        links,
        buckets,
        next_round,
        edge_masks,
        edge_offsets,
        masks,
    };
    cl.launch(masks.len(), mark)?;
    own.cap_marks
        .scan(cl, &list.counters, None, Counter::Caps)?;
    let write = WriteCaps {
        view,
        is_faired,
        segment_capacity,
        counters,
        segments,
        tips,
        heads,
        links,
        buckets,
        next_round,
        edge_masks,
        edge_offsets,
        masks,
        offsets,
        capacity: caps.len(),
        caps,
    };
    cl.launch(2 * segment_capacity, write)
}
