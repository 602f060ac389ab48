//! An OpenGL context without a window or a display server.

use std::sync::Arc;

use glutin::config::{Api, ConfigSurfaceTypes, ConfigTemplateBuilder};
use glutin::context::{
    AsRawContext, ContextApi, ContextAttributesBuilder, GlProfile, PossiblyCurrentContext, Version,
};
use glutin::display::{AsRawDisplay, Display};
use glutin::prelude::*;
use raw_window_handle::RawWindowHandle;

use super::{Gl, NativeContext};
use crate::base::error::{Error, Result};

const INSTALL_ADVICE: &str = "Install your GPU's OpenGL driver, or Mesa's, which also runs on the CPU \
    (Debian and Ubuntu: `sudo apt install libegl1 libegl-mesa0 libgl1-mesa-dri`; \
    Fedora: `sudo dnf install mesa-libEGL mesa-dri-drivers`; Arch: `sudo pacman -S mesa`)";

type Attempt<T> = Result<T, Box<dyn std::error::Error>>;

impl Gl {
    pub fn headless() -> Result<Self> {
        first_working().map_err(|cause| Error::NoOpenGl(format!("{cause}. {INSTALL_ADVICE}")))
    }
}

#[cfg(not(any(windows, target_os = "macos")))]
fn first_working() -> Attempt<Gl> {
    use glutin::api::egl;
    let devices = egl::device::Device::query_devices()
        .map_err(|error| format!("EGL lists no devices ({error})"))?;
    let mut devices: Vec<_> = devices.collect();
    devices.sort_by_key(|device| device.extensions().contains("EGL_MESA_device_software"));
    let mut result = Err("EGL lists no devices".into());
    for device in &devices {
        result = result.or_else(|_: Box<dyn std::error::Error>| {
            // SAFETY: no native display is passed.
            open(
                Display::Egl(unsafe { egl::display::Display::with_device(device, None) }?),
                None,
            )
        });
    }
    result
}

#[cfg(target_os = "macos")]
fn first_working() -> Attempt<Gl> {
    let handle = raw_window_handle::AppKitDisplayHandle::new().into();
    // SAFETY: an AppKit display handle holds no pointer.
    open(
        unsafe { Display::new(handle, glutin::display::DisplayApiPreference::Cgl) }?,
        None,
    )
}

/// WGL reaches a driver only through a window, so this makes one that is never shown.
#[cfg(windows)]
fn first_working() -> Attempt<Gl> {
    use std::num::NonZeroIsize;
    #[link(name = "user32")]
    unsafe extern "system" {
        fn CreateWindowExA(
            extended_style: u32,
            class: *const std::ffi::c_char,
            title: *const std::ffi::c_char,
            style: u32,
            x: i32,
            y: i32,
            width: i32,
            height: i32,
            parent: isize,
            menu: isize,
            instance: isize,
            data: isize,
        ) -> isize;
    }
    #[link(name = "kernel32")]
    unsafe extern "system" {
        fn GetModuleHandleW(name: *const u16) -> isize;
    }
    // SAFETY: STATIC is a class that the system registers, and the window lives until its thread ends.
    unsafe {
        let instance = GetModuleHandleW(std::ptr::null());
        let window = CreateWindowExA(
            0,
            c"STATIC".as_ptr(),
            c"".as_ptr(),
            0,
            0,
            0,
            1,
            1,
            0,
            0,
            instance,
            0,
        );
        let mut handle = raw_window_handle::Win32WindowHandle::new(
            NonZeroIsize::new(window).ok_or("no hidden window")?,
        );
        handle.hinstance = NonZeroIsize::new(instance);
        let preference = glutin::display::DisplayApiPreference::Wgl(Some(handle.into()));
        open(
            Display::new(
                raw_window_handle::WindowsDisplayHandle::new().into(),
                preference,
            )?,
            Some(handle.into()),
        )
    }
}

fn open(display: Display, window: Option<RawWindowHandle>) -> Attempt<Gl> {
    let mut template = ConfigTemplateBuilder::new()
        .with_api(Api::OPENGL)
        .with_depth_size(0)
        .with_stencil_size(0);
    template = match window {
        Some(window) => template.compatible_with_native_window(window),
        None => template.with_surface_type(ConfigSurfaceTypes::empty()),
    };
    let attributes = ContextAttributesBuilder::new()
        .with_context_api(ContextApi::OpenGl(Some(Version::new(3, 3))))
        .with_profile(GlProfile::Core)
        .build(window);
    // SAFETY: the window, if there is one, outlives the context.
    let context = unsafe {
        let config = display
            .find_configs(template.build())?
            .next()
            .ok_or("the driver has no OpenGL configuration")?;
        display
            .create_context(&config, &attributes)?
            .treat_as_possibly_current()
    };
    let native = NativeContext::from_glutin(display.raw_display(), context.raw_context());
    let current = Current::new(context, window)?;
    current.make()?;
    // SAFETY: the context is current now, and `make_current` owns it and makes it so again.
    unsafe {
        let api = glow::Context::from_loader_function_cstr(|name| display.get_proc_address(name));
        // A failure here means that the context is lost, which the next check of errors reports.
        let make_current = Box::new(move || drop(current.make()));
        Ok(Gl::new(Arc::new(api), native, make_current)?)
    }
}

/// A context with what it takes to make it current.
struct Current {
    context: PossiblyCurrentContext,
    surface: Option<glutin::surface::Surface<glutin::surface::WindowSurface>>,
}

impl Current {
    fn new(context: PossiblyCurrentContext, window: Option<RawWindowHandle>) -> Attempt<Self> {
        use glutin::config::GetGlConfig;
        use glutin::display::GetGlDisplay;
        let one = std::num::NonZeroU32::MIN;
        let surface = window.map(|window| {
            let attributes =
                glutin::surface::SurfaceAttributesBuilder::<glutin::surface::WindowSurface>::new();
            // SAFETY: the window outlives the surface.
            unsafe {
                context
                    .display()
                    .create_window_surface(&context.config(), &attributes.build(window, one, one))
            }
        });
        Ok(Self {
            surface: surface.transpose()?,
            context,
        })
    }

    fn make(&self) -> glutin::error::Result<()> {
        match &self.surface {
            _ if self.context.is_current() => Ok(()),
            Some(surface) => self.context.make_current(surface),
            None => match &self.context {
                #[cfg(not(target_os = "macos"))]
                PossiblyCurrentContext::Egl(context) => context.make_current_surfaceless(),
                #[cfg(target_os = "macos")]
                PossiblyCurrentContext::Cgl(context) => context.make_current_surfaceless(),
                #[cfg(not(target_os = "macos"))]
                _ => Err(
                    glutin::error::ErrorKind::NotSupported("a context without a surface").into(),
                ),
            },
        }
    }
}

impl Drop for Current {
    fn drop(&mut self) {
        // A context that is still current is not freed until its thread takes another.
        if self.context.is_current() {
            let _ = self.context.make_not_current_in_place();
        }
    }
}
