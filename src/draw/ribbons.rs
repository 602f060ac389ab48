//! Draws chains, whose visibility is already settled.

use super::Pass;
use super::programs::Shader;
use super::strokes::Source;
use crate::base::error::Result;
use crate::chains::{Brush, ChainPoint, Drawing};
use crate::device::{Attribute, GlBuffer, Graphics, Texture, Uniform};
use crate::settings::Plan;

/// The three attributes of `shaders/ribbon.vert`.
type Vertex = [[f32; 4]; 3];

pub(crate) struct Ribbons {
    vertices: GlBuffer,
    count: usize,
    brush: Option<Texture>,
}

impl Ribbons {
    pub fn new(
        gl: &Graphics,
        drawing: &Drawing,
        plan: &Plan,
        brush: Option<&Brush>,
    ) -> Result<Self> {
        let (scale, [across, down]) = (
            f64::from(plan.samples()),
            drawing.size.map(|side| 0.5 * f64::from(side)),
        );
        let mut pieces: Vec<[Vertex; 4]> = Vec::new();
        for chain in &drawing.chains {
            let period = plan.style.chain_width(chain.kind, chain.visible)
                * brush.map_or(1.0, Brush::aspect);
            // Strokes begin at different places in the texture, or they would all look alike.
            let phase = (chain.points[0].pixel[0] + chain.points[0].pixel[1]) / 300.0;
            let end = |&(
                ChainPoint {
                    pixel: [x, y],
                    width,
                    ..
                },
                along,
            ): &(ChainPoint, f64)| {
                [
                    (x - across) * scale,
                    (down - y) * scale,
                    0.5 * width * scale,
                    phase + along / period,
                ]
                .map(|value| value as f32)
            };
            let marks = [
                chain.kind as u32 as f32,
                f32::from(!chain.visible),
                0.0,
                0.0,
            ];
            for stretch in chain.inked(plan.style) {
                let ends = stretch
                    .windows(2)
                    .map(|pair| (end(&pair[0]), end(&pair[1])));
                pieces.extend(ends.map(|(a, b)| {
                    [[[a[0], a[1], b[0], b[1]], [a[2], b[2], a[3], b[3]], marks]; 4]
                }));
            }
        }
        let texture = |brush: &Brush| {
            gl.texture_from(
                brush.size,
                &brush
                    .ink
                    .iter()
                    .map(|&ink| [257 * u16::from(ink); 4])
                    .collect::<Vec<_>>(),
                [true, false],
            )
        };
        Ok(Self {
            vertices: gl.buffer_from(&pieces)?,
            count: pieces.len(),
            brush: brush.map(texture).transpose()?,
        })
    }

    pub fn bytes(&self) -> u64 {
        self.vertices.bytes()
    }
}

impl Pass<'_> {
    pub fn draw_ribbons(&self, ribbons: &Ribbons) -> Result<()> {
        let attribute = |offset| Attribute {
            stride: size_of::<Vertex>(),
            offset,
            ..Attribute::floats(&ribbons.vertices, 4)
        };
        let brush = ribbons
            .brush
            .as_ref()
            .map(|brush| ("brush", Uniform::Texture(brush)));
        let source = Source {
            shader: Shader::Ribbon,
            pass: 0,
            attributes: &[0, 16, 32].map(attribute),
            uniforms: brush.as_slice(),
        };
        self.ink_groups(source, ribbons.count)
    }
}
