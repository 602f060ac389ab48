//! Choosing how OpenCL and OpenGL share buffers, and proving that the choice works.

use std::ffi::c_void;
use std::rc::Rc;

use opencl3::types::{cl_context_properties, cl_device_id, cl_int, cl_uint};

use super::cl_context::{self, Candidate, Cl};
use super::{Device, DeviceOptions, Gl};
use crate::base::error::{Error, Result};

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

crate::base::words::display_as_value!(Interop);

pub(super) fn join(
    options: &DeviceOptions,
    source: &str,
    open_gl: impl FnOnce() -> Result<Gl>,
) -> Result<Device> {
    let routes = match options.interop {
        Interop::Auto => vec![Interop::GlSharing, Interop::Mapped, Interop::Copy],
        route => vec![route],
    };
    // OpenCL's libraries load first. Mesa makes its LLVM's symbols global, and a compiler built on another version
    // that loaded later would crash on them.
    let (chosen, mut sharers) = (cl_context::choose(options)?, cl_context::candidates()?);
    sharers.retain(|it| {
        it.description.gl_sharing && options.device.is_none_or(|n| n == it.description.index)
    });
    // The kernels are built while OpenGL starts. Only a context that shares with it has to wait.
    let needed = routes[0] != Interop::GlSharing || sharers.is_empty();
    let (gl, plain) = std::thread::scope(|scope| {
        let plain = scope.spawn(|| {
            needed
                .then(|| Cl::open(&chosen, &[], options, source))
                .transpose()
        });
        (
            open_gl(),
            plain
                .join()
                .unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
        )
    });
    let (gl, mut plain) = (Rc::new(gl?), plain?);

    let mut passed_over = Vec::new();
    for &route in &routes {
        let cl = match (route, plain.take()) {
            (Interop::GlSharing, kept) => {
                plain = kept;
                open_sharing(&sharers, &gl, options, source)
            }
            (_, Some(cl)) => Ok(cl),
            (_, None) => Ok(Cl::open(&chosen, &[], options, source)?),
        };
        let (cl, mut failure) = match cl {
            Ok(cl) => (Some(cl), None),
            Err(error @ Error::Settings(_)) => return Err(error),
            Err(error) => (None, Some(error)),
        };
        let mut device = Device {
            cl,
            gl: Some(Rc::clone(&gl)),
            route: Some(route),
            passed_over: Vec::new(),
            stopwatch: Default::default(),
        };
        failure = failure.or_else(|| prove(&mut device).err());
        let Some(failure) = failure else {
            device.passed_over = passed_over;
            return Ok(device);
        };
        passed_over.push((route, failure.to_string()));
        if route != Interop::GlSharing {
            plain = device.cl.take();
        }
    }
    let reasons: Vec<_> = passed_over
        .iter()
        .map(|(route, why)| format!("the {route} route is refused: {why}"))
        .collect();
    let advice = if options.interop == Interop::Auto {
        "try another --device"
    } else {
        "try --interop auto"
    };
    Err(Error::Device(format!("{}; {advice}", reasons.join("; "))))
}

fn open_sharing(
    sharers: &[Candidate],
    gl: &Gl,
    options: &DeviceOptions,
    source: &str,
) -> Result<Cl> {
    let mut failure = Error::Device("the OpenCL device does not have cl_khr_gl_sharing".into());
    for candidate in sharers {
        let properties = gl.sharing_properties(candidate.platform.id() as cl_context_properties)?;
        match drives_context(candidate, &properties)
            .and_then(|()| Cl::open(candidate, &properties, options, source))
        {
            Ok(cl) => return Ok(cl),
            Err(error) => failure = error,
        }
    }
    Err(failure)
}

/// Asks the candidate's platform which of its devices runs the OpenGL context.
fn drives_context(candidate: &Candidate, properties: &[cl_context_properties]) -> Result<()> {
    type Query = unsafe extern "system" fn(
        *const cl_context_properties,
        cl_uint,
        usize,
        *mut c_void,
        *mut usize,
    ) -> cl_int;
    if cfg!(target_os = "macos") {
        // Apple's extension has no such query: a share group takes any of its devices.
        return Ok(());
    }
    let name = &candidate.description.name;
    // An extension's function is found through its platform; Windows's loader does not export it.
    let address = cl3::load_library().as_ref().ok().and_then(|library| {
        library.clGetExtensionFunctionAddressForPlatform(
            candidate.platform.id(),
            c"clGetGLContextInfoKHR".as_ptr(),
        )
    });
    let Some(address) = address.filter(|address| !address.is_null()) else {
        return Err(Error::Device(format!(
            "{name} advertises sharing but has no clGetGLContextInfoKHR"
        )));
    };
    let mut driving: cl_device_id = std::ptr::null_mut();
    // SAFETY: `Query` is the function's signature in the specification, the list ends in zero, and
    // the answer is one device.
    let status = unsafe {
        let query = std::mem::transmute::<*mut c_void, Query>(address);
        let question = cl3::gl::CL_CURRENT_DEVICE_FOR_GL_CONTEXT_KHR;
        query(
            properties.as_ptr(),
            question,
            size_of_val(&driving),
            (&raw mut driving).cast(),
            std::ptr::null_mut(),
        )
    };
    if status != 0 {
        return Err(cl_context::failed(
            "asking which device runs the OpenGL context",
        )(status.into()));
    }
    if driving != candidate.device.id() {
        return Err(Error::Device(format!(
            "the OpenGL context does not run on {name}"
        )));
    }
    Ok(())
}

/// Sends numbers from OpenGL through a kernel and back, twice: drivers advertise routes that fail,
/// some of them only when a buffer is used again.
fn prove(device: &mut Device) -> Result<()> {
    if let (Some(Interop::Mapped), Some(cl), Some(gl)) = (device.route, &device.cl, &device.gl) {
        if !cl.device.host_unified_memory().unwrap_or(false) {
            return Err(Error::Device(
                "the OpenCL device does not share the host's memory".into(),
            ));
        }
        if !gl.has_buffer_storage {
            return Err(Error::Device(
                "OpenGL does not have ARB_buffer_storage".into(),
            ));
        }
    }
    let mut expected: Vec<u32> = (0..64).collect();
    let buffer = device.shared_from(&expected)?;
    for _ in 0..2 {
        device.compute(|cl| cl.launch("probe_route", expected.len(), &[&buffer.written()]))?;
        expected
            .iter_mut()
            .for_each(|value| *value = *value * 3 + 1);
        let seen = device.graphics(|gl| {
            Ok(buffer
                .for_drawing(gl, expected.len())?
                .read(4 * expected.len()))
        })?;
        if seen != bytemuck::cast_slice::<u32, u8>(&expected) {
            return Err(Error::Device(
                "OpenGL did not see what a kernel wrote in a test round trip".into(),
            ));
        }
    }
    Ok(())
}
