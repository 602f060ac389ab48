//! The kernels that know no geometry: compaction, and the probe of a sharing route.

use super::compaction::{BLOCK_CLUSTERS, CLUSTER, CPU_COLUMNS, Counter};
use super::launch::{In, LocalWords, Out, SLICE, Words, launches};
use super::program::{KernelModule, kernel_files};
use crate::base::declarations::{Declarations, constants};

/// The index of nothing.
pub(crate) const NONE: u32 = u32::MAX;

pub(crate) fn module() -> KernelModule {
    let mut declarations = Declarations::default();
    constants!(
        declarations,
        NONE,
        SLICE,
        CLUSTER,
        BLOCK_CLUSTERS,
        CPU_COLUMNS
    );
    declarations.variants::<Counter>("COUNT");
    KernelModule {
        declarations,
        source: kernel_files!("device/lanes.cl", "device/compaction.cl", "device/probe.cl").into(),
        signatures: SIGNATURES.into(),
    }
}

launches! {
    CountMarks = count_marks for Each {
        masks: In<'a, u32>,
        offsets: Out<'a, u32>,
    }

    ScanMarks = scan_marks for OneGroup {
        offsets: Out<'a, u32>,
        counters: Out<'a, u32>,
        from: u32,
        to: u32,
        sums: LocalWords,
    }

    FillWords = fill_words for Each {
        first: usize,
        value: u32,
        words: Words<'a>,
    }

    ProbeRoute = probe_route for Each {
        values: Out<'a, u32>,
    }
}
