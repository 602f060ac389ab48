//! The drawing thread's OpenGL context, which turns frames into textures for the window.
#![allow(unsafe_code)]

use std::fmt::Display;
use std::sync::Arc;

use glow::{HasContext, TEXTURE_2D};
use glutin::context::{AsRawContext, NotCurrentContext, PossiblyCurrentContext};
use glutin::display::{AsRawDisplay, GetGlDisplay};
use glutin::prelude::*;
use glutin::surface::{Surface, WindowSurface};
use inkcap::{DeviceOptions, Error, NativeContext, Renderer, Result};

pub fn no_opengl(cause: impl Display) -> Error {
    Error::NoOpenGl(format!(
        "the window has no OpenGL 3.3 ({cause}); `inkcap devices` says what is there"
    ))
}

/// # Safety
/// `context` must be current.
pub unsafe fn load_functions(context: &PossiblyCurrentContext) -> glow::Context {
    let display = context.display();
    // SAFETY: the caller has made the context current.
    unsafe { glow::Context::from_loader_function_cstr(|name| display.get_proc_address(name)) }
}

/// A context that shares its textures with the window's, on its way to the drawing thread.
pub struct SharedContext {
    pub context: NotCurrentContext,
    /// A hidden window's, where a context needs one to be current.
    pub surface: Option<Surface<WindowSurface>>,
}

/// A context that stays current on the thread that made this.
pub struct Offscreen {
    gl: Arc<glow::Context>,
    context: PossiblyCurrentContext,
    _surface: Option<Surface<WindowSurface>>,
}

impl Offscreen {
    /// On macOS this waits for the main thread, and nothing else here does.
    pub fn new(SharedContext { context, surface }: SharedContext) -> Result<Self> {
        let context = context.treat_as_possibly_current();
        let made_current = match &surface {
            Some(surface) => context.make_current(surface),
            None => make_current_surfaceless(&context),
        };
        made_current.map_err(no_opengl)?;
        // SAFETY: the context has just been made current.
        let gl = Arc::new(unsafe { load_functions(&context) });
        Ok(Self {
            gl,
            context,
            _surface: surface,
        })
    }

    /// The renderer must be dropped before this is.
    pub fn renderer(&self, options: &DeviceOptions) -> Result<Renderer> {
        let display = self.context.display().raw_display();
        let native = NativeContext::from_glutin(display, self.context.raw_context());
        // SAFETY: no other context is ever made current on this thread.
        unsafe { Renderer::with_context(Arc::clone(&self.gl), native, options) }
    }

    /// What `renderer` last drew, as a new texture that is ready for the window's context. This is
    /// the one place where the viewer waits for the GPU.
    pub fn texture(&self, renderer: &mut Renderer, size: [u32; 2]) -> Result<glow::Texture> {
        let texture = self.empty_texture(size)?;
        if let Err(error) = self.present_into(texture, renderer, size) {
            self.discard(texture);
            return Err(error);
        }
        Ok(texture)
    }

    /// Deletes a texture that the window has not been given.
    pub fn discard(&self, texture: glow::Texture) {
        // SAFETY: the context is current, and nothing else has the texture.
        unsafe { self.gl.delete_texture(texture) };
    }

    fn empty_texture(&self, size: [u32; 2]) -> Result<glow::Texture> {
        let gl = &self.gl;
        let [width, height] = size.map(|side| side as i32);
        // SAFETY: the context is current, and no pixels are passed.
        unsafe {
            let texture = gl.create_texture().map_err(Error::Device)?;
            gl.bind_texture(TEXTURE_2D, Some(texture));
            gl.tex_image_2d(
                TEXTURE_2D,
                0,
                glow::RGBA8 as i32,
                width,
                height,
                0,
                glow::RGBA,
                glow::UNSIGNED_BYTE,
                glow::PixelUnpackData::Slice(None),
            );
            gl.tex_parameter_i32(TEXTURE_2D, glow::TEXTURE_MIN_FILTER, glow::NEAREST as i32);
            gl.tex_parameter_i32(TEXTURE_2D, glow::TEXTURE_MAG_FILTER, glow::NEAREST as i32);
            gl.bind_texture(TEXTURE_2D, None);
            Ok(texture)
        }
    }

    fn present_into(
        &self,
        texture: glow::Texture,
        renderer: &mut Renderer,
        [width, height]: [u32; 2],
    ) -> Result<()> {
        let gl = &self.gl;
        // SAFETY: the context is current, and `texture` is one of its own.
        unsafe {
            let target = gl.create_framebuffer().map_err(Error::Device)?;
            gl.bind_framebuffer(glow::FRAMEBUFFER, Some(target));
            let attachment = glow::COLOR_ATTACHMENT0;
            gl.framebuffer_texture_2d(glow::FRAMEBUFFER, attachment, TEXTURE_2D, Some(texture), 0);
            let presented = renderer.present(Some(target), [0, 0, width, height]);
            gl.delete_framebuffer(target);
            presented?;
        }
        renderer.finish()
    }
}

fn make_current_surfaceless(context: &PossiblyCurrentContext) -> glutin::error::Result<()> {
    match context {
        #[cfg(not(target_os = "macos"))]
        PossiblyCurrentContext::Egl(context) => context.make_current_surfaceless(),
        #[cfg(not(any(windows, target_os = "macos")))]
        PossiblyCurrentContext::Glx(context) => context.make_current_surfaceless(),
        #[cfg(windows)]
        PossiblyCurrentContext::Wgl(context) => context.make_current_surfaceless(),
        #[cfg(target_os = "macos")]
        PossiblyCurrentContext::Cgl(context) => context.make_current_surfaceless(),
    }
}
