//! Compares what the host declares with what the driver says of the kernels.

use std::collections::BTreeMap;
use std::path::Path;

use opencl3::context::Context;
use opencl3::kernel::{
    CL_KERNEL_ARG_ADDRESS_CONSTANT, CL_KERNEL_ARG_ADDRESS_LOCAL, CL_KERNEL_ARG_ADDRESS_PRIVATE,
    CL_KERNEL_ARG_TYPE_CONST, Kernel,
};
use opencl3::program::Program;

use super::cl_devices::candidates;
use super::launch::Parameter;
use super::program::build_flags;
use super::{DeviceOptions, KernelProgram};

/// Some kernels exist only for one lane, and some only for more.
const LANES: [usize; 2] = [1, 8];

fn build(source: &str, lanes: usize) -> Result<Program, String> {
    let mut usable = candidates(&DeviceOptions::default()).unwrap();
    usable.retain(|candidate| candidate.description.unusable.is_none());
    let context = Context::from_device(&usable[0].device).unwrap();
    let flags = build_flags(lanes) + " -cl-kernel-arg-info";
    Program::create_and_build_from_source(&context, source, &flags)
}

fn described(name: &str, parameter: Parameter) -> String {
    match parameter {
        Parameter::Value(type_name) => format!("{name}: {type_name}"),
        buffer => format!("{name}: {buffer:?}"),
    }
}

fn parameters_of(kernel: &Kernel) -> Vec<String> {
    let parameter = |index| {
        let name = kernel.get_arg_name(index).unwrap();
        let is_const = kernel.get_arg_type_qualifier(index).unwrap()
            & u64::from(CL_KERNEL_ARG_TYPE_CONST)
            != 0;
        match kernel.get_arg_address_qualifier(index).unwrap() {
            CL_KERNEL_ARG_ADDRESS_PRIVATE => {
                format!("{name}: {}", kernel.get_arg_type_name(index).unwrap())
            }
            CL_KERNEL_ARG_ADDRESS_LOCAL => described(&name, Parameter::Local),
            CL_KERNEL_ARG_ADDRESS_CONSTANT => described(&name, Parameter::Input),
            _ if is_const => described(&name, Parameter::Input),
            _ => described(&name, Parameter::Output),
        }
    };
    (0..kernel.num_args().unwrap()).map(parameter).collect()
}

impl KernelProgram {
    /// Each kernel whose launch is missing or differs from it, and each launch with no kernel.
    pub fn signature_faults(&self) -> Vec<String> {
        let mut kernels = BTreeMap::new();
        for lanes in LANES {
            let program = build(&self.source(), lanes).unwrap_or_else(|log| panic!("{log}"));
            for name in program.kernel_names().split(';') {
                let kernel = Kernel::create(&program, name).unwrap();
                kernels.insert(name.to_owned(), parameters_of(&kernel));
            }
        }
        let mut faults = Vec::new();
        for signature in self.modules.iter().flat_map(|module| &module.signatures) {
            let mut declared = vec![described("items", Parameter::Value("uint"))];
            declared.extend(
                signature
                    .parameters
                    .iter()
                    .map(|&(name, kind)| described(name, kind)),
            );
            let found = kernels.remove(&*signature.kernel);
            if found.as_ref() != Some(&declared) {
                faults.push(format!(
                    "{} takes {found:?}, and is given {declared:?}",
                    signature.kernel
                ));
            }
        }
        faults.extend(kernels.keys().map(|name| format!("{name} has no launch")));
        faults
    }

    /// Writes the source and a GPU's build flags as `NAME.cl` and `NAME.flags`.
    pub fn save_for_gpu(&self, folder: &Path, name: &str) {
        std::fs::write(folder.join(format!("{name}.cl")), self.source()).unwrap();
        std::fs::write(folder.join(format!("{name}.flags")), build_flags(1)).unwrap();
    }

    /// The compiler's complaint, if a shared struct has another size on the device.
    pub fn size_faults(&self) -> Option<String> {
        let mut source = self.source();
        for (name, bytes) in self
            .modules
            .iter()
            .flat_map(|module| &module.declarations.struct_sizes)
        {
            source +=
                &format!("typedef char size_of_{name}[sizeof({name}) == {bytes} ? 1 : -1];\n");
        }
        build(&source, 1).err()
    }
}
