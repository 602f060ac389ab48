//! A context on one of EGL's devices, with no surface.

use std::ffi::{CStr, c_void};

use glutin::api::egl::context::PossiblyCurrentContext;
use glutin::api::egl::device::Device;
use glutin::api::egl::display::Display;
use glutin::config::ConfigSurfaceTypes;
use glutin::context::AsRawContext;
use glutin::display::{AsRawDisplay, GetGlDisplay};
use glutin::prelude::*;

use super::{Attempt, OwnContext, config_template, context_attributes};
use crate::device::gl_context::Gl;
use crate::device::native_context::NativeContext;

pub(super) const ADVICE: &str = "Install your GPU's OpenGL driver, or Mesa's, which also runs on \
    the CPU (Debian and Ubuntu: `sudo apt install libegl1 libegl-mesa0 libgl1-mesa-dri`; Fedora: \
    `sudo dnf install mesa-libEGL mesa-dri-drivers`; Arch: `sudo pacman -S mesa`)";

/// On the first device that works, trying the GPUs before the software renderer.
pub(super) fn open() -> Attempt<Gl> {
    let mut devices: Vec<_> = Device::query_devices()
        .map_err(|error| format!("EGL lists no devices ({error})"))?
        .collect();
    devices.sort_by_key(|device| device.extensions().contains("EGL_MESA_device_software"));
    let mut failure = "EGL lists no devices".into();
    for device in &devices {
        match Context::on(device).and_then(Gl::owning) {
            Ok(gl) => return Ok(gl),
            Err(error) => failure = error,
        }
    }
    Err(failure)
}

struct Context(PossiblyCurrentContext);

impl Context {
    fn on(device: &Device) -> Attempt<Self> {
        let template = config_template().with_surface_type(ConfigSurfaceTypes::empty());
        // SAFETY: no native display or window is passed.
        unsafe {
            let display = Display::with_device(device, None)?;
            let mut configs = display.find_configs(template.build())?;
            let config = configs
                .next()
                .ok_or("the driver has no OpenGL configuration")?;
            let context = display.create_context(&config, &context_attributes().build(None))?;
            Ok(Self(context.treat_as_possibly_current()))
        }
    }
}

impl OwnContext for Context {
    fn make_current(&self) -> Attempt<()> {
        if !self.0.is_current() {
            self.0.make_current_surfaceless()?;
        }
        Ok(())
    }

    fn function_address(&self, name: &CStr) -> *const c_void {
        self.0.display().get_proc_address(name)
    }

    fn native(&self) -> NativeContext {
        NativeContext::from_glutin(self.0.display().raw_display(), self.0.raw_context())
    }
}

impl Drop for Context {
    fn drop(&mut self) {
        // A context that is still current is not freed until its thread takes another.
        if self.0.is_current() {
            let _ = self.0.make_not_current_in_place();
        }
    }
}
