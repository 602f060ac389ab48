//! An OpenGL context as its window system knows it, and as OpenCL is told of it.

use std::ffi::c_void;

use cl3::context::CL_CONTEXT_PLATFORM;
use cl3::gl::{CL_EGL_DISPLAY_KHR, CL_GL_CONTEXT_KHR, CL_GLX_DISPLAY_KHR};
use glutin::context::RawContext;
use glutin::display::RawDisplay;
use opencl3::types::cl_context_properties as Property;

use crate::base::error::{Error, Result};

/// The window system's handles for an OpenGL context, which the `gl-sharing` route needs.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum NativeContext {
    /// An `EGLDisplay` and an `EGLContext`.
    Egl(*const c_void, *const c_void),
    /// An X11 `Display` and a `GLXContext`.
    Glx(*const c_void, *const c_void),
    /// The current WGL or CGL context, whose handles the system can be asked for.
    Current,
    /// Not known, which leaves the other two routes.
    Unknown,
}

impl NativeContext {
    /// The handles of a glutin display and context.
    pub fn from_glutin(display: RawDisplay, context: RawContext) -> Self {
        match (display, context) {
            #[cfg(not(target_os = "macos"))]
            (RawDisplay::Egl(display), RawContext::Egl(context)) => Self::Egl(display, context),
            #[cfg(not(any(windows, target_os = "macos")))]
            (RawDisplay::Glx(display), RawContext::Glx(context)) => Self::Glx(display, context),
            _ => Self::Current,
        }
    }

    /// The zero-ended properties of an OpenCL context that shares with this one, which must be
    /// current.
    pub(super) fn sharing_properties(self, platform: Property) -> Result<Vec<Property>> {
        let handles = match self {
            Self::Egl(display, context) => {
                Some(khronos_handles(CL_EGL_DISPLAY_KHR, display, context))
            }
            Self::Glx(display, context) => {
                Some(khronos_handles(CL_GLX_DISPLAY_KHR, display, context))
            }
            Self::Current => current_handles(),
            Self::Unknown => None,
        };
        let Some(mut properties) = handles else {
            return Err(Error::Device(
                "the OpenGL context's native handles are unknown".into(),
            ));
        };
        properties.extend([CL_CONTEXT_PLATFORM as Property, platform, 0]);
        Ok(properties)
    }
}

fn khronos_handles(
    display_key: Property,
    display: *const c_void,
    context: *const c_void,
) -> Vec<Property> {
    vec![
        CL_GL_CONTEXT_KHR,
        context as Property,
        display_key,
        display as Property,
    ]
}

#[cfg(windows)]
fn current_handles() -> Option<Vec<Property>> {
    use windows_sys::Win32::Graphics::OpenGL::{wglGetCurrentContext, wglGetCurrentDC};
    // SAFETY: this only reads the thread's own state.
    let device_context = unsafe { wglGetCurrentDC() } as *const c_void;
    // SAFETY: likewise.
    let context = unsafe { wglGetCurrentContext() } as *const c_void;
    Some(khronos_handles(
        cl3::gl::CL_WGL_HDC_KHR,
        device_context,
        context,
    ))
}

#[cfg(target_os = "macos")]
fn current_handles() -> Option<Vec<Property>> {
    const CL_CONTEXT_PROPERTY_USE_CGL_SHAREGROUP_APPLE: Property = 0x1000_0000;
    // SAFETY: a context is current.
    let group = unsafe { cgl::CGLGetShareGroup(cgl::CGLGetCurrentContext()) };
    Some(vec![
        CL_CONTEXT_PROPERTY_USE_CGL_SHAREGROUP_APPLE,
        group as Property,
    ])
}

#[cfg(not(any(windows, target_os = "macos")))]
fn current_handles() -> Option<Vec<Property>> {
    None
}
