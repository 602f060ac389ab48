//! What a user may choose about the drivers, and what was chosen.

use super::cl_devices::ComputeDevice;
use crate::base::words::display_as_value;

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

/// A way for OpenCL and OpenGL to share buffers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Interop {
    /// The first of the others that passes a round trip
    #[default]
    Auto,
    /// OpenCL acquires and releases OpenGL's buffers (cl_khr_gl_sharing)
    GlSharing,
    /// OpenCL works in persistently mapped OpenGL buffers
    Mapped,
    /// Results are read from OpenCL and uploaded to OpenGL
    Copy,
}

display_as_value!(Interop);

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
    /// For each OpenCL device that would have been preferred, why it could not be used.
    pub skipped_devices: Vec<String>,
}
