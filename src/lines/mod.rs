//! Segments of every kind, in one buffer: edges first, then the lines inside faces.

mod cones;
mod curves;
mod edges;
mod intersections;
mod joints;
mod recipes;
mod segment;

use glam::Vec3;

use self::curves::Curves;
pub(crate) use self::edges::Edges;
use self::intersections::Intersections;
use self::joints::Joints;
use self::recipes::{Recipe, Setting};
pub(crate) use self::segment::DeviceSegment;
pub use self::segment::Segment;
use crate::base::error::Result;
use crate::base::lazy::{Lazy, filled};
use crate::curvature::{self, Curvature};
use crate::device::marks::{Counters, capacity_for};
use crate::device::{Buffer, Compute};
use crate::settings::view::Sight;
use crate::settings::{Caps, LineKind, Need, Plan};
use crate::surface::Surface;

/// Where a stage appends its segments.
#[derive(Clone, Copy)]
struct Output<'a> {
    counters: &'a Counters,
    segments: &'a Buffer<DeviceSegment>,
}

impl Output<'_> {
    fn capacity(&self) -> u32 {
        self.segments.len() as u32
    }
}

/// What the segments depend on.
#[derive(PartialEq)]
struct Inputs {
    surface: u64,
    curvature: Option<curvature::Inputs>,
    edge_kinds: u32,
    crease_cosine: f32,
    contour_eye: Option<[f32; 4]>,
    edge_normals: bool,
    intersections: bool,
    linked: bool,
    fading_kinds: u32,
    recipes: Vec<Recipe>,
}

pub(crate) struct LineFinder {
    pub counters: Counters,
    pub segments: Buffer<DeviceSegment>,
    pub joints: Joints,
    edges: Option<Edges>,
    curves: Lazy<Curves>,
    intersections: Option<Intersections>,
    inputs: Option<Inputs>,
}

impl LineFinder {
    pub fn new(cl: &Compute, surface: &Surface) -> Result<Self> {
        // The length of a contour grows as the root of the mesh's size.
        let expected = 20 * surface.counts.triangles.isqrt();
        let segments = cl.buffer(capacity_for(expected, 0))?;
        let (counters, joints) = (Counters::new(cl)?, Joints::new(cl, segments.len())?);
        Ok(Self {
            counters,
            segments,
            joints,
            edges: None,
            curves: Lazy::default(),
            intersections: None,
            inputs: None,
        })
    }

    pub fn edges(&self) -> Option<&Edges> {
        self.edges.as_ref()
    }

    /// Finds the segments, unless nothing that they depend on has changed. They count on past the buffer's end.
    pub fn find(
        &mut self,
        cl: &Compute,
        surface: &Surface,
        curvature: &Curvature,
        plan: &Plan,
        sight: &Sight,
    ) -> Result<()> {
        let (view, up) = (&sight.view, sight.up);
        let feature = if plan.curves_need() >= Need::Tensors {
            curvature.scales(cl, surface)?.feature
        } else {
            1.0
        };
        let half_height = Vec3::dot(surface.space.half_extent, up.abs());
        let setting = Setting {
            eye: view.eye,
            light: sight.light,
            up,
            half_height,
            feature,
        };
        let may_fade = |kind: &LineKind| {
            kind.is_noisy() || (*kind == LineKind::Contour && surface.packed.rough)
        };
        let fading = plan
            .lines
            .iter()
            .filter(may_fade)
            .filter(|_| plan.style.despeckles());
        let fading_kinds = fading.fold(0, |bits, kind| bits | 1 << kind as u32);
        let inputs = Inputs {
            linked: fading_kinds != 0 || !matches!(plan.caps, Caps::None | Caps::McguireHughes),
            fading_kinds,
            intersections: plan.lines.contains(LineKind::Intersection),
            surface: surface.version,
            curvature: curvature.inputs(),
            edge_kinds: view.edge_kinds,
            crease_cosine: view.crease_cosine,
            contour_eye: plan.lines.contains(LineKind::Contour).then_some(view.eye),
            edge_normals: plan.strokes_need_normals(),
            recipes: plan
                .lines
                .iter()
                .filter_map(|kind| Recipe::new(kind, plan, &setting))
                .collect(),
        };
        if self.inputs.take().is_none_or(|old| old != inputs) {
            let out = Output {
                counters: &self.counters,
                segments: &self.segments,
            };
            if view.edge_kinds == 0 {
                self.counters.reset(cl)?;
            } else {
                let edges = filled(&mut self.edges, || Edges::new(cl, surface))?;
                let normals = inputs.edge_normals.then_some(&curvature.normals);
                edges.prepare(cl, surface, view)?;
                cl.timed("edges", || {
                    edges
                        .mark(cl, surface, view)
                        .and_then(|()| edges.emit(cl, surface, view, &normals, out))
                })?;
            }
            for recipe in &inputs.recipes {
                let curves = self.curves.get(|| Curves::new(cl, surface))?;
                cl.timed("curves", || {
                    curves.find(cl, surface, curvature, recipe, out)
                })?;
            }
            if inputs.intersections {
                let kept = self
                    .intersections
                    .take()
                    .filter(|found| found.surface == surface.version);
                let found = kept.map_or_else(
                    || cl.timed("intersections", || Intersections::find(cl, surface)),
                    Ok,
                )?;
                self.intersections.insert(found).emit(cl, out)?;
            }
            if inputs.linked {
                cl.timed("strokes", || self.joints.link(cl, out))?;
            }
            if fading_kinds != 0 {
                cl.timed("strokes", || self.joints.fade_specks(cl, fading_kinds, out))?;
            }
        }
        self.inputs = Some(inputs);
        Ok(())
    }

    /// Finds the segments with room for them all, and waits to say how many edges and segments there are.
    pub fn find_all(
        &mut self,
        cl: &Compute,
        surface: &Surface,
        curvature: &Curvature,
        plan: &Plan,
        sight: &Sight,
    ) -> Result<[usize; 2]> {
        loop {
            self.find(cl, surface, curvature, plan, sight)?;
            let [edges, segments, _] = self.counters.read(cl)?;
            if !self.refit(cl, segments)? {
                return Ok([edges, segments]);
            }
        }
    }

    /// Resizes the buffer if it does not suit `count` segments. If so, they have to be found again.
    pub fn refit(&mut self, cl: &Compute, count: usize) -> Result<bool> {
        let capacity = capacity_for(count, self.segments.len());
        let resized = capacity != self.segments.len();
        if resized {
            (self.segments, self.joints, self.inputs) =
                (cl.buffer(capacity)?, Joints::new(cl, capacity)?, None);
        }
        Ok(resized)
    }

    pub fn bytes(&self, surface: &Surface) -> u64 {
        let stages = self.edges().map_or(0, |edges| edges.bytes(surface))
            + self.curves.made().map_or(0, Curves::bytes);
        self.segments.bytes() + self.joints.bytes() + stages
    }
}

#[cfg(test)]
pub(crate) const MIRRORED_SIZES: [usize; 2] =
    [size_of::<recipes::Field>(), size_of::<recipes::Trace>()];
