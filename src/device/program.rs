//! Builds the kernels, and keeps the result for drivers that take many seconds over it and keep nothing themselves.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::PathBuf;

use opencl3::context::Context;
use opencl3::program::Program;

use super::ComputeDevice;
use crate::base::error::{Error, Result};
use crate::base::whole_file::write_whole;

/// PoCL has a cache of its own, and would have to compile every kernel to give a binary. Oclgrind is for checking source.
const NOT_KEPT: [&str; 2] = ["Portable Computing Language", "Oclgrind"];

fn digest(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}

fn cache_folder() -> Option<PathBuf> {
    let named = |name| {
        std::env::var_os(name)
            .map(PathBuf::from)
            .filter(|path| path.is_absolute())
    };
    let folder = named("XDG_CACHE_HOME")
        .or_else(|| named("LOCALAPPDATA"))
        .or_else(|| Some(named("HOME")?.join(".cache")));
    Some(folder?.join("inkcap"))
}

pub(super) fn build(
    context: &Context,
    device: &ComputeDevice,
    source: &str,
    flags: &str,
) -> Result<Program> {
    let name = format!(
        "{:016x}.bin",
        digest((
            source,
            flags,
            &device.name,
            &device.platform,
            &device.driver
        ))
    );
    let folder = cache_folder().filter(|_| !NOT_KEPT.contains(&device.platform.as_str()));
    // A driver may crash on a damaged binary, so each file begins with a digest of the rest.
    let kept = folder
        .as_ref()
        .and_then(|folder| std::fs::read(folder.join(&name)).ok())
        .unwrap_or_default();
    let whole = kept
        .split_first_chunk()
        .filter(|&(sum, binary)| *sum == digest(binary).to_le_bytes());
    if let Some(Ok(program)) =
        whole.map(|(_, binary)| Program::create_and_build_from_binary(context, &[binary], flags))
    {
        return Ok(program);
    }
    let program = Program::create_and_build_from_source(context, source, flags).map_err(|log| {
        Error::Device(format!(
            "{} could not build the kernels: {log}",
            device.name
        ))
    })?;
    if let Some(folder) = folder.filter(|folder| std::fs::create_dir_all(folder).is_ok()) {
        for binary in program.get_binaries().unwrap_or_default().iter().take(1) {
            // Without the file the next run is only slower.
            let _ = write_whole(&folder.join(&name), |out| {
                out.write_all(&[&digest(&binary[..]).to_le_bytes(), &binary[..]].concat())
            });
        }
    }
    Ok(program)
}
