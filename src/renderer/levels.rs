//! Keeps the surface at the wanted level of a volume.

use std::rc::Rc;
use std::sync::Arc;

use super::scene::Scene;
use super::{Renderer, begun};
use crate::base::error::Result;
use crate::base::lazy::filled;
use crate::device::Device;
use crate::model::mesh::{Faces, Mesh, Soup};
use crate::model::volume::Volume;
use crate::settings::{Backend, Caps, Layout, Plan};
use crate::surface::layout::{PackedMesh, Packing};
use crate::surface::{DeviceVolume, Surface};

pub(super) struct Levels {
    volume: Arc<Volume>,
    level: f64,
    uploaded: Option<Rc<DeviceVolume>>,
    /// The level that the scene shows, and the version that its surface had then.
    shown: Option<(f64, u64)>,
}

impl Renderer {
    /// Replaces the model by the surface of a volume at its [usual level](Volume::usual_level).
    pub fn set_volume(&mut self, volume: Arc<Volume>) {
        (self.mesh, self.playback, self.scene) = (None, None, None);
        self.levels = Some(Levels {
            level: volume.usual_level(),
            volume,
            uploaded: None,
            shown: None,
        });
    }

    /// Chooses the level of the volume.
    pub fn set_level(&mut self, level: f64) {
        self.levels
            .iter_mut()
            .for_each(|levels| levels.level = level);
    }
}

/// Whether a method needs tables that are built on the host, so that the surface has to go there first.
pub(super) fn needs_host(plan: &Plan) -> bool {
    plan.style.backend == Backend::Shader
        || plan.style.layout != Layout::Compact
        || plan.caps == Caps::Ring
}

impl Levels {
    pub fn show(
        &mut self,
        device: &mut Device,
        scene: &mut Option<(Scene, Packing)>,
        packing: Packing,
        on_host: bool,
    ) -> Result<()> {
        self.volume.check_level(self.level)?;
        let shown = self.shown.take();
        let is_current = |surface: &Surface| {
            shown == Some((self.level, surface.version)) && surface.level.is_none() == on_host
        };
        if !scene
            .as_ref()
            .is_some_and(|(old, _)| is_current(&old.surface))
        {
            let old = scene.take().map(|(old, _)| old.surface);
            let mut surface = device.compute(|cl| {
                let uploaded = filled(&mut self.uploaded, || {
                    cl.timed("prepare", || {
                        DeviceVolume::new(cl, &self.volume).map(Rc::new)
                    })
                })?;
                uploaded.extract(cl, &self.volume, self.level, !packing.despeckle, old)
            })?;
            if on_host {
                let mesh = read_mesh(device, &surface)?;
                surface = Surface::new(device, PackedMesh::new(&mesh, packing))?;
            }
            *scene = Some((Scene::new(surface), packing));
        }
        self.shown = Some((self.level, begun(scene).surface.version));
        Ok(())
    }

    pub fn mesh(
        &mut self,
        device: &mut Device,
        scene: &mut Option<(Scene, Packing)>,
    ) -> Result<Mesh> {
        let packing = scene
            .as_ref()
            .map(|(_, packing)| *packing)
            .unwrap_or_default();
        self.show(device, scene, packing, false)?;
        read_mesh(device, &begun(scene).surface)
    }
}

fn read_mesh(device: &mut Device, surface: &Surface) -> Result<Mesh> {
    let faces = Faces::from_triangles(
        device.compute(|cl| cl.read_shared(&surface.triangles, surface.counts.triangles))?,
    );
    let soup = Soup {
        positions: surface.read_positions(device)?,
        faces,
        trusted_winding: true,
        z_is_up: true,
        ..Soup::default()
    };
    soup.into_mesh()
        .map_err(|fault| fault.of("the level surface"))
}
