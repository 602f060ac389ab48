//! Draws the surface: its planes for the lines' depth test, and its shading or what the screen-space estimator needs.

use super::Pass;
use super::programs::Shader;
use crate::base::error::Result;
use crate::device::{Attribute, Draw, Format, GlBuffer, Primitive, Uniform, Vertices};
use crate::settings::Color;
use crate::surface::Surface;

/// By default the screen-space estimator's samples are this far apart at least, as a share of the model's radius.
const USUAL_REACH: f32 = 0.026;

/// What shading takes, as far as the style needs it.
#[derive(Clone, Copy, Default)]
pub(crate) struct Shape<'a> {
    pub normals: Option<&'a GlBuffer>,
    /// Curvature at each vertex, or at each face.
    pub values: Option<&'a GlBuffer>,
    pub face_values: Option<&'a GlBuffer>,
    /// The curvature at the end of the scale.
    pub range: f32,
    /// The feature size, for lines that are drawn pixel by pixel.
    pub feature: f32,
}

impl Pass<'_> {
    pub fn draw_surface(&self, surface: &Surface, shape: Shape) -> Result<()> {
        let (gl, canvas, deferred) = (self.gl, self.canvas, self.canvas.screen.is_some());
        let own = [
            ("SHADED", canvas.under.is_some().into()),
            ("DEFERRED", deferred.into()),
            ("CURVED", shape.values.is_some().into()),
            ("FACETED", shape.face_values.is_some().into()),
        ];
        let program = self.painter.programs.get(
            gl,
            Shader::Surface,
            &[&own[..], &self.shading_defines()].concat(),
        )?;
        let positions = surface.positions.for_drawing(gl, surface.counts.vertices)?;
        let buffers = [Some(positions), shape.normals, shape.values]
            .into_iter()
            .flatten();
        let attributes: Vec<_> = buffers.map(|buffer| Attribute::floats(buffer, 4)).collect();
        let faces = shape
            .face_values
            .map(|values| gl.data_texture(Format::Float4, values))
            .transpose()?;
        // Samples within one face would show its facet. Smoothing spreads as the root of its steps.
        let smoothed = self
            .plan
            .style
            .smooth
            .map_or(USUAL_REACH, |steps| surface.spacing * (steps as f32).sqrt());
        let mut own = vec![(
            "sample_spacing",
            Uniform::Float(smoothed.max(0.75 * surface.spacing)),
        )];
        own.extend(
            faces
                .as_ref()
                .map(|faces| ("face_values", Uniform::Texture(faces))),
        );

        let (paper, far) = (self.paper(), [1.0, 0.0, 0.0, 0.0]);
        let (empty, unpainted) = ([far, [0.0; 4]], [far, paper, paper]);
        gl.clear(
            &canvas.surface_target,
            if deferred { &empty } else { &unpainted },
        );
        let triangles = surface.counts.triangles;
        self.with_shading(shape, |shading| {
            gl.draw(&Draw {
                target: &canvas.surface_target,
                program: &program,
                block: &self.block,
                uniforms: &[shading, &own].concat(),
                attributes: &attributes,
                primitive: Primitive::Triangles,
                vertices: Vertices::Indexed(
                    surface.triangles.for_drawing(gl, triangles)?,
                    3 * triangles,
                ),
            })
        })?;
        gl.clear(
            &canvas.stroke_target,
            if canvas.under.is_some() {
                &[]
            } else {
                &unpainted[1..2]
            },
        );
        Ok(())
    }

    pub(super) fn shading_defines(&self) -> [(&'static str, u32); 2] {
        [
            ("OCCLUDED", (self.plan.style.occlusion > 0.0).into()),
            ("SHADING", self.plan.style.shading as u32),
        ]
    }

    /// Gives `draw` the uniforms of `shaders/shading.glsl`.
    pub(super) fn with_shading(
        &self,
        shape: Shape,
        draw: impl FnOnce(&[(&str, Uniform)]) -> Result<()>,
    ) -> Result<()> {
        let (style, sight, colormap) = (
            self.plan.style,
            self.sight,
            self.plan.style.colormap_drawn(),
        );
        draw(&[
            (
                "surface_color",
                Uniform::Vec3(style.surface_drawn().unwrap_or(style.background).rgb()),
            ),
            ("light", Uniform::Vec3(sight.light.into())),
            (
                "camera_right",
                Uniform::Vec3(sight.axes.right.as_vec3().into()),
            ),
            ("camera_up", Uniform::Vec3(sight.axes.up.as_vec3().into())),
            ("range", Uniform::Float(shape.range)),
            (
                "ramp",
                Uniform::Vec4Array(&colormap.colors().map(Color::rgba)),
            ),
            (
                "shapes",
                Uniform::Vec4Array(&colormap.shapes().map(Color::rgba)),
            ),
            ("occlusion_radius", Uniform::Float(style.occlusion as f32)),
            (
                "snow_backscatter",
                Uniform::Vec3(style.snow_backscatter.map(|value| value as f32)),
            ),
            (
                "snow_ambient",
                Uniform::Vec2(style.snow_ambient.map(|value| value as f32)),
            ),
            (
                "snow_subsurface",
                Uniform::Vec3(style.snow_subsurface.map(|value| value as f32)),
            ),
        ])
    }
}
