//! An OpenGL buffer. Like the other objects, it makes its own context current for each call, and
//! deletes itself.

use std::rc::Rc;

use glow::HasContext;

use super::gl_context::Gl;
use crate::base::error::{Error, Result};

/// Buffers are made and changed on a target that no drawing state depends on.
const STAGING: u32 = glow::COPY_WRITE_BUFFER;

const LASTING_ACCESS: u32 =
    glow::MAP_READ_BIT | glow::MAP_WRITE_BIT | glow::MAP_PERSISTENT_BIT | glow::MAP_COHERENT_BIT;

pub(crate) struct GlBuffer {
    gl: Rc<Gl>,
    pub(super) buffer: glow::Buffer,
    bytes: usize,
}

impl GlBuffer {
    /// A new buffer with no storage yet, bound for staging.
    fn bound(gl: &Rc<Gl>, bytes: usize) -> Result<Self> {
        if i32::try_from(bytes).is_err() {
            let needed = bytes >> 20;
            return Err(Error::Limit(format!(
                "this needs an OpenGL buffer of {needed} MiB, and the limit is 2047 MiB"
            )));
        }
        gl.begin_work();
        // SAFETY: the context is current.
        let buffer = unsafe { gl.api().create_buffer() }.map_err(Error::Device)?;
        let made = Self {
            gl: Rc::clone(gl),
            buffer,
            bytes,
        };
        made.bind();
        Ok(made)
    }

    pub(super) fn new(gl: &Rc<Gl>, bytes: usize, contents: Option<&[u8]>) -> Result<Self> {
        let buffer = Self::bound(gl, bytes)?;
        let api = gl.api();
        // SAFETY: the context is current, and the new buffer is bound.
        unsafe {
            match contents {
                Some(contents) => api.buffer_data_u8_slice(STAGING, contents, glow::STATIC_DRAW),
                None => api.buffer_data_size(STAGING, bytes as i32, glow::DYNAMIC_DRAW),
            }
        }
        gl.check("allocating a buffer")?;
        Ok(buffer)
    }

    /// A buffer that stays mapped, with its address.
    pub(super) fn mapped(
        gl: &Rc<Gl>,
        bytes: usize,
        contents: Option<&[u8]>,
    ) -> Result<(Self, *mut u8)> {
        let buffer = Self::bound(gl, bytes)?;
        let api = gl.api();
        let flags = LASTING_ACCESS | glow::CLIENT_STORAGE_BIT;
        // SAFETY: the new buffer is bound, `contents` holds `bytes` bytes, and the route was
        // checked for ARB_buffer_storage.
        unsafe { api.buffer_storage(STAGING, bytes as i32, contents, flags) };
        gl.check("allocating a buffer")?;
        // SAFETY: the buffer is still bound, and has this storage.
        let address = unsafe { api.map_buffer_range(STAGING, 0, bytes as i32, LASTING_ACCESS) };
        gl.check("mapping a buffer")?;
        Ok((buffer, address))
    }

    pub(super) fn name(&self) -> u32 {
        self.buffer.0.get()
    }

    pub fn bytes(&self) -> u64 {
        self.bytes as u64
    }

    pub(super) fn write(&self, contents: &[u8]) {
        self.bind();
        // SAFETY: the context is current, and OpenGL checks the range.
        unsafe { self.gl.api().buffer_sub_data_u8_slice(STAGING, 0, contents) }
    }

    pub(super) fn read(&self, bytes: usize) -> Vec<u8> {
        let mut contents = vec![0; bytes];
        self.bind();
        // SAFETY: the context is current, and OpenGL checks the range.
        unsafe { self.gl.api().get_buffer_sub_data(STAGING, 0, &mut contents) };
        contents
    }

    fn bind(&self) {
        // SAFETY: the context is current, and the buffer is its own.
        unsafe { self.gl.api().bind_buffer(STAGING, Some(self.buffer)) }
    }
}

impl Drop for GlBuffer {
    fn drop(&mut self) {
        // SAFETY: the context is current, and this alone owns the buffer.
        unsafe { self.gl.api().delete_buffer(self.buffer) }
    }
}
