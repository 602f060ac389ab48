//! Lists the OpenCL devices, and puts them in the order in which they are tried.

use opencl3::device::{CL_DEVICE_TYPE_ALL, CL_DEVICE_TYPE_CPU, CL_DEVICE_TYPE_GPU, Device};
use opencl3::error_codes::ClError;
use opencl3::platform::{Platform, get_platforms};

use super::options::DeviceOptions;
use crate::base::environment;
use crate::base::error::{Error, Result};

const INSTALL_ADVICE: &str = "Install your GPU's OpenCL driver, or one for the CPU (Debian and \
    Ubuntu: `sudo apt install ocl-icd-libopencl1 pocl-opencl-icd`; Fedora: `sudo dnf install \
    pocl`; Arch: `sudo pacman -S pocl`)";

/// The major and minor version of OpenCL C that the kernels are written in.
const LEAST_VERSION: [u32; 2] = [1, 2];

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
    /// Why it cannot run the kernels, if what it says of itself shows that.
    pub unusable: Option<String>,
}

/// Every OpenCL device of this machine.
pub fn compute_devices() -> Result<Vec<ComputeDevice>> {
    let descriptions = all_candidates()?.into_iter().map(|it| it.description);
    Ok(descriptions.collect())
}

#[derive(Clone)]
pub(super) struct Candidate {
    pub platform: Platform,
    pub device: Device,
    pub description: ComputeDevice,
}

pub(super) fn no_opencl(cause: &str) -> Error {
    Error::NoOpenCl(format!("{cause}. {INSTALL_ADVICE}"))
}

/// The device asked for, or else every device, with the GPUs first.
pub(super) fn candidates(options: &DeviceOptions) -> Result<Vec<Candidate>> {
    let mut all = all_candidates()?;
    match options.device {
        None => {
            all.sort_by_key(|candidate| candidate.description.kind != "gpu");
            Ok(all)
        }
        Some(index) if index < all.len() => Ok(vec![all.swap_remove(index)]),
        Some(index) => Err(Error::Device(format!(
            "there is no OpenCL device {index}; `inkcap devices` lists devices 0 to {}",
            all.len() - 1
        ))),
    }
}

fn all_candidates() -> Result<Vec<Candidate>> {
    // Loaders and drivers set themselves up on the first call, and not all do so under a lock.
    let _alone = environment::lock();
    if !cl3::is_opencl_runtime_available() {
        return Err(no_opencl("the OpenCL loader library was not found"));
    }
    let mut found = Vec::new();
    for platform in get_platforms().unwrap_or_default() {
        // A platform whose hardware is absent fails here, and must not hide the others.
        for id in platform.get_devices(CL_DEVICE_TYPE_ALL).unwrap_or_default() {
            let device = Device::new(id);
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
        return Err(no_opencl("no OpenCL platform has a device"));
    }
    Ok(found)
}

fn describe(index: usize, platform: Platform, device: Device) -> Result<ComputeDevice, ClError> {
    let kind = match device.dev_type()? {
        kind if kind & CL_DEVICE_TYPE_GPU != 0 => "gpu",
        kind if kind & CL_DEVICE_TYPE_CPU != 0 => "cpu",
        _ => "accelerator",
    };
    let gl_sharing = device
        .extensions()?
        .split(' ')
        .any(|name| matches!(name, "cl_khr_gl_sharing" | "cl_APPLE_gl_sharing"));
    Ok(ComputeDevice {
        index,
        name: device.name()?.trim().to_owned(),
        kind,
        platform: platform.name()?,
        driver: device.driver_version()?,
        memory: device.global_mem_size()?,
        gl_sharing,
        unusable: why_unusable(device),
    })
}

fn why_unusable(device: Device) -> Option<String> {
    if !device.available().unwrap_or(false) {
        return Some("its driver says that it is not available".into());
    }
    if !device.compiler_available().unwrap_or(false) {
        return Some("its driver has no compiler".into());
    }
    // OpenCL 1.0 has no such query.
    let stated = device.opencl_c_version();
    let stated = stated.as_deref().unwrap_or("OpenCL C 1.0");
    let [major, minor] = language_version(stated).filter(|&version| version < LEAST_VERSION)?;
    Some(format!(
        "it has OpenCL C {major}.{minor}, and 1.2 is needed"
    ))
}

/// Reads `OpenCL C <major>.<minor> <anything>`, as the specification words it.
fn language_version(stated: &str) -> Option<[u32; 2]> {
    let number = stated.strip_prefix("OpenCL C ")?.split(' ').next()?;
    let (major, minor) = number.split_once('.')?;
    Some([major.parse().ok()?, minor.parse().ok()?])
}
