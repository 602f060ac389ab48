//! What moves a surface on the device.

use std::cell::Cell;
use std::rc::Rc;
use std::sync::Arc;

use glam::{DMat4, DVec3};

use super::{Record, Surface};
use crate::base::error::{Error, Result};
use crate::device::{Argument, Buffer, Compute};
use crate::learn::Learned;
use crate::model::animation::{Animation, Pose};
use crate::surface::layout::{PackedMesh, TermRow};

/// Mirrors `Placement` in kernels/pose.cl.
type DevicePlacement = [Record; 3];

pub(crate) struct Motion {
    pub animation: Arc<Animation>,
    /// What the positions show.
    pub pose: Pose,
    /// The pose that thresholds are measured in, so that no frame depends on which came before.
    pub anchor: Pose,
    /// The model's own radius in unit space, which holds its whole journey.
    pub size: f32,
    /// Below this an edge is a crease, if curvature heeds creases.
    pub crease_cosine: Option<f32>,
    /// What predicts the curvature, and where to note that a pose was too far from its training.
    pub learned: Option<Arc<Learned>>,
    pub strayed: Rc<Cell<bool>>,
    starts: Buffer<u32>,
    handles: Buffer<u32>,
    rows: Buffer<TermRow>,
    /// The fourth number of each position.
    joints: Buffer<f32>,
}

impl Motion {
    pub fn new(
        cl: &Compute,
        packed: &PackedMesh,
        animation: Arc<Animation>,
        anchor: Pose,
    ) -> Result<Self> {
        let most_rows = (cl.largest_buffer() / size_of::<TermRow>() as u64).min(u32::MAX.into());
        let terms = packed.terms(animation.terms(), most_rows as usize).ok_or_else(|| {
            Error::Limit(format!(
                "this animation is past the device's limit of {} MiB for a buffer; use fewer vertices or frames",
                cl.largest_buffer() >> 20
            ))
        })?;
        let joints: Vec<f32> = packed
            .positions
            .iter()
            .map(|position| position[3])
            .collect();
        Ok(Self {
            animation,
            pose: anchor.clone(),
            anchor,
            size: 1.0,
            crease_cosine: None,
            learned: None,
            strayed: Rc::default(),
            starts: cl.buffer_from(&terms.starts)?,
            handles: cl.buffer_from(&terms.handles)?,
            rows: cl.buffer_from(&terms.rows)?,
            joints: cl.buffer_from(&joints)?,
        })
    }

    /// Writes the surface's positions.
    pub fn write(&self, cl: &Compute, surface: &Surface, pose: &Pose) -> Result<()> {
        let (space, placements) = (surface.space, self.animation.moves.rig.placements(pose));
        let into_unit = DMat4::from_scale(DVec3::splat(space.radius.recip()))
            * DMat4::from_translation(-space.centre);
        let rows = |matrix: DMat4| -> DevicePlacement {
            [0, 1, 2].map(|row| matrix.row(row).as_vec4().into())
        };
        let matrices: Vec<_> = placements
            .iter()
            .map(|placement| rows(into_unit * placement.matrix))
            .collect();
        let skips: Vec<u32> = placements.iter().map(|placement| placement.skip).collect();
        let (matrices, skips, positions) = (
            cl.buffer_from(&matrices)?,
            cl.buffer_from(&skips)?,
            surface.positions.written(),
        );
        let arguments: [&dyn Argument; _] = [
            &self.starts,
            &self.handles,
            &self.rows,
            &self.joints,
            &matrices,
            &skips,
            &positions,
        ];
        cl.launch_wide("pose_vertices", surface.records(), &arguments)
    }

    pub fn bytes(&self) -> u64 {
        self.starts.bytes() + self.handles.bytes() + self.rows.bytes() + self.joints.bytes()
    }
}

impl Surface {
    /// The model's radius in unit space.
    pub fn size(&self) -> f32 {
        self.motion.as_ref().map_or(1.0, |motion| motion.size)
    }

    /// Moves a surface that has a motion.
    pub fn set_pose(&mut self, cl: &Compute, pose: Pose) -> Result<()> {
        let Some(motion) = &mut self.motion else {
            return Ok(());
        };
        motion.pose = pose;
        self.version += 1;
        self.motion
            .iter()
            .try_for_each(|motion| cl.timed("pose", || motion.write(cl, self, &motion.pose)))
    }
}
