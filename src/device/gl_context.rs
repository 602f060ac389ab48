//! An OpenGL context, ours or an application's.

use std::cell::Cell;
use std::ffi::c_void;
use std::sync::Arc;

use glow::HasContext;
use glutin::context::RawContext;
use glutin::display::RawDisplay;
use opencl3::types::cl_context_properties;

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
}

pub(crate) struct Gl {
    api: Arc<glow::Context>,
    native: NativeContext,
    /// Owns a context of ours and makes it current. An application keeps its own current.
    make_current: Box<dyn Fn()>,
    is_busy: Cell<bool>,
    pub(super) renderer: String,
    pub(super) version: String,
    pub(super) has_buffer_storage: bool,
}

impl Gl {
    /// # Safety
    ///
    /// The context behind `api` and `native` must be current after every call of `make_current`,
    /// for as long as the result lives.
    pub unsafe fn new(
        api: Arc<glow::Context>,
        native: NativeContext,
        make_current: Box<dyn Fn()>,
    ) -> Result<Self> {
        make_current();
        // SAFETY: the context is current.
        let (renderer, version) = unsafe {
            (
                api.get_parameter_string(glow::RENDERER),
                api.get_parameter_string(glow::VERSION),
            )
        };
        let number = (api.version().major, api.version().minor);
        if number < (3, 3) || api.version().is_embedded {
            return Err(Error::NoOpenGl(format!(
                "{renderer} has OpenGL {version}, and 3.3 is needed; update its driver"
            )));
        }
        let has_buffer_storage =
            number >= (4, 4) || api.supported_extensions().contains("GL_ARB_buffer_storage");
        Ok(Self {
            api,
            native,
            make_current,
            is_busy: Cell::new(true),
            renderer,
            version,
            has_buffer_storage,
        })
    }

    /// The functions, with the context current: a thread may use several contexts in turn.
    pub(super) fn api(&self) -> &glow::Context {
        (self.make_current)();
        &self.api
    }

    /// Notes that OpenGL has been given work, which [`Gl::finish`] has to wait for.
    pub(super) fn note_work(&self) {
        self.is_busy.set(true);
    }

    pub(super) fn finish(&self) {
        if !self.is_busy.replace(false) {
            return;
        }
        // SAFETY: the context is current.
        unsafe { self.api().finish() }
    }

    /// Reports the errors that OpenGL has recorded, and clears them.
    pub(super) fn check(&self, doing: &str) -> Result<()> {
        // SAFETY: the context is current. A lost context repeats its error for ever, hence the bound.
        let errors = std::iter::repeat_with(|| unsafe { self.api().get_error() }).take(8);
        match errors.take_while(|&code| code != glow::NO_ERROR).last() {
            None => Ok(()),
            Some(glow::OUT_OF_MEMORY) => Err(Error::Limit(format!(
                "OpenGL ran out of memory ({doing}); use a smaller mesh or picture"
            ))),
            Some(code) => Err(Error::Device(format!(
                "OpenGL failed ({doing}): error {code:#06x}"
            ))),
        }
    }

    /// The zero-ended properties of an OpenCL context that shares with this one.
    pub(super) fn sharing_properties(
        &self,
        platform: cl_context_properties,
    ) -> Result<Vec<cl_context_properties>> {
        use cl3::gl::{CL_EGL_DISPLAY_KHR, CL_GLX_DISPLAY_KHR};
        (self.make_current)();
        let handles = match self.native {
            NativeContext::Egl(display, context) => {
                Some(khronos_handles(CL_EGL_DISPLAY_KHR, display, context))
            }
            NativeContext::Glx(display, context) => {
                Some(khronos_handles(CL_GLX_DISPLAY_KHR, display, context))
            }
            NativeContext::Current => current_handles(),
            NativeContext::Unknown => None,
        };
        let handles = handles.ok_or_else(|| {
            Error::Device("the OpenGL context's native handles are unknown".into())
        })?;
        Ok([
            handles,
            vec![cl3::context::CL_CONTEXT_PLATFORM as _, platform, 0],
        ]
        .concat())
    }
}

fn khronos_handles(
    display_key: cl_context_properties,
    display: *const c_void,
    context: *const c_void,
) -> Vec<cl_context_properties> {
    vec![
        cl3::gl::CL_GL_CONTEXT_KHR,
        context as _,
        display_key,
        display as _,
    ]
}

#[cfg(windows)]
fn current_handles() -> Option<Vec<cl_context_properties>> {
    #[link(name = "opengl32")]
    unsafe extern "system" {
        safe fn wglGetCurrentContext() -> *const c_void;
        safe fn wglGetCurrentDC() -> *const c_void;
    }
    Some(khronos_handles(
        cl3::gl::CL_WGL_HDC_KHR,
        wglGetCurrentDC(),
        wglGetCurrentContext(),
    ))
}

#[cfg(target_os = "macos")]
fn current_handles() -> Option<Vec<cl_context_properties>> {
    const CL_CONTEXT_PROPERTY_USE_CGL_SHAREGROUP_APPLE: cl_context_properties = 0x1000_0000;
    #[link(name = "OpenGL", kind = "framework")]
    unsafe extern "C" {
        fn CGLGetCurrentContext() -> *const c_void;
        fn CGLGetShareGroup(context: *const c_void) -> *const c_void;
    }
    // SAFETY: a context is current.
    let group = unsafe { CGLGetShareGroup(CGLGetCurrentContext()) };
    Some(vec![
        CL_CONTEXT_PROPERTY_USE_CGL_SHAREGROUP_APPLE,
        group as _,
    ])
}

#[cfg(not(any(windows, target_os = "macos")))]
fn current_handles() -> Option<Vec<cl_context_properties>> {
    None
}
