//! Cast shadows in pictures: the uniforms of `shaders/shadows.glsl`, and the ground's pass.

use super::programs::{Shader, Variant};
use super::{Canvas, TilePainter};
use crate::base::error::Result;
use crate::device::{Draw, Primitive, Uniform, Vertices};
use crate::rays::Ground;
use crate::settings::view::View;

/// The surface as the light sees it.
pub(crate) struct ShadowMap<'a> {
    canvas: &'a Canvas,
    rows: [[f32; 4]; 3],
    sizes: [f32; 2],
    ground: Option<[[f32; 4]; 3]>,
}

impl<'a> ShadowMap<'a> {
    /// The `canvas` has been drawn with the light's `view`. `edge` is the length of a typical one.
    pub fn new(canvas: &'a Canvas, view: &View, edge: f32, ground: Option<&Ground>) -> Self {
        Self {
            canvas,
            rows: [view.clip_x, view.clip_y, view.clip_z],
            sizes: [view.pixel_depth[0], edge],
            ground: ground.is_some().then(|| Ground::rows(ground)),
        }
    }

    pub(super) fn uniforms(&self) -> [(&'static str, Uniform<'_>); 4] {
        const NO_GROUND: &[[f32; 4]; 3] = &[[0.0; 4]; 3];
        let ground = self.ground.as_ref().unwrap_or(NO_GROUND);
        [
            ("light_planes", Uniform::Texture(&self.canvas.planes)),
            ("light_rows", Uniform::Vec4Array(&self.rows)),
            ("light_sizes", Uniform::Vec2(self.sizes)),
            ("ground", Uniform::Vec4Array(ground)),
        ]
    }
}

impl<'a> TilePainter<'a> {
    pub fn with_shadows(self, shadows: Option<ShadowMap<'a>>) -> Self {
        Self { shadows, ..self }
    }

    /// The surface must have been drawn and shaded.
    pub(super) fn draw_ground(&self) -> Result<()> {
        let Some(shadows) = self.shadows.as_ref().filter(|map| map.ground.is_some()) else {
            return Ok(());
        };
        let variant = Variant::default().with("SHADOWED", true);
        let program = self
            .painter
            .programs
            .get(self.gl, Shader::Ground, variant)?;
        let mut uniforms = shadows.uniforms().to_vec();
        uniforms.push(("background", Uniform::Vec4(self.paper())));
        self.gl.draw(&Draw {
            target: &self.canvas.surface_target,
            program: &program,
            block: &self.block,
            uniforms: &uniforms,
            attributes: &[],
            primitive: Primitive::Triangles,
            vertices: Vertices::Sequential(3),
        })
    }
}
