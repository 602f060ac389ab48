//! Exact hidden-line removal: which stretches of segments the surface hides, from the geometry and
//! at no particular resolution. `kernels/chains/visibility.cl` explains how.

use bytemuck::Pod;
use glam::{BVec3, DVec2, Vec3};
use rayon::slice::ParallelSliceMut;

use super::kernels::{
    FileSegments, HideBehindPolygons, HideBehindTriangles, Polygon, ProjectSegments,
    ProjectVertices, ProjectedSegment, ScreenGrid, Stretch, TilePolygons, VisibilityCounts,
};
use crate::base::error::Result;
use crate::curvature::Estimate;
use crate::device::compaction::capacity_for;
use crate::device::kernels::NONE;
use crate::device::{Buffer, Compute};
use crate::lines::{DeviceSegment, SegmentList};
use crate::settings::view::View;
use crate::surface::{Record, Surface};

/// What a segment usually needs of the two buffers.
const USUAL_NODES: usize = 6;
const USUAL_STRETCHES: usize = 12;

/// Room for large faces and their tiles, to begin with.
const USUAL_POLYGONS: usize = 2048;

/// The grid has this many cells along its longer side to the root of the number of segments, which
/// makes a cell about as long as a segment.
const CELLS_TO_ROOT_SEGMENT: f64 = 3.0;
const FEWEST_CELLS: f64 = 16.0;
const MOST_CELLS: f64 = 2048.0;

/// How far single precision may move a vertex, in unit space.
const ROUNDING: f64 = 1e-6;

/// Segments with what hides them.
pub(crate) struct HiddenLines {
    pub(super) segments: Vec<DeviceSegment>,
    /// One for each segment, and then the probe at the picture's corner.
    pub(super) projected: Vec<ProjectedSegment>,
    /// By segment, then by where they start.
    pub(super) stretches: Vec<Stretch>,
}

/// What is asked of each segment.
#[derive(Clone, Copy)]
pub(crate) enum VisibilityTest<'a> {
    /// Whether something lies in front of it. Contours get their radial curvature from the
    /// estimate, if there is one.
    InFront(Option<&'a Estimate>),
    /// Whether anything lies just outside it.
    Outside,
}

pub(crate) struct Visibility {
    projected_vertices: Buffer<Record>,
    nodes: Buffer<[u32; 2]>,
    stretches: Buffer<Stretch>,
    polygons: Buffer<Polygon>,
    tiles: Buffer<[u32; 2]>,
}

/// Whether `buffer` had room for `count`. If not, it is replaced by one that has.
fn ensure_room<T: Pod>(cl: &Compute, buffer: &mut Buffer<T>, count: usize) -> Result<bool> {
    let had_room = count <= buffer.len();
    if !had_room {
        *buffer = cl.buffer(capacity_for(count))?;
    }
    Ok(had_room)
}

impl Visibility {
    pub fn new(cl: &Compute, surface: &Surface) -> Result<Self> {
        Ok(Self {
            projected_vertices: cl.buffer(surface.records())?,
            nodes: cl.buffer(0)?,
            stretches: cl.buffer(0)?,
            polygons: cl.buffer(USUAL_POLYGONS)?,
            tiles: cl.buffer(2 * USUAL_POLYGONS)?,
        })
    }

    /// Tests the first `count` segments of `list`.
    pub fn find_hidden(
        &mut self,
        cl: &Compute,
        surface: &Surface,
        view: View,
        list: &SegmentList,
        count: usize,
        test: VisibilityTest,
    ) -> Result<HiddenLines> {
        cl.timed("visibility", || {
            self.test(cl, surface, view, list, count, test)
        })
    }

    fn test(
        &mut self,
        cl: &Compute,
        surface: &Surface,
        view: View,
        list: &SegmentList,
        count: usize,
        test: VisibilityTest,
    ) -> Result<HiddenLines> {
        let grid = ScreenGrid::new(
            surface,
            &view,
            count,
            matches!(test, VisibilityTest::Outside),
        );
        let positions = &surface.positions;
        let projected = cl.buffer(count + 1)?;
        let mut project = ProjectSegments {
            view,
            grid,
            segments: &list.segments,
            edges: &surface.edges,
            triangles: &surface.triangles,
            positions,
            normals: None,
            tensors: None,
            projected: &projected,
        };
        if let VisibilityTest::InFront(Some(estimate)) = test {
            project.normals = Some(estimate.frame_normals()?);
            project.tensors = Some(estimate.tensors()?);
        }
        cl.launch(projected.len(), project)?;
        cl.launch(
            surface.records(),
            ProjectVertices {
                view,
                positions,
                projected: &self.projected_vertices,
            },
        )?;

        ensure_room(cl, &mut self.nodes, USUAL_NODES * count)?;
        ensure_room(cl, &mut self.stretches, USUAL_STRETCHES * count)?;
        let stretch_count = loop {
            let counts = self.hide(cl, surface, view, grid, &projected)?;
            let had_room = [
                ensure_room(cl, &mut self.nodes, counts.nodes as usize)?,
                ensure_room(cl, &mut self.stretches, counts.stretches as usize)?,
                ensure_room(cl, &mut self.polygons, counts.polygons as usize)?,
                ensure_room(cl, &mut self.tiles, counts.tiles as usize)?,
            ];
            if !had_room.contains(&false) {
                break counts.stretches as usize;
            }
        };
        let mut stretches = cl.read(&self.stretches, stretch_count)?;
        // The bits of a positive number are in its order.
        stretches.par_sort_unstable_by_key(|stretch| {
            u64::from(stretch.segment) << u32::BITS | u64::from(stretch.shares[0].abs().to_bits())
        });
        Ok(HiddenLines {
            segments: cl.read(&list.segments, count)?,
            projected: cl.read(&projected, projected.len())?,
            stretches,
        })
    }

    fn hide(
        &self,
        cl: &Compute,
        surface: &Surface,
        view: View,
        grid: ScreenGrid,
        projected: &Buffer<ProjectedSegment>,
    ) -> Result<VisibilityCounts> {
        let Self {
            projected_vertices,
            nodes,
            stretches,
            polygons,
            tiles,
        } = self;
        let Surface {
            triangles,
            positions,
            ..
        } = surface;
        let counts = &cl.buffer_from(&[VisibilityCounts::default()])?;
        let heads = &cl.buffer((grid.columns * grid.rows) as usize)?;
        cl.fill(heads, 0..heads.len(), NONE)?;
        cl.launch(
            projected.len(),
            FileSegments {
                grid,
                projected,
                heads,
                capacity: nodes.len(),
                nodes,
                counts,
            },
        )?;

        let capacity = stretches.len();
        let launch = HideBehindTriangles {
            view,
            grid,
            triangles,
            positions,
            projected_vertices,
            projected,
            heads,
            nodes,
            capacity,
            stretches,
            polygon_capacity: polygons.len(),
            polygons,
            counts,
        };
        cl.launch(surface.counts.triangles, launch)?;
        let launch = TilePolygons {
            view,
            grid,
            triangles,
            positions,
            projected_vertices,
            polygons,
            tile_capacity: tiles.len(),
            tiles,
            counts,
        };
        cl.launch(polygons.len(), launch)?;
        let launch = HideBehindPolygons {
            view,
            grid,
            triangles,
            positions,
            polygons,
            tiles,
            projected,
            heads,
            nodes,
            capacity,
            stretches,
            counts,
        };
        cl.launch(tiles.len(), launch)?;
        Ok(cl.read(counts, 1)?[0])
    }
}

impl ScreenGrid {
    /// A grid over the part of the picture that the model's box covers.
    fn new(surface: &Surface, view: &View, segments: usize, outline: bool) -> Self {
        let half_size = view.half_size();
        let half_extent = surface.space.half_extent;
        let mut low = half_size;
        let mut high = -half_size;
        let mut nearest = f64::MAX;
        for corner in 0..8 {
            let is_high = BVec3::new(corner & 1 > 0, corner & 2 > 0, corner & 4 > 0);
            let (at, w) = view.project(Vec3::select(is_high, half_extent, -half_extent));
            let is_in_front = w > 0.0;
            low = if is_in_front { low.min(at) } else { -half_size };
            high = if is_in_front { high.max(at) } else { half_size };
            nearest = nearest.min(w);
        }
        let corner = low.max(-half_size);
        let extent = (high.min(half_size) - corner).max(DVec2::ONE);
        let longer_cells =
            (CELLS_TO_ROOT_SEGMENT * (segments as f64).sqrt()).clamp(FEWEST_CELLS, MOST_CELLS);
        let cells_per_pixel = longer_cells / extent.max_element();
        let cells = (extent * cells_per_pixel).ceil().as_uvec2();

        // Rounding a position moves it on the screen by more the more the model is magnified.
        let middle_depth = f64::from(view.clip_w[3]).abs();
        let depth = nearest.max(0.5 * middle_depth).max(0.1);
        let magnification =
            f64::from(Vec3::from_slice(&view.clip_y).length()) * half_size.y / depth;
        Self {
            corner: corner.as_vec2().into(),
            cells_per_pixel: cells_per_pixel as f32,
            columns: cells.x,
            rows: cells.y,
            slack: (ROUNDING * magnification.max(half_size.max_element())) as f32,
            outline: outline.into(),
            unused: 0,
        }
    }
}
