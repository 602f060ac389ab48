//! The kernels of `kernels/surface/`.

use super::Record;
use super::isosurface::Lattice;
use super::layout::{self, EdgeRecord, RingRow, TermRow};
use super::motion::Placement;
use crate::device::launch::{In, Out, launches};
use crate::device::{KernelModule, kernel_files};
use crate::model::volume::Case;
use crate::settings::view;

pub(crate) fn module() -> KernelModule {
    let mut declarations = view::declarations();
    layout::declare_flags(&mut declarations);
    declarations.structure::<Placement>();
    declarations.structure::<Lattice>();
    declarations.structure::<Case>();
    let source = kernel_files!(
        "common/view.h",
        "common/plane.h",
        "common/edge_kind.h",
        "surface/edges.cl",
        "surface/rings.cl",
        "surface/pose.cl",
        "surface/isosurface.cl",
        "surface/gradient.cl",
        "surface/topology.cl",
    );
    KernelModule {
        declarations,
        source: source.into(),
        signatures: SIGNATURES.into(),
    }
}

launches! {
    PoseVertices = pose_vertices for Lanes {
        starts: In<'a, u32>,
        handles: In<'a, u32>,
        terms: In<'a, TermRow>,
        joints: In<'a, f32>,
        placements: In<'a, Placement>,
        skips: In<'a, u32>,
        positions: Out<'a, Record>,
    }

    ClassifySamples = classify_samples for Each {
        lattice: Lattice,
        samples: In<'a, f32>,
        inside: Out<'a, u32>,
    }

    CountCrossings = count_crossings for Each {
        lattice: Lattice,
        inside: In<'a, u32>,
        cases: In<'a, Case>,
        crossings: Out<'a, [u32; 4]>,
        first_triangles: Out<'a, u32>,
        row_vertices: Out<'a, u32>,
        row_triangles: Out<'a, u32>,
    }

    PlaceVertices = place_vertices for Each {
        lattice: Lattice,
        samples: In<'a, f32>,
        row_vertices: In<'a, u32>,
        crossings: Out<'a, [u32; 4]>,
        positions: Out<'a, Record>,
        sites: Out<'a, u32>,
    }

    JoinTriangles = join_triangles for Each {
        lattice: Lattice,
        inside: In<'a, u32>,
        cases: In<'a, Case>,
        crossings: In<'a, [u32; 4]>,
        first_triangles: In<'a, u32>,
        row_triangles: In<'a, u32>,
        triangles: Out<'a, [u32; 3]>,
    }

    PadPositions = pad_positions for Each {
        first: usize,
        positions: Out<'a, Record>,
    }

    GradientNormals = gradient_normals for Each {
        lattice: Lattice,
        samples: In<'a, f32>,
        sites: In<'a, u32>,
        normals: Out<'a, Record>,
    }

    CountRingRows = count_ring_rows for Each {
        lattice: Lattice,
        vertices: usize,
        sites: In<'a, u32>,
        inside: In<'a, u32>,
        cases: In<'a, Case>,
        rows: Out<'a, u32>,
    }

    WriteRings = write_rings for Each {
        lattice: Lattice,
        vertices: usize,
        sites: In<'a, u32>,
        inside: In<'a, u32>,
        cases: In<'a, Case>,
        crossings: In<'a, [u32; 4]>,
        ring_starts: In<'a, u32>,
        ring_entries: Out<'a, RingRow>,
    }

    ListRingEdges = list_ring_edges for Each {
        ring_starts: In<'a, u32>,
        ring_entries: In<'a, RingRow>,
        flags: u32,
        offsets: Out<'a, u32>,
        edges: Option<Out<'a, EdgeRecord>>,
    }
}
