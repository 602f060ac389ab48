//! Opens the drivers: the best OpenCL device that works, joined to OpenGL by the best route that
//! works.

use std::rc::Rc;

use opencl3::types::cl_context_properties;

use super::cl_context::Cl;
use super::cl_devices::{Candidate, candidates, no_opencl};
use super::options::{DeviceOptions, Drivers, Interop};
use super::program::KernelProgram;
use super::{Device, Gl, route};
use crate::base::error::{Error, Result};

impl Device {
    /// `program` must hold the device's own [`module`](super::kernels::module).
    pub fn open(
        options: &DeviceOptions,
        program: &KernelProgram,
        open_gl: impl FnOnce() -> Result<Gl>,
    ) -> Result<Self> {
        if options.drivers == Drivers::OpenGl {
            return Ok(Self::new(None, Some(Rc::new(open_gl()?)), None));
        }
        // OpenCL's libraries load first. Mesa makes its LLVM's symbols global, and a compiler
        // built on another version that loaded later would crash on them.
        let mut opener = Opener {
            options,
            program,
            candidates: candidates(options)?,
            skipped: Vec::new(),
        };
        let mut device = match options.drivers {
            Drivers::OpenCl => Self::new(Some(opener.open_alone()?), None, None),
            _ => opener.join(open_gl)?,
        };
        device.skipped_devices = opener.skipped;
        Ok(device)
    }
}

struct Opener<'a> {
    options: &'a DeviceOptions,
    program: &'a KernelProgram,
    candidates: Vec<Candidate>,
    /// Why each device that was tried did not work.
    skipped: Vec<String>,
}

impl Opener<'_> {
    /// A context that shares nothing, on the first device that builds the kernels.
    fn open_alone(&mut self) -> Result<Cl> {
        for candidate in &self.candidates {
            match Cl::open(candidate, &[], self.options, self.program) {
                Ok(cl) => return Ok(cl),
                Err(error @ Error::Settings(_)) => return Err(error),
                Err(error) if self.options.device.is_some() => return Err(error),
                Err(error) => self.skipped.push(summary(candidate, &error)),
            }
        }
        Err(no_opencl(&self.skipped.join("; ")))
    }

    /// A context that shares with `gl`, on the device that runs it.
    fn open_sharing(&self, gl: &Gl) -> Result<Cl> {
        let mut failure = Error::Device("the OpenCL device does not have cl_khr_gl_sharing".into());
        for candidate in self.sharers() {
            let platform = candidate.platform.id() as cl_context_properties;
            let properties = gl.sharing_properties(platform)?;
            let opened = route::drives_context(candidate, &properties)
                .and_then(|()| Cl::open(candidate, &properties, self.options, self.program));
            match opened {
                Ok(cl) => return Ok(cl),
                Err(error) => failure = error,
            }
        }
        Err(failure)
    }

    fn sharers(&self) -> impl Iterator<Item = &Candidate> {
        self.candidates
            .iter()
            .filter(|candidate| candidate.description.gl_sharing)
    }

    fn join(&mut self, open_gl: impl FnOnce() -> Result<Gl>) -> Result<Device> {
        let routes = match self.options.interop {
            Interop::Auto => vec![Interop::GlSharing, Interop::Mapped, Interop::Copy],
            route => vec![route],
        };
        // The kernels are built while OpenGL starts. Only a context that shares has to wait for it.
        let may_share = routes[0] == Interop::GlSharing && self.sharers().next().is_some();
        let (gl, mut alone) = if may_share {
            (open_gl()?, None)
        } else {
            let (gl, cl) = side_by_side(open_gl, || self.open_alone());
            (gl?, Some(cl?))
        };
        let gl = Rc::new(gl);

        let mut passed_over = Vec::new();
        for route in routes {
            let cl = if route == Interop::GlSharing {
                match self.open_sharing(&gl) {
                    Ok(cl) => cl,
                    Err(error @ Error::Settings(_)) => return Err(error),
                    Err(error) => {
                        passed_over.push((route, error.to_string()));
                        continue;
                    }
                }
            } else if let Some(cl) = alone.take() {
                cl
            } else {
                self.open_alone()?
            };
            let mut device = Device::new(Some(cl), Some(Rc::clone(&gl)), Some(route));
            let Err(failure) = route::prove(&mut device) else {
                device.passed_over = passed_over;
                return Ok(device);
            };
            passed_over.push((route, failure.to_string()));
            if route != Interop::GlSharing {
                alone = device.cl.take();
            }
        }
        Err(self.no_route(&passed_over))
    }

    fn no_route(&self, passed_over: &[(Interop, String)]) -> Error {
        let reasons: Vec<_> = passed_over
            .iter()
            .map(|(route, why)| format!("the {route} route is refused: {why}"))
            .collect();
        let advice = match self.options.interop {
            Interop::Auto => "try another --device",
            _ => "try --interop auto",
        };
        Error::Device(format!("{}; {advice}", reasons.join("; ")))
    }
}

/// One line, since a compiler's log can run to pages. Asking for the device by number gives it all.
fn summary(candidate: &Candidate, error: &Error) -> String {
    let message = error.to_string();
    let first_line = message.lines().next().unwrap_or_default();
    format!(
        "OpenCL device {} was passed over: {first_line}",
        candidate.description.index
    )
}

/// Runs `here` on this thread and `aside` on another.
fn side_by_side<Here, Aside: Send>(
    here: impl FnOnce() -> Here,
    aside: impl FnOnce() -> Aside + Send,
) -> (Here, Aside) {
    std::thread::scope(|scope| {
        let thread = scope.spawn(aside);
        let own = here();
        match thread.join() {
            Ok(other) => (own, other),
            Err(panic) => std::panic::resume_unwind(panic),
        }
    })
}
