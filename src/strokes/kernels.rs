//! The kernels of `kernels/strokes/`.

use super::Corners;
use crate::base::declarations::Declarations;
use crate::device::launch::{In, Out, launches};
use crate::device::{KernelModule, kernel_files};
use crate::lines::DeviceSegment;
use crate::settings::view::View;
use crate::surface::Record;
use crate::surface::layout::{DuplicatedVertex, EdgeRecord};

/// Room for a `Tip` of `kernels/common/stroke_geometry.h`. Only kernels look inside.
pub(super) type Tip = [u32; 12];

pub(crate) fn module() -> KernelModule {
    let mut declarations = Declarations::default();
    declarations.structure::<DuplicatedVertex>();
    declarations.struct_sizes.push(("Tip", size_of::<Tip>()));
    let source = kernel_files!(
        "common/corner_tag.h",
        "common/stroke_geometry.h",
        "strokes/shapes.cl",
        "strokes/compact.cl",
        "strokes/slots.cl",
    );
    KernelModule {
        declarations,
        source: source.into(),
        signatures: SIGNATURES.into(),
    }
}

launches! {
    WriteQuads = write_quads for Each {
        view: View,
        is_faired: bool,
        widths: In<'a, f32>,
        counters: In<'a, u32>,
        segments: In<'a, DeviceSegment>,
        tips: Out<'a, [Tip; 2]>,
        quads: Out<'a, Corners>,
    }

    MarkCaps = mark_caps for Each {
        view: View,
        is_faired: bool,
        segment_capacity: usize,
        counters: In<'a, u32>,
        segments: In<'a, DeviceSegment>,
        tips: In<'a, [Tip; 2]>,
        heads: In<'a, u32>,
        links: In<'a, u32>,
        buckets: usize,
        next_round: Option<In<'a, u32>>,
        edge_masks: Option<In<'a, u32>>,
        edge_offsets: Option<In<'a, u32>>,
        masks: Out<'a, u32>,
    }

    WriteCaps = write_caps for Each {
        view: View,
        is_faired: bool,
        segment_capacity: usize,
        counters: In<'a, u32>,
        segments: In<'a, DeviceSegment>,
        tips: In<'a, [Tip; 2]>,
        heads: In<'a, u32>,
        links: In<'a, u32>,
        buckets: usize,
        next_round: Option<In<'a, u32>>,
        edge_masks: Option<In<'a, u32>>,
        edge_offsets: Option<In<'a, u32>>,
        masks: In<'a, u32>,
        offsets: In<'a, u32>,
        capacity: usize,
        caps: Out<'a, Corners>,
    }

    WriteEdgeSlots = write_edge_slots for Each {
        view: View,
        widths: In<'a, f32>,
        masks: In<'a, u32>,
        creases: In<'a, u32>,
        edges: In<'a, EdgeRecord>,
        positions: In<'a, Record>,
        normals: Option<In<'a, Record>>,
        quads: Out<'a, Corners>,
        caps: Option<Out<'a, Corners>>,
    }

    WriteDuplicatedSlots = write_duplicated_slots for Each {
        view: View,
        widths: In<'a, f32>,
        copies: In<'a, [DuplicatedVertex; 4]>,
        quads: Out<'a, Corners>,
        caps: Option<Out<'a, Corners>>,
    }

    WriteAdjacencySlots = write_adjacency_slots for Each {
        view: View,
        widths: In<'a, f32>,
        pairs: In<'a, [u32; 2]>,
        quads: In<'a, Corners>,
        edges: In<'a, EdgeRecord>,
        positions: In<'a, Record>,
        normals: Option<In<'a, Record>>,
        caps: Out<'a, Corners>,
    }

    WriteRingSlots = write_ring_slots for Each {
        view: View,
        widths: In<'a, f32>,
        next_round: In<'a, u32>,
        masks: In<'a, u32>,
        quads: In<'a, Corners>,
        edges: In<'a, EdgeRecord>,
        positions: In<'a, Record>,
        normals: Option<In<'a, Record>>,
        caps: Out<'a, Corners>,
    }

    MarkLiveSlots = mark_live_slots for Each {
        slots: usize,
        corners: In<'a, Corners>,
        masks: Out<'a, u32>,
    }
}
