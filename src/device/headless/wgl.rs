//! A context on a window that is never shown, since WGL reaches a driver only through one.

use std::ffi::{CStr, c_void};
use std::num::{NonZeroIsize, NonZeroU32};

use glutin::api::wgl::context::PossiblyCurrentContext;
use glutin::api::wgl::display::Display;
use glutin::api::wgl::surface::Surface;
use glutin::display::GetGlDisplay;
use glutin::prelude::*;
use glutin::surface::{SurfaceAttributesBuilder, WindowSurface};
use raw_window_handle::{Win32WindowHandle, WindowsDisplayHandle};
use windows_sys::Win32::System::LibraryLoader::GetModuleHandleW;
use windows_sys::Win32::UI::WindowsAndMessaging::{
    CS_OWNDC, CreateWindowExW, DefWindowProcW, DestroyWindow, RegisterClassW, WNDCLASSW,
    WS_CLIPCHILDREN, WS_CLIPSIBLINGS, WS_POPUP,
};

use super::{Attempt, OwnContext, config_template, context_attributes};
use crate::device::gl_context::Gl;
use crate::device::native_context::NativeContext;

pub(super) const ADVICE: &str =
    "Install the driver from your GPU's maker; Windows alone has only OpenGL 1.1";

pub(super) fn open() -> Attempt<Gl> {
    Gl::owning(Context::new()?)
}

/// The fields are dropped in this order, so the window outlives the other two.
struct Context {
    context: PossiblyCurrentContext,
    surface: Surface<WindowSurface>,
    _window: HiddenWindow,
}

impl Context {
    fn new() -> Attempt<Self> {
        let window = HiddenWindow::new()?;
        let handle = window.handle.into();
        let template = config_template().compatible_with_native_window(handle);
        let one_pixel = NonZeroU32::MIN;
        let surface_attributes =
            SurfaceAttributesBuilder::<WindowSurface>::new().build(handle, one_pixel, one_pixel);
        // SAFETY: the handle is that of `window`, which outlives all that is made from it.
        unsafe {
            let display = Display::new(WindowsDisplayHandle::new().into(), Some(handle))?;
            let mut configs = display.find_configs(template.build())?;
            let config = configs
                .next()
                .ok_or("the driver has no OpenGL configuration")?;
            let context =
                display.create_context(&config, &context_attributes().build(Some(handle)))?;
            Ok(Self {
                context: context.treat_as_possibly_current(),
                surface: display.create_window_surface(&config, &surface_attributes)?,
                _window: window,
            })
        }
    }
}

impl OwnContext for Context {
    fn make_current(&self) -> Attempt<()> {
        if !self.context.is_current() {
            self.context.make_current(&self.surface)?;
        }
        Ok(())
    }

    fn function_address(&self, name: &CStr) -> *const c_void {
        self.context.display().get_proc_address(name)
    }

    fn native(&self) -> NativeContext {
        NativeContext::Current
    }
}

impl Drop for Context {
    fn drop(&mut self) {
        if self.context.is_current() {
            let _ = self.context.make_not_current_in_place();
        }
    }
}

struct HiddenWindow {
    handle: Win32WindowHandle,
}

impl HiddenWindow {
    fn new() -> Attempt<Self> {
        let class_name = windows_sys::w!("inkcap hidden window");
        // `SetPixelFormat` asks for these styles, and for a class that does not draw through its
        // parent's device context, as the system's own classes do.
        let style = WS_POPUP | WS_CLIPCHILDREN | WS_CLIPSIBLINGS;
        // SAFETY: null names the program itself.
        let module = unsafe { GetModuleHandleW(std::ptr::null()) };
        // SAFETY: zero is a valid value for each field of a class, and the name is static.
        let window = unsafe {
            let class = WNDCLASSW {
                style: CS_OWNDC,
                lpfnWndProc: Some(DefWindowProcW),
                hInstance: module,
                lpszClassName: class_name,
                ..std::mem::zeroed()
            };
            // This fails if an earlier renderer has registered the class, which does no harm.
            RegisterClassW(&class);
            let no_data = std::ptr::null();
            CreateWindowExW(
                0, class_name, class_name, style, 0, 0, 1, 1, 0, 0, module, no_data,
            )
        };
        let Some(window) = NonZeroIsize::new(window) else {
            let cause = std::io::Error::last_os_error();
            return Err(format!("a hidden window could not be made ({cause})").into());
        };
        let mut handle = Win32WindowHandle::new(window);
        handle.hinstance = NonZeroIsize::new(module);
        Ok(Self { handle })
    }
}

impl Drop for HiddenWindow {
    fn drop(&mut self) {
        // SAFETY: the window is ours, and a renderer stays on the thread that made it.
        unsafe { DestroyWindow(self.handle.hwnd.get()) };
    }
}
