//! The kernels of `kernels/section/`. They are a program of their own, which is built when a
//! section is first drawn.

use super::plane::IN_SECTION;
use crate::base::declarations::{Declarations, constants, shared_struct};
use crate::device::compaction::Counter;
use crate::device::kernels::NONE;
use crate::device::launch::{In, Out, Words, launches};
use crate::device::{KernelModule, KernelProgram, kernel_files};
use crate::lines::{self, DeviceSegment};
use crate::settings::{MOST_SECTIONS, view};
use crate::surface::Record;
use crate::surface::layout::{self, EdgeRecord};

/// Where a vertex's bits for the cut sides begin; `kernels/section/sides.cl` explains.
pub(super) const CUT_SHIFT: u32 = 8;
const _: () = assert!(MOST_SECTIONS <= CUT_SHIFT as usize);

/// A vertex's solid is not cut, has no inside, or has its inside in front of its faces.
pub(super) const TRAIT_WHOLE: u32 = 1 << 16;
pub(super) const TRAIT_OPEN: u32 = 1 << 17;
pub(super) const TRAIT_REVERSED: u32 = 1 << 18;

/// What becomes of a face.
#[derive(Clone, Copy, clap::ValueEnum)]
pub(super) enum Fate {
    Kept,
    Split,
    Gone,
}

/// What kernels and shaders both know of sections.
pub(crate) fn declare_shared(declarations: &mut Declarations) {
    constants!(declarations, MOST_SECTIONS, IN_SECTION);
    declarations.variants::<Fate>("FATE");
}

pub(crate) fn program() -> KernelProgram {
    let mut declarations = view::declarations();
    layout::declare_flags(&mut declarations);
    lines::kernels::declare_segments(&mut declarations);
    declare_shared(&mut declarations);
    constants!(
        declarations,
        NONE,
        CUT_SHIFT,
        TRAIT_WHOLE,
        TRAIT_OPEN,
        TRAIT_REVERSED
    );
    declarations.variants::<Counter>("COUNT");
    declarations.structure::<Crossing>();
    let source = kernel_files!(
        "common/view.h",
        "common/plane.h",
        "lines/segment.cl",
        "section/sides.cl",
        "section/trimming.cl"
    );
    KernelProgram::of(vec![KernelModule {
        declarations,
        source: source.into(),
        signatures: SIGNATURES.into(),
    }])
}

shared_struct! {
    /// A face that meets a plane.
    pub(crate) struct Crossing {
        /// The records of its corners, and their sides.
        pub corners: [[f32; 4]; 3],
        pub sides: [u32; 4],
        pub face: u32,
        pub fate: u32,
        /// 0 if it is seen through.
        pub hides: u32,
        unused: u32,
    }
}

launches! {
    FindSides = find_sides for Each {
        plane_count: usize,
        equations: In<'a, Record>,
        positions: In<'a, Record>,
        traits: Option<In<'a, u32>>,
        sides: Out<'a, u32>,
        copies: Out<'a, Record>,
    }

    FindStayingSolids = find_staying_solids for Each {
        plane_count: usize,
        uncut_solids: In<'a, u32>,
        sides: In<'a, u32>,
        stays: Out<'a, u32>,
    }

    KeepSolidsWhole = keep_solids_whole for Each {
        plane_count: usize,
        uncut_solids: In<'a, u32>,
        stays: In<'a, u32>,
        sides: Out<'a, u32>,
    }

    SortFaces = sort_faces for Each {
        plane_count: usize,
        equations: In<'a, Record>,
        positions: In<'a, Record>,
        triangles: In<'a, [u32; 3]>,
        solid_faces: In<'a, [u32; 3]>,
        sides: In<'a, u32>,
        fates: Out<'a, u32>,
        kept_triangles: Out<'a, [u32; 3]>,
        capacity: usize,
        crossings: Out<'a, Crossing>,
        crossing_count: Out<'a, u32>,
    }

    CopyRecords = copy_records for Each {
        from: In<'a, [u32; 4]>,
        first: usize,
        to: Words<'a>,
    }

    TrimSegments = trim_segments for Each {
        plane_count: usize,
        equations: In<'a, Record>,
        edges: In<'a, EdgeRecord>,
        positions: In<'a, Record>,
        sides: In<'a, u32>,
        trims_edges: bool,
        only_counts: bool,
        totals: In<'a, u32>,
        seconds: Option<Out<'a, u32>>,
        segments: Out<'a, DeviceSegment>,
    }

    CopyCounters = copy_counters for Each {
        counters: In<'a, u32>,
        copies: Out<'a, u32>,
    }

    CountAsEdges = count_as_edges for Each {
        counters: Out<'a, u32>,
    }
}
