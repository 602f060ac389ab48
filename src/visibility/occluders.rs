//! The surface on the screen, as it hides things.

use bytemuck::Pod;

use super::kernels::{Polygon, ProjectVertices, ScreenGrid, TilePolygons};
use crate::base::error::Result;
use crate::device::compaction::{Counter, Counters, Totals, capacity_for};
use crate::device::{Buffer, Compute};
use crate::settings::view::View;
use crate::surface::{Record, Surface};

/// Room for large faces and their tiles, to begin with.
const USUAL_POLYGONS: usize = 2048;

pub(crate) struct Occluders {
    pub projected_vertices: Buffer<Record>,
    pub polygons: Buffer<Polygon>,
    pub tiles: Buffer<[u32; 2]>,
}

/// Whether `buffer` had room for `count`. If not, it is replaced by one that has.
pub(super) fn ensure_room<T: Pod>(
    cl: &Compute,
    buffer: &mut Buffer<T>,
    count: usize,
) -> Result<bool> {
    let had_room = count <= buffer.len();
    if !had_room {
        *buffer = cl.buffer(capacity_for(count))?;
    }
    Ok(had_room)
}

impl Occluders {
    pub fn new(cl: &Compute, surface: &Surface) -> Result<Self> {
        Ok(Self {
            projected_vertices: cl.buffer(surface.records())?,
            polygons: cl.buffer(USUAL_POLYGONS)?,
            tiles: cl.buffer(2 * USUAL_POLYGONS)?,
        })
    }

    pub fn project(&self, cl: &Compute, surface: &Surface, view: View) -> Result<()> {
        let launch = ProjectVertices {
            view,
            positions: &surface.positions,
            projected: &self.projected_vertices,
        };
        cl.launch(surface.records(), launch)
    }

    /// Clips the faces that were put aside, and lists their tiles.
    pub fn tile_polygons(
        &self,
        cl: &Compute,
        surface: &Surface,
        view: View,
        grid: ScreenGrid,
        counters: &Counters,
    ) -> Result<()> {
        let launch = TilePolygons {
            view,
            grid,
            triangles: &surface.triangles,
            positions: &surface.positions,
            projected_vertices: &self.projected_vertices,
            polygons: &self.polygons,
            tile_capacity: self.tiles.len(),
            tiles: &self.tiles,
            counters: &counters.buffer,
        };
        cl.launch(self.polygons.len(), launch)
    }

    pub fn have_room(&self, totals: Totals) -> bool {
        totals[Counter::Polygons] <= self.polygons.len()
            && totals[Counter::Tiles] <= self.tiles.len()
    }

    /// Whether there was room for the polygons and their tiles. If not, there is now.
    pub fn ensure_room(&mut self, cl: &Compute, totals: Totals) -> Result<bool> {
        let had_room = self.have_room(totals);
        ensure_room(cl, &mut self.polygons, totals[Counter::Polygons])?;
        ensure_room(cl, &mut self.tiles, totals[Counter::Tiles])?;
        Ok(had_room)
    }

    pub fn bytes(&self) -> u64 {
        self.projected_vertices.bytes() + self.polygons.bytes() + self.tiles.bytes()
    }
}
