//! The surface on the device.
//!
//! In: a mesh, a clip with a pose, or a volume with a level. Out: positions, triangles, edges and
//! the ring of neighbours round each vertex, in unit space. Later stages read these buffers alone,
//! so they work the same on all three.

mod isosurface;
pub(crate) mod kernels;
pub(crate) mod layout;
mod motion;

use glam::DVec3;

pub(crate) use self::isosurface::{DeviceVolume, Level};
use self::layout::{Counts, EdgeRecord, PackedMesh, RingRow, ShellTable};
pub(crate) use self::motion::Motion;
use crate::base::cache::{Lazy, Revision};
use crate::base::error::{Error, Result};
use crate::device::launch::SLICE;
use crate::device::{Buffer, Compute, Device, SharedBuffer};
use crate::features::Shift;
use crate::model::animation::Pose;
use crate::model::unit_space::UnitSpace;

/// Four numbers for a vertex, which a GPU reads in one access.
pub(crate) type Record = [f32; 4];

pub(crate) struct Surface {
    pub space: UnitSpace,
    pub counts: Counts,
    pub positions: SharedBuffer<Record>,
    pub triangles: SharedBuffer<[u32; 3]>,
    pub edges: SharedBuffer<EdgeRecord>,
    /// The length of a typical edge.
    pub spacing: f32,
    pub origin: Origin,
    /// Of the positions.
    revision: Revision,
    /// Whether they have changed since the surface was made.
    has_moved: bool,
    rings: Lazy<Rings>,
}

/// Where the positions come from.
pub(crate) enum Origin {
    Still(PackedMesh),
    Posed(PackedMesh, Box<Motion>),
    Extracted(Level),
    /// What a section leaves of another surface. It hides lines and is painted, and no more.
    Remainder,
}

/// The neighbours of each vertex, as `kernels/surface/rings.cl` lays them out.
pub(crate) struct Rings {
    pub starts: Buffer<u32>,
    pub entries: Buffer<RingRow>,
}

impl Surface {
    pub fn still(device: &Device, packed: PackedMesh) -> Result<Self> {
        Self::upload(device, packed, Origin::Still)
    }

    pub fn posed(device: &Device, packed: PackedMesh, motion: Motion) -> Result<Self> {
        Self::upload(device, packed, |packed| {
            Origin::Posed(packed, motion.into())
        })
    }

    /// A proxy, whose positions a kernel will write.
    pub fn unplaced(cl: &Compute, packed: PackedMesh) -> Result<Self> {
        Ok(Self {
            space: packed.space,
            counts: packed.counts,
            positions: cl.shared(packed.positions.len())?,
            triangles: cl.shared_from(&packed.triangles)?,
            edges: cl.shared_from(&packed.edges)?,
            spacing: packed.typical_edge(),
            origin: Origin::Still(packed),
            revision: Revision::next(),
            has_moved: false,
            rings: Lazy::default(),
        })
    }

    fn upload(
        device: &Device,
        packed: PackedMesh,
        origin: impl FnOnce(PackedMesh) -> Origin,
    ) -> Result<Self> {
        Ok(Self {
            space: packed.space,
            counts: packed.counts,
            positions: device.shared_from(&packed.positions)?,
            triangles: device.shared_from(&packed.triangles)?,
            edges: device.shared_from(&packed.edges)?,
            spacing: packed.typical_edge(),
            origin: origin(packed),
            revision: Revision::next(),
            has_moved: false,
            rings: Lazy::default(),
        })
    }

    /// A surface in the same space with so much `room`, for a section to fill.
    pub fn remainder(&self, cl: &Compute, room: Counts) -> Result<Self> {
        Ok(Self {
            space: self.space,
            counts: room,
            positions: cl.shared(room.vertices)?,
            triangles: cl.shared(room.triangles)?,
            edges: cl.shared(room.edges)?,
            spacing: self.spacing,
            origin: Origin::Remainder,
            revision: Revision::next(),
            has_moved: false,
            rings: Lazy::default(),
        })
    }

    pub fn revision(&self) -> Revision {
        self.revision
    }

    /// Makes every later stage run again.
    pub fn note_change(&mut self) {
        self.revision = Revision::next();
        self.has_moved = true;
        if let Origin::Posed(_, motion) = &mut self.origin {
            motion.forget_pose();
        }
    }

    /// Whether work that pays only over many frames may be wasted on it.
    pub fn may_change(&self) -> bool {
        self.has_moved || !matches!(self.origin, Origin::Still(_))
    }

    /// Moves a posed surface, unless it has that pose already.
    pub fn set_pose(&mut self, cl: &Compute, pose: &Pose) -> Result<()> {
        let Origin::Posed(_, motion) = &mut self.origin else {
            return Ok(());
        };
        self.revision = motion.show(cl, pose, &self.positions)?;
        Ok(())
    }

    /// Its layout on the host, from which the tables that only some settings need are built.
    pub fn packed(&self) -> Result<&PackedMesh> {
        match &self.origin {
            Origin::Still(packed) | Origin::Posed(packed, _) => Ok(packed),
            Origin::Extracted(_) | Origin::Remainder => Err(Error::Settings(
                "this needs a mesh, and not a volume".into(),
            )),
        }
    }

    pub fn motion(&self) -> Option<&Motion> {
        match &self.origin {
            Origin::Posed(_, motion) => Some(motion),
            Origin::Still(_) | Origin::Extracted(_) | Origin::Remainder => None,
        }
    }

    /// If it was packed by shell.
    pub fn shells(&self) -> Option<&ShellTable> {
        self.packed().ok()?.shells.as_ref()
    }

    /// Those of its first edges.
    pub fn shifts(&self) -> &[Shift] {
        match &self.origin {
            Origin::Still(packed) | Origin::Posed(packed, _) => &packed.shifts,
            Origin::Extracted(_) | Origin::Remainder => &[],
        }
    }

    /// Whether noise scatters specks of line over it, as on a scan.
    pub fn is_rough(&self) -> bool {
        match &self.origin {
            Origin::Still(packed) | Origin::Posed(packed, _) => packed.is_rough,
            Origin::Extracted(_) | Origin::Remainder => true,
        }
    }

    /// The model's own radius in unit space, which holds the whole journey of one that moves.
    pub fn model_radius(&self) -> f32 {
        self.motion().map_or(1.0, |motion| motion.model_radius)
    }

    /// The vertices with their padding, which is what wide kernels run over.
    pub fn records(&self) -> usize {
        self.counts.vertices.next_multiple_of(SLICE)
    }

    /// The vertices and faces that its buffers can hold.
    pub fn room(&self) -> [usize; 2] {
        [self.records(), self.triangles.len()]
    }

    /// The record of each vertex of the model.
    pub fn vertex_records(&self) -> Vec<u32> {
        match &self.origin {
            Origin::Still(packed) | Origin::Posed(packed, _) => packed.records.clone(),
            Origin::Extracted(_) | Origin::Remainder => (0..self.counts.vertices as u32).collect(),
        }
    }

    /// Each record that is a copy for one side of a crease, with the record that it copies.
    pub fn crease_copies(&self) -> Vec<(usize, usize)> {
        let (Origin::Still(packed) | Origin::Posed(packed, _)) = &self.origin else {
            return Vec::new();
        };
        let copies = packed.records.len()..packed.counts.vertices;
        copies
            .map(|copy| (copy, packed.joint(copy as u32) as usize))
            .collect()
    }

    /// Where the model's vertices are now, in the coordinates of its file.
    pub fn read_positions(&self, cl: &Compute) -> Result<Vec<DVec3>> {
        let records = self.vertex_records();
        let positions = cl.read(&self.positions, records.len())?;
        let in_file = |record: u32| {
            let [x, y, z, _] = positions[record as usize];
            self.space.to_file([x, y, z])
        };
        Ok(records.into_iter().map(in_file).collect())
    }

    /// Without the edges, which count as the lines'.
    pub fn bytes(&self) -> u64 {
        let rings = self
            .rings
            .made()
            .map_or(0, |rings| rings.starts.bytes() + rings.entries.bytes());
        let motion = self.motion().map_or(0, Motion::bytes);
        self.positions.bytes() + self.triangles.bytes() + rings + motion
    }

    pub fn rings(&self, cl: &Compute) -> Result<&Rings> {
        let build = || {
            let (starts, entries) = self.packed()?.rings();
            Ok(Rings {
                starts: cl.buffer_from(&starts)?,
                entries: cl.buffer_from(&entries)?,
            })
        };
        self.rings.get(|| cl.timed("prepare", build))
    }
}
