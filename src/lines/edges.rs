//! Finds the edges of the mesh that are lines.

use super::Output;
use super::cones::Cones;
use crate::base::error::Result;
use crate::device::marks::{Counter, Marks};
use crate::device::{Argument, Buffer, Compute, Value};
use crate::settings::LineKind;
use crate::settings::view::View;
use crate::surface::Surface;

/// A surface that can change gets cones once it has held still for this many views, which is about what they cost.
const PATIENCE: u32 = 3;

/// With fewer edges, testing them all takes no time, and cones would only take memory.
const LEAST_EDGES: usize = 2048;

const CONTOURS: u32 = 1 << LineKind::Contour as u32;

pub(crate) struct Edges {
    pub marks: Marks,
    /// Masks of the sharp edges.
    pub creases: Buffer<u32>,
    /// The version of the surface, and how many views of it there have been.
    seen: (u64, u32),
    /// With the kinds and the crease cosine of their other lines.
    cones: Option<(Cones, (u32, f32))>,
}

impl Edges {
    pub fn new(cl: &Compute, surface: &Surface) -> Result<Self> {
        let marks = Marks::new(cl, surface.counts.edges)?;
        Ok(Self {
            creases: cl.buffer(marks.columns())?,
            marks,
            seen: (surface.version, 0),
            cones: None,
        })
    }

    /// Brings up to date all that [`Edges::mark`] can keep while only the eye moves.
    pub fn prepare(&mut self, cl: &Compute, surface: &Surface, view: &View) -> Result<()> {
        let would_help = view.edge_kinds & CONTOURS != 0 && surface.counts.edges >= LEAST_EDGES;
        if self.seen.0 != surface.version || !would_help {
            (self.seen, self.cones) = ((surface.version, 0), None);
        }
        self.seen.1 = self.seen.1.saturating_add(1);
        let may_change =
            surface.version != 0 || surface.motion.is_some() || surface.level.is_some();
        let wanted = (view.edge_kinds & !CONTOURS, view.crease_cosine);
        let is_current = self.cones.as_ref().is_some_and(|(_, kept)| *kept == wanted);
        if is_current || !would_help || (may_change && self.seen.1 <= PATIENCE) {
            return Ok(());
        }
        cl.timed("prepare", || {
            let old = self.cones.take().map(|(cones, _)| cones);
            let cones = old.map_or_else(|| Cones::new(cl, surface), Ok)?;
            self.test_all(
                cl,
                surface,
                &View {
                    edge_kinds: wanted.0,
                    ..*view
                },
                &cones.others,
            )?;
            self.cones = Some((cones, wanted));
            Ok(())
        })
    }

    /// Marks the edges of the kinds that `view` wants, and counts them.
    pub fn mark(&self, cl: &Compute, surface: &Surface, view: &View) -> Result<()> {
        match &self.cones {
            Some((cones, _)) => cones.mark(cl, surface, view, &self.marks),
            None => self.test_all(cl, surface, view, &self.marks),
        }
    }

    fn test_all(&self, cl: &Compute, surface: &Surface, view: &View, marks: &Marks) -> Result<()> {
        let (view, count) = (Value(*view), surface.counts.edges as u32);
        let arguments: [&dyn Argument; _] = [
            &view,
            &count,
            &surface.edges,
            &surface.positions,
            &marks.masks,
            &self.creases,
        ];
        cl.launch_wide("mark_edges", marks.columns(), &arguments)?;
        marks.count(cl)
    }

    /// Writes a segment for each marked edge.
    pub(super) fn emit(
        &self,
        cl: &Compute,
        surface: &Surface,
        view: &View,
        normals: &dyn Argument,
        out: Output,
    ) -> Result<()> {
        let Marks { masks, offsets } = &self.marks;
        out.counters.scan(cl, offsets, None, Counter::Edges)?;
        let arguments: [&dyn Argument; _] = [
            &Value(*view),
            masks,
            offsets,
            &self.creases,
            &surface.edges,
            &surface.positions,
            normals,
            &out.capacity(),
            out.segments,
        ];
        cl.launch_columns("emit_edges", self.marks.columns(), &arguments)
    }

    /// With the list of edges, which only this stage needs.
    pub fn bytes(&self, surface: &Surface) -> u64 {
        surface.edges.bytes()
            + self.marks.bytes()
            + self.creases.bytes()
            + self.cones.as_ref().map_or(0, |(cones, _)| cones.bytes())
    }
}
