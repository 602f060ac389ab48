//! The order of a frame.
//!
//! ```text
//! pose -> curvature -> segments -> fairing -> quads and caps     OpenCL's turn: `compute_tile`
//!      -> section   ->                     -> chains                            `compute_chains`
//!                   -> hatching, which joins either
//! surface -> hatching -> lines                                   OpenGL's turn: `draw_tile`
//! ```
//!
//! Every stage keeps its result in a `Cache`, and does nothing if its inputs are the same.

use super::scene::{Method, Scene};
use super::{Frame, Profile};
use crate::base::error::Result;
use crate::chains::{ChainContext, ColorRegion, Drawing, color_regions, hatched_chains};
use crate::curvature::{CurvatureFields, CurvatureRequest, Prediction};
use crate::device::compaction::{Counter, Totals};
use crate::device::{Compute, Graphics, SharedBuffer};
use crate::draw::{Relief, Ribbons, ShadingSources, TilePainter};
use crate::fairing::Fairer;
use crate::lines::{DeviceSegment, LineSources, SegmentList};
use crate::model::animation::Pose;
use crate::regions::Labels;
use crate::section::{CutView, Fill, Subject};
use crate::settings::view::{View, Viewpoint};
use crate::settings::{CurvatureOrder, Plan};
use crate::surface::{Record, Surface};
use crate::visibility::{Visibility, VisibilityTest};

pub(super) struct Pipeline<'a> {
    pub scene: &'a mut Scene,
    pub plan: &'a Plan<'a>,
    pub subject: Subject<'a>,
    pub pose: Option<Pose>,
    pub prediction: Option<Prediction<'a>>,
    pub profile: Profile,
    pub frame: &'a mut Frame,
}

/// What a picture shows beside what the scene holds.
#[derive(Clone, Copy, Default)]
pub(super) struct Extras<'a> {
    /// The strokes, if they are drawn from chains.
    pub ribbons: Option<&'a Ribbons>,
    /// Values at the vertices that are shown in place of the curvature's.
    pub painted: Option<&'a SharedBuffer<Record>>,
}

impl<'a> Pipeline<'a> {
    pub fn compute_pose(&mut self, cl: &Compute) -> Result<&Surface> {
        if let Some(pose) = &self.pose {
            self.scene.surface.set_pose(cl, pose)?;
        }
        Ok(&self.scene.surface)
    }

    /// Poses the surface, and says what to ask of the curvature stage.
    fn begin(
        &mut self,
        cl: &Compute,
        order: CurvatureOrder,
        shades: bool,
    ) -> Result<CurvatureRequest<'a>> {
        self.compute_pose(cl)?;
        let has_thresholds = self.plan.order_for_curves() >= CurvatureOrder::Tensors;
        Ok(CurvatureRequest {
            plan: self.plan,
            order,
            wants_scales: has_thresholds || (shades && self.plan.shades_by_curvature()),
            prediction: self.prediction,
        })
    }

    pub fn compute_curvature(&mut self, cl: &Compute) -> Result<(&Surface, CurvatureFields<'_>)> {
        let request = self.begin(cl, CurvatureOrder::Derivatives, false)?;
        let Scene {
            surface, curvature, ..
        } = &mut *self.scene;
        Ok((surface, curvature.update(cl, surface, request)?))
    }

    pub fn compute_segments(
        &mut self,
        cl: &Compute,
        viewpoint: &Viewpoint,
    ) -> Result<Vec<DeviceSegment>> {
        let plan = self.plan;
        let request = self.begin(cl, plan.order_for_lines(), false)?;
        let Scene {
            surface,
            curvature,
            parts,
            cutter,
            lines,
            ..
        } = &mut *self.scene;
        let curvature = curvature.update(cl, surface, request)?;
        parts.update(cl, surface, plan.style, viewpoint.view)?;
        let section = cutter.update(cl, surface, self.subject, parts, plan, viewpoint)?;
        let sources = LineSources {
            surface,
            solid: parts.solid(surface, &viewpoint.view),
            curvature,
            plan,
            viewpoint,
            knife: section.as_ref().map(CutView::knife),
        };
        let (found, totals) = lines.find_all(cl, sources)?;
        cl.read(&found.list.segments, totals[Counter::Segments])
    }

    /// `rims` asks for the outline as well, by a plan and a viewpoint of its own.
    pub fn compute_chains(
        &mut self,
        cl: &Compute,
        viewpoint: &Viewpoint,
        rims: Option<(&Plan, &Viewpoint)>,
    ) -> Result<Drawing> {
        let plan = self.plan;
        let request = self.begin(cl, plan.order_for_lines(), false)?;
        let scene = &mut *self.scene;
        let surface = &scene.surface;
        let curvature = scene.curvature.update(cl, surface, request)?;
        scene
            .parts
            .update(cl, surface, plan.style, viewpoint.view)?;
        let section =
            scene
                .cutter
                .update(cl, surface, self.subject, &scene.parts, plan, viewpoint)?;
        let sources = LineSources {
            surface,
            solid: scene.parts.solid(surface, &viewpoint.view),
            curvature,
            plan,
            viewpoint,
            knife: section.as_ref().map(CutView::knife),
        };
        let surface = sources.shown_surface();
        let view = viewpoint.view;
        let context = ChainContext {
            plan,
            viewpoint,
            space: &surface.space,
        };

        let mut hatching = Vec::new();
        if plan.hatches() {
            hatching = hatched_chains(&scene.hatcher.read(cl, sources, &mut scene.rays)?, context);
        }
        let mut outline = None;
        if let Some((plan, viewpoint)) = rims {
            let (found, totals) = scene.rims.find_all(
                cl,
                LineSources {
                    plan,
                    viewpoint,
                    ..sources
                },
            )?;
            let visibility = scene
                .visibility
                .get(surface.room(), || Visibility::new(cl, surface))?;
            let count = totals[Counter::Segments];
            let test = VisibilityTest::Outside;
            outline = Some(visibility.find_hidden(cl, surface, view, found.list, count, test)?);
        }
        if plan.style.is_faired() {
            let fairer = scene
                .fairer
                .get(surface.room(), || Fairer::new(cl, sources))?;
            let read_totals = |faired: &SegmentList| faired.counters.read(cl);
            let totals =
                fairer.fair_all(cl, &mut scene.lines, sources, &scene.parts, read_totals)?;
            self.frame.note_found(totals);
            let faired = fairer.read(cl, totals)?;
            return cl.timed("chains", || {
                Ok(Drawing::of_faired(&faired, outline.as_ref(), context).with(hatching))
            });
        }

        let (found, totals) = scene.lines.find_all(cl, sources)?;
        let count = totals[Counter::Segments];
        self.frame.edges = Some(totals[Counter::Edges]);
        self.frame.segments = Some(count);
        let test = VisibilityTest::InFront(sources.curvature_for_widths());
        let visibility = scene
            .visibility
            .get(surface.room(), || Visibility::new(cl, surface))?;
        let lines = visibility.find_hidden(cl, surface, view, found.list, count, test)?;
        cl.timed("chains", || {
            Ok(Drawing::of_segments(&lines, outline.as_ref(), context).with(hatching))
        })
    }

    /// The regions of flat colour that vector files have in place of shading.
    pub fn compute_regions(
        &mut self,
        cl: &Compute,
        viewpoint: &Viewpoint,
    ) -> Result<Vec<ColorRegion>> {
        let plan = self.plan;
        let request = self.begin(cl, CurvatureOrder::Normals, false)?;
        let scene = &mut *self.scene;
        let surface = &scene.surface;
        scene
            .parts
            .update(cl, surface, plan.style, viewpoint.view)?;
        // It is that of `compute_chains`.
        let section = scene.cutter.latest();
        let sources = LineSources {
            surface,
            solid: scene.parts.solid(surface, &viewpoint.view),
            curvature: scene.curvature.update(cl, surface, request)?,
            plan,
            viewpoint,
            knife: section.as_ref().map(CutView::knife),
        };
        cl.timed("regions", || {
            let labels = Labels::find(cl, sources, &mut scene.rays)?;
            let parts = surface
                .packed()
                .map_or(&[][..], |packed| &packed.parts.parts);
            Ok(color_regions(&labels, parts, plan.style))
        })
    }

    /// What is seen of the coloured faces of the section that `compute_chains` made.
    pub fn compute_fills(&self, cl: &Compute) -> Result<Vec<Fill>> {
        match self.scene.cutter.latest() {
            Some(section) => cl.timed("section", || section.cut.fills(cl, &section.hatching)),
            None => Ok(Vec::new()),
        }
    }

    /// Lines are found and faired for the `whole` picture, and their strokes are placed in the `tile`.
    pub fn compute_tile(
        &mut self,
        cl: &Compute,
        whole: &Viewpoint,
        tile: View,
        relief: Option<&Relief>,
    ) -> Result<()> {
        let plan = self.plan;
        let request = self.begin(
            cl,
            plan.order_for_lines().max(plan.order_for_shading()),
            true,
        )?;
        let scene = &mut *self.scene;
        let surface = &scene.surface;
        let curvature = scene.curvature.update(cl, surface, request)?;
        scene.shading.update(cl, surface, curvature, plan, relief)?;
        self.frame.legend = scene.shading.legend();

        scene.parts.update(cl, surface, plan.style, whole.view)?;
        let section = scene
            .cutter
            .update(cl, surface, self.subject, &scene.parts, plan, whole)?;
        let sources = LineSources {
            surface,
            solid: scene.parts.solid(surface, &whole.view),
            curvature,
            plan,
            viewpoint: whole,
            knife: section.as_ref().map(CutView::knife),
        };
        if plan.hatches() && !plan.style.is_chained() {
            scene.hatcher.write_quads(cl, sources, &mut scene.rays)?;
        }
        let shown = sources.shown_surface();
        match scene.strokes.latest_mut() {
            Some(Method::Compact(compact)) if plan.style.is_faired() => {
                let fairer = scene
                    .fairer
                    .get(shown.room(), || Fairer::new(cl, sources))?;
                let totals = loop {
                    let write =
                        |faired: &SegmentList| compact.write(cl, surface, faired, None, plan, tile);
                    let totals =
                        fairer.fair_all(cl, &mut scene.lines, sources, &scene.parts, write)?;
                    if compact.fits(totals) {
                        break totals;
                    }
                };
                self.frame.note_totals(totals);
                self.frame.note_found(totals);
                self.frame.line_bytes =
                    scene.lines.bytes(surface) + fairer.bytes() + compact.bytes();
            }
            Some(Method::Compact(compact)) => {
                // The counters run on past the buffers' ends, so a frame that overflows one is
                // simply run again.
                let totals = loop {
                    let found = scene.lines.find(cl, sources)?;
                    let totals = compact.write(cl, surface, found.list, found.edges, plan, tile)?;
                    if scene.lines.fits(totals[Counter::Segments]) && compact.fits(totals) {
                        break totals;
                    }
                };
                self.frame.note_totals(totals);
                self.frame.line_bytes = scene.lines.bytes(surface) + compact.bytes();
            }
            Some(Method::Slots(slots)) => {
                slots.write(cl, surface, curvature.estimate, plan, tile)?;
                if self.profile != Profile::Off {
                    self.frame.note_totals(slots.count_live(cl)?);
                }
                self.frame.line_bytes = slots.bytes(surface);
            }
            _ if !plan.style.is_chained() => self.frame.note_totals(Totals::default()),
            _ => {}
        }
        Ok(())
    }

    pub fn draw_tile(
        &mut self,
        gl: &Graphics,
        painter: &TilePainter,
        extras: Extras,
    ) -> Result<()> {
        let scene = &*self.scene;
        let surface = &scene.surface;
        let method = scene.strokes.latest().unwrap_or(&Method::None);
        let normals = match (method, scene.curvature.latest()) {
            _ if self.plan.order_for_shading() == CurvatureOrder::Nothing => None,
            (Method::Shader(edges), _) => Some(&edges.normals),
            (_, Some(estimate)) => Some(
                estimate
                    .normals()?
                    .for_drawing(gl, surface.counts.vertices)?,
            ),
            (_, None) => None,
        };
        painter.draw_surface(
            surface,
            scene.parts.solid_faces(surface),
            ShadingSources {
                normals,
                computed: &scene.shading,
                painted: extras.painted,
                section: scene.cutter.latest(),
            },
        )?;
        self.frame.surface_bytes = scene.surface_bytes();

        if let Some(ribbons) = extras.ribbons {
            self.frame.line_bytes = ribbons.bytes() + scene.lines.bytes(surface);
            return gl.timed("draw_lines", || painter.draw_ribbons(ribbons));
        }
        if let Some((quads, count)) = scene.hatcher.quads(self.plan) {
            gl.timed("draw_hatching", || painter.draw_hatching(quads, count))?;
        }
        if let Method::Shader(edges) = method {
            self.frame.line_bytes = edges.bytes(surface);
        }
        let draw_lines = || method.draw(painter, surface);
        if self.plan.lines.is_empty() {
            Ok(())
        } else if self.profile == Profile::Fragments {
            self.frame.fragments = Some(gl.count_fragments(draw_lines)?);
            Ok(())
        } else {
            gl.timed("draw_lines", draw_lines)
        }
    }
}
