//! The kernels of `kernels/visibility/`, and the structs that they share with the host.

use crate::base::declarations::{Declarations, constants, shared_struct};
use crate::device::launch::{In, Out, launches};
use crate::device::{KernelModule, kernel_files};
use crate::lines::DeviceSegment;
use crate::settings::view::View;
use crate::surface::Record;
use crate::surface::layout::EdgeRecord;

/// Cells along the side of the square that one work-item takes at most.
const TILE_CELLS: u32 = 32;

/// Of a triangle that five planes have cut.
const MOST_CORNERS: usize = 8;

pub(crate) fn module() -> KernelModule {
    let mut declarations = Declarations::default();
    constants!(declarations, TILE_CELLS, MOST_CORNERS);
    declarations.structure::<ScreenGrid>();
    declarations.structure::<ProjectedSegment>();
    declarations.structure::<Stretch>();
    declarations.structure::<Polygon>();
    let source = kernel_files!(
        "visibility/projection.cl",
        "visibility/clipping.cl",
        "visibility/occluders.cl",
        "visibility/stretches.cl"
    );
    KernelModule {
        declarations,
        source: source.into(),
        signatures: SIGNATURES.into(),
    }
}

shared_struct! {
    /// The grid that lines are filed in. Lengths are in pixels.
    pub(crate) struct ScreenGrid {
        pub corner: [f32; 2],
        pub cells_per_pixel: f32,
        pub columns: u32,
        pub rows: u32,
        /// Triangles grow by this much, which closes the cracks that rounding leaves.
        pub slack: f32,
        /// If not 0, it is asked what covers the place this far outside an edge, at any depth.
        pub outline_step: f32,
        /// A point is hidden if it is this far behind a face, in unit space, and further by
        /// `rounding` for each unit that the face lies from the middle.
        pub tolerance: f32,
        pub rounding: f32,
        pub unused: u32,
    }
}

shared_struct! {
    /// The part of a segment that is in the picture.
    pub(crate) struct ProjectedSegment {
        /// The x and y of both ends, in pixels.
        screen: [f32; 4],
        /// In unit space, with 1 / w.
        ends: [[f32; 4]; 2],
        /// As shares of the whole segment; empty if none of it is in the picture.
        pub range: [f32; 2],
        /// At the ends of a contour, if its width follows curvature.
        pub radial_curvature: [f32; 2],
        /// The two vertices of a contour edge, or `NONE`.
        contour: [u32; 2],
        /// For the outline: 1 if its faces lie to the left, else -1.
        pub inner_side: f32,
        unused: u32,
    }
}

shared_struct! {
    /// A segment is hidden between two shares of its length on the screen.
    pub(crate) struct Stretch {
        pub shares: [f32; 2],
        pub segment: u32,
        unused: u32,
    }
}

shared_struct! {
    /// A face that is too large for one work-item, or has to be clipped.
    pub(crate) struct Polygon {
        /// Its corners on the screen, two to a record. Clipping works in these and the `spare`.
        corners: [[f32; 4]; MOST_CORNERS],
        spare: [[f32; 4]; MOST_CORNERS],
        face: u32,
        count: u32,
        unused: [u32; 2],
    }
}

launches! {
    ProjectSegments = project_segments for Each {
        view: View,
        grid: ScreenGrid,
        segments: In<'a, DeviceSegment>,
        edges: In<'a, EdgeRecord>,
        triangles: In<'a, [u32; 3]>,
        positions: In<'a, Record>,
        normals: Option<In<'a, Record>>,
        tensors: Option<In<'a, Record>>,
        projected: Out<'a, ProjectedSegment>,
    }

    ProjectVertices = project_vertices for Lanes {
        view: View,
        positions: In<'a, Record>,
        projected: Out<'a, Record>,
    }

    FileSegments = file_segments for Each {
        grid: ScreenGrid,
        projected: In<'a, ProjectedSegment>,
        heads: Out<'a, u32>,
        capacity: usize,
        nodes: Out<'a, [u32; 2]>,
        counters: Out<'a, u32>,
    }

    HideBehindTriangles = hide_behind_triangles for Each {
        view: View,
        grid: ScreenGrid,
        triangles: In<'a, [u32; 3]>,
        positions: In<'a, Record>,
        projected_vertices: In<'a, Record>,
        projected: In<'a, ProjectedSegment>,
        heads: In<'a, u32>,
        nodes: In<'a, [u32; 2]>,
        capacity: usize,
        stretches: Out<'a, Stretch>,
        polygon_capacity: usize,
        polygons: Out<'a, Polygon>,
        counters: Out<'a, u32>,
    }

    TilePolygons = tile_polygons for Each {
        view: View,
        grid: ScreenGrid,
        triangles: In<'a, [u32; 3]>,
        positions: In<'a, Record>,
        projected_vertices: In<'a, Record>,
        polygons: Out<'a, Polygon>,
        tile_capacity: usize,
        tiles: Out<'a, [u32; 2]>,
        counters: Out<'a, u32>,
    }

    HideBehindPolygons = hide_behind_polygons for Each {
        view: View,
        grid: ScreenGrid,
        triangles: In<'a, [u32; 3]>,
        positions: In<'a, Record>,
        polygons: In<'a, Polygon>,
        tiles: In<'a, [u32; 2]>,
        projected: In<'a, ProjectedSegment>,
        heads: In<'a, u32>,
        nodes: In<'a, [u32; 2]>,
        capacity: usize,
        stretches: Out<'a, Stretch>,
        counters: Out<'a, u32>,
    }
}
