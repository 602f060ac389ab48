//! One draw call, described as plain data.

use glow::HasContext;

use super::gl_buffer::GlBuffer;
use super::gl_framebuffer::Framebuffer;
use super::gl_program::Program;
use super::gl_texture::Texture;
use crate::base::error::{Error, Result};

const VERTICES_IN_GROUP: usize = 4;

/// One draw call with all the state that it depends on. The nearest fragment wins.
#[derive(Clone, Copy)]
pub(crate) struct Draw<'a> {
    pub target: &'a Framebuffer,
    pub program: &'a Program,
    /// The program's one uniform block.
    pub block: &'a GlBuffer,
    pub uniforms: &'a [(&'a str, Uniform<'a>)],
    /// By location.
    pub attributes: &'a [Attribute<'a>],
    pub primitive: Primitive,
    pub vertices: Vertices<'a>,
}

#[derive(Clone, Copy)]
pub(crate) enum Uniform<'a> {
    Float(f32),
    Vec2([f32; 2]),
    Vec3([f32; 3]),
    Vec4([f32; 4]),
    Vec4Array(&'a [[f32; 4]]),
    Texture(&'a Texture),
}

/// Up to four 32-bit numbers for each vertex.
#[derive(Clone, Copy)]
pub(crate) struct Attribute<'a> {
    pub buffer: &'a GlBuffer,
    pub components: usize,
    pub integer: bool,
    /// In bytes; 0 when the attribute is all that the buffer holds.
    pub stride: usize,
    pub offset: usize,
}

impl<'a> Attribute<'a> {
    pub fn floats(buffer: &'a GlBuffer, components: usize) -> Self {
        Self {
            buffer,
            components,
            integer: false,
            stride: 0,
            offset: 0,
        }
    }
}

#[derive(Clone, Copy)]
#[repr(u32)]
pub(crate) enum Primitive {
    Points = glow::POINTS,
    Lines = glow::LINES,
    Triangles = glow::TRIANGLES,
}

#[derive(Clone, Copy)]
pub(crate) enum Vertices<'a> {
    /// The first so many.
    Sequential(usize),
    /// The first so many 32-bit indices.
    Indexed(&'a GlBuffer, usize),
    /// Groups of four vertices, each indexed in the same way. `pattern` holds 16-bit indices,
    /// `each` to a group, and is used over and over, so no index buffer grows with the groups.
    Groups {
        pattern: &'a GlBuffer,
        each: usize,
        count: usize,
    },
}

impl Draw<'_> {
    /// # Safety
    /// The context of `api` must be current, and own every object of the call.
    pub(super) unsafe fn submit(&self, api: &glow::Context) -> Result<()> {
        let [width, height] = self.target.size.map(|side| side as i32);
        // SAFETY: the caller vouches for the context. The program is in use before its uniforms are
        // set, and the vertex array is bound before its attributes are.
        unsafe {
            let array = api.create_vertex_array().map_err(Error::Device)?;
            api.bind_vertex_array(Some(array));
            api.bind_framebuffer(glow::FRAMEBUFFER, Some(self.target.handle()));
            api.viewport(0, 0, width, height);
            api.enable(glow::DEPTH_TEST);
            api.use_program(Some(self.program.program));
            api.bind_buffer_base(glow::UNIFORM_BUFFER, 0, Some(self.block.buffer));
            self.set_uniforms(api);
            for (location, attribute) in (0..).zip(self.attributes) {
                attribute.enable(api, location);
            }
            self.vertices.draw(api, self.primitive);
            api.bind_vertex_array(None);
            api.delete_vertex_array(array);
        }
        Ok(())
    }

    /// # Safety
    /// The program must be in use.
    unsafe fn set_uniforms(&self, api: &glow::Context) {
        let mut next_unit = 0;
        for (name, value) in self.uniforms {
            // SAFETY: the caller vouches for the program, and OpenGL checks each type.
            unsafe {
                // A variant of a shader may have no use for a uniform, and then it has no location.
                let Some(location) = api.get_uniform_location(self.program.program, name) else {
                    continue;
                };
                let location = Some(&location);
                match value {
                    Uniform::Float(value) => api.uniform_1_f32(location, *value),
                    Uniform::Vec2(value) => api.uniform_2_f32_slice(location, value),
                    Uniform::Vec3(value) => api.uniform_3_f32_slice(location, value),
                    Uniform::Vec4(value) => api.uniform_4_f32_slice(location, value),
                    Uniform::Vec4Array(values) => {
                        api.uniform_4_f32_slice(location, values.as_flattened())
                    }
                    Uniform::Texture(texture) => {
                        api.active_texture(glow::TEXTURE0 + next_unit);
                        api.bind_texture(texture.target, Some(texture.texture));
                        api.bind_sampler(next_unit, None);
                        api.uniform_1_i32(location, next_unit as i32);
                        api.active_texture(glow::TEXTURE0);
                        next_unit += 1;
                    }
                }
            }
        }
    }
}

impl Attribute<'_> {
    /// # Safety
    /// A vertex array must be bound.
    unsafe fn enable(&self, api: &glow::Context, location: u32) {
        let size = self.components as i32;
        let stride = self.stride as i32;
        let offset = self.offset as i32;
        // SAFETY: the offset is into a buffer, not a host pointer.
        unsafe {
            api.bind_buffer(glow::ARRAY_BUFFER, Some(self.buffer.buffer));
            api.enable_vertex_attrib_array(location);
            if self.integer {
                api.vertex_attrib_pointer_i32(location, size, glow::UNSIGNED_INT, stride, offset);
            } else {
                api.vertex_attrib_pointer_f32(location, size, glow::FLOAT, false, stride, offset);
            }
        }
    }
}

impl Vertices<'_> {
    /// # Safety
    /// A vertex array must be bound, whose buffers hold every vertex that is drawn.
    unsafe fn draw(self, api: &glow::Context, primitive: Primitive) {
        let mode = primitive as u32;
        // SAFETY: the caller vouches for the vertices, and indices come from a bound buffer.
        unsafe {
            match self {
                Self::Sequential(count) => api.draw_arrays(mode, 0, count as i32),
                Self::Indexed(indices, count) => {
                    api.bind_buffer(glow::ELEMENT_ARRAY_BUFFER, Some(indices.buffer));
                    api.draw_elements(mode, count as i32, glow::UNSIGNED_INT, 0);
                }
                Self::Groups {
                    pattern,
                    each,
                    count,
                } => {
                    api.bind_buffer(glow::ELEMENT_ARRAY_BUFFER, Some(pattern.buffer));
                    let groups_in_pattern = pattern.bytes() as usize / (size_of::<u16>() * each);
                    for first_group in (0..count).step_by(groups_in_pattern) {
                        let groups = groups_in_pattern.min(count - first_group);
                        let indices = (each * groups) as i32;
                        let base = (VERTICES_IN_GROUP * first_group) as i32;
                        api.draw_elements_base_vertex(mode, indices, glow::UNSIGNED_SHORT, 0, base);
                    }
                }
            }
        }
    }
}
