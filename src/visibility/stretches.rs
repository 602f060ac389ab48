//! Which stretches of bare segments the surface hides.

use glam::DVec2;
use rayon::slice::ParallelSliceMut;

use super::Occluders;
use super::kernels::{
    FileSegments, HideBehindPolygons, HideBehindTriangles, ProjectSegments, ProjectedSegment,
    ScreenGrid, Stretch,
};
use super::occluders::ensure_room;
use crate::base::error::Result;
use crate::curvature::Estimate;
use crate::device::compaction::{Counter, Counters, Totals};
use crate::device::kernels::NONE;
use crate::device::{Buffer, Compute};
use crate::lines::{DeviceSegment, SegmentList};
use crate::settings::view::View;
use crate::surface::Surface;

/// What a segment usually needs of the two buffers.
const USUAL_NODES: usize = 6;
const USUAL_STRETCHES: usize = 12;

/// The grid has this many cells along its longer side to the root of the number of segments, which
/// makes a cell about as long as a segment.
const CELLS_TO_ROOT_SEGMENT: f64 = 3.0;
const FEWEST_CELLS: f64 = 16.0;

/// Segments with what hides them.
pub(crate) struct HiddenLines {
    pub segments: Vec<DeviceSegment>,
    /// One for each segment, and then the probe at the picture's corner.
    pub projected: Vec<ProjectedSegment>,
    /// By segment, then by where they start.
    pub stretches: Vec<Stretch>,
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
    occluders: Occluders,
    nodes: Buffer<[u32; 2]>,
    stretches: Buffer<Stretch>,
}

impl Visibility {
    pub fn new(cl: &Compute, surface: &Surface) -> Result<Self> {
        Ok(Self {
            occluders: Occluders::new(cl, surface)?,
            nodes: cl.buffer(0)?,
            stretches: cl.buffer(0)?,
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
        let cells = (CELLS_TO_ROOT_SEGMENT * (count as f64).sqrt()).max(FEWEST_CELLS);
        let mut grid =
            ScreenGrid::new(surface, &view, |extent: DVec2| cells / extent.max_element());
        if let VisibilityTest::Outside = test {
            grid = grid.with_outline(0.0);
        }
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
        self.occluders.project(cl, surface, view)?;

        ensure_room(cl, &mut self.nodes, USUAL_NODES * count)?;
        ensure_room(cl, &mut self.stretches, USUAL_STRETCHES * count)?;
        let stretch_count = loop {
            let totals = self.hide(cl, surface, view, grid, &projected)?;
            let had_room = [
                ensure_room(cl, &mut self.nodes, totals[Counter::Nodes])?,
                ensure_room(cl, &mut self.stretches, totals[Counter::Stretches])?,
                self.occluders.ensure_room(cl, totals)?,
            ];
            if !had_room.contains(&false) {
                break totals[Counter::Stretches];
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
    ) -> Result<Totals> {
        let Self {
            occluders,
            nodes,
            stretches,
        } = self;
        let Occluders {
            projected_vertices,
            polygons,
            tiles,
        } = occluders;
        let Surface {
            triangles,
            positions,
            ..
        } = surface;
        let totals = Counters::new(cl)?;
        let counters = &totals.buffer;
        let heads = &cl.buffer(grid.cells())?;
        cl.fill(heads, 0..heads.len(), NONE)?;
        cl.launch(
            projected.len(),
            FileSegments {
                grid,
                projected,
                heads,
                capacity: nodes.len(),
                nodes,
                counters,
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
            counters,
        };
        cl.launch(surface.counts.triangles, launch)?;
        occluders.tile_polygons(cl, surface, view, grid, &totals)?;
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
            counters,
        };
        cl.launch(tiles.len(), launch)?;
        totals.read(cl)
    }
}
