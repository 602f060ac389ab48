//! The edge paper's layout: four vertices for every edge and every possible cap, whether drawn or not.

use super::{Pens, Shapes, Strokes};
use crate::base::error::{Error, Result};
use crate::curvature::Curvature;
use crate::device::marks::{Counter, Counters, Marks};
use crate::device::{Argument, Buffer, Compute, Value};
use crate::lines::Edges;
use crate::settings::view::View;
use crate::settings::{Caps, Layout, Plan};
use crate::surface::layout::DuplicatedVertex;
use crate::surface::{Record, Surface};

enum Input {
    Indexed(Box<Edges>),
    Duplicated(Buffer<[DuplicatedVertex; 4]>),
}

/// What the caps' slots stand for.
enum Joints {
    /// Each edge has two of its own, or there are none.
    Unknown,
    Pairs(Buffer<[u32; 2]>),
    NextRound(Buffer<u32>),
}

pub(crate) struct Slots {
    pens: Pens,
    input: Input,
    joints: Joints,
    quads: Shapes,
    caps: Shapes,
}

/// Refuses a buffer of `count` things of type `T` that the device could not hold, before anything is built.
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
    let (needed, allowed) = (bytes >> 20, largest_buffer >> 20);
    Err(Error::Limit(format!(
        "{method} keeps room for all {count} {things} of this mesh, which takes {needed} MiB, past the device's limit \
         of {allowed} MiB for a buffer; --backend opencl --layout compact needs room only for those that are drawn"
    )))
}

impl Slots {
    pub fn new(cl: &Compute, surface: &Surface, plan: &Plan) -> Result<Self> {
        let (packed, edges, method) = (
            &surface.packed,
            surface.counts.edges,
            format!("the {} layout", plan.style.layout),
        );
        let caps = match plan.caps {
            Caps::Adjacency => packed.possible_caps(),
            Caps::None => 0,
            _ => 2 * edges as u64,
        };
        check_room::<[Record; 4]>(&method, caps, "possible caps", cl.largest_buffer())?;
        let input = if plan.style.layout == Layout::Duplicated {
            check_room::<[DuplicatedVertex; 4]>(
                &method,
                edges as u64,
                "edges",
                cl.largest_buffer(),
            )?;
            Input::Duplicated(cl.buffer_from(&packed.duplicated_vertices())?)
        } else {
            Input::Indexed(Edges::new(cl, surface)?.into())
        };
        let joints = match plan.caps {
            Caps::Adjacency => Joints::Pairs(cl.buffer_from(&packed.cap_pairs())?),
            Caps::Ring => Joints::NextRound(cl.buffer_from(&packed.next_round())?),
            _ => Joints::Unknown,
        };
        Ok(Self {
            pens: Pens::new(cl, plan.widths())?,
            input,
            joints,
            quads: cl.shared(edges)?,
            caps: cl.shared(caps as usize)?,
        })
    }

    pub fn write(
        &mut self,
        cl: &Compute,
        surface: &Surface,
        curvature: &Curvature,
        plan: &Plan,
        view: &View,
    ) -> Result<()> {
        self.pens.set(cl, plan.widths())?;
        let (count, pens, value) = (surface.counts.edges, &self.pens.buffer, Value(*view));
        let (quads, caps) = (self.quads.written(), self.caps.written());
        let own_caps = matches!(plan.caps, Caps::McguireHughes | Caps::Round).then_some(&caps);
        let edges = match &mut self.input {
            Input::Indexed(edges) => edges,
            Input::Duplicated(input) => {
                let write = || {
                    cl.launch(
                        "write_duplicated_slots",
                        count,
                        &[&value, pens, input, &quads, &own_caps],
                    )
                };
                return cl.timed("strokes", write);
            }
        };
        edges.prepare(cl, surface, view)?;
        cl.timed("edges", || edges.mark(cl, surface, view))?;
        let (masks, normals) = (
            &edges.marks.masks,
            plan.strokes_need_normals().then_some(&curvature.normals),
        );
        let launch = |kernel, items, before: &[&dyn Argument], after: &[&dyn Argument]| {
            let mesh: &[&dyn Argument] = &[&surface.edges, &surface.positions, &normals];
            let common: &[&dyn Argument] = &[&value, pens];
            cl.launch(kernel, items, &[common, before, mesh, after].concat())
        };
        cl.timed("strokes", || {
            launch(
                "write_edge_slots",
                count,
                &[masks, &edges.creases],
                &[&quads, &own_caps],
            )?;
            match &self.joints {
                Joints::Pairs(pairs) => launch(
                    "write_adjacency_slots",
                    pairs.len(),
                    &[pairs, &quads],
                    &[&caps],
                ),
                Joints::NextRound(next) => launch(
                    "write_ring_slots",
                    next.len(),
                    &[next, masks, &quads],
                    &[&caps],
                ),
                Joints::Unknown => Ok(()),
            }
        })
    }

    /// How many quads and caps are not degenerate. Drawing has no use for this.
    pub fn count_live(&self, cl: &Compute) -> Result<[usize; 2]> {
        let counters = Counters::new(cl)?;
        for (shapes, counter) in [(&self.quads, Counter::Edges), (&self.caps, Counter::Caps)] {
            let marks = Marks::new(cl, shapes.len())?;
            cl.launch(
                "mark_live_slots",
                marks.columns(),
                &[&(shapes.len() as u32), shapes, &marks.masks],
            )?;
            marks.scan(cl, &counters, None, counter)?;
        }
        counters.read(cl).map(|[edges, _, caps]| [edges, caps])
    }

    pub fn strokes(&self) -> Strokes<'_> {
        Strokes {
            quads: (&self.quads, self.quads.len()),
            caps: (&self.caps, self.caps.len()),
        }
    }

    pub fn bytes(&self, surface: &Surface) -> u64 {
        let input = match &self.input {
            Input::Indexed(edges) => edges.bytes(surface),
            Input::Duplicated(input) => input.bytes(),
        };
        let joints = match &self.joints {
            Joints::Pairs(pairs) => pairs.bytes(),
            Joints::NextRound(next) => next.bytes(),
            Joints::Unknown => 0,
        };
        input + joints + self.quads.bytes() + self.caps.bytes()
    }
}
