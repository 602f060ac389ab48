//! Keeps the surface at the wanted moment of a clip.

use std::cell::Cell;
use std::rc::Rc;
use std::sync::Arc;

use glam::DVec3;

use super::scene::Scene;
use super::{Frame, Profile, Renderer, begun, no_model};
use crate::base::error::Result;
use crate::device::{Compute, Device};
use crate::learn::Learned;
use crate::model::animation::Animation;
use crate::model::mesh::{Mesh, bounds_of};
use crate::model::unit_space::UnitSpace;
use crate::settings::{Backend, Layout, Plan};
use crate::surface::layout::{PackedMesh, Packing};
use crate::surface::{Motion, Surface};

/// The poses of a clip that are searched for creases that last.
const CREASE_POSES: usize = 8;

pub(super) struct Playback {
    pub animation: Arc<Animation>,
    pub clip: usize,
    pub learned: Option<Arc<Learned>>,
    /// The last learned model that was found to suit the animation.
    pub checked: Option<Arc<Learned>>,
    /// Whether a pose has been too far from that model's training, and whether the user has been told.
    pub strayed: Rc<Cell<bool>>,
    pub warned: bool,
    time: f64,
    /// The time that the scene shows, and the version that its surface had then.
    shown: Option<(f64, u64)>,
}

impl Renderer {
    /// Replaces the model by one that plays clip number `clip`, from time 0. A model without clips stands still.
    pub fn set_animation(&mut self, animation: Arc<Animation>, clip: usize) {
        self.set_mesh(Arc::clone(animation.rest()));
        self.playback = (!animation.clips().is_empty()).then(|| Playback {
            animation,
            clip,
            learned: None,
            checked: None,
            strayed: Rc::default(),
            warned: false,
            time: 0.0,
            shown: None,
        });
    }

    /// Chooses the moment of the clip. Times before its start or past its end show those.
    pub fn set_time(&mut self, seconds: f64) {
        if let Some(playback) = &mut self.playback {
            let duration = playback
                .animation
                .clips()
                .get(playback.clip)
                .map_or(0.0, |clip| clip.duration);
            playback.time = seconds.max(0.0).min(duration);
        }
    }

    /// The model at the chosen moment, with the vertices of [`Animation::rest`] in their order; or a volume's surface.
    ///
    /// # Errors
    /// [`Error::Settings`](crate::Error::Settings) if there is no model or no such clip, and otherwise as for
    /// [`Renderer::render`].
    pub fn posed_mesh(&mut self) -> Result<Mesh> {
        if let Some(levels) = &mut self.levels {
            return levels.mesh(&mut self.device, &mut self.scene);
        }
        let rest = self.mesh.clone().ok_or_else(no_model)?;
        let Some(playback) = &mut self.playback else {
            return Ok(Mesh::clone(&rest));
        };
        playback.animation.clip(playback.clip)?;
        if self.device.report().compute.is_none() {
            return Ok(rest.with_positions(playback.positions(playback.time)));
        }
        self.device.stopwatch.restart(self.profile != Profile::Off);
        let packing = self
            .scene
            .as_ref()
            .map(|(_, packing)| *packing)
            .unwrap_or_default();
        playback.show(&mut self.device, &mut self.scene, packing, false)?;
        self.frame = Frame {
            stages: self.device.stopwatch.times(),
            ..Frame::default()
        };
        Ok(rest.with_positions(
            begun(&mut self.scene)
                .surface
                .read_positions(&mut self.device)?,
        ))
    }
}

/// Whether a method's input is built on the host, so that each pose has to be packed afresh.
pub(super) fn packs_each_pose(plan: &Plan) -> bool {
    plan.style.backend == Backend::Shader || plan.style.layout == Layout::Duplicated
}

impl Playback {
    fn positions(&self, time: f64) -> Vec<DVec3> {
        self.animation
            .positions(&self.animation.moves.pose(self.clip, time))
    }

    fn space(&self) -> UnitSpace {
        let (low, high) = bounds_of(
            self.animation
                .extent(self.clip)
                .into_iter()
                .map(DVec3::from),
        );
        UnitSpace::round((low.into(), high.into()))
    }

    /// Makes the scene with `packing` if there is none that will do, and poses it.
    pub fn show(
        &mut self,
        device: &mut Device,
        scene: &mut Option<(Scene, Packing)>,
        packing: Packing,
        on_host: bool,
    ) -> Result<()> {
        self.animation.clip(self.clip)?;
        let shown = self.shown.take();
        let is_current = |scene: &Scene| shown == Some((self.time, scene.surface.version));
        scene.take_if(|(old, _)| {
            old.surface.motion.is_none() != on_host || (on_host && !is_current(old))
        });
        let posed = scene.as_ref().is_some_and(|(old, _)| is_current(old));
        if scene.is_none() {
            let surface = if on_host {
                self.frozen(device, packing)?
            } else {
                self.movable(device, packing)?
            };
            *scene = Some((Scene::new(surface), packing));
        }
        let surface = &mut begun(scene).surface;
        if let Some(motion) = &mut surface.motion {
            (motion.learned, motion.strayed) = (self.learned.clone(), Rc::clone(&self.strayed));
        }
        if !on_host && !posed {
            device.compute(|cl| {
                surface.set_pose(cl, self.animation.moves.pose(self.clip, self.time))
            })?;
        }
        self.shown = Some((self.time, surface.version));
        Ok(())
    }

    fn frozen(&self, device: &Device, packing: Packing) -> Result<Surface> {
        let pose = || {
            Ok(self
                .animation
                .rest()
                .with_positions(self.positions(self.time)))
        };
        let mesh = device.stopwatch.time("pose", || Ok(()), pose)?;
        let prepare = || {
            Surface::new(
                device,
                PackedMesh::new(&mesh, packing).within(self.space(), &mesh),
            )
        };
        device.stopwatch.time("prepare", || Ok(()), prepare)
    }

    fn movable(&self, device: &mut Device, packing: Packing) -> Result<Surface> {
        let (animation, clip) = (&self.animation, self.animation.clip(self.clip)?);
        // Cloth starts flat and morph targets at nothing, so the middle is more typical than the start.
        let anchor = animation.moves.pose(self.clip, 0.5 * clip.duration);
        let prepare = || {
            let mesh = animation
                .rest()
                .with_positions(animation.positions(&anchor));
            let poses = clip
                .even_times(CREASE_POSES)
                .map(|time| self.positions(time));
            let (packed, space) = (PackedMesh::moving(&mesh, packing, poses), self.space());
            // The size at rest gives every clip the same smoothing, unless the model is far from that size.
            let (at_rest, posed) = (
                UnitSpace::round(animation.rest().bounds()).radius,
                packed.space.radius,
            );
            let radius = if (0.5..2.0).contains(&(at_rest / posed)) {
                at_rest
            } else {
                posed
            };
            let size = (radius / space.radius).max(1e-6) as f32;
            Ok((Surface::new(device, packed.within(space, &mesh))?, size))
        };
        let (mut surface, size) = device.stopwatch.time("prepare", || Ok(()), prepare)?;
        let upload = |cl: &Compute| Motion::new(cl, &surface.packed, Arc::clone(animation), anchor);
        let mut motion = device.compute(|cl| cl.timed("prepare", || upload(cl)))?;
        (motion.size, motion.crease_cosine) = (size, packing.split_cosine);
        surface.motion = Some(motion);
        Ok(surface)
    }
}
