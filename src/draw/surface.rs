//! Draws the surface: its planes for the lines' depth test, and its shading.

use super::Pass;
use super::programs::Shader;
use crate::Result;
use crate::device::{Attribute, Draw, GlBuffer, Primitive, Uniform, Vertices};
use crate::settings::Color;
use crate::surface::Surface;

/// What shading takes at each vertex, as far as the style needs it.
#[derive(Clone, Copy, Default)]
pub(crate) struct Shape<'a> {
    pub normals: Option<&'a GlBuffer>,
    pub values: Option<&'a GlBuffer>,
    /// The curvature at the end of the scale.
    pub range: f32,
}

impl Pass<'_> {
    pub fn draw_surface(&self, surface: &Surface, shape: Shape) -> Result<()> {
        let (gl, style, sight) = (self.gl, self.plan.style, self.sight);
        let defines = [
            ("SHADED", self.canvas.under.is_some().into()),
            ("CURVED", shape.values.is_some().into()),
            ("OCCLUDED", (style.occlusion > 0.0).into()),
            ("SHADING", style.shading as u32),
        ];
        let program = self.painter.programs.get(gl, Shader::Surface, &defines)?;
        let positions = surface.positions.for_drawing(gl, surface.counts.vertices)?;
        let buffers = [Some(positions), shape.normals, shape.values].into_iter().flatten();
        let attributes: Vec<_> = buffers.map(|buffer| Attribute::floats(buffer, 4)).collect();

        let colormap = style.colormap_drawn();
        let (ramp, shapes) = (colormap.colors().map(Color::rgba), colormap.shapes().map(Color::rgba));
        let uniforms = [
            ("surface_color", Uniform::Vec3(style.surface_drawn().unwrap_or(style.background).rgb())),
            ("light", Uniform::Vec3(sight.light.into())),
            ("camera_right", Uniform::Vec3(sight.axes.right.as_vec3().into())),
            ("camera_up", Uniform::Vec3(sight.axes.up.as_vec3().into())),
            ("range", Uniform::Float(shape.range)),
            ("ramp", Uniform::Vec4Array(&ramp)),
            ("shapes", Uniform::Vec4Array(&shapes)),
            ("occlusion_radius", Uniform::Float(style.occlusion as f32)),
            ("snow_backscatter", Uniform::Vec3(style.snow_backscatter.map(|value| value as f32))),
            ("snow_ambient", Uniform::Vec2(style.snow_ambient.map(|value| value as f32))),
            ("snow_subsurface", Uniform::Vec3(style.snow_subsurface.map(|value| value as f32))),
        ];
        let (paper, far) = (self.paper(), [1.0, 0.0, 0.0, 0.0]);
        gl.clear(&self.canvas.surface_target, &[far, paper, paper]);
        let triangles = surface.counts.triangles;
        gl.draw(&Draw {
            target: &self.canvas.surface_target,
            program: &program,
            block: &self.block,
            uniforms: &uniforms,
            attributes: &attributes,
            primitive: Primitive::Triangles,
            vertices: Vertices::Indexed(surface.triangles.for_drawing(gl, triangles)?, 3 * triangles),
        })?;
        let unpainted = [paper];
        gl.clear(&self.canvas.stroke_target, if self.canvas.under.is_some() { &[] } else { &unpainted });
        Ok(())
    }
}
