//! An OpenGL context without a window or a display server. Each system has its own way to one.

#[cfg(target_os = "macos")]
mod cgl;
#[cfg(not(any(windows, target_os = "macos")))]
mod egl;
#[cfg(windows)]
mod wgl;

use std::ffi::{CStr, c_void};
use std::sync::Arc;

#[cfg(target_os = "macos")]
use self::cgl as system;
#[cfg(not(any(windows, target_os = "macos")))]
use self::egl as system;
#[cfg(windows)]
use self::wgl as system;
use super::gl_context::Gl;
use super::native_context::NativeContext;
use crate::base::error::{Error, Result};

type Attempt<T> = Result<T, Box<dyn std::error::Error>>;

/// A context that the library has made, and that is destroyed with this.
trait OwnContext: 'static {
    fn make_current(&self) -> Attempt<()>;
    fn function_address(&self, name: &CStr) -> *const c_void;
    fn native(&self) -> NativeContext;
}

impl Gl {
    pub fn headless() -> Result<Self> {
        system::open().map_err(|cause| Error::NoOpenGl(format!("{cause}. {}", system::ADVICE)))
    }

    fn owning(context: impl OwnContext) -> Attempt<Self> {
        context.make_current()?;
        let address = |name: &CStr| context.function_address(name);
        // SAFETY: the context is current, and the addresses are its own.
        let api = unsafe { glow::Context::from_loader_function_cstr(address) };
        let native = context.native();
        // A failure here means that the context is lost, which the next check of errors reports.
        let make_current = Box::new(move || drop(context.make_current()));
        // SAFETY: `make_current` owns the context.
        match unsafe { Self::new(Arc::new(api), native, make_current) } {
            Ok(gl) => Ok(gl),
            Err(Error::NoOpenGl(cause)) => Err(cause.into()),
            Err(other) => Err(other.into()),
        }
    }
}

/// OpenGL 3.3 core, or any later version.
#[cfg(not(target_os = "macos"))]
fn context_attributes() -> glutin::context::ContextAttributesBuilder {
    use glutin::context::{ContextApi, ContextAttributesBuilder, GlProfile, Version};
    ContextAttributesBuilder::new()
        .with_context_api(ContextApi::OpenGl(Some(Version::new(3, 3))))
        .with_profile(GlProfile::Core)
}

/// All drawing goes into framebuffers of our own, so the context's needs no depth or stencil.
#[cfg(not(target_os = "macos"))]
fn config_template() -> glutin::config::ConfigTemplateBuilder {
    glutin::config::ConfigTemplateBuilder::new()
        .with_api(glutin::config::Api::OPENGL)
        .with_depth_size(0)
        .with_stencil_size(0)
}
