//! Finds the edges of the mesh that are lines.

use super::SegmentList;
use super::cones::Cones;
use super::kernels::{EmitEdges, MarkEdges};
use super::shifts::{DeviceShift, Narrowing};
use crate::base::cache::{Cache, Revision};
use crate::base::error::Result;
use crate::device::compaction::{Counter, Marks};
use crate::device::launch::{In, optional};
use crate::device::{Buffer, Compute};
use crate::features::Role;
use crate::settings::LineKind;
use crate::settings::view::View;
use crate::surface::{Record, Surface};

/// A surface that can change gets cones once it has held still for this many views, which is about
/// what they cost. So does that of a drawing, of which there is often only one view.
const PATIENCE: u32 = 3;

/// With fewer edges, testing them all takes no time, and cones would only take memory.
const LEAST_EDGES: usize = 2048;

const CONTOURS: u32 = 1 << LineKind::Contour as u32;

/// What the cones depend on, with the other lines that they carry.
#[derive(PartialEq)]
struct ConeInputs {
    surface: Revision,
    other_kinds: u32,
    crease_cosine: f32,
}

pub(crate) struct Edges {
    pub marks: Marks,
    /// Masks of the sharp edges.
    pub creases: Buffer<u32>,
    /// For the first edges, if any have one.
    shifts: Option<Buffer<DeviceShift>>,
    /// How many views there have been of the surface as it is.
    views: Cache<Revision, u32>,
    cones: Cache<ConeInputs, Cones>,
}

impl Edges {
    pub fn new(cl: &Compute, surface: &Surface) -> Result<Self> {
        let marks = Marks::new(cl, surface.counts.edges)?;
        let shifts: Vec<_> = surface.shifts().iter().map(DeviceShift::from).collect();
        Ok(Self {
            shifts: match shifts.len() {
                0 => None,
                _ => Some(cl.buffer_from(&shifts)?),
            },
            creases: cl.buffer(marks.columns())?,
            marks,
            views: Cache::default(),
            cones: Cache::default(),
        })
    }

    /// Marks the edges of the kinds that `view` wants, and counts them.
    pub fn mark(&mut self, cl: &Compute, surface: &Surface, view: View) -> Result<()> {
        let views = self.views.get(surface.revision(), || Ok(0))?;
        *views = views.saturating_add(1);
        let is_drawing = surface.shells().is_some();
        let is_settled = *views > PATIENCE || !(surface.may_change() || is_drawing);
        let cones_pay =
            is_settled && view.edge_kinds & CONTOURS != 0 && surface.counts.edges >= LEAST_EDGES;
        if !cones_pay {
            self.cones.clear();
            return cl.timed("edges", || {
                test_all(cl, surface, view, &self.marks, &self.creases)
            });
        }

        let inputs = ConeInputs {
            surface: surface.revision(),
            other_kinds: view.edge_kinds & !CONTOURS,
            crease_cosine: view.crease_cosine,
        };
        let others = View {
            edge_kinds: inputs.other_kinds,
            ..view
        };
        let build = || {
            let cones = Cones::new(cl, surface)?;
            test_all(cl, surface, others, &cones.others, &self.creases)?;
            Ok(cones)
        };
        let cones = self.cones.get(inputs, || cl.timed("prepare", build))?;
        cl.timed("edges", || cones.mark(cl, surface, view, &self.marks))
    }

    /// Begins `list` with a segment for each marked edge.
    pub(super) fn emit(
        &self,
        cl: &Compute,
        surface: &Surface,
        view: View,
        narrowing: Narrowing,
        normals: Option<In<Record>>,
        list: &SegmentList,
    ) -> Result<()> {
        let Marks { masks, offsets } = &self.marks;
        list.counters.scan(cl, offsets, None, Counter::Edges)?;
        let launch = EmitEdges {
            view,
            masks,
            offsets,
            creases: &self.creases,
            edges: &surface.edges,
            positions: &surface.positions,
            normals,
            narrowing,
            shift_count: surface.shifts().len(),
            shifts: optional(self.shifts.as_ref()),
            capacity: list.capacity(),
            segments: &list.segments,
        };
        cl.launch(self.marks.columns(), launch)
    }

    /// With the list of edges, which only this stage needs.
    pub fn bytes(&self, surface: &Surface) -> u64 {
        surface.edges.bytes()
            + self.marks.bytes()
            + self.creases.bytes()
            + self.shifts.as_ref().map_or(0, Buffer::bytes)
            + self.cones.latest().map_or(0, Cones::bytes)
    }
}

fn test_all(
    cl: &Compute,
    surface: &Surface,
    view: View,
    marks: &Marks,
    creases: &Buffer<u32>,
) -> Result<()> {
    let launch = MarkEdges {
        view,
        edge_count: surface.counts.edges,
        rails: surface
            .shifts()
            .partition_point(|shift| shift.role == Role::Rail),
        edges: &surface.edges,
        positions: &surface.positions,
        masks: &marks.masks,
        creases,
    };
    cl.launch(marks.columns(), launch)?;
    marks.count(cl)
}
