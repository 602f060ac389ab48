//! Finding an OpenCL device, and building the kernels for it.

use std::cell::RefCell;
use std::collections::HashMap;
use std::sync::{Mutex, PoisonError};

use opencl3::command_queue::CommandQueue;
use opencl3::context::Context;
use opencl3::device::{CL_DEVICE_TYPE_ALL, CL_DEVICE_TYPE_CPU, CL_DEVICE_TYPE_GPU, Device};
use opencl3::error_codes::ClError;
use opencl3::kernel::Kernel;
use opencl3::platform::{Platform, get_platforms};
use opencl3::program::Program;
use opencl3::types::cl_context_properties;

use super::DeviceOptions;
use crate::base::error::{Error, Result};

const INSTALL_ADVICE: &str = "Install your GPU's OpenCL driver, or one for the CPU \
    (Debian and Ubuntu: `sudo apt install ocl-icd-libopencl1 pocl-opencl-icd`; Fedora: `sudo dnf install pocl`; \
    Arch: `sudo pacman -S pocl`)";

/// An OpenCL device of this machine.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct ComputeDevice {
    /// Its number for [`DeviceOptions::device`].
    pub index: usize,
    /// The driver's name for it.
    pub name: String,
    /// `gpu`, `cpu` or `accelerator`.
    pub kind: &'static str,
    /// The platform's name.
    pub platform: String,
    /// The driver's version.
    pub driver: String,
    /// Its memory, in bytes.
    pub memory: u64,
    /// Whether it advertises sharing buffers with OpenGL.
    pub gl_sharing: bool,
}

/// Every OpenCL device of this machine.
pub fn compute_devices() -> Result<Vec<ComputeDevice>> {
    Ok(candidates()?
        .into_iter()
        .map(|candidate| candidate.description)
        .collect())
}

#[derive(Clone)]
pub(super) struct Candidate {
    pub platform: Platform,
    pub device: Device,
    pub description: ComputeDevice,
}

/// Turns a driver's error code into an error that says what was being done.
pub(super) fn failed(doing: &str) -> impl Fn(ClError) -> Error + '_ {
    use opencl3::error_codes::{CL_MEM_OBJECT_ALLOCATION_FAILURE, CL_OUT_OF_HOST_MEMORY};
    move |error| match error.0 {
        CL_MEM_OBJECT_ALLOCATION_FAILURE | CL_OUT_OF_HOST_MEMORY => Error::Limit(format!(
            "the OpenCL device ran out of memory ({doing}); use a smaller mesh"
        )),
        _ => Error::Device(format!("OpenCL failed ({doing}): {error}")),
    }
}

pub(super) fn candidates() -> Result<Vec<Candidate>> {
    // Loaders and drivers set themselves up on the first call, and not all of them do so under a lock.
    static FIRST_CALL: Mutex<()> = Mutex::new(());
    let _alone = FIRST_CALL.lock().unwrap_or_else(PoisonError::into_inner);
    let missing = |what: &str| Error::NoOpenCl(format!("{what}. {INSTALL_ADVICE}"));
    if !cl3::is_opencl_runtime_available() {
        return Err(missing("the OpenCL loader library was not found"));
    }
    let mut found = Vec::new();
    for platform in get_platforms().unwrap_or_default() {
        // A platform whose hardware is absent fails here, and must not hide the others.
        for device in platform
            .get_devices(CL_DEVICE_TYPE_ALL)
            .unwrap_or_default()
            .into_iter()
            .map(Device::new)
        {
            if let Ok(description) = describe(found.len(), platform, device) {
                found.push(Candidate {
                    platform,
                    device,
                    description,
                });
            }
        }
    }
    if found.is_empty() {
        Err(missing("no OpenCL platform has a device"))
    } else {
        Ok(found)
    }
}

fn describe(index: usize, platform: Platform, device: Device) -> Result<ComputeDevice, ClError> {
    let kind = match device.dev_type()? {
        kind if kind & CL_DEVICE_TYPE_GPU != 0 => "gpu",
        kind if kind & CL_DEVICE_TYPE_CPU != 0 => "cpu",
        _ => "accelerator",
    };
    let extensions = device.extensions()?;
    Ok(ComputeDevice {
        index,
        name: device.name()?.trim().to_owned(),
        kind,
        platform: platform.name()?,
        driver: device.driver_version()?,
        memory: device.global_mem_size()?,
        gl_sharing: extensions
            .split(' ')
            .any(|name| matches!(name, "cl_khr_gl_sharing" | "cl_APPLE_gl_sharing")),
    })
}

/// The device asked for, or else the first GPU, or else the first device.
pub(super) fn choose(options: &DeviceOptions) -> Result<Candidate> {
    let mut all = candidates()?;
    let first_gpu = all
        .iter()
        .position(|candidate| candidate.description.kind == "gpu");
    let index = options.device.or(first_gpu).unwrap_or(0);
    if index >= all.len() {
        let last = all.len() - 1;
        return Err(Error::Device(format!(
            "there is no OpenCL device {index}; `inkcap devices` lists devices 0 to {last}"
        )));
    }
    Ok(all.swap_remove(index))
}

/// A kernel, and the work-group size that the device suits it to.
pub(super) struct BuiltKernel {
    pub kernel: Kernel,
    pub group_size: usize,
}

/// An OpenCL context with its queue and kernels.
pub(super) struct Cl {
    pub kernels: RefCell<HashMap<&'static str, BuiltKernel>>,
    program: Program,
    pub queue: CommandQueue,
    pub context: Context,
    pub device: Device,
    pub description: ComputeDevice,
    pub lanes: usize,
    pub largest_buffer: u64,
}

impl Cl {
    pub fn open(
        candidate: &Candidate,
        properties: &[cl_context_properties],
        options: &DeviceOptions,
        source: &str,
    ) -> Result<Self> {
        let Candidate {
            device,
            description,
            ..
        } = candidate.clone();
        let lanes = match options.lanes {
            Some(lanes @ (1 | 4 | 8 | 16)) => lanes,
            Some(lanes) => {
                return Err(Error::Settings(format!(
                    "--lanes is 1, 4, 8 or 16, not {lanes}"
                )));
            }
            None => match device.native_vector_width_float() {
                Ok(width @ (4 | 8 | 16)) if description.kind == "cpu" => width as usize,
                _ => 1,
            },
        };
        let context = Context::from_devices(&[device.id()], properties, None, std::ptr::null_mut())
            .map_err(failed("creating a context"))?;
        // SAFETY: the device is the context's own.
        let queue = unsafe { CommandQueue::create(&context, device.id(), 0) }
            .map_err(failed("creating a queue"))?;
        // No relaxed or finite-only maths: they would let the compiler remove the tests for NaN.
        let flags = format!("-cl-std=CL1.2 -cl-mad-enable -cl-denorms-are-zero -w -DLANES={lanes}");
        let program = super::program::build(&context, &description, source, &flags)?;
        let largest_buffer = device
            .max_mem_alloc_size()
            .map_err(failed("asking for the memory limit"))?;
        Ok(Self {
            kernels: RefCell::default(),
            program,
            queue,
            context,
            device,
            description,
            lanes,
            largest_buffer,
        })
    }

    pub fn build_kernel(&self, name: &str) -> Result<BuiltKernel> {
        let kernel = Kernel::create(&self.program, name).map_err(failed(name))?;
        let most = kernel
            .get_work_group_size(self.device.id())
            .map_err(failed(name))?;
        let multiple = kernel
            .get_work_group_size_multiple(self.device.id())
            .map_err(failed(name))?;
        // A few hardware threads to a group hide latency, and leave enough groups for every core.
        let group_size = (4 * multiple).clamp(32, 256).min(most).max(1);
        Ok(BuiltKernel { kernel, group_size })
    }
}
