//! The kernels of `kernels/parts/`, and the structs that they share with the host.

use super::masks::{FRONT_INSIDE, FRONT_OUTSIDE, LIGHT_SHIFT};
use crate::base::declarations::{Declarations, constants, shared_struct};
use crate::device::launch::{In, Out, launches};
use crate::device::{KernelModule, kernel_files};
use crate::lines::DeviceSegment;
use crate::settings::view::View;
use crate::surface::Record;
use crate::surface::layout::EdgeRecord;

/// In a faired segment's `kind`: where the bits of its `PartPen` begin.
pub(crate) const PART_PEN_SHIFT: u32 = 9;

pub(crate) fn module() -> KernelModule {
    let mut declarations = Declarations::default();
    constants!(
        declarations,
        LIGHT_SHIFT,
        FRONT_OUTSIDE,
        FRONT_INSIDE,
        PART_PEN_SHIFT
    );
    declarations.structure::<SegmentPen>();
    KernelModule {
        declarations,
        source: kernel_files!("parts/pens.cl").into(),
        signatures: SIGNATURES.into(),
    }
}

shared_struct! {
    pub(crate) struct SegmentPen {
        /// What it adds to the segment's `kind`.
        marks: u32,
        /// As a multiple of the kind's. At 0 the segment is left out.
        width: f32,
    }
}

launches! {
    ChooseSolidFaces = choose_solid_faces for Each {
        view: View,
        triangles: In<'a, [u32; 3]>,
        positions: In<'a, Record>,
        face_masks: In<'a, u32>,
        solid_faces: Out<'a, [u32; 3]>,
    }

    ChoosePartPens = choose_part_pens for Each {
        view: View,
        dotted_kinds: u32,
        faces: usize,
        counters: In<'a, u32>,
        segments: In<'a, DeviceSegment>,
        edges: In<'a, EdgeRecord>,
        positions: In<'a, Record>,
        face_masks: In<'a, u32>,
        record_masks: In<'a, u32>,
        widths: In<'a, f32>,
        pens: Out<'a, SegmentPen>,
    }
}
