//! An OpenGL framebuffer, and how its pixels are cleared, copied and read.

use std::rc::Rc;

use bytemuck::Pod;
use glow::HasContext;

use super::gl_context::Gl;
use super::gl_texture::{Format, Texture};
use crate::base::error::{Error, Result};

/// Left, bottom, width and height, in pixels.
pub(crate) type Area = [u32; 4];

const FARTHEST_DEPTH: f32 = 1.0;

pub(crate) struct Framebuffer {
    gl: Rc<Gl>,
    framebuffer: glow::Framebuffer,
    /// The format of each of the shader's outputs.
    outputs: Vec<Format>,
    pub size: [u32; 2],
}

impl Framebuffer {
    /// The textures other than depth become the shader's outputs, in order.
    pub(super) fn new(gl: &Rc<Gl>, size: [u32; 2], textures: &[&Texture]) -> Result<Self> {
        let api = gl.api();
        // SAFETY: the context is current.
        let framebuffer = unsafe { api.create_framebuffer() }.map_err(Error::Device)?;
        let mut made = Self {
            gl: Rc::clone(gl),
            framebuffer,
            outputs: Vec::new(),
            size,
        };
        // SAFETY: the context is current, and the textures are its own.
        let status = unsafe {
            api.bind_framebuffer(glow::FRAMEBUFFER, Some(framebuffer));
            let mut draw_buffers = Vec::new();
            for texture in textures {
                let point = if texture.format == Format::Depth {
                    glow::DEPTH_ATTACHMENT
                } else {
                    let point = glow::COLOR_ATTACHMENT0 + made.outputs.len() as u32;
                    draw_buffers.push(point);
                    made.outputs.push(texture.format);
                    point
                };
                let name = Some(texture.texture);
                api.framebuffer_texture_2d(glow::FRAMEBUFFER, point, glow::TEXTURE_2D, name, 0);
            }
            api.draw_buffers(&draw_buffers);
            api.check_framebuffer_status(glow::FRAMEBUFFER)
        };
        if status != glow::FRAMEBUFFER_COMPLETE {
            return Err(Error::Device(format!(
                "OpenGL refused a framebuffer: status {status:#06x}"
            )));
        }
        Ok(made)
    }

    pub fn handle(&self) -> glow::Framebuffer {
        self.framebuffer
    }

    pub(super) fn clear(&self, values: &[[f32; 4]]) {
        let api = self.gl.api();
        // SAFETY: the context is current, and each output is cleared with its own type.
        unsafe {
            api.bind_framebuffer(glow::FRAMEBUFFER, Some(self.framebuffer));
            api.clear_buffer_f32_slice(glow::DEPTH, 0, &[FARTHEST_DEPTH]);
            for (output, (format, value)) in (0..).zip(self.outputs.iter().zip(values)) {
                if matches!(format, Format::Uint2 | Format::Uint4) {
                    api.clear_buffer_u32_slice(glow::COLOR, output, &value.map(f32::to_bits));
                } else {
                    api.clear_buffer_f32_slice(glow::COLOR, output, value);
                }
            }
        }
    }

    pub(super) fn blit(&self, from: Area, target: Option<glow::Framebuffer>, to: Area) {
        let api = self.gl.api();
        let is_scaled = from[2..] != to[2..];
        let filter = if is_scaled {
            glow::LINEAR
        } else {
            glow::NEAREST
        };
        let [x0, y0, x1, y1] = corners(from);
        let [u0, v0, u1, v1] = corners(to);
        let what = glow::COLOR_BUFFER_BIT;
        // SAFETY: the context is current, and OpenGL checks both framebuffers.
        unsafe {
            api.bind_framebuffer(glow::READ_FRAMEBUFFER, Some(self.framebuffer));
            api.bind_framebuffer(glow::DRAW_FRAMEBUFFER, target);
            api.blit_framebuffer(x0, y0, x1, y1, u0, v0, u1, v1, what, filter);
        }
    }

    pub(super) fn read<T: Pod>(&self, area: Area) -> Vec<T> {
        let api = self.gl.api();
        let codes = self.outputs[0].codes();
        assert_eq!(size_of::<T>(), codes.texel_bytes);
        let [x, y, width, height] = area.map(|number| number as i32);
        let mut pixels = vec![T::zeroed(); width as usize * height as usize];
        let into = glow::PixelPackData::Slice(Some(bytemuck::cast_slice_mut(&mut pixels)));
        // SAFETY: `pixels` has room for every pixel, since a turn packs rows tightly.
        unsafe {
            api.bind_framebuffer(glow::READ_FRAMEBUFFER, Some(self.framebuffer));
            api.read_pixels(x, y, width, height, codes.channels, codes.scalar, into);
        }
        pixels
    }
}

impl Drop for Framebuffer {
    fn drop(&mut self) {
        // SAFETY: the context is current, and this alone owns the framebuffer.
        unsafe { self.gl.api().delete_framebuffer(self.framebuffer) }
    }
}

/// Left, bottom, right and top.
fn corners([left, bottom, width, height]: Area) -> [i32; 4] {
    [left, bottom, left + width, bottom + height].map(|edge| edge as i32)
}
