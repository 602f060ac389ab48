//! An OpenGL texture: one to draw into, a filtered picture, or a view of a buffer.

use std::rc::Rc;

use glow::HasContext;

use super::gl_buffer::GlBuffer;
use super::gl_context::Gl;
use crate::base::error::{Error, Result};

/// What a texel holds.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Format {
    Color,
    Fine,
    Depth,
    Float4,
    Uint,
    Uint2,
    Uint4,
}

/// OpenGL's names for a format, and for the host data that goes with it.
pub(super) struct FormatCodes {
    pub internal: u32,
    pub channels: u32,
    pub scalar: u32,
    pub texel_bytes: usize,
}

impl Format {
    pub(super) fn codes(self) -> FormatCodes {
        let codes = |internal, channels, scalar, texel_bytes| FormatCodes {
            internal,
            channels,
            scalar,
            texel_bytes,
        };
        match self {
            Self::Color => codes(glow::RGBA8, glow::RGBA, glow::UNSIGNED_BYTE, 4),
            Self::Fine => codes(glow::RGBA16, glow::RGBA, glow::UNSIGNED_SHORT, 8),
            Self::Depth => codes(
                glow::DEPTH_COMPONENT32F,
                glow::DEPTH_COMPONENT,
                glow::FLOAT,
                4,
            ),
            Self::Float4 => codes(glow::RGBA32F, glow::RGBA, glow::FLOAT, 16),
            Self::Uint => codes(glow::R32UI, glow::RED_INTEGER, glow::UNSIGNED_INT, 4),
            Self::Uint2 => codes(glow::RG32UI, glow::RG_INTEGER, glow::UNSIGNED_INT, 8),
            Self::Uint4 => codes(glow::RGBA32UI, glow::RGBA_INTEGER, glow::UNSIGNED_INT, 16),
        }
    }
}

pub(crate) struct Texture {
    gl: Rc<Gl>,
    pub(super) texture: glow::Texture,
    pub(super) target: u32,
    pub(super) format: Format,
}

impl Texture {
    /// A texture to draw into, whose texels are read one by one.
    pub(super) fn blank(gl: &Rc<Gl>, format: Format, size: [u32; 2]) -> Result<Self> {
        let texture = Self::bound(gl, glow::TEXTURE_2D, format)?;
        texture.allocate(size, None)?;
        texture.set(glow::TEXTURE_MIN_FILTER, glow::NEAREST);
        texture.set(glow::TEXTURE_MAG_FILTER, glow::NEAREST);
        Ok(texture)
    }

    /// A picture with mipmaps, which `repeats` along each axis or does not.
    pub(super) fn filtered(
        gl: &Rc<Gl>,
        size: [u32; 2],
        texels: &[[u16; 4]],
        repeats: [bool; 2],
    ) -> Result<Self> {
        let texture = Self::bound(gl, glow::TEXTURE_2D, Format::Fine)?;
        texture.allocate(size, Some(bytemuck::cast_slice(texels)))?;
        // SAFETY: the new texture is bound.
        unsafe { gl.api().generate_mipmap(texture.target) };
        gl.check("allocating a texture")?;
        let [wrap_s, wrap_t] = repeats.map(|repeats| {
            if repeats {
                glow::REPEAT
            } else {
                glow::CLAMP_TO_EDGE
            }
        });
        texture.set(glow::TEXTURE_WRAP_S, wrap_s);
        texture.set(glow::TEXTURE_WRAP_T, wrap_t);
        texture.set(glow::TEXTURE_MIN_FILTER, glow::LINEAR_MIPMAP_LINEAR);
        Ok(texture)
    }

    pub(super) fn of_buffer(gl: &Rc<Gl>, format: Format, buffer: &GlBuffer) -> Result<Self> {
        let api = gl.api();
        let codes = format.codes();
        // SAFETY: the context is current.
        let most_texels = unsafe { api.get_parameter_i32(glow::MAX_TEXTURE_BUFFER_SIZE) } as usize;
        if buffer.bytes() as usize / codes.texel_bytes > most_texels {
            return Err(Error::Limit(format!(
                "the mesh does not fit OpenGL's data textures of {most_texels} texels"
            )));
        }
        let texture = Self::bound(gl, glow::TEXTURE_BUFFER, format)?;
        // SAFETY: the new texture is bound.
        unsafe { api.tex_buffer(texture.target, codes.internal, Some(buffer.buffer)) };
        Ok(texture)
    }

    /// A new texture with no storage yet. It stays bound for the methods below.
    fn bound(gl: &Rc<Gl>, target: u32, format: Format) -> Result<Self> {
        let api = gl.api();
        // SAFETY: the context is current.
        let texture = unsafe { api.create_texture() }.map_err(Error::Device)?;
        // SAFETY: the texture is new.
        unsafe { api.bind_texture(target, Some(texture)) };
        Ok(Self {
            gl: Rc::clone(gl),
            texture,
            target,
            format,
        })
    }

    fn allocate(&self, [width, height]: [u32; 2], contents: Option<&[u8]>) -> Result<()> {
        let codes = self.format.codes();
        if let Some(contents) = contents {
            assert_eq!(
                contents.len(),
                width as usize * height as usize * codes.texel_bytes
            );
        }
        // SAFETY: `contents` was just checked to fill the texture, and a turn unpacks rows tightly.
        unsafe {
            self.gl.api().tex_image_2d(
                self.target,
                0,
                codes.internal as i32,
                width as i32,
                height as i32,
                0,
                codes.channels,
                codes.scalar,
                glow::PixelUnpackData::Slice(contents),
            );
        }
        self.gl.check("allocating a texture")
    }

    fn set(&self, parameter: u32, value: u32) {
        let api = self.gl.api();
        // SAFETY: the context is current, and OpenGL checks the value.
        unsafe { api.tex_parameter_i32(self.target, parameter, value as i32) }
    }
}

impl Drop for Texture {
    fn drop(&mut self) {
        // SAFETY: the context is current, and this alone owns the texture.
        unsafe { self.gl.api().delete_texture(self.texture) }
    }
}
