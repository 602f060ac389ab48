//! OpenGL objects that delete themselves. Each call is made with the object's own context current.

use std::rc::Rc;

use glow::HasContext;

use super::Gl;
use crate::base::error::{Error, Result};

/// Buffers are made and changed on a target that no drawing state depends on.
const STAGING: u32 = glow::COPY_WRITE_BUFFER;

pub(crate) struct GlBuffer {
    gl: Rc<Gl>,
    pub(super) buffer: glow::Buffer,
    bytes: usize,
}

impl GlBuffer {
    fn bound(gl: &Rc<Gl>, bytes: usize) -> Result<Self> {
        if i32::try_from(bytes).is_err() {
            let needed = bytes >> 20;
            return Err(Error::Limit(format!(
                "this needs an OpenGL buffer of {needed} MiB, and the limit is 2047 MiB"
            )));
        }
        gl.note_work();
        // SAFETY: the context is current.
        unsafe {
            let buffer = gl.api().create_buffer().map_err(Error::Device)?;
            gl.api().bind_buffer(STAGING, Some(buffer));
            Ok(Self {
                gl: Rc::clone(gl),
                buffer,
                bytes,
            })
        }
    }

    pub(super) fn new(gl: &Rc<Gl>, bytes: usize, contents: Option<&[u8]>) -> Result<Self> {
        let buffer = Self::bound(gl, bytes)?;
        // SAFETY: the context is current, and the new buffer is bound.
        unsafe {
            match contents {
                Some(contents) => {
                    gl.api()
                        .buffer_data_u8_slice(STAGING, contents, glow::STATIC_DRAW)
                }
                None => gl
                    .api()
                    .buffer_data_size(STAGING, bytes as i32, glow::DYNAMIC_DRAW),
            }
        }
        gl.check("allocating a buffer").map(|()| buffer)
    }

    /// A buffer that stays mapped, with its address.
    pub(super) fn mapped(
        gl: &Rc<Gl>,
        bytes: usize,
        contents: Option<&[u8]>,
    ) -> Result<(Self, *mut u8)> {
        let buffer = Self::bound(gl, bytes)?;
        let access = glow::MAP_READ_BIT
            | glow::MAP_WRITE_BIT
            | glow::MAP_PERSISTENT_BIT
            | glow::MAP_COHERENT_BIT;
        // SAFETY: the new buffer is bound, `contents` holds `bytes` bytes, and the route was checked
        // for ARB_buffer_storage.
        let address = unsafe {
            gl.api().buffer_storage(
                STAGING,
                bytes as i32,
                contents,
                access | glow::CLIENT_STORAGE_BIT,
            );
            gl.check("allocating a buffer")?;
            gl.api().map_buffer_range(STAGING, 0, bytes as i32, access)
        };
        gl.check("mapping a buffer").map(|()| (buffer, address))
    }

    pub(super) fn name(&self) -> u32 {
        self.buffer.0.get()
    }

    pub fn bytes(&self) -> u64 {
        self.bytes as u64
    }

    pub(super) fn write(&self, contents: &[u8]) {
        // SAFETY: the context is current, and OpenGL checks the range.
        unsafe {
            self.gl.api().bind_buffer(STAGING, Some(self.buffer));
            self.gl.api().buffer_sub_data_u8_slice(STAGING, 0, contents);
        }
    }

    pub(super) fn read(&self, bytes: usize) -> Vec<u8> {
        let mut contents = vec![0; bytes];
        // SAFETY: the context is current, and OpenGL checks the range.
        unsafe {
            self.gl.api().bind_buffer(STAGING, Some(self.buffer));
            self.gl.api().get_buffer_sub_data(STAGING, 0, &mut contents);
        }
        contents
    }
}

/// What a texel holds.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Format {
    Color,
    Fine,
    Depth,
    Float4,
    Uint2,
    Uint4,
}

impl Format {
    /// The internal format, and a format and type of host data that go with it.
    pub(super) fn codes(self) -> (u32, u32, u32) {
        match self {
            Self::Color => (glow::RGBA8, glow::RGBA, glow::UNSIGNED_BYTE),
            Self::Fine => (glow::RGBA16, glow::RGBA, glow::UNSIGNED_SHORT),
            Self::Depth => (glow::DEPTH_COMPONENT32F, glow::DEPTH_COMPONENT, glow::FLOAT),
            Self::Float4 => (glow::RGBA32F, glow::RGBA, glow::FLOAT),
            Self::Uint2 => (glow::RG32UI, glow::RG_INTEGER, glow::UNSIGNED_INT),
            Self::Uint4 => (glow::RGBA32UI, glow::RGBA_INTEGER, glow::UNSIGNED_INT),
        }
    }
}

pub(crate) struct Texture {
    gl: Rc<Gl>,
    pub(super) texture: glow::Texture,
    pub(super) target: u32,
    format: Format,
}

impl Texture {
    fn bound(gl: &Rc<Gl>, target: u32, format: Format) -> Result<Self> {
        // SAFETY: the context is current.
        unsafe {
            let texture = gl.api().create_texture().map_err(Error::Device)?;
            gl.api().bind_texture(target, Some(texture));
            Ok(Self {
                gl: Rc::clone(gl),
                texture,
                target,
                format,
            })
        }
    }

    /// A texture to draw into or, with `contents`, one that is filtered and may repeat along each axis.
    pub(super) fn new(
        gl: &Rc<Gl>,
        format: Format,
        size: [u32; 2],
        contents: Option<(&[[u16; 4]], [bool; 2])>,
    ) -> Result<Self> {
        let texture = Self::bound(gl, glow::TEXTURE_2D, format)?;
        let (internal, layout, scalar) = format.codes();
        assert!(contents.is_none_or(|(texels, _)| format == Format::Fine
            && texels.len() as u64 == u64::from(size[0]) * u64::from(size[1])));
        let [width, height] = size.map(|side| side as i32);
        let api = gl.api();
        let target = texture.target;
        // SAFETY: the new texture is bound, and `contents` was just checked to fill it.
        unsafe {
            let pixels = glow::PixelUnpackData::Slice(
                contents.map(|(texels, _)| bytemuck::cast_slice(texels)),
            );
            api.pixel_store_i32(glow::UNPACK_ALIGNMENT, 4);
            api.tex_image_2d(
                target,
                0,
                internal as i32,
                width,
                height,
                0,
                layout,
                scalar,
                pixels,
            );
            if let Some((_, repeats)) = contents {
                api.generate_mipmap(target);
                for (axis, repeats) in [glow::TEXTURE_WRAP_S, glow::TEXTURE_WRAP_T]
                    .into_iter()
                    .zip(repeats)
                {
                    api.tex_parameter_i32(
                        target,
                        axis,
                        if repeats {
                            glow::REPEAT
                        } else {
                            glow::CLAMP_TO_EDGE
                        } as i32,
                    );
                }
                api.tex_parameter_i32(
                    target,
                    glow::TEXTURE_MIN_FILTER,
                    glow::LINEAR_MIPMAP_LINEAR as i32,
                );
            } else {
                api.tex_parameter_i32(target, glow::TEXTURE_MIN_FILTER, glow::NEAREST as i32);
                api.tex_parameter_i32(target, glow::TEXTURE_MAG_FILTER, glow::NEAREST as i32);
            }
        }
        gl.check("allocating a texture").map(|()| texture)
    }

    /// A view of a buffer as a texture.
    pub(super) fn of_buffer(gl: &Rc<Gl>, format: Format, buffer: &GlBuffer) -> Result<Self> {
        // SAFETY: the context is current.
        let most = unsafe { gl.api().get_parameter_i32(glow::MAX_TEXTURE_BUFFER_SIZE) } as usize;
        if buffer.bytes / 16 > most {
            return Err(Error::Limit(format!(
                "the mesh does not fit OpenGL's data textures of {most} texels"
            )));
        }
        let texture = Self::bound(gl, glow::TEXTURE_BUFFER, format)?;
        // SAFETY: the new texture is bound.
        unsafe {
            gl.api()
                .tex_buffer(glow::TEXTURE_BUFFER, format.codes().0, Some(buffer.buffer))
        };
        Ok(texture)
    }
}

pub(crate) struct Framebuffer {
    gl: Rc<Gl>,
    pub(super) framebuffer: glow::Framebuffer,
    pub(super) colors: Vec<Format>,
    pub size: [u32; 2],
}

impl Framebuffer {
    pub fn handle(&self) -> glow::Framebuffer {
        self.framebuffer
    }

    /// The textures other than depth become the shader's outputs, in order.
    pub(super) fn new(gl: &Rc<Gl>, size: [u32; 2], textures: &[&Texture]) -> Result<Self> {
        let api = gl.api();
        // SAFETY: the context is current, and the textures are its own.
        unsafe {
            let framebuffer = api.create_framebuffer().map_err(Error::Device)?;
            let mut made = Self {
                gl: Rc::clone(gl),
                framebuffer,
                colors: Vec::new(),
                size,
            };
            api.bind_framebuffer(glow::FRAMEBUFFER, Some(framebuffer));
            let mut outputs = Vec::new();
            for texture in textures {
                let mut point = glow::DEPTH_ATTACHMENT;
                if texture.format != Format::Depth {
                    point = glow::COLOR_ATTACHMENT0 + outputs.len() as u32;
                    outputs.push(point);
                    made.colors.push(texture.format);
                }
                api.framebuffer_texture_2d(
                    glow::FRAMEBUFFER,
                    point,
                    glow::TEXTURE_2D,
                    Some(texture.texture),
                    0,
                );
            }
            api.draw_buffers(&outputs);
            match api.check_framebuffer_status(glow::FRAMEBUFFER) {
                glow::FRAMEBUFFER_COMPLETE => Ok(made),
                status => Err(Error::Device(format!(
                    "OpenGL refused a framebuffer: status {status:#06x}"
                ))),
            }
        }
    }
}

pub(crate) struct Program {
    gl: Rc<Gl>,
    pub(super) program: glow::Program,
}

impl Program {
    /// Links the sources of a vertex shader, perhaps a geometry shader, and a fragment shader.
    pub(super) fn new(
        gl: &Rc<Gl>,
        vertex: &str,
        geometry: Option<&str>,
        fragment: &str,
    ) -> Result<Self> {
        let api = gl.api();
        let stages = [
            (glow::VERTEX_SHADER, Some(vertex)),
            (glow::GEOMETRY_SHADER, geometry),
            (glow::FRAGMENT_SHADER, Some(fragment)),
        ];
        // SAFETY: the context is current, and every object is its own.
        unsafe {
            let made = Self {
                gl: Rc::clone(gl),
                program: api.create_program().map_err(Error::Device)?,
            };
            let mut log = String::new();
            for (stage, source) in stages {
                let Some(source) = source else { continue };
                let shader = api.create_shader(stage).map_err(Error::Device)?;
                api.shader_source(shader, source);
                api.compile_shader(shader);
                log += &api.get_shader_info_log(shader);
                api.attach_shader(made.program, shader);
                api.delete_shader(shader);
            }
            api.link_program(made.program);
            if !api.get_program_link_status(made.program) {
                log += &api.get_program_info_log(made.program);
                return Err(Error::Device(format!(
                    "{} could not build a shader: {log}",
                    gl.renderer
                )));
            }
            Ok(made)
        }
    }
}

/// Measures how long OpenGL takes to get through what it has been given so far.
pub(super) struct Timestamp {
    gl: Rc<Gl>,
    query: glow::Query,
    /// OpenGL's clock when the query was made, in nanoseconds.
    issued: u64,
}

impl Timestamp {
    pub fn new(gl: &Rc<Gl>) -> Result<Self> {
        let api = gl.api();
        // SAFETY: the context is current, and timer queries are part of OpenGL 3.3.
        unsafe {
            let query = api.create_query().map_err(Error::Device)?;
            api.query_counter(query, glow::TIMESTAMP);
            // A driver that draws in batches would otherwise run this stage with the next.
            api.flush();
            let issued = api.get_parameter_i64(glow::TIMESTAMP) as u64;
            Ok(Self {
                gl: Rc::clone(gl),
                query,
                issued,
            })
        }
    }

    /// Waits if need be. `None` if OpenGL was through with it at once.
    pub fn nanoseconds_taken(&self) -> Option<u64> {
        // SAFETY: the context is current, and the query is its own.
        let reached = unsafe {
            self.gl
                .api()
                .get_query_parameter_u64(self.query, glow::QUERY_RESULT)
        };
        reached.checked_sub(self.issued)
    }
}

macro_rules! delete_on_drop {
    ($($wrapper:ident.$field:ident by $delete:ident),*) => {$(
        impl Drop for $wrapper {
            fn drop(&mut self) {
                // SAFETY: the context is current, and this wrapper alone owns the object.
                unsafe { self.gl.api().$delete(self.$field) }
            }
        }
    )*};
}

delete_on_drop!(
    GlBuffer.buffer by delete_buffer,
    Texture.texture by delete_texture,
    Framebuffer.framebuffer by delete_framebuffer,
    Program.program by delete_program,
    Timestamp.query by delete_query
);
