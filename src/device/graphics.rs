//! OpenGL's turn: the one place where objects are made and drawing starts.

use std::rc::Rc;

use bytemuck::Pod;
use glow::HasContext;

use super::Device;
use super::draw_call::Draw;
use super::gl_buffer::GlBuffer;
use super::gl_context::Gl;
use super::gl_framebuffer::{Area, Framebuffer};
use super::gl_program::Program;
use super::gl_state::SavedState;
use super::gl_texture::{Format, Texture};
use super::gl_timestamp::Timestamp;
use crate::base::error::{Error, Result};

pub(crate) struct Graphics<'a> {
    pub(super) device: &'a Device,
    gl: &'a Rc<Gl>,
    saved_state: SavedState,
}

impl<'a> Graphics<'a> {
    pub(super) fn new(device: &'a Device, gl: &'a Rc<Gl>) -> Self {
        gl.begin_work();
        gl.has_turn.set(true);
        Self {
            device,
            gl,
            saved_state: SavedState::prepare(gl),
        }
    }

    pub(super) fn end(self) -> Result<()> {
        self.saved_state.restore(self.gl);
        self.gl.has_turn.set(false);
        self.gl.check("drawing")
    }

    pub fn buffer_from<T: Pod>(&self, contents: &[T]) -> Result<GlBuffer> {
        let bytes: &[u8] = bytemuck::cast_slice(contents);
        GlBuffer::new(self.gl, bytes.len(), Some(bytes))
    }

    /// A texture to draw into.
    pub fn texture(&self, format: Format, size: [u32; 2]) -> Result<Texture> {
        let [width, height] = size;
        let limit = self.largest_side();
        if width.max(height) > limit {
            return Err(Error::Limit(format!(
                "{width}x{height} is past OpenGL's limit of {limit} pixels a side"
            )));
        }
        Texture::blank(self.gl, format, size)
    }

    /// A filtered texture, which `repeats` along each axis or does not.
    pub fn texture_from(
        &self,
        size: [u32; 2],
        texels: &[[u16; 4]],
        repeats: [bool; 2],
    ) -> Result<Texture> {
        Texture::filtered(self.gl, size, texels, repeats)
    }

    /// A view of a buffer as a texture.
    pub fn data_texture(&self, format: Format, buffer: &GlBuffer) -> Result<Texture> {
        Texture::of_buffer(self.gl, format, buffer)
    }

    pub fn framebuffer(&self, size: [u32; 2], textures: &[&Texture]) -> Result<Framebuffer> {
        Framebuffer::new(self.gl, size, textures)
    }

    pub fn program(&self, vertex: &str, geometry: Option<&str>, fragment: &str) -> Result<Program> {
        Program::new(self.gl, vertex, geometry, fragment)
    }

    /// The longest side that a framebuffer may have.
    pub fn largest_side(&self) -> u32 {
        let api = self.gl.api();
        let mut viewport = [0; 2];
        // SAFETY: the context is current, and the first query gives two numbers.
        let texture_side = unsafe {
            api.get_parameter_i32_slice(glow::MAX_VIEWPORT_DIMS, &mut viewport);
            api.get_parameter_i32(glow::MAX_TEXTURE_SIZE)
        };
        let [width, height] = viewport;
        texture_side.min(width).min(height) as u32
    }

    pub fn largest_buffer(&self) -> u64 {
        self.device.largest_buffer()
    }

    /// Sets depth to the farthest, and the first outputs to `values`. An integer output takes their
    /// bits.
    pub fn clear(&self, target: &Framebuffer, values: &[[f32; 4]]) {
        target.clear(values);
    }

    pub fn draw(&self, draw: &Draw) -> Result<()> {
        // SAFETY: the context is current, and a device has no other. Callers draw no more vertices
        // than their buffers hold.
        unsafe { draw.submit(self.gl.api()) }
    }

    /// How many fragments `work` draws, whether or not nearer ones cover them.
    pub fn count_fragments(&self, work: impl FnOnce() -> Result<()>) -> Result<u64> {
        let api = self.gl.api();
        // SAFETY: the context is current, and the query is ended before it is read and deleted.
        unsafe {
            let query = api.create_query().map_err(Error::Device)?;
            api.depth_func(glow::ALWAYS);
            api.begin_query(glow::SAMPLES_PASSED, query);
            let drawn = work();
            api.end_query(glow::SAMPLES_PASSED);
            api.depth_func(glow::LESS);
            let fragments = api.get_query_parameter_u32(query, glow::QUERY_RESULT);
            api.delete_query(query);
            drawn?;
            Ok(fragments.into())
        }
    }

    /// Copies an area of the first output of `source`, scaled, into a framebuffer or, for `None`,
    /// the window.
    pub fn blit(
        &self,
        source: &Framebuffer,
        from: Area,
        target: Option<glow::Framebuffer>,
        to: Area,
    ) {
        source.blit(from, target, to);
    }

    /// An area of the first output of `source`, bottom row first. `T` is one pixel of its format.
    pub fn read<T: Pod>(&self, source: &Framebuffer, area: Area) -> Vec<T> {
        source.read(area)
    }

    pub fn finish(&self) -> Result<()> {
        self.gl.finish();
        self.gl.check("drawing")
    }

    /// Runs `work` as part of a stage of the frame.
    pub fn timed<T>(&self, stage: &'static str, work: impl FnOnce() -> Result<T>) -> Result<T> {
        let timeline = &self.device.timeline;
        timeline.time(stage, || {
            let value = work()?;
            if timeline.is_running() {
                timeline.note_drawing(Timestamp::new(self.gl)?);
            }
            Ok(value)
        })
    }
}
