//! Draws quads and caps, whoever made them.

use super::TilePainter;
use super::programs::{Shader, Variant};
use crate::base::error::Result;
use crate::device::{Attribute, Draw, Primitive, Uniform, Vertices};
use crate::settings::{Color, EdgeShape, MOST_PART_PENS, PENS};
use crate::strokes::{CornerList, Strokes};

const CAP_TINT: Color = Color::hex(0xe8431f);

/// The groups of four vertices that one draw call takes, so that its indices fit 16 bits.
const PATTERN_GROUPS: u16 = 1 << 13;

const QUAD_CORNERS: &[u16] = &[0, 1, 2, 3, 0, 2];
const HAIRLINE_CORNERS: &[u16] = &[0, 1];

/// What differs between the ways of getting strokes to the fragment shader.
#[derive(Clone, Copy)]
pub(super) struct StrokeSource<'a> {
    pub shader: Shader,
    /// 0 for quads; caps come later.
    pub pass: u32,
    pub attributes: &'a [Attribute<'a>],
    pub uniforms: &'a [(&'a str, Uniform<'a>)],
}

impl TilePainter<'_> {
    /// Draws what the kernels wrote, through a pass-through shader.
    pub fn draw_strokes(&self, strokes: Strokes) -> Result<()> {
        self.draw_corners(strokes.quads, 0)?;
        self.draw_corners(strokes.caps, 1)
    }

    fn draw_corners(&self, CornerList { buffer, count }: CornerList, pass: u32) -> Result<()> {
        if count == 0 {
            return Ok(());
        }
        let corner = Attribute::floats(buffer.for_drawing(self.gl, count)?, 4);
        self.ink_groups(
            StrokeSource {
                shader: Shader::Stroke,
                pass,
                attributes: &[corner],
                uniforms: &[],
            },
            count,
        )
    }

    /// Draws `count` groups of four vertices.
    pub(super) fn ink_groups(&self, source: StrokeSource, count: usize) -> Result<()> {
        let (primitive, corners, pattern) = match self.plan.style.edge_shape {
            EdgeShape::Line => (
                Primitive::Lines,
                HAIRLINE_CORNERS,
                &self.painter.hairline_pattern,
            ),
            _ => (
                Primitive::Triangles,
                QUAD_CORNERS,
                &self.painter.quad_pattern,
            ),
        };
        let pattern = pattern.get(|| {
            let of_group = |group: u16| corners.iter().map(move |corner| 4 * group + corner);
            let indices: Vec<u16> = (0..PATTERN_GROUPS).flat_map(of_group).collect();
            self.gl.buffer_from(&indices)
        })?;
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
        source: StrokeSource,
        primitive: Primitive,
        vertices: Vertices,
    ) -> Result<()> {
        let style = self.plan.style;
        let under = self.canvas.backdrop.texture();
        // Kernels make quads and caps alike, so one program draws both.
        let shader_pass = if source.shader == Shader::Stroke {
            0
        } else {
            source.pass
        };
        let variant = Variant::default()
            .with("SHADED", under.is_some())
            .with("HAIRLINES", style.edge_shape == EdgeShape::Line)
            .with("TEXTURED", style.texture.is_some())
            .with("FAIRED", style.is_faired())
            .with("PASS", shader_pass);
        let mut pens = [[0.0; 4]; PENS];
        for kind in self.plan.lines.iter() {
            pens[kind as usize] = style.pen(kind).color.rgba();
        }
        let mut part_pens = [[0.0; 4]; MOST_PART_PENS + 1];
        for (ink, pen) in part_pens[1..].iter_mut().zip(style.parts.values()) {
            *ink = pen.color.map_or([0.0; 4], Color::rgba);
        }
        let is_tinted = style.tint_caps && source.pass > 0;
        let mut uniforms = vec![
            ("pens", Uniform::Vec4Array(&pens)),
            ("part_pens", Uniform::Vec4Array(&part_pens)),
            (
                "tint",
                Uniform::Vec4(if is_tinted { CAP_TINT.rgba() } else { [0.0; 4] }),
            ),
            ("hidden_opacity", Uniform::Float(style.hidden.opacity())),
            ("planes", Uniform::Texture(&self.canvas.planes)),
            match under {
                Some(under) => ("under", Uniform::Texture(under)),
                None => ("background", Uniform::Vec4(self.paper())),
            },
        ];
        uniforms.extend(source.uniforms);
        let program = self.painter.programs.get(self.gl, source.shader, variant)?;
        self.gl.draw(&Draw {
            target: &self.canvas.stroke_target,
            program: &program,
            block: &self.block,
            uniforms: &uniforms,
            attributes: source.attributes,
            primitive,
            vertices,
        })
    }
}
