//! Pictures: left on the device for a window, or read back in tiles.

use std::sync::Arc;

use super::pipeline::Extras;
use super::shadows::LightCanvas;
use super::{Renderer, Session};
use crate::base::cache::Cache;
use crate::base::error::{Error, Result};
use crate::chains::Brush;
use crate::device::{Area, Graphics, SharedBuffer};
use crate::draw::{Canvas, CanvasLayout, Painter, Picture, Relief, Ribbons, SCREEN_MARGIN};
use crate::read::NormalMaps;
use crate::settings::camera::Camera;
use crate::settings::view::{Viewpoint, stroke_margin};
use crate::settings::viewport::Viewport;
use crate::settings::{Backend, Estimator, LineKind, Lines, Plan, Shading, Style};
use crate::surface::Record;

/// Samples along the side of a tile, which bounds the memory that a picture of any size takes on
/// the device. The screen-space estimator keeps five times as much for each sample.
const TILE_SIDE: u32 = 4096;
const SCREEN_TILE_SIDE: u32 = TILE_SIDE / 2;

/// What pictures are drawn with and on.
#[derive(Default)]
pub(super) struct Easel {
    painter: Painter,
    canvas: Cache<CanvasLayout, Canvas>,
    light_canvas: LightCanvas,
    /// The part of the canvas that was last asked for. The rest is a margin, because a stroke's
    /// visibility is judged at its centre line, which may lie outside.
    area: Area,
}

impl Easel {
    fn canvas(&self) -> Result<&Canvas> {
        let missing = || Error::Settings("there is no picture; call `draw` first".into());
        self.canvas.latest().ok_or_else(missing)
    }
}

/// A picture that is under way.
struct PictureJob<'a> {
    session: Session<'a>,
    camera: &'a Camera,
    ribbons: Option<Ribbons>,
    painted: Option<SharedBuffer<Record>>,
}

impl Renderer {
    /// Draws a picture of any size, and reads it back.
    ///
    /// # Errors
    /// [`Error::Settings`] if the camera, style or viewport fails its check, [`Error::Limit`] if
    /// the device has too little memory, and [`Error::Device`] if a driver fails.
    pub fn render(
        &mut self,
        camera: &Camera,
        style: &Style,
        viewport: impl Into<Viewport>,
    ) -> Result<Picture> {
        let viewport = viewport.into();
        let plan = Plan::new(style)?;
        self.begin_picture(camera, &plan, viewport)?
            .read_picture(viewport)
    }

    /// The screen-space estimate at each pixel, row by row from the top left, in the file's units:
    /// k1, k2, mean and Gaussian curvature, or NaN off the surface.
    ///
    /// # Errors
    /// As for [`Renderer::render`].
    pub fn screen_curvature(
        &mut self,
        camera: &Camera,
        style: &Style,
        size: [u32; 2],
    ) -> Result<Vec<[f32; 4]>> {
        let style = Style {
            estimator: Estimator::Screen,
            shading: Shading::Mean,
            // With a contour there is one sample to a pixel.
            lines: Some(Lines::from_iter([LineKind::Contour])),
            ..style.for_curvature_alone()
        };
        let plan = Plan::new(&style)?;
        let mut job = self.begin_picture(camera, &plan, size.into())?;
        let scale = job.session.pipeline.scene.surface.space.radius.recip() as f32;
        let [width, height] = size.map(|side| side as usize);
        let mut values = vec![[f32::NAN; 4]; width * height];
        job.draw_tiles(size.into(), |gl, easel, tile| {
            let [left, top] = tile.corner.map(|start| start as usize);
            let read = easel.canvas()?.read_curvature(gl, easel.area);
            let read_rows = read.chunks(tile.extent[0] as usize).rev();
            for (row, read_row) in values.chunks_mut(width).skip(top).zip(read_rows) {
                for (value, &[k1, k2, mean, gaussian]) in row[left..].iter_mut().zip(read_row) {
                    *value = [k1, k2, mean, gaussian * scale].map(|value| value * scale);
                }
            }
            Ok(())
        })?;
        Ok(values)
    }

    /// Sets the normal maps that the screen-space estimator sees, until they are set again. They
    /// show only where they lie on the model.
    pub fn set_normal_maps(&mut self, maps: Option<Arc<NormalMaps>>) {
        self.easel.painter.relief = maps.map(Relief::new);
    }

    /// Like [`Renderer::render`], but colours the surface by `values` in place of the style's
    /// shading. There is one for each vertex of a face, in the order of
    /// [`Mesh::positions`](crate::Mesh::positions). The scale runs from `-range` to `range`.
    ///
    /// # Errors
    /// As for [`Renderer::render`].
    pub fn render_values(
        &mut self,
        camera: &Camera,
        style: &Style,
        size: [u32; 2],
        values: &[f64],
        range: f64,
    ) -> Result<Picture> {
        let style = Style {
            shading: Shading::Mean,
            estimator: Estimator::Tensor,
            occlusion: 0.0,
            range: Some(range),
            ..style.clone()
        };
        let plan = Plan::new(&style)?;
        let mut job = self.begin_picture(camera, &plan, size.into())?;
        let surface = &job.session.pipeline.scene.surface;
        let mut records = vec![[0.0; 4]; surface.records()];
        for (record, value) in surface.vertex_records().into_iter().zip(values) {
            records[record as usize] = [(value * surface.space.radius) as f32; 4];
        }
        for (copy, original) in surface.crease_copies() {
            records[copy] = records[original];
        }
        job.painted = Some(job.session.device.shared_from(&records)?);
        job.read_picture(size.into())
    }

    /// Draws a picture and leaves it on the device, for [`Renderer::present`]. It does not wait for
    /// OpenGL.
    ///
    /// # Errors
    /// As for [`Renderer::render`], and [`Error::Limit`] if the picture is larger than OpenGL's
    /// framebuffers.
    pub fn draw(
        &mut self,
        camera: &Camera,
        style: &Style,
        viewport: impl Into<Viewport>,
    ) -> Result<()> {
        let viewport = viewport.into();
        let plan = Plan::new(style)?;
        let mut job = self.begin_picture(camera, &plan, viewport)?;
        job.draw_tile(viewport, job.margin(TILE_SIDE))
    }

    /// Copies what was last drawn into `[left, bottom, width, height]` of a framebuffer of the
    /// application's context, or of its window for `None`. Alpha is premultiplied.
    ///
    /// # Errors
    /// [`Error::Settings`] if nothing has been drawn, and [`Error::Device`] if OpenGL refuses the
    /// framebuffer.
    pub fn present(&mut self, target: Option<glow::Framebuffer>, place: [u32; 4]) -> Result<()> {
        let canvas = self.easel.canvas()?;
        self.device.graphics(|gl| {
            canvas.present(gl, self.easel.area, target, place);
            Ok(())
        })
    }

    /// Waits until OpenGL has finished drawing.
    ///
    /// # Errors
    /// [`Error::Device`] if it failed.
    pub fn finish(&mut self) -> Result<()> {
        self.device.graphics(|gl| gl.finish())
    }

    fn begin_picture<'a>(
        &'a mut self,
        camera: &'a Camera,
        plan: &'a Plan,
        viewport: Viewport,
    ) -> Result<PictureJob<'a>> {
        camera.check()?;
        viewport.check()?;
        let order = plan.order_for_curves().max(plan.order_for_shading());
        let mut session = self.begin(plan, self.scene_inputs(plan, order)?)?;
        session.pipeline.scene.choose_method(session.device, plan)?;
        session.easel.light_canvas.begin_picture(plan);
        let mut ribbons = None;
        if plan.style.is_chained() {
            let drawing = session.chains(camera, viewport.size, false)?;
            let brush = match &plan.style.texture {
                Some(name) => Some(
                    &*session
                        .pipeline
                        .scene
                        .brush
                        .get(name.clone(), || Brush::load(name))?,
                ),
                None => None,
            };
            ribbons = Some(
                session
                    .device
                    .graphics(|gl| Ribbons::new(gl, &drawing, plan, brush))?,
            );
        }
        Ok(PictureJob {
            session,
            camera,
            ribbons,
            painted: None,
        })
    }
}

impl PictureJob<'_> {
    fn read_picture(&mut self, viewport: Viewport) -> Result<Picture> {
        let samples = self.session.pipeline.plan.samples();
        let mut picture = Picture::filled(viewport.extent, [0; 4]);
        self.draw_tiles(viewport, |gl, easel, tile| {
            picture.take_tile(
                viewport,
                tile,
                &easel.canvas()?.read(gl, easel.area, samples)?,
            );
            Ok(())
        })?;
        Ok(picture)
    }

    /// The samples that a tile of `side` needs round it, as far as it can spare them.
    fn margin(&self, side: u32) -> u32 {
        let plan = self.session.pipeline.plan;
        let for_screen = if plan.is_on_screen() {
            SCREEN_MARGIN
        } else {
            0
        };
        stroke_margin(self.camera, plan)
            .max(for_screen)
            .min(side / 4)
    }

    fn draw_tiles(
        &mut self,
        viewport: Viewport,
        mut read: impl FnMut(&Graphics, &Easel, Viewport) -> Result<()>,
    ) -> Result<()> {
        let plan = self.session.pipeline.plan;
        let wanted_side = if plan.is_on_screen() {
            SCREEN_TILE_SIDE
        } else {
            TILE_SIDE
        };
        let side = wanted_side.min(self.session.device.graphics(|gl| Ok(gl.largest_side()))?);
        let margin = self.margin(side);
        for tile in viewport.tiles((side - 2 * margin) / plan.samples()) {
            self.draw_tile(tile, margin)?;
            let Session { device, easel, .. } = &mut self.session;
            device.graphics(|gl| read(gl, easel, tile))?;
        }
        Ok(())
    }

    fn draw_tile(&mut self, wanted: Viewport, margin: u32) -> Result<()> {
        let Session {
            device,
            easel,
            pipeline,
        } = &mut self.session;
        let plan = pipeline.plan;
        let space = pipeline.scene.surface.space;
        let whole = Viewpoint::new(self.camera, plan, &space, wanted.size.into());
        let wanted = wanted.scaled(plan.samples());
        let tile = wanted.widened(margin);
        let viewpoint = Viewpoint::new(self.camera, plan, &space, tile);
        if plan.style.backend == Backend::Opencl {
            device.compute(|cl| {
                pipeline.compute_tile(cl, &whole, viewpoint.view, easel.painter.relief.as_ref())
            })?;
        }
        let extras = Extras {
            ribbons: self.ribbons.as_ref(),
            painted: self.painted.as_ref(),
        };
        easel.area = tile.area_of(wanted);
        device.graphics(|gl| {
            let section = pipeline.scene.cutter.latest();
            let has_fills = section.is_some_and(|it| it.cut.has_fills(&it.hatching));
            let layout = Canvas::layout(tile.extent, plan, has_fills);
            let canvas = easel.canvas.get(layout, || Canvas::new(gl, layout))?;
            let shadows = easel
                .light_canvas
                .shadow_map(gl, &easel.painter, pipeline, &whole)?;
            let painter = easel.painter.tile(gl, canvas, plan, &viewpoint)?;
            pipeline.draw_tile(gl, &painter.with_shadows(shadows), extras)
        })
    }
}
