//! The surface on the device: positions, triangles, edges and rings.

mod isosurface;
pub(crate) mod layout;
mod motion;

use glam::DVec3;

#[cfg(test)]
pub(crate) use self::isosurface::Lattice;
pub(crate) use self::isosurface::{DeviceVolume, Level};
pub(crate) use self::motion::Motion;
use crate::base::error::Result;
use crate::base::lazy::Lazy;
use crate::device::{Buffer, Compute, Device, SharedBuffer};
use crate::model::unit_space::UnitSpace;
use crate::surface::layout::{Counts, PackedMesh, SLICE};

/// Four numbers for a vertex, which a GPU reads in one access.
pub(crate) type Record = [f32; 4];

pub(crate) struct Surface {
    pub space: UnitSpace,
    pub counts: Counts,
    pub positions: SharedBuffer<Record>,
    pub triangles: SharedBuffer<[u32; 3]>,
    pub edges: SharedBuffer<[u32; 4]>,
    /// The length of a typical edge.
    pub spacing: f32,
    /// Goes up whenever the positions change.
    pub version: u64,
    /// What the tables that only some settings need are built from.
    pub packed: PackedMesh,
    /// What moves the positions, if they are posed on the device.
    pub motion: Option<Motion>,
    /// If it is the level surface of a volume, which has nothing `packed`.
    pub level: Option<Level>,
    rings: Lazy<Rings>,
}

/// The neighbours of each vertex, as `kernels/rings.cl` lays them out.
pub(crate) struct Rings {
    pub starts: Buffer<u32>,
    pub rows: Buffer<[u32; SLICE]>,
}

impl Surface {
    pub fn new(device: &Device, packed: PackedMesh) -> Result<Self> {
        Ok(Self {
            space: packed.space,
            counts: packed.counts,
            positions: device.shared_from(&packed.positions)?,
            triangles: device.shared_from(&packed.triangles)?,
            edges: device.shared_from(&packed.edges)?,
            spacing: packed.typical_edge(),
            version: 0,
            packed,
            motion: None,
            level: None,
            rings: Lazy::default(),
        })
    }

    /// The vertices with their padding, which is what wide kernels run over.
    pub fn records(&self) -> usize {
        self.counts.vertices.next_multiple_of(SLICE)
    }

    /// Where a vertex of the model is among the records.
    pub fn place(&self, vertex: usize) -> usize {
        self.packed
            .places
            .get(vertex)
            .map_or(vertex, |&place| place as usize)
    }

    /// Where the model's vertices are now, in the coordinates of its file.
    pub fn read_positions(&self, device: &mut Device) -> Result<Vec<DVec3>> {
        let count = if self.level.is_some() {
            self.counts.vertices
        } else {
            self.packed.places.len()
        };
        let records = device.compute(|cl| cl.read_shared(&self.positions, count))?;
        let point = |[x, y, z, _]: Record| self.space.to_file([x, y, z]);
        Ok((0..count)
            .map(|vertex| point(records[self.place(vertex)]))
            .collect())
    }

    /// Without the edges, which count as the lines'.
    pub fn bytes(&self) -> u64 {
        let rings = self
            .rings
            .made()
            .map_or(0, |rings| rings.starts.bytes() + rings.rows.bytes());
        self.positions.bytes()
            + self.triangles.bytes()
            + rings
            + self.motion.as_ref().map_or(0, Motion::bytes)
    }

    pub fn rings(&self, cl: &Compute) -> Result<&Rings> {
        self.rings.get(|| {
            cl.timed("prepare", || {
                let (starts, rows) = self.packed.rings();
                Ok(Rings {
                    starts: cl.buffer_from(&starts)?,
                    rows: cl.buffer_from(&rows)?,
                })
            })
        })
    }
}
