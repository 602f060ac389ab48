//! The shader back end, which finds edges while it draws them and needs no OpenCL.

use super::Pass;
use super::programs::Shader;
use super::strokes::Source;
use crate::base::error::Result;
use crate::device::{Attribute, Format, GlBuffer, Graphics, Primitive, Uniform, Vertices};
use crate::settings::Caps;
use crate::strokes::check_room;
use crate::surface::Surface;
use crate::surface::layout::DuplicatedVertex;

pub(crate) struct ShaderEdges {
    pub normals: GlBuffer,
    /// With adjacency caps the pairs of edge ends, and otherwise four vertices for each edge.
    input: GlBuffer,
    caps: Caps,
}

impl ShaderEdges {
    pub fn new(gl: &Graphics, surface: &Surface, caps: Caps) -> Result<Self> {
        let (packed, method, limit) = (&surface.packed, "the shader back end", gl.largest_buffer());
        let input = if caps == Caps::Adjacency {
            check_room::<[u32; 2]>(method, packed.possible_caps(), "possible caps", limit)?;
            gl.buffer_from(&packed.cap_pairs())?
        } else {
            check_room::<[DuplicatedVertex; 4]>(
                method,
                surface.counts.edges as u64,
                "edges",
                limit,
            )?;
            gl.buffer_from(&packed.duplicated_vertices())?
        };
        Ok(Self {
            normals: gl.buffer_from(&packed.vertex_normals())?,
            input,
            caps,
        })
    }

    pub fn bytes(&self, surface: &Surface) -> u64 {
        self.input.bytes()
            + if self.caps == Caps::Adjacency {
                surface.edges.bytes() + self.normals.bytes()
            } else {
                0
            }
    }
}

impl Pass<'_> {
    pub fn draw_shader_edges(&self, edges: &ShaderEdges, surface: &Surface) -> Result<()> {
        let (gl, count) = (self.gl, surface.counts.edges);
        if self.sight.view.edge_kinds == 0 || count == 0 {
            return Ok(());
        }
        let widths = self.plan.widths().map(|width| [width; 4]);
        let widths = ("widths", Uniform::Vec4Array(&widths[..5]));
        let buffer = &edges.input;
        if edges.caps != Caps::Adjacency {
            // Four positions, two normals and the flags.
            let attributes: [_; 7] = std::array::from_fn(|index| {
                let (components, integer) = if index < 6 { (3, false) } else { (1, true) };
                Attribute {
                    buffer,
                    components,
                    integer,
                    stride: size_of::<DuplicatedVertex>(),
                    offset: 12 * index,
                }
            });
            let source = Source {
                shader: Shader::McGuireHughes,
                pass: 0,
                attributes: &attributes,
                uniforms: &[widths],
            };
            let passes = if edges.caps == Caps::None { 1 } else { 3 };
            return (0..passes)
                .try_for_each(|pass| self.ink_groups(Source { pass, ..source }, count));
        }
        let positions = gl.data_texture(
            Format::Float4,
            surface.positions.for_drawing(gl, surface.counts.vertices)?,
        )?;
        let indices = gl.data_texture(Format::Uint4, surface.edges.for_drawing(gl, count)?)?;
        let normals = gl.data_texture(Format::Float4, &edges.normals)?;
        let textures = [
            ("positions", &positions),
            ("edges", &indices),
            ("normals", &normals),
        ];
        let uniforms = [
            &textures.map(|(name, texture)| (name, Uniform::Texture(texture)))[..],
            &[widths],
        ]
        .concat();
        let quads = Source {
            shader: Shader::Adjacency,
            pass: 0,
            attributes: &[],
            uniforms: &uniforms,
        };
        self.ink(quads, Primitive::Points, Vertices::Sequential(count))?;
        let pairs = [Attribute {
            buffer,
            components: 2,
            integer: true,
            stride: 0,
            offset: 0,
        }];
        let caps = Source {
            pass: 1,
            attributes: &pairs,
            ..quads
        };
        self.ink(
            caps,
            Primitive::Points,
            Vertices::Sequential(buffer.bytes() as usize / 8),
        )
    }
}
