//! The kernels of the stages: one program that every frame needs, and others that are built only
//! for sections, and for styles that cast rays.

use crate::device::KernelProgram;
use crate::{
    curvature, device, fairing, hatching, lines, parts, rays, regions, section, strokes, surface,
    visibility,
};

pub(super) fn program() -> KernelProgram {
    KernelProgram {
        modules: vec![
            device::kernels::module(),
            surface::kernels::module(),
            curvature::kernels::module(),
            lines::kernels::module(),
            strokes::kernels::module(),
            visibility::kernels::module(),
            parts::kernels::module(),
            fairing::kernels::module(),
        ],
        on_demand: vec![section::kernels::program, ray_program],
    }
}

fn ray_program() -> KernelProgram {
    KernelProgram::of(vec![
        rays::kernels::module(),
        hatching::kernels::module(),
        lines::shadows::module(),
        regions::kernels::module(),
    ])
}

#[cfg(test)]
mod tests {
    use super::program;

    #[test]
    fn launches_name_the_parameters_of_their_kernels() {
        assert_eq!(program().signature_faults(), Vec::<String>::new());
    }

    #[test]
    fn programs_built_on_demand_agree_with_the_host_too() {
        for program in program().on_demand {
            assert_eq!(program().signature_faults(), Vec::<String>::new());
            assert_eq!(program().size_faults(), None);
        }
    }

    #[test]
    fn a_launch_with_two_parameters_swapped_is_a_fault() {
        let mut program = program();
        program.modules.truncate(1);
        let signature = &mut program.modules[0].signatures[0];
        let mut swapped = signature.parameters.to_vec();
        swapped.swap(0, 1);
        signature.parameters = swapped.leak();
        assert_eq!(program.signature_faults().len(), 1);
    }

    /// Every program has to be saved here, each under its own name.
    #[test]
    #[ignore = "a step of scripts/other-drivers"]
    fn save_programs() {
        let folder = std::env::var_os("INKCAP_PROGRAMS").expect("INKCAP_PROGRAMS names a folder");
        program().save_for_gpu(folder.as_ref(), "all");
        for (number, program) in program().on_demand.into_iter().enumerate() {
            program().save_for_gpu(folder.as_ref(), &format!("on-demand-{number}"));
        }
    }

    #[test]
    fn structs_have_the_same_size_on_host_and_device() {
        assert_eq!(program().size_faults(), None);
    }
}
