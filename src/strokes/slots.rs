//! The edge paper's layout: four vertices for every edge and every possible cap, whether drawn or
//! not.

use super::kernels::{
    MarkLiveSlots, WriteAdjacencySlots, WriteDuplicatedSlots, WriteEdgeSlots, WriteRingSlots,
};
use super::{CornerList, Corners, PenWidths, Strokes};
use crate::base::error::{Error, Result};
use crate::curvature::Estimate;
use crate::device::compaction::{Counter, Counters, Marks, Totals};
use crate::device::launch::{In, Out};
use crate::device::{Buffer, Compute, SharedBuffer};
use crate::lines::Edges;
use crate::settings::view::View;
use crate::settings::{Caps, Layout, Plan};
use crate::surface::layout::DuplicatedVertex;
use crate::surface::{Record, Surface};

enum EdgeInput {
    Indexed(Box<Edges>),
    Duplicated(Buffer<[DuplicatedVertex; 4]>),
}

/// What the caps' slots stand for.
enum CapSlots {
    None,
    /// Each edge has two, which need nothing of other edges.
    OwnEnds,
    /// One for each pair of ends that meet.
    Pairs(Buffer<[u32; 2]>),
    /// One for each end, which the table leads on to the next end round its vertex.
    NextRound(Buffer<u32>),
}

pub(crate) struct Slots {
    widths: PenWidths,
    input: EdgeInput,
    cap_slots: CapSlots,
    quads: SharedBuffer<Corners>,
    caps: SharedBuffer<Corners>,
}

/// Refuses a buffer of `count` things of type `T` that the device could not hold, before anything
/// is built.
pub(crate) fn check_room<T>(
    method: &str,
    count: u64,
    things: &str,
    largest_buffer: u64,
) -> Result<()> {
    let bytes = count.saturating_mul(size_of::<T>() as u64);
    if bytes <= largest_buffer {
        return Ok(());
    }
    let needed = bytes >> 20;
    let allowed = largest_buffer >> 20;
    Err(Error::Limit(format!(
        "{method} keeps room for all {count} {things} of this mesh, which takes {needed} MiB, past \
         the device's limit of {allowed} MiB for a buffer; --backend opencl --layout compact needs \
         room only for those that are drawn"
    )))
}

impl Slots {
    pub fn new(cl: &Compute, surface: &Surface, plan: &Plan) -> Result<Self> {
        let packed = surface.packed()?;
        let edges = surface.counts.edges;
        let method = format!("the {} layout", plan.style.layout);
        let caps = match plan.caps {
            Caps::None => 0,
            Caps::Adjacency => packed.possible_caps(),
            Caps::McguireHughes | Caps::Ring | Caps::Round => 2 * edges as u64,
        };
        check_room::<Corners>(&method, caps, "possible caps", cl.largest_buffer())?;
        let input = if plan.style.layout == Layout::Duplicated {
            check_room::<[DuplicatedVertex; 4]>(
                &method,
                edges as u64,
                "edges",
                cl.largest_buffer(),
            )?;
            EdgeInput::Duplicated(cl.buffer_from(&packed.duplicated_vertices())?)
        } else {
            EdgeInput::Indexed(Edges::new(cl, surface)?.into())
        };
        let cap_slots = match plan.caps {
            Caps::None => CapSlots::None,
            Caps::McguireHughes | Caps::Round => CapSlots::OwnEnds,
            Caps::Adjacency => CapSlots::Pairs(cl.buffer_from(&packed.cap_pairs())?),
            Caps::Ring => CapSlots::NextRound(cl.buffer_from(&packed.next_round())?),
        };
        Ok(Self {
            widths: PenWidths::default(),
            input,
            cap_slots,
            quads: cl.shared(edges)?,
            caps: cl.shared(caps as usize)?,
        })
    }

    pub fn write(
        &mut self,
        cl: &Compute,
        surface: &Surface,
        estimate: &Estimate,
        plan: &Plan,
        view: View,
    ) -> Result<()> {
        let widths = self.widths.of(cl, plan)?;
        let quads = &self.quads;
        let caps = &self.caps;
        let own_caps: Option<Out<Corners>> = match self.cap_slots {
            CapSlots::OwnEnds => Some(caps),
            _ => None,
        };
        let marked = match &mut self.input {
            EdgeInput::Indexed(marked) => marked,
            EdgeInput::Duplicated(copies) => {
                let launch = WriteDuplicatedSlots {
                    view,
                    widths,
                    copies,
                    quads,
                    caps: own_caps,
                };
                return cl.timed("strokes", || cl.launch(quads.len(), launch));
            }
        };
        marked.mark(cl, surface, view)?;
        let masks = &marked.marks.masks;
        let creases = &marked.creases;
        let Surface {
            edges, positions, ..
        } = surface;
        let normals: Option<In<Record>> = if plan.strokes_need_normals() {
            Some(estimate.normals()?)
        } else {
            None
        };
        cl.timed("strokes", || {
            let launch = WriteEdgeSlots {
                view,
                widths,
                masks,
                creases,
                edges,
                positions,
                normals,
                quads,
                caps: own_caps,
            };
            cl.launch(quads.len(), launch)?;
            match &self.cap_slots {
                CapSlots::None | CapSlots::OwnEnds => Ok(()),
                CapSlots::Pairs(pairs) => {
                    let launch = WriteAdjacencySlots {
                        view,
                        widths,
                        pairs,
                        quads,
                        edges,
                        positions,
                        normals,
                        caps,
                    };
                    cl.launch(pairs.len(), launch)
                }
                CapSlots::NextRound(next_round) => {
                    let launch = WriteRingSlots {
                        view,
                        widths,
                        next_round,
                        masks,
                        quads,
                        edges,
                        positions,
                        normals,
                        caps,
                    };
                    cl.launch(next_round.len(), launch)
                }
            }
        })
    }

    /// How many quads and caps are not degenerate, as the last thing in a turn. Drawing has no use
    /// for this.
    pub fn count_live(&self, cl: &Compute) -> Result<Totals> {
        let counters = Counters::new(cl)?;
        for (corners, counter) in [(&self.quads, Counter::Edges), (&self.caps, Counter::Caps)] {
            let marks = Marks::new(cl, corners.len())?;
            cl.launch(
                marks.columns(),
                MarkLiveSlots {
                    slots: corners.len(),
                    corners,
                    masks: &marks.masks,
                },
            )?;
            marks.scan(cl, &counters, None, counter)?;
        }
        counters.read_last(cl)
    }

    pub fn strokes(&self) -> Strokes<'_> {
        Strokes {
            quads: CornerList {
                buffer: &self.quads,
                count: self.quads.len(),
            },
            caps: CornerList {
                buffer: &self.caps,
                count: self.caps.len(),
            },
        }
    }

    pub fn bytes(&self, surface: &Surface) -> u64 {
        let input = match &self.input {
            EdgeInput::Indexed(edges) => edges.bytes(surface),
            EdgeInput::Duplicated(copies) => copies.bytes(),
        };
        let table = match &self.cap_slots {
            CapSlots::None | CapSlots::OwnEnds => 0,
            CapSlots::Pairs(pairs) => pairs.bytes(),
            CapSlots::NextRound(next_round) => next_round.bytes(),
        };
        input + table + self.quads.bytes() + self.caps.bytes()
    }
}
