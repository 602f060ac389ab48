//! Chains: segments with exact visibility, joined into strokes.

use super::scene::Scene;
use super::{Renderer, begun};
use crate::base::error::Result;
use crate::base::lazy::filled;
use crate::chains::{Drawing, Setting};
use crate::curvature::Curvature;
use crate::device::Compute;
use crate::lines::LineFinder;
use crate::settings::camera::Camera;
use crate::settings::view::{Sight, Viewport};
use crate::settings::{LineKind, Plan, Style};
use crate::strokes::{Question, Visibility};

impl Renderer {
    /// The style's lines as polylines, with visibility from the geometry. This needs OpenCL, but no OpenGL.
    ///
    /// # Errors
    /// As for [`Renderer::render`].
    pub fn drawing(&mut self, camera: &Camera, style: &Style, size: [u32; 2]) -> Result<Drawing> {
        let plan = Plan::new(style)?.in_object_space()?;
        camera.check()?;
        Viewport::part(size, [0, 0], [1, 1]).check()?;
        self.begin(&plan, plan.curves_need())?;
        let drawing = self.find_chains(camera, &plan, size, style.surface_drawn().is_some());
        self.frame.stages = self.device.stopwatch.times();
        drawing
    }

    /// The regions that the surface covers are found only if they are `filled`.
    pub(super) fn find_chains(
        &mut self,
        camera: &Camera,
        plan: &Plan,
        size: [u32; 2],
        filled: bool,
    ) -> Result<Drawing> {
        let scene = begun(&mut self.scene);
        let outlined = filled || plan.lines.contains(LineKind::Silhouette);
        let (drawing, [edges, segments]) = self
            .device
            .compute(|cl| scene.chain(cl, camera, plan, size, outlined))?;
        (self.frame.edges, self.frame.segments) = (Some(edges), Some(segments));
        Ok(drawing)
    }
}

impl Scene {
    /// Also gives how many edges and segments were found.
    fn chain(
        &mut self,
        cl: &Compute,
        camera: &Camera,
        plan: &Plan,
        size: [u32; 2],
        outlined: bool,
    ) -> Result<(Drawing, [usize; 2])> {
        let surface = &self.surface;
        let sight = Sight::new(camera, plan, &surface.space, size.into());
        let curvature = Curvature::updated(
            &mut self.curvature,
            cl,
            surface,
            plan.style,
            plan.lines_need(),
        )?;
        let visibility = filled(&mut self.visibility, || Visibility::new(cl, surface))?;
        let mut sift =
            |finder: &mut Option<LineFinder>, plan: &Plan, sight: &Sight, question| -> Result<_> {
                let finder = filled(finder, || LineFinder::new(cl, surface))?;
                let counts = finder.find_all(cl, surface, curvature, plan, sight)?;
                let segments = (&finder.segments, counts[1]);
                Ok((
                    cl.timed("visibility", || {
                        visibility.sift(cl, surface, &sight.view, segments, question)
                    })?,
                    counts,
                ))
            };
        let (lines, counts) = sift(
            &mut self.lines,
            plan,
            &sight,
            Question::Hidden(curvature, plan),
        )?;

        let find_outline = || {
            let rims = [LineKind::Contour, LineKind::Boundary]
                .into_iter()
                .collect();
            let rims = Style {
                lines: Some(rims),
                caps: Some(crate::settings::Caps::None),
                ..Style::default()
            };
            let rims = Plan::new(&rims)?;
            sift(
                &mut self.rims,
                &rims,
                &Sight::new(camera, &rims, &surface.space, size.into()),
                Question::Outline,
            )
        };
        let outline = outlined.then(find_outline).transpose()?;
        let setting = Setting {
            plan,
            sight: &sight,
            space: &surface.space,
        };
        cl.timed("chains", || {
            Ok((
                Drawing::new(&lines, outline.as_ref().map(|(sifted, _)| sifted), setting),
                counts,
            ))
        })
    }
}
