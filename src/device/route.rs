//! Tells whether a route for sharing buffers really works.

use std::ffi::c_void;

use opencl3::types::{cl_context_properties, cl_device_id, cl_int, cl_uint};

use super::cl_devices::Candidate;
use super::kernels::ProbeRoute;
use super::options::Interop;
use super::{Device, cl_context};
use crate::base::error::{Error, Result};

const PROBE_LENGTH: u32 = 64;

/// Asks the candidate's platform which of its devices runs the OpenGL context.
pub(super) fn drives_context(
    candidate: &Candidate,
    properties: &[cl_context_properties],
) -> Result<()> {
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
pub(super) fn prove(device: &mut Device) -> Result<()> {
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
    let mut expected: Vec<u32> = (0..PROBE_LENGTH).collect();
    let values = device.shared_from(&expected)?;
    for _ in 0..2 {
        device.compute(|cl| cl.launch(expected.len(), ProbeRoute { values: &values }))?;
        for value in &mut expected {
            *value = *value * 3 + 1;
        }
        let seen = device.graphics(|gl| {
            let buffer = values.for_drawing(gl, expected.len())?;
            Ok(buffer.read(size_of_val(&expected[..])))
        })?;
        if seen != bytemuck::cast_slice::<u32, u8>(&expected) {
            return Err(Error::Device(
                "OpenGL did not see what a kernel wrote in a test round trip".into(),
            ));
        }
    }
    Ok(())
}
