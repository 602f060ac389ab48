//! Tells whether a route for sharing buffers really works.

use std::ffi::c_void;
use std::ptr::null_mut;

use opencl3::types::{cl_context_properties, cl_device_id, cl_int, cl_uint};

use super::Device;
use super::cl_context::failed;
use super::cl_devices::Candidate;
use super::kernels::ProbeRoute;
use super::options::Interop;
use crate::base::error::{Error, Result};

const PROBE_LENGTH: u32 = 64;

/// Drivers advertise routes that fail, some of them only when a buffer is used again.
const ROUND_TRIPS: usize = 2;

const ASKING: &str = "asking which device runs the OpenGL context";

/// Fails unless the candidate is the device that runs the current OpenGL context, which
/// `properties` name.
pub(super) fn drives_context(
    candidate: &Candidate,
    properties: &[cl_context_properties],
) -> Result<()> {
    if driving_device(candidate, properties)? != candidate.device.id() {
        return Err(Error::Device(format!(
            "the OpenGL context does not run on {}",
            candidate.description.name
        )));
    }
    Ok(())
}

#[cfg(not(target_os = "macos"))]
fn driving_device(
    candidate: &Candidate,
    properties: &[cl_context_properties],
) -> Result<cl_device_id> {
    type Query = unsafe extern "system" fn(
        properties: *const cl_context_properties,
        name: cl_uint,
        size: usize,
        answer: *mut c_void,
        answer_size: *mut usize,
    ) -> cl_int;
    // An extension's function is found through its platform; Windows's loader does not export it.
    let platform = candidate.platform.id();
    let address = match cl3::load_library() {
        Ok(loader) => loader
            .clGetExtensionFunctionAddressForPlatform(platform, c"clGetGLContextInfoKHR".as_ptr())
            .unwrap_or_default(),
        Err(_) => null_mut(),
    };
    if address.is_null() {
        return Err(lacks_query(candidate, "clGetGLContextInfoKHR"));
    }
    let mut device: cl_device_id = null_mut();
    // SAFETY: `Query` is the function's signature in the specification, the list ends in zero, and
    // the answer is one device.
    let status = unsafe {
        let query = std::mem::transmute::<*mut c_void, Query>(address);
        query(
            properties.as_ptr(),
            cl3::gl::CL_CURRENT_DEVICE_FOR_GL_CONTEXT_KHR,
            size_of_val(&device),
            (&raw mut device).cast(),
            null_mut(),
        )
    };
    check(status)?;
    Ok(device)
}

/// Apple's query takes an OpenCL context, so this makes one on all of the share group's devices.
#[cfg(target_os = "macos")]
fn driving_device(
    candidate: &Candidate,
    properties: &[cl_context_properties],
) -> Result<cl_device_id> {
    type Query = unsafe extern "C" fn(
        context: opencl3::types::cl_context,
        gl_context: cgl::CGLContextObj,
        name: cl_uint,
        size: usize,
        answer: *mut c_void,
        answer_size: *mut usize,
    ) -> cl_int;
    const CL_CGL_DEVICE_FOR_CURRENT_VIRTUAL_SCREEN_APPLE: cl_uint = 0x1000_0002;
    const FRAMEWORK: &str = "/System/Library/Frameworks/OpenCL.framework/OpenCL";
    const QUERY: &str = "clGetGLContextInfoAPPLE";

    let missing = || lacks_query(candidate, QUERY);
    let loader = cl3::load_library().as_ref().map_err(|_| missing())?;
    // SAFETY: the framework is the system's, and is loaded already.
    let framework = unsafe { libloading::Library::new(FRAMEWORK) }.map_err(|_| missing())?;
    // SAFETY: `Query` is the function's signature in Apple's header.
    let query = unsafe { framework.get::<Query>(QUERY.as_bytes()) }.map_err(|_| missing())?;

    let mut status = 0;
    let no_devices = std::ptr::null();
    let context = loader
        .clCreateContext(
            properties.as_ptr(),
            0,
            no_devices,
            None,
            null_mut(),
            &raw mut status,
        )
        .ok_or_else(missing)?;
    check(status)?;
    let mut device: cl_device_id = null_mut();
    // SAFETY: an OpenGL context is current, the answer is one device, and `context` is ours.
    let status = unsafe {
        let status = query(
            context,
            cgl::CGLGetCurrentContext(),
            CL_CGL_DEVICE_FOR_CURRENT_VIRTUAL_SCREEN_APPLE,
            size_of_val(&device),
            (&raw mut device).cast(),
            null_mut(),
        );
        let _ = cl3::context::release_context(context);
        status
    };
    check(status)?;
    Ok(device)
}

fn lacks_query(candidate: &Candidate, function: &str) -> Error {
    let name = &candidate.description.name;
    Error::Device(format!("{name} advertises sharing but has no {function}"))
}

fn check(status: cl_int) -> Result<()> {
    match status {
        opencl3::error_codes::CL_SUCCESS => Ok(()),
        code => Err(failed(ASKING)(code.into())),
    }
}

/// Sends numbers from OpenGL through a kernel and back.
pub(super) fn prove(device: &mut Device) -> Result<()> {
    if device.route == Some(Interop::Mapped) {
        check_mapping(device)?;
    }
    let mut expected: Vec<u32> = (0..PROBE_LENGTH).collect();
    let values = device.shared_from(&expected)?;
    for _ in 0..ROUND_TRIPS {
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

/// What the mapped route needs of both drivers.
fn check_mapping(device: &Device) -> Result<()> {
    if let Some(cl) = &device.cl
        && !cl.device.host_unified_memory().unwrap_or(false)
    {
        return Err(Error::Device(
            "the OpenCL device does not share the host's memory".into(),
        ));
    }
    if let Some(gl) = &device.gl
        && !gl.has([4, 4], "GL_ARB_buffer_storage")
    {
        return Err(Error::Device(
            "OpenGL does not have ARB_buffer_storage".into(),
        ));
    }
    Ok(())
}
