//! Pictures: on the device for a window, or read back in tiles.

use std::sync::Arc;

use super::{Renderer, begun};
use crate::base::error::{Error, Result};
use crate::chains::Brush;
use crate::device::{Area, Graphics};
use crate::draw::{Canvas, Picture, Relief, Ribbons, SCREEN_MARGIN};
use crate::read::NormalMaps;
use crate::settings::camera::Camera;
use crate::settings::view::{Sight, Viewport, stroke_margin};
use crate::settings::{Backend, Estimator, LineKind, Plan, Shading, Style};

/// Samples along the side of a tile, which bounds the memory that a picture of any size takes on the device.
const TILE: u32 = 4096;

/// The last tile, and the part of it that was asked for. The rest is a margin, because a stroke's visibility is
/// judged at its centre line, which may lie outside.
pub(super) struct Drawn {
    canvas: Canvas,
    area: Area,
    samples: u32,
}

fn tile_margin(camera: &Camera, plan: &Plan) -> u32 {
    stroke_margin(camera, plan).max(if plan.is_on_screen() {
        SCREEN_MARGIN
    } else {
        0
    })
}

impl Renderer {
    /// Draws a picture of any size, and reads it back.
    ///
    /// # Errors
    /// [`Error::Settings`] if the camera, style or viewport fails its check, [`Error::Limit`] if the device has too
    /// little memory, and [`Error::Device`] if a driver fails.
    pub fn render(
        &mut self,
        camera: &Camera,
        style: &Style,
        viewport: impl Into<Viewport>,
    ) -> Result<Picture> {
        let (viewport, plan) = (viewport.into(), Plan::new(style)?);
        self.begin_picture(camera, &plan, viewport)?;
        let mut picture = Picture::filled(viewport.extent, [0; 4]);
        self.each_tile(camera, &plan, viewport, |gl, drawn, tile| {
            picture.take_tile(
                viewport,
                tile,
                &drawn.canvas.read(gl, drawn.area, drawn.samples)?,
            );
            Ok(())
        })?;
        Ok(picture)
    }

    /// The screen-space estimate at each pixel, row by row from the top left, in the file's units: k1, k2, mean and
    /// Gaussian curvature, or NaN off the surface.
    ///
    /// # Errors
    /// As for [`Renderer::render`].
    pub fn screen_curvature(
        &mut self,
        camera: &Camera,
        style: &Style,
        size: [u32; 2],
    ) -> Result<Vec<[f32; 4]>> {
        let Style {
            crease_angle,
            smooth,
            fit_edges,
            screen_lod,
            ..
        } = *style;
        // With a contour there is one sample to a pixel.
        let (estimator, shading, lines) = (
            Estimator::Screen,
            Shading::Mean,
            Some([LineKind::Contour].into_iter().collect()),
        );
        let style = Style {
            crease_angle,
            smooth,
            fit_edges,
            screen_lod,
            estimator,
            shading,
            lines,
            ..Style::default()
        };
        let plan = Plan::new(&style)?;
        self.begin_picture(camera, &plan, size.into())?;
        let (width, scale) = (
            size[0] as usize,
            begun(&mut self.scene).surface.space.radius.recip() as f32,
        );
        let mut values = vec![[f32::NAN; 4]; width * size[1] as usize];
        self.each_tile(camera, &plan, size.into(), |gl, drawn, tile| {
            let read = drawn
                .canvas
                .screen
                .as_ref()
                .map(|screen| screen.read(gl, drawn.area))
                .unwrap_or_default();
            for (row, from) in values
                .chunks_mut(width)
                .skip(tile.corner[1] as usize)
                .zip(read.chunks(tile.extent[0] as usize).rev())
            {
                let scaled = from.iter().map(|&[k1, k2, mean, gaussian]| {
                    [k1, k2, mean, gaussian * scale].map(|value| value * scale)
                });
                row[tile.corner[0] as usize..]
                    .iter_mut()
                    .zip(scaled)
                    .for_each(|(value, scaled)| *value = scaled);
            }
            Ok(())
        })?;
        Ok(values)
    }

    /// Sets the normal maps that the screen-space estimator sees, until they are set again. They show only where they
    /// lie on the model.
    pub fn set_normal_maps(&mut self, maps: Option<Arc<NormalMaps>>) {
        self.painter.relief = maps.map(Relief::from);
    }

    fn each_tile(
        &mut self,
        camera: &Camera,
        plan: &Plan,
        viewport: Viewport,
        mut take: impl FnMut(&Graphics, &Drawn, Viewport) -> Result<()>,
    ) -> Result<()> {
        // The screen-space estimator keeps five times as much for each sample.
        let side = self.device.graphics(|gl| {
            Ok(gl
                .largest_side()
                .min(if plan.is_on_screen() { TILE / 2 } else { TILE }))
        })?;
        let margin = tile_margin(camera, plan).min(side / 4);
        viewport
            .tiles((side - 2 * margin) / plan.samples())
            .try_for_each(|tile| {
                self.draw_tile(camera, plan, tile, margin)?;
                self.drawn
                    .iter()
                    .try_for_each(|drawn| self.device.graphics(|gl| take(gl, drawn, tile)))
            })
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
        let style = Style {
            shading: Shading::Mean,
            estimator: Estimator::Tensor,
            occlusion: 0.0,
            range: Some(range),
            ..style.clone()
        };
        self.begin_picture(camera, &Plan::new(&style)?, size.into())?;
        let scene = begun(&mut self.scene);
        let (packed, radius) = (&scene.surface.packed, scene.surface.space.radius);
        let mut records = vec![[0.0; 4]; scene.surface.records()];
        for (vertex, value) in values
            .iter()
            .enumerate()
            .take(scene.surface.counts.vertices)
        {
            records[scene.surface.place(vertex)] = [(value * radius) as f32; 4];
        }
        for copy in packed.places.len()..packed.counts.vertices {
            records[copy] = records[packed.joint(copy as u32) as usize];
        }
        scene.shapes.painted = Some(self.device.shared_from(&records)?);
        let picture = self.render(camera, &style, size);
        begun(&mut self.scene).shapes.painted = None;
        picture
    }

    /// Draws a picture and leaves it on the device, for [`Renderer::present`]. It does not wait for OpenGL.
    ///
    /// # Errors
    /// As for [`Renderer::render`], and [`Error::Limit`] if the picture is larger than OpenGL's framebuffers.
    pub fn draw(
        &mut self,
        camera: &Camera,
        style: &Style,
        viewport: impl Into<Viewport>,
    ) -> Result<()> {
        let (viewport, plan) = (viewport.into(), Plan::new(style)?);
        self.begin_picture(camera, &plan, viewport)?;
        self.draw_tile(
            camera,
            &plan,
            viewport,
            tile_margin(camera, &plan).min(TILE / 4),
        )
    }

    /// Copies what was last drawn into `[left, bottom, width, height]` of a framebuffer of the application's context,
    /// or of its window for `None`. Alpha is premultiplied.
    ///
    /// # Errors
    /// [`Error::Settings`] if nothing has been drawn, and [`Error::Device`] if OpenGL refuses the framebuffer.
    pub fn present(&mut self, target: Option<glow::Framebuffer>, place: [u32; 4]) -> Result<()> {
        let drawn = self
            .drawn
            .as_ref()
            .ok_or_else(|| Error::Settings("there is no picture; call `draw` first".into()))?;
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
        let drawing = plan
            .style
            .is_chained()
            .then(|| self.find_chains(camera, plan, viewport.size, false))
            .transpose()?;
        let scene = begun(&mut self.scene);
        scene.choose_method(plan);
        scene.shapes.relief_range = self
            .painter
            .relief
            .as_ref()
            .map_or(0.0, |relief| relief.curvature_range);
        if scene.brush.as_ref().map(|brush| &brush.name) != plan.style.texture.as_ref() {
            scene.brush = plan.style.texture.as_deref().map(Brush::load).transpose()?;
        }
        let ribbons = |drawing| {
            self.device
                .graphics(|gl| Ribbons::new(gl, &drawing, plan, scene.brush.as_ref()))
        };
        scene.ribbons = drawing.map(ribbons).transpose()?;
        Ok(())
    }

    fn draw_tile(
        &mut self,
        camera: &Camera,
        plan: &Plan,
        wanted: Viewport,
        margin: u32,
    ) -> Result<()> {
        let (scene, samples) = (begun(&mut self.scene), plan.samples());
        let wanted = wanted.scaled(samples);
        let tile = wanted.widened(margin);
        let sight = Sight::new(camera, plan, &scene.surface.space, tile);
        if plan.style.backend == Backend::Opencl {
            self.device
                .compute(|cl| scene.compute(cl, plan, &sight, self.profile, &mut self.frame))?;
        }
        let old = self
            .drawn
            .take()
            .map(|drawn| drawn.canvas)
            .filter(|canvas| canvas.suits(tile.extent, plan));
        let canvas = self.device.graphics(|gl| {
            let canvas = old.map_or_else(|| Canvas::new(gl, tile.extent, plan), Ok)?;
            scene.draw(
                gl,
                &self.painter.begin(gl, &canvas, plan, &sight)?,
                plan,
                self.profile,
                &mut self.frame,
            )?;
            Ok(canvas)
        })?;
        self.drawn = Some(Drawn {
            canvas,
            area: tile.area_of(wanted),
            samples,
        });
        self.frame.stages = self.device.stopwatch.times();
        Ok(())
    }
}
