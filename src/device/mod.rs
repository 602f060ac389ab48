//! The OpenCL and OpenGL contexts, and the buffers that they share. Nothing here knows geometry.
//!
//! The two APIs take turns. [`Device::compute`] and [`Device::graphics`] each borrow the device for
//! their turn, and a shared buffer is reached only through the turn's token, so drawing from a
//! buffer that OpenCL holds does not compile.
#![allow(unsafe_code)]

mod buffer;
mod cl_context;
mod compute;
mod gl_context;
mod gl_objects;
mod graphics;
mod headless;
pub(crate) mod marks;
mod program;
mod route;
mod shared;
mod stopwatch;

use std::rc::Rc;

pub(crate) use buffer::Buffer;
use cl_context::Cl;
pub use cl_context::{ComputeDevice, compute_devices};
pub(crate) use compute::{Argument, CPU_COLUMNS, Compute, Local, Value};
pub(crate) use gl_context::Gl;
pub use gl_context::NativeContext;
pub(crate) use gl_objects::{Format, Framebuffer, GlBuffer, Program, Texture};
pub(crate) use graphics::{Area, Attribute, Draw, Graphics, Primitive, Uniform, Vertices};
pub use route::Interop;
pub(crate) use shared::SharedBuffer;
use stopwatch::Stopwatch;

use crate::base::error::{Error, Result};

/// Which drivers to open.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Drivers {
    /// OpenCL and OpenGL: everything works.
    #[default]
    Both,
    /// OpenCL alone: segments, chains and curvature, but no pixels.
    OpenCl,
    /// OpenGL alone: the shader back end.
    OpenGl,
}

/// How to choose and join the drivers.
#[derive(Clone, Debug, Default, clap::Args)]
#[command(next_help_heading = "Device")]
#[non_exhaustive]
pub struct DeviceOptions {
    /// How OpenCL and OpenGL share buffers; a route asked for by name is used or refused
    #[arg(long, value_enum, default_value_t, value_name = "ROUTE")]
    pub interop: Interop,
    /// The OpenCL device, as numbered by `inkcap devices`
    #[arg(long, value_name = "N")]
    pub device: Option<usize>,
    /// Vector width of the kernels: 1, 4, 8 or 16 [default: 1 on GPUs, the native width on CPUs]
    #[arg(long, value_name = "N", hide_short_help = true)]
    pub lanes: Option<usize>,
    /// Which drivers to open.
    #[arg(skip)]
    pub drivers: Drivers,
}

/// The drivers in use and how they were joined.
#[derive(Clone, Debug, Default, serde::Serialize)]
#[non_exhaustive]
pub struct DeviceReport {
    /// The OpenCL device, if one is open.
    pub compute: Option<ComputeDevice>,
    /// The vector width that the kernels were built for.
    pub lanes: Option<usize>,
    /// OpenGL's name for its renderer, if a context is open.
    pub gl_renderer: Option<String>,
    /// OpenGL's version string.
    pub gl_version: Option<String>,
    /// The sharing route, if both are open. Never `Auto`.
    pub route: Option<Interop>,
    /// The routes tried first, each with why it was passed over.
    pub passed_over: Vec<(Interop, String)>,
}

pub(crate) struct Device {
    // Declared first so that OpenCL lets go of a shared context before OpenGL destroys it.
    cl: Option<Cl>,
    gl: Option<Rc<Gl>>,
    route: Option<Interop>,
    passed_over: Vec<(Interop, String)>,
    pub stopwatch: Stopwatch,
}

impl Device {
    /// Opens the drivers and builds `source`, which must hold the kernel `probe_route`.
    pub fn open(
        options: &DeviceOptions,
        source: &str,
        open_gl: impl FnOnce() -> Result<Gl>,
    ) -> Result<Self> {
        let alone = |cl, gl| Self {
            cl,
            gl,
            route: None,
            passed_over: Vec::new(),
            stopwatch: Stopwatch::default(),
        };
        match options.drivers {
            Drivers::OpenCl => Ok(alone(
                Some(Cl::open(
                    &cl_context::choose(options)?,
                    &[],
                    options,
                    source,
                )?),
                None,
            )),
            Drivers::OpenGl => Ok(alone(None, Some(Rc::new(open_gl()?)))),
            Drivers::Both => route::join(options, source, open_gl),
        }
    }

    pub fn report(&self) -> DeviceReport {
        DeviceReport {
            compute: self.cl.as_ref().map(|cl| cl.description.clone()),
            lanes: self.cl.as_ref().map(|cl| cl.lanes),
            gl_renderer: self.gl.as_ref().map(|gl| gl.renderer.clone()),
            gl_version: self.gl.as_ref().map(|gl| gl.version.clone()),
            route: self.route,
            passed_over: self.passed_over.clone(),
        }
    }

    /// The most bytes that one buffer may hold.
    pub fn largest_buffer(&self) -> u64 {
        // OpenGL has no such query, and many of its drivers count bytes in 31 bits.
        let gl_limit = if self.gl.is_some() {
            i32::MAX as u64
        } else {
            u64::MAX
        };
        self.cl
            .as_ref()
            .map_or(gl_limit, |cl| cl.largest_buffer.min(gl_limit))
    }

    /// Runs OpenCL's turn. When it returns, the work is done and OpenGL owns every shared buffer.
    pub fn compute<T>(&mut self, work: impl FnOnce(&Compute) -> Result<T>) -> Result<T> {
        let cl = self
            .cl
            .as_ref()
            .ok_or_else(|| Error::NoOpenCl("this needs OpenCL, which was not opened".into()))?;
        let turn = Compute::new(self, cl);
        let result = work(&turn);
        let ended = turn.end();
        result.and_then(|value| ended.map(|()| value))
    }

    /// Runs OpenGL's turn.
    pub fn graphics<T>(&mut self, work: impl FnOnce(&Graphics) -> Result<T>) -> Result<T> {
        let gl = self
            .gl
            .as_ref()
            .ok_or_else(|| Error::NoOpenGl("this needs OpenGL, which was not opened".into()))?;
        let turn = Graphics::new(self, gl);
        let result = work(&turn);
        let ended = turn.end();
        result.and_then(|value| ended.map(|()| value))
    }
}
