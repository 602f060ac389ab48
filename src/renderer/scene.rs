//! The order of a frame: OpenCL's turn, then OpenGL's. Each stage skips what is still up to date.

use super::shape::Shapes;
use super::{Frame, Profile};
use crate::base::error::Result;
use crate::base::lazy::filled;
use crate::chains::Brush;
use crate::curvature::Curvature;
use crate::device::{Compute, Graphics};
use crate::draw::{Pass, Ribbons, ShaderEdges};
use crate::lines::LineFinder;
use crate::settings::view::Sight;
use crate::settings::{Backend, Caps, Layout, Lines, Need, Plan};
use crate::strokes::{Compact, Slots, Visibility};
use crate::surface::Surface;

/// A surface with all that has been computed from it.
pub(super) struct Scene {
    pub surface: Surface,
    pub curvature: Option<Curvature>,
    pub lines: Option<LineFinder>,
    /// The contours and boundaries from which the silhouette is taken.
    pub rims: Option<LineFinder>,
    pub visibility: Option<Visibility>,
    /// The strokes of a picture that is drawn from chains.
    pub ribbons: Option<Ribbons>,
    pub brush: Option<Brush>,
    pub shapes: Shapes,
    /// What the buffers below were built for. At most one of them exists.
    method: Option<(Backend, Layout, Caps)>,
    compact: Option<Compact>,
    slots: Option<Slots>,
    shader_edges: Option<ShaderEdges>,
}

impl Scene {
    pub fn new(surface: Surface) -> Self {
        Self {
            surface,
            curvature: None,
            lines: None,
            rims: None,
            visibility: None,
            ribbons: None,
            brush: None,
            shapes: Shapes::default(),
            method: None,
            compact: None,
            slots: None,
            shader_edges: None,
        }
    }

    /// Frees the buffers of any other method.
    pub fn choose_method(&mut self, plan: &Plan) {
        let method = Some((plan.style.backend, plan.style.layout, plan.caps));
        if self.method != method {
            (self.method, self.compact, self.slots, self.shader_edges) = (method, None, None, None);
        }
    }

    pub fn compute(
        &mut self,
        cl: &Compute,
        plan: &Plan,
        sight: &Sight,
        profile: Profile,
        frame: &mut Frame,
    ) -> Result<()> {
        let (surface, style, need) = (
            &self.surface,
            plan.style,
            plan.lines_need().max(plan.shading_needs()),
        );
        let curvature = Curvature::updated(&mut self.curvature, cl, surface, style, need)?;
        self.shapes.update(cl, surface, curvature, plan, frame)?;

        if style.is_chained() {
            return Ok(());
        }
        if plan.lines == Lines::default() {
            (frame.edges, frame.segments, frame.caps) = (Some(0), Some(0), Some(0));
            return Ok(());
        }
        if style.layout != Layout::Compact {
            let slots = filled(&mut self.slots, || {
                cl.timed("prepare", || Slots::new(cl, surface, plan))
            })?;
            slots.write(cl, surface, curvature, plan, &sight.view)?;
            if profile != Profile::Off {
                let [edges, caps] = slots.count_live(cl)?;
                (frame.edges, frame.segments, frame.caps) = (Some(edges), Some(edges), Some(caps));
            }
            frame.line_bytes = slots.bytes(surface);
            return Ok(());
        }
        let lines = filled(&mut self.lines, || LineFinder::new(cl, surface))?;
        let strokes = filled(&mut self.compact, || Compact::new(cl, lines))?;
        // The counters run on past the buffers' ends, so a frame that overflows one is simply run again.
        loop {
            lines.find(cl, surface, curvature, plan, sight)?;
            strokes.write(cl, surface, lines, plan, &sight.view)?;
            let [edges, segments, caps] = lines.counters.read(cl)?;
            let caps = if plan.caps == Caps::None { 0 } else { caps };
            if !lines.refit(cl, segments)? && !strokes.refit(cl, segments, caps)? {
                (frame.edges, frame.segments, frame.caps) =
                    (Some(edges), Some(segments), Some(caps));
                frame.line_bytes = lines.bytes(surface) + strokes.bytes();
                return Ok(());
            }
        }
    }

    pub fn draw(
        &mut self,
        gl: &Graphics,
        pass: &Pass,
        plan: &Plan,
        profile: Profile,
        frame: &mut Frame,
    ) -> Result<()> {
        let (surface, vertices) = (&self.surface, self.surface.counts.vertices);
        let mut shape = self
            .shapes
            .for_drawing(gl, surface, self.curvature.as_ref(), plan)?;
        let shaded = plan.shading_needs() > Need::Nothing;
        if plan.style.backend == Backend::Shader {
            let edges = filled(&mut self.shader_edges, || {
                gl.timed("prepare", || ShaderEdges::new(gl, surface, plan.caps))
            })?;
            frame.line_bytes = edges.bytes(surface);
        }
        if let Some(edges) = self.shader_edges.as_ref().filter(|_| shaded) {
            shape.normals = Some(&edges.normals);
        } else if let Some(curvature) = self.curvature.as_ref().filter(|_| shaded) {
            shape.normals = Some(curvature.normals.for_drawing(gl, vertices)?);
        }
        frame.surface_bytes = surface.bytes() + self.curvature.as_ref().map_or(0, Curvature::bytes);
        gl.timed("draw_surface", || pass.draw_surface(surface, shape))?;
        pass.estimate_on_screen(surface, shape)?;

        if let Some(ribbons) = &self.ribbons {
            frame.line_bytes =
                ribbons.bytes() + self.lines.as_ref().map_or(0, |lines| lines.bytes(surface));
            return gl.timed("draw_lines", || pass.draw_ribbons(ribbons));
        }
        if plan.lines == Lines::default() {
            return Ok(());
        }
        let strokes = self
            .compact
            .as_ref()
            .map(Compact::strokes)
            .or(self.slots.as_ref().map(Slots::strokes));
        let draw_lines = || {
            strokes.map_or(Ok(()), |strokes| pass.draw_strokes(strokes))?;
            self.shader_edges
                .as_ref()
                .map_or(Ok(()), |edges| pass.draw_shader_edges(edges, surface))
        };
        if profile == Profile::Fragments {
            frame.fragments = Some(gl.count_fragments(draw_lines)?);
            return Ok(());
        }
        gl.timed("draw_lines", draw_lines)
    }
}
