//! Pictures: on the device for a window, or read back in tiles.

use super::{Renderer, begun};
use crate::chains::Brush;
use crate::device::Area;
use crate::draw::{Canvas, Ribbons};
use crate::settings::{Backend, Plan};
use crate::view::{Sight, stroke_margin};
use crate::{Camera, Error, Picture, Result, Shading, Style, Viewport};

/// Samples along the side of a tile, which bounds the memory that a picture of any size takes on the device.
const TILE: u32 = 4096;

/// The last tile, and the part of it that was asked for. The rest is a margin, because a stroke's visibility is
/// judged at its centre line, which may lie outside.
pub(super) struct Drawn {
    canvas: Canvas,
    area: Area,
    samples: u32,
}

impl Renderer {
    /// Draws a picture of any size, and reads it back.
    ///
    /// # Errors
    /// [`Error::Settings`] if the camera, style or viewport fails its check, [`Error::Limit`] if the device has too
    /// little memory, and [`Error::Device`] if a driver fails.
    pub fn render(&mut self, camera: &Camera, style: &Style, viewport: impl Into<Viewport>) -> Result<Picture> {
        let (viewport, plan) = (viewport.into(), Plan::new(style)?);
        self.begin_picture(camera, &plan, viewport)?;
        let side = self.device.graphics(|gl| Ok(gl.largest_side().min(TILE)))?;
        let margin = stroke_margin(camera, &plan).min(side / 4);
        let mut picture = Picture::filled(viewport.extent, [0; 4]);
        for tile in viewport.tiles((side - 2 * margin) / plan.samples()) {
            self.draw_tile(camera, &plan, tile, margin)?;
            if let Some(Drawn { canvas, area, samples }) = &self.drawn {
                picture.take_tile(viewport, tile, &self.device.graphics(|gl| canvas.read(gl, *area, *samples))?);
            }
        }
        Ok(picture)
    }

    /// Like [`Renderer::render`], but colours the surface by `values` in place of the style's shading. There is one for
    /// each vertex of a face, in the order of [`Mesh::positions`](crate::Mesh::positions). The scale runs from `-range`
    /// to `range`.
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
        let style = Style { shading: Shading::Mean, occlusion: 0.0, range: Some(range), ..style.clone() };
        self.begin_picture(camera, &Plan::new(&style)?, size.into())?;
        let scene = begun(&mut self.scene);
        let (packed, radius) = (&scene.surface.packed, scene.surface.space.radius);
        let mut records = vec![[0.0; 4]; scene.surface.records()];
        for (vertex, value) in values.iter().enumerate().take(scene.surface.counts.vertices) {
            records[scene.surface.place(vertex)] = [(value * radius) as f32; 4];
        }
        for copy in packed.places.len()..packed.counts.vertices {
            records[copy] = records[packed.joint(copy as u32) as usize];
        }
        scene.painted = Some(self.device.shared_from(&records)?);
        let picture = self.render(camera, &style, size);
        begun(&mut self.scene).painted = None;
        picture
    }

    /// Draws a picture and leaves it on the device, for [`Renderer::present`]. It does not wait for OpenGL.
    ///
    /// # Errors
    /// As for [`Renderer::render`], and [`Error::Limit`] if the picture is larger than OpenGL's framebuffers.
    pub fn draw(&mut self, camera: &Camera, style: &Style, viewport: impl Into<Viewport>) -> Result<()> {
        let (viewport, plan) = (viewport.into(), Plan::new(style)?);
        self.begin_picture(camera, &plan, viewport)?;
        self.draw_tile(camera, &plan, viewport, stroke_margin(camera, &plan).min(TILE / 4))
    }

    /// Copies what was last drawn into `[left, bottom, width, height]` of a framebuffer of the application's context,
    /// or of its window for `None`. Alpha is premultiplied.
    ///
    /// # Errors
    /// [`Error::Settings`] if nothing has been drawn, and [`Error::Device`] if OpenGL refuses the framebuffer.
    pub fn present(&mut self, target: Option<glow::Framebuffer>, place: [u32; 4]) -> Result<()> {
        let drawn =
            self.drawn.as_ref().ok_or_else(|| Error::Settings("there is no picture; call `draw` first".into()))?;
        self.device.graphics(|gl| {
            drawn.canvas.present(gl, drawn.area, target, place);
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

    fn begin_picture(&mut self, camera: &Camera, plan: &Plan, viewport: Viewport) -> Result<()> {
        camera.check()?;
        viewport.check()?;
        self.begin(plan, plan.curves_need().max(plan.shading_needs()))?;
        let drawing =
            plan.style.is_chained().then(|| self.find_chains(camera, plan, viewport.size, false)).transpose()?;
        let scene = begun(&mut self.scene);
        scene.choose_method(plan);
        if scene.brush.as_ref().map(|brush| &brush.name) != plan.style.texture.as_ref() {
            scene.brush = plan.style.texture.as_deref().map(Brush::load).transpose()?;
        }
        let ribbons = |drawing| self.device.graphics(|gl| Ribbons::new(gl, &drawing, plan, scene.brush.as_ref()));
        scene.ribbons = drawing.map(ribbons).transpose()?;
        Ok(())
    }

    fn draw_tile(&mut self, camera: &Camera, plan: &Plan, wanted: Viewport, margin: u32) -> Result<()> {
        let (scene, samples, shaded) = (begun(&mut self.scene), plan.samples(), plan.style.surface_drawn().is_some());
        let wanted = wanted.scaled(samples);
        let tile = wanted.widened(margin);
        let sight = Sight::new(camera, plan, &scene.surface.space, tile);
        if plan.style.backend == Backend::Opencl {
            self.device.compute(|cl| scene.compute(cl, plan, &sight, self.profile, &mut self.frame))?;
        }
        let old = self.drawn.take().map(|drawn| drawn.canvas).filter(|canvas| canvas.suits(tile.extent, shaded));
        let canvas = self.device.graphics(|gl| {
            let canvas = old.map_or_else(|| Canvas::new(gl, tile.extent, shaded), Ok)?;
            scene.draw(gl, &self.painter.begin(gl, &canvas, plan, &sight)?, plan, self.profile, &mut self.frame)?;
            Ok(canvas)
        })?;
        self.drawn = Some(Drawn { canvas, area: tile.area_of(wanted), samples });
        self.frame.stages = self.device.stopwatch.times();
        Ok(())
    }
}
