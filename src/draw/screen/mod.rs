//! The screen-space estimator's passes: curvature from the pixels' places and normals, then shading and lines.

mod relief;

pub(crate) use self::relief::Relief;
use super::Pass;
use super::programs::Shader;
use super::surface::Shape;
use crate::base::error::Result;
use crate::device::{
    Area, Draw, Format, Framebuffer, Graphics, Primitive, Texture, Uniform, Vertices,
};
use crate::settings::{FitEdges, LineKind, PIXEL_KINDS};
use crate::surface::Surface;

/// Samples that a tile needs round it: two of the widest fans in `shaders/screen_pixels.glsl`.
pub(crate) const SCREEN_MARGIN: u32 = 84;

pub(crate) struct ScreenTargets {
    /// The places, the mesh's normals and the mapped normals.
    pub(super) pixels: [Texture; 3],
    /// The values and the frames.
    estimates: [Texture; 2],
    normals_target: Framebuffer,
    estimates_target: Framebuffer,
    shade_target: Framebuffer,
}

impl ScreenTargets {
    /// `painted` are the picture and its copy.
    pub(super) fn new(gl: &Graphics, size: [u32; 2], painted: [&Texture; 2]) -> Result<Self> {
        let texture = || gl.texture(Format::Float4, size);
        let (pixels, estimates) = (
            [texture()?, texture()?, texture()?],
            [texture()?, texture()?],
        );
        Ok(Self {
            normals_target: gl.framebuffer(size, &[&pixels[2]])?,
            estimates_target: gl.framebuffer(size, &estimates.each_ref())?,
            shade_target: gl.framebuffer(size, &painted)?,
            pixels,
            estimates,
        })
    }

    /// (k1, k2, mean, Gaussian) in unit space, bottom row first.
    pub fn read(&self, gl: &Graphics, area: Area) -> Vec<[f32; 4]> {
        gl.read(&self.estimates_target, area)
    }
}

impl Pass<'_> {
    /// Does nothing unless the canvas is for this estimator.
    pub fn estimate_on_screen(&self, surface: &Surface, shape: Shape) -> Result<()> {
        let Some(targets) = &self.canvas.screen else {
            return Ok(());
        };
        let (gl, style) = (self.gl, self.plan.style);
        if let Some(relief) = &self.painter.relief {
            gl.timed("draw_surface", || {
                self.draw_relief(relief, targets, &surface.space)
            })?;
        }
        let ([places, bases, normals], [curvatures, frames]) =
            (&targets.pixels, &targets.estimates);
        let pixels = [("places", places), ("bases", bases), ("normals", normals)]
            .map(|(name, texture)| (name, Uniform::Texture(texture)));
        let cover = |target, shader, defines: &[_], uniforms: &[(&str, Uniform)]| {
            let (program, uniforms) = (
                &*self.painter.programs.get(gl, shader, defines)?,
                &[&pixels, uniforms].concat(),
            );
            let (block, primitive, vertices) =
                (&self.block, Primitive::Triangles, Vertices::Sequential(3));
            gl.draw(&Draw {
                target,
                program,
                block,
                uniforms,
                attributes: &[],
                primitive,
                vertices,
            })
        };
        let fit = [
            ("third", style.fit_edges == FitEdges::Three),
            ("detail", style.screen_lod),
        ];
        let fit = fit.map(|(name, on)| (name, Uniform::Float(on.into())));
        gl.timed("curvature", || {
            cover(
                &targets.estimates_target,
                Shader::ScreenCurvature,
                &[],
                &fit,
            )
        })?;

        let colors = PIXEL_KINDS.map(|kind| style.pen_drawn(kind).0.rgba());
        let traits = PIXEL_KINDS.map(|kind| {
            let ((_, width, strictness), f) = (style.pen_drawn(kind), shape.feature);
            let width = if self.plan.pixel_lines.contains(kind) {
                style.width * width * f64::from(self.plan.samples())
            } else {
                0.0
            };
            let [threshold, fade] = if kind == LineKind::Suggestive {
                [0.01 / (f * f); 2]
            } else {
                [0.1 / f, 0.04 / f]
            };
            [width as f32, strictness as f32 * threshold, fade, 0.0]
        });
        let own = [
            ("curvatures", Uniform::Texture(curvatures)),
            ("frames", Uniform::Texture(frames)),
            ("background", Uniform::Vec4(self.paper())),
            (
                "painted",
                Uniform::Float(style.surface_drawn().is_some().into()),
            ),
            ("line_colors", Uniform::Vec4Array(&colors)),
            ("line_traits", Uniform::Vec4Array(&traits)),
        ];
        let defines = [
            &self.shading_defines()[..],
            &[(
                "LINES",
                (self.plan.pixel_lines != Default::default()).into(),
            )],
        ]
        .concat();
        self.with_shading(shape, |shading| {
            gl.timed("shade", || {
                cover(
                    &targets.shade_target,
                    Shader::ScreenShade,
                    &defines,
                    &[shading, &own].concat(),
                )
            })
        })
    }
}
