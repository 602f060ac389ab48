//! Draws quads and caps, whoever made them.

use super::Pass;
use super::programs::Shader;
use crate::base::error::Result;
use crate::device::{Attribute, Draw, Primitive, Uniform, Vertices};
use crate::settings::{Color, EdgeShape};
use crate::strokes::Strokes;

const CAP_TINT: Color = Color::hex(0xe8431f);

/// What differs between the ways of getting strokes to the fragment shader.
#[derive(Clone, Copy)]
pub(super) struct Source<'a> {
    pub shader: Shader,
    /// 0 for quads; caps come later.
    pub pass: u32,
    pub attributes: &'a [Attribute<'a>],
    pub uniforms: &'a [(&'a str, Uniform<'a>)],
}

impl Pass<'_> {
    /// Draws what the kernels wrote, through a pass-through shader.
    pub fn draw_strokes(&self, strokes: Strokes) -> Result<()> {
        for (pass, (shapes, count)) in (0..)
            .zip([strokes.quads, strokes.caps])
            .filter(|(_, (_, count))| *count > 0)
        {
            let attributes = [Attribute::floats(shapes.for_drawing(self.gl, count)?, 4)];
            self.ink_groups(
                Source {
                    shader: Shader::Stroke,
                    pass,
                    attributes: &attributes,
                    uniforms: &[],
                },
                count,
            )?;
        }
        Ok(())
    }

    /// Draws `count` groups of four vertices.
    pub(super) fn ink_groups(&self, source: Source, count: usize) -> Result<()> {
        const GROUPS: u16 = 1 << 13;
        let threads = self.plan.style.edge_shape == EdgeShape::Line;
        let (primitive, corners): (_, &[u16]) = if threads {
            (Primitive::Lines, &[0, 1])
        } else {
            (Primitive::Triangles, &[0, 1, 2, 3, 0, 2])
        };
        let indices =
            || (0..GROUPS).flat_map(|group| corners.iter().map(move |corner| 4 * group + corner));
        let pattern = self.painter.patterns[usize::from(threads)]
            .get(|| self.gl.buffer_from(&indices().collect::<Vec<_>>()))?;
        self.ink(
            source,
            primitive,
            Vertices::Groups {
                pattern,
                each: corners.len(),
                count,
            },
        )
    }

    pub(super) fn ink(
        &self,
        source: Source,
        primitive: Primitive,
        vertices: Vertices,
    ) -> Result<()> {
        let (style, canvas) = (self.plan.style, self.canvas);
        let defines = [
            ("SHADED", canvas.under.is_some().into()),
            ("THREADS", (style.edge_shape == EdgeShape::Line).into()),
            ("TEXTURED", style.texture.is_some().into()),
            (
                "PASS",
                if source.shader == Shader::Stroke {
                    0
                } else {
                    source.pass
                },
            ),
        ];
        let mut pens = [[0.0; 4]; 32];
        self.plan
            .lines
            .iter()
            .for_each(|kind| pens[kind as usize] = style.pen_drawn(kind).0.rgba());
        let mut uniforms = vec![
            ("pens", Uniform::Vec4Array(&pens)),
            (
                "tint",
                Uniform::Vec4(if style.tint_caps && source.pass > 0 {
                    CAP_TINT.rgba()
                } else {
                    [0.0; 4]
                }),
            ),
            ("hidden_opacity", Uniform::Float(style.hidden.opacity())),
            ("planes", Uniform::Texture(&canvas.planes)),
            canvas
                .under
                .as_ref()
                .map_or(("background", Uniform::Vec4(self.paper())), |under| {
                    ("under", Uniform::Texture(under))
                }),
        ];
        uniforms.extend(source.uniforms);
        self.gl.draw(&Draw {
            target: &canvas.stroke_target,
            program: &*self
                .painter
                .programs
                .get(self.gl, source.shader, &defines)?,
            block: &self.block,
            uniforms: &uniforms,
            attributes: source.attributes,
            primitive,
            vertices,
        })
    }
}
