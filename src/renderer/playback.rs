//! A clip, and the moment of it that is drawn.

use std::sync::Arc;

use glam::DVec3;

use super::learning::Learning;
use super::levels::read_mesh;
use super::model::{Model, no_model};
use super::scene::{SceneInputs, SurfaceForm};
use super::{Renderer, Session};
use crate::base::error::Result;
use crate::device::Device;
use crate::features::radius_in_clip;
use crate::model::animation::{Animation, Pose};
use crate::model::mesh::{Mesh, bounds_of};
use crate::model::unit_space::UnitSpace;
use crate::settings::{Plan, Style};
use crate::surface::layout::{PackedMesh, Packing};
use crate::surface::{Motion, Surface};

/// The poses of a clip that are searched for creases that last.
const CREASE_POSES: usize = 8;

pub(super) struct Playback {
    pub animation: Arc<Animation>,
    pub learning: Learning,
    pub invalidations: u64,
    clip: usize,
    time: f64,
}

impl Renderer {
    /// Replaces the model by one that plays clip number `clip`, from time 0. A model without clips
    /// stands still.
    pub fn set_animation(&mut self, animation: Arc<Animation>, clip: usize) {
        if animation.clips().is_empty() {
            return self.set_mesh(Arc::clone(animation.rest()));
        }
        self.set_model(Model::Playing(Playback {
            animation,
            learning: Learning::default(),
            invalidations: 0,
            clip,
            time: 0.0,
        }));
    }

    /// Chooses the moment of the clip. Times before its start or past its end show those.
    pub fn set_time(&mut self, seconds: f64) {
        if let Model::Playing(playback) = &mut self.model {
            let clip = playback.animation.clips().get(playback.clip);
            playback.time = seconds.max(0.0).min(clip.map_or(0.0, |clip| clip.duration));
        }
    }

    /// The model at the chosen moment, with the vertices of [`Animation::rest`] in their order; or
    /// a volume's surface.
    ///
    /// # Errors
    /// [`Error::Settings`](crate::Error::Settings) if there is no model or no such clip, and
    /// otherwise as for [`Renderer::render`].
    pub fn posed_mesh(&mut self) -> Result<Mesh> {
        let form = match &self.model {
            Model::None => return Err(no_model()),
            Model::Still(mesh) => return Ok(Mesh::clone(mesh)),
            Model::Volume(levels) => levels.form(false)?,
            Model::Playing(playback) => {
                let form = playback.form(false)?;
                if !self.device.has_opencl() {
                    return Ok(playback.mesh_at(playback.time));
                }
                form
            }
        };
        let packing = self.scene.key().map(|old| old.packing).unwrap_or_default();
        let rest = self.model.mesh().cloned();
        let style = Style::default();
        let plan = Plan::new(&style)?;
        let Session {
            device,
            mut pipeline,
            ..
        } = self.begin(&plan, SceneInputs { form, packing })?;
        device.compute(|cl| {
            let surface = pipeline.compute_pose(cl)?;
            match rest {
                Some(rest) => Ok(rest.with_positions(surface.read_positions(cl)?)),
                None => read_mesh(cl, surface),
            }
        })
    }
}

impl Playback {
    pub fn form(&self, on_host: bool) -> Result<SurfaceForm> {
        self.animation.clip(self.clip)?;
        if on_host {
            return Ok(SurfaceForm::PosedOnHost {
                time: self.time,
                invalidations: self.invalidations,
            });
        }
        Ok(SurfaceForm::PosedOnDevice)
    }

    pub fn pose(&self) -> Pose {
        self.animation.moves.pose(self.clip, self.time)
    }

    fn positions_at(&self, time: f64) -> Vec<DVec3> {
        self.animation
            .positions(&self.animation.moves.pose(self.clip, time))
    }

    fn mesh_at(&self, time: f64) -> Mesh {
        self.animation
            .rest()
            .with_positions(self.positions_at(time))
    }

    /// It holds the whole clip.
    fn space(&self) -> UnitSpace {
        let (low, high) = bounds_of(
            self.animation
                .extent(self.clip)
                .into_iter()
                .map(DVec3::from),
        );
        UnitSpace::of_bounds((low.into(), high.into()))
    }

    pub fn surface(&self, device: &mut Device, inputs: SceneInputs) -> Result<Surface> {
        if inputs.form == SurfaceForm::PosedOnDevice {
            return self.movable_surface(device, inputs.packing);
        }
        let mesh = device
            .timeline
            .time("pose", || Ok(self.mesh_at(self.time)))?;
        device.timeline.time("prepare", || {
            let packed = PackedMesh::posed(&mesh, self.animation.rest(), inputs.packing)
                .within(self.space(), &mesh);
            Surface::still(device, packed)
        })
    }

    fn movable_surface(&self, device: &mut Device, packing: Packing) -> Result<Surface> {
        let clip = self.animation.clip(self.clip)?;
        // Cloth starts flat and morph targets at nothing, so the middle is more typical than the
        // start.
        let middle = 0.5 * clip.duration;
        let (packed, motion) = device.compute(|cl| {
            cl.timed("prepare", || {
                let mesh = self.mesh_at(middle);
                let times: Vec<f64> = clip.even_times(CREASE_POSES).collect();
                let poses = times.iter().map(|&time| self.positions_at(time));
                let packed = PackedMesh::moving(&mesh, self.animation.rest(), packing, poses);
                let at_rest = UnitSpace::of_bounds(self.animation.rest().bounds());
                let radius = radius_in_clip(at_rest.radius, packed.space.radius);
                let packed = packed.within(self.space(), &mesh);
                let model_radius = (radius / packed.space.radius).max(1e-6) as f32;
                let anchor = self.animation.moves.pose(self.clip, middle);
                let motion = Motion::new(
                    cl,
                    &packed,
                    Arc::clone(&self.animation),
                    anchor,
                    model_radius,
                )?;
                Ok((packed, motion))
            })
        })?;
        device
            .timeline
            .time("prepare", || Surface::posed(device, packed, motion))
    }
}
