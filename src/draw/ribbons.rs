//! Draws chains, whose visibility is already settled.

use bytemuck::{Pod, Zeroable};
use glam::DVec2;

use super::TilePainter;
use super::programs::Shader;
use super::strokes::StrokeSource;
use crate::base::error::Result;
use crate::chains::{Brush, Chain, Drawing, Station};
use crate::device::{Attribute, GlBuffer, Graphics, SharedBuffer, Texture, Uniform};
use crate::hatching::kernels::RibbonQuad;
use crate::settings::Plan;

/// A stroke begins one whole texture further on for this many pixels of its first point's place, so
/// that strokes do not all look alike.
const PHASE_PIXELS: f64 = 300.0;

/// The attributes of `shaders/ribbon.vert`, which explains them.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Vertex {
    ends: [f32; 4],
    widths: [f32; 4],
    marks: [f32; 4],
}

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
        let middle = 0.5 * DVec2::from(drawing.size.map(f64::from));
        let mut pieces = Vec::new();
        for chain in &drawing.chains {
            add_pieces(
                chain,
                plan,
                middle,
                brush.map_or(1.0, Brush::aspect),
                &mut pieces,
            );
        }
        let mut ribbons = Self {
            vertices: gl.buffer_from(&pieces)?,
            count: pieces.len(),
            brush: None,
        };
        if let Some(brush) = brush {
            let widened = |&ink: &u8| [u16::from_le_bytes([ink; 2]); 4];
            let texels: Vec<_> = brush.ink.iter().map(widened).collect();
            ribbons.brush = Some(gl.texture_from(brush.size, &texels, [true, false])?);
        }
        Ok(ribbons)
    }

    pub fn bytes(&self) -> u64 {
        self.vertices.bytes()
    }
}

/// `aspect` is the texture's length in widths.
fn add_pieces(
    chain: &Chain,
    plan: &Plan,
    middle: DVec2,
    aspect: f64,
    pieces: &mut Vec<[Vertex; 4]>,
) {
    let samples = f64::from(plan.samples());
    let period = plan.style.chain_width(chain.kind, chain.visible) * aspect;
    let phase = chain.points[0].at().element_sum() / PHASE_PIXELS;
    let place = |station: &Station| {
        let [x, y] = station.point.pixel;
        (DVec2::new(x - middle.x, middle.y - y) * samples).as_vec2()
    };
    let radius = |station: &Station| (0.5 * station.point.width * samples) as f32;
    let coordinate = |station: &Station| (phase + station.along / period) as f32;
    for stretch in chain.inked(plan.style) {
        for (a, b) in stretch.iter().zip(&stretch[1..]) {
            let vertex = Vertex {
                ends: [place(a).x, place(a).y, place(b).x, place(b).y],
                widths: [radius(a), radius(b), coordinate(a), coordinate(b)],
                marks: [
                    chain.kind as u32 as f32,
                    f32::from(!chain.visible),
                    chain.part_pen.number as f32,
                    0.0,
                ],
            };
            pieces.push([vertex; 4]);
        }
    }
}

impl TilePainter<'_> {
    pub fn draw_ribbons(&self, ribbons: &Ribbons) -> Result<()> {
        self.draw_pieces(&ribbons.vertices, ribbons.count, ribbons.brush.as_ref())
    }

    /// Draws the pieces that a kernel wrote.
    pub fn draw_hatching(&self, quads: &SharedBuffer<RibbonQuad>, count: usize) -> Result<()> {
        self.draw_pieces(quads.for_drawing(self.gl, count)?, count, None)
    }

    fn draw_pieces(
        &self,
        vertices: &GlBuffer,
        count: usize,
        brush: Option<&Texture>,
    ) -> Result<()> {
        let attribute = |index: usize| Attribute {
            stride: size_of::<Vertex>(),
            offset: index * size_of::<[f32; 4]>(),
            ..Attribute::floats(vertices, 4)
        };
        let brush = brush.map(|brush| ("brush", Uniform::Texture(brush)));
        let source = StrokeSource {
            shader: Shader::Ribbon,
            pass: 0,
            attributes: &[0, 1, 2].map(attribute),
            uniforms: brush.as_slice(),
        };
        self.ink_groups(source, count)
    }
}
