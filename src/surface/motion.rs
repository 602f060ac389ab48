//! Poses a surface on the device.

use std::sync::Arc;

use glam::{DMat4, DVec3};

use super::Record;
use super::kernels::PoseVertices;
use super::layout::{PackedMesh, TermRow};
use crate::base::cache::{Cache, Revision};
use crate::base::declarations::shared_struct;
use crate::base::error::{Error, Result};
use crate::device::{Buffer, Compute, SharedBuffer};
use crate::model::animation::{Animation, Pose};

shared_struct! {
    /// The rows of a handle's matrix, into unit space.
    pub(crate) struct Placement {
        x: [f32; 4],
        y: [f32; 4],
        z: [f32; 4],
    }
}

pub(crate) struct Motion {
    /// The pose that thresholds are measured in, so that no frame depends on which came before.
    pub anchor: Pose,
    pub model_radius: f32,
    /// Below this an edge is a crease, if curvature heeds creases.
    pub crease_cosine: Option<f32>,
    terms: DeviceTerms,
    /// The pose that the positions have.
    shown: Cache<Pose, ()>,
}

/// The buffers of `kernels/surface/pose.cl`.
struct DeviceTerms {
    animation: Arc<Animation>,
    into_unit_space: DMat4,
    starts: Buffer<u32>,
    handles: Buffer<u32>,
    rows: Buffer<TermRow>,
    /// The fourth number of each position.
    joints: Buffer<f32>,
}

impl Motion {
    /// `packed` is the animation's mesh in the `anchor` pose.
    pub fn new(
        cl: &Compute,
        packed: &PackedMesh,
        animation: Arc<Animation>,
        anchor: Pose,
        model_radius: f32,
    ) -> Result<Self> {
        Ok(Self {
            anchor,
            model_radius,
            crease_cosine: packed.packing.split.cosine(),
            terms: DeviceTerms::new(cl, packed, animation)?,
            shown: Cache::default(),
        })
    }

    pub fn animation(&self) -> &Animation {
        &self.terms.animation
    }

    pub fn pose(&self) -> &Pose {
        self.shown.key().unwrap_or(&self.anchor)
    }

    pub(super) fn show(
        &mut self,
        cl: &Compute,
        pose: &Pose,
        positions: &SharedBuffer<Record>,
    ) -> Result<Revision> {
        let write = |_| cl.timed("pose", || self.terms.write(cl, pose, positions));
        let ((), revision) = self.shown.get_revised(pose.clone(), write)?;
        Ok(revision)
    }

    pub(super) fn forget_pose(&mut self) {
        self.shown.clear();
    }

    /// Runs `work` with the `positions` in the anchor pose, and then puts them back.
    pub fn in_anchor_pose<T>(
        &self,
        cl: &Compute,
        positions: &SharedBuffer<Record>,
        work: impl FnOnce() -> Result<T>,
    ) -> Result<T> {
        self.terms.write(cl, &self.anchor, positions)?;
        let result = work();
        self.terms.write(cl, self.pose(), positions)?;
        result
    }

    pub fn bytes(&self) -> u64 {
        let DeviceTerms {
            starts,
            handles,
            rows,
            joints,
            ..
        } = &self.terms;
        starts.bytes() + handles.bytes() + rows.bytes() + joints.bytes()
    }
}

impl DeviceTerms {
    fn new(cl: &Compute, packed: &PackedMesh, animation: Arc<Animation>) -> Result<Self> {
        let most_rows = (cl.largest_buffer() / size_of::<TermRow>() as u64).min(u32::MAX.into());
        let Some(terms) = packed.terms(animation.terms(), most_rows as usize) else {
            return Err(Error::Limit(format!(
                "this animation is past the device's limit of {} MiB for a buffer; \
                 use fewer vertices or frames",
                cl.largest_buffer() >> 20
            )));
        };
        let joints: Vec<f32> = packed
            .positions
            .iter()
            .map(|position| position[3])
            .collect();
        let scale = DMat4::from_scale(DVec3::splat(packed.space.radius.recip()));
        Ok(Self {
            animation,
            into_unit_space: scale * DMat4::from_translation(-packed.space.centre),
            starts: cl.buffer_from(&terms.starts)?,
            handles: cl.buffer_from(&terms.handles)?,
            rows: cl.buffer_from(&terms.rows)?,
            joints: cl.buffer_from(&joints)?,
        })
    }

    fn write(&self, cl: &Compute, pose: &Pose, positions: &SharedBuffer<Record>) -> Result<()> {
        let mut placements = Vec::new();
        let mut skips = Vec::new();
        for placement in self.animation.moves.rig.placements(pose) {
            let matrix = self.into_unit_space * placement.matrix;
            let [x, y, z] = [0, 1, 2].map(|row| matrix.row(row).as_vec4().into());
            placements.push(Placement { x, y, z });
            skips.push(placement.skip);
        }
        let launch = PoseVertices {
            starts: &self.starts,
            handles: &self.handles,
            terms: &self.rows,
            joints: &self.joints,
            placements: &cl.buffer_from(&placements)?,
            skips: &cl.buffer_from(&skips)?,
            positions,
        };
        cl.launch(positions.len(), launch)
    }
}
