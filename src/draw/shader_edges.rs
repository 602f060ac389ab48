//! The shader back end, which finds edges while it draws them and needs no OpenCL.

use super::TilePainter;
use super::programs::Shader;
use super::strokes::StrokeSource;
use crate::base::error::Result;
use crate::device::{Attribute, Format, GlBuffer, Graphics, Primitive, Uniform, Vertices};
use crate::settings::Caps;
use crate::strokes::check_room;
use crate::surface::Surface;
use crate::surface::layout::DuplicatedVertex;

/// A duplicated vertex has four positions and two normals, and then its flags.
const DUPLICATED_VECTORS: usize = 6;

pub(crate) struct ShaderEdges {
    pub normals: GlBuffer,
    input: ShaderInput,
}

enum ShaderInput {
    /// For McGuire and Hughes's shader: four vertices for each edge.
    Duplicated(GlBuffer),
    /// For adjacency caps: the pairs of edge ends that meet.
    Pairs(GlBuffer),
}

impl ShaderEdges {
    pub fn new(gl: &Graphics, surface: &Surface, caps: Caps) -> Result<Self> {
        let packed = surface.packed()?;
        let method = "the shader back end";
        let limit = gl.largest_buffer();
        let input = if caps == Caps::Adjacency {
            check_room::<[u32; 2]>(method, packed.possible_caps(), "possible caps", limit)?;
            ShaderInput::Pairs(gl.buffer_from(&packed.cap_pairs())?)
        } else {
            check_room::<[DuplicatedVertex; 4]>(
                method,
                surface.counts.edges as u64,
                "edges",
                limit,
            )?;
            ShaderInput::Duplicated(gl.buffer_from(&packed.duplicated_vertices())?)
        };
        Ok(Self {
            normals: gl.buffer_from(&packed.vertex_normals())?,
            input,
        })
    }

    pub fn bytes(&self, surface: &Surface) -> u64 {
        match &self.input {
            ShaderInput::Duplicated(vertices) => vertices.bytes(),
            ShaderInput::Pairs(pairs) => {
                pairs.bytes() + surface.edges.bytes() + self.normals.bytes()
            }
        }
    }
}

impl TilePainter<'_> {
    pub fn draw_shader_edges(&self, edges: &ShaderEdges, surface: &Surface) -> Result<()> {
        if self.viewpoint.view.edge_kinds == 0 || surface.counts.edges == 0 {
            return Ok(());
        }
        let widths = self.plan.widths().map(|width| [width; 4]);
        let widths = Uniform::Vec4Array(&widths);
        match &edges.input {
            ShaderInput::Duplicated(vertices) => {
                self.draw_duplicated(vertices, surface.counts.edges, widths)
            }
            ShaderInput::Pairs(pairs) => self.draw_pairs(pairs, &edges.normals, surface, widths),
        }
    }

    fn draw_duplicated(&self, buffer: &GlBuffer, edges: usize, widths: Uniform) -> Result<()> {
        let attribute = |index: usize| {
            let is_flags = index == DUPLICATED_VECTORS;
            Attribute {
                buffer,
                components: if is_flags { 1 } else { 3 },
                integer: is_flags,
                stride: size_of::<DuplicatedVertex>(),
                offset: index * size_of::<[f32; 3]>(),
            }
        };
        let attributes: Vec<_> = (0..=DUPLICATED_VECTORS).map(attribute).collect();
        // The quads, and then the half-caps at either end.
        let passes = if self.plan.caps == Caps::None { 1 } else { 3 };
        for pass in 0..passes {
            let source = StrokeSource {
                shader: Shader::McGuireHughes,
                pass,
                attributes: &attributes,
                uniforms: &[("widths", widths)],
            };
            self.ink_groups(source, edges)?;
        }
        Ok(())
    }

    fn draw_pairs(
        &self,
        pairs: &GlBuffer,
        normals: &GlBuffer,
        surface: &Surface,
        widths: Uniform,
    ) -> Result<()> {
        let gl = self.gl;
        let counts = surface.counts;
        let positions = gl.data_texture(
            Format::Float4,
            surface.positions.for_drawing(gl, counts.vertices)?,
        )?;
        let edges = gl.data_texture(Format::Uint4, surface.edges.for_drawing(gl, counts.edges)?)?;
        let normals = gl.data_texture(Format::Float4, normals)?;
        let uniforms = [
            ("positions", Uniform::Texture(&positions)),
            ("edges", Uniform::Texture(&edges)),
            ("normals", Uniform::Texture(&normals)),
            ("widths", widths),
        ];
        let quads = StrokeSource {
            shader: Shader::Adjacency,
            pass: 0,
            attributes: &[],
            uniforms: &uniforms,
        };
        self.ink(quads, Primitive::Points, Vertices::Sequential(counts.edges))?;

        let pair = Attribute {
            integer: true,
            ..Attribute::floats(pairs, 2)
        };
        let caps = StrokeSource {
            pass: 1,
            attributes: &[pair],
            ..quads
        };
        let pair_count = pairs.bytes() as usize / size_of::<[u32; 2]>();
        self.ink(caps, Primitive::Points, Vertices::Sequential(pair_count))
    }
}
