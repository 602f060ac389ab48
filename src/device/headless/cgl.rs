//! A context made with CGL itself. glutin's goes through AppKit, and so waits for the main thread,
//! which may be busy or have no event loop.

use std::ffi::{CStr, c_void};
use std::ptr::null_mut;

use cgl::{
    CGLChoosePixelFormat, CGLContextObj, CGLCreateContext, CGLDestroyContext,
    CGLDestroyPixelFormat, CGLError, CGLErrorString, CGLGetCurrentContext, CGLPixelFormatAttribute,
    CGLSetCurrentContext, kCGLNoError, kCGLPFAAccelerated, kCGLPFAAllowOfflineRenderers,
    kCGLPFAOpenGLProfile,
};

use super::{Attempt, OwnContext};
use crate::device::gl_context::Gl;
use crate::device::gl_loader::Loader;
use crate::device::native_context::NativeContext;

pub(super) const ADVICE: &str = "OpenGL is part of macOS, so there is nothing to install";

/// `kCGLOGLPVersion_3_2_Core`, which gives the latest core profile that the renderer has.
const CORE_PROFILE: CGLPixelFormatAttribute = 0x3200;

/// On a GPU, even one with no display, or else on the software renderer.
pub(super) fn open() -> Attempt<Gl> {
    let on_gpu = Context::new(&[kCGLPFAAccelerated, kCGLPFAAllowOfflineRenderers]);
    let context = match on_gpu {
        Ok(context) => context,
        Err(_) => Context::new(&[])?,
    };
    Gl::owning(context)
}

struct Context {
    handle: CGLContextObj,
    loader: Loader,
}

impl Context {
    fn new(wishes: &[CGLPixelFormatAttribute]) -> Attempt<Self> {
        let loader = Loader::find().ok_or("the OpenGL framework was not found")?;
        let attributes = [wishes, &[kCGLPFAOpenGLProfile, CORE_PROFILE, 0]].concat();
        let mut format = null_mut();
        let mut screens = 0;
        // SAFETY: the list ends in zero.
        check(unsafe { CGLChoosePixelFormat(attributes.as_ptr(), &mut format, &mut screens) })?;
        if format.is_null() {
            return Err("no renderer has a core profile".into());
        }
        let mut handle = null_mut();
        // SAFETY: the format is valid, and the context keeps its own reference to it.
        let status = unsafe {
            let status = CGLCreateContext(format, null_mut(), &mut handle);
            CGLDestroyPixelFormat(format);
            status
        };
        check(status)?;
        Ok(Self { handle, loader })
    }

    fn is_current(&self) -> bool {
        // SAFETY: this only reads the thread's own state.
        unsafe { CGLGetCurrentContext() == self.handle }
    }
}

impl OwnContext for Context {
    fn make_current(&self) -> Attempt<()> {
        if !self.is_current() {
            // SAFETY: the context is alive, and is used by this thread alone.
            check(unsafe { CGLSetCurrentContext(self.handle) })?;
        }
        Ok(())
    }

    fn function_address(&self, name: &CStr) -> *const c_void {
        self.loader.address(name)
    }

    fn native(&self) -> NativeContext {
        NativeContext::Current
    }
}

impl Drop for Context {
    fn drop(&mut self) {
        // SAFETY: this alone owns the context.
        unsafe {
            if self.is_current() {
                CGLSetCurrentContext(null_mut());
            }
            CGLDestroyContext(self.handle);
        }
    }
}

fn check(status: CGLError) -> Attempt<()> {
    if status == kCGLNoError {
        return Ok(());
    }
    // SAFETY: CGL has a static string for every code.
    let meaning = unsafe { CStr::from_ptr(CGLErrorString(status)) };
    Err(format!("CGL failed: {}", meaning.to_string_lossy()).into())
}
