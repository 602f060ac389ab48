//! A volume, and the level of it that is drawn.

use std::rc::Rc;
use std::sync::Arc;

use super::Renderer;
use super::model::Model;
use super::scene::{SceneInputs, SurfaceForm};
use crate::base::cache::Lazy;
use crate::base::error::Result;
use crate::device::{Compute, Device};
use crate::model::mesh::{Conventions, Faces, Mesh, Soup};
use crate::model::volume::Volume;
use crate::surface::layout::{Creasing, PackedMesh};
use crate::surface::{DeviceVolume, Surface};

pub(super) struct Levels {
    pub volume: Arc<Volume>,
    level: f64,
    uploaded: Lazy<Rc<DeviceVolume>>,
    pub invalidations: u64,
}

impl Renderer {
    /// Replaces the model by the surface of a volume at its [usual level](Volume::usual_level).
    pub fn set_volume(&mut self, volume: Arc<Volume>) {
        self.set_model(Model::Volume(Levels {
            level: volume.usual_level(),
            volume,
            uploaded: Lazy::default(),
            invalidations: 0,
        }));
    }

    /// Chooses the level of the volume.
    pub fn set_level(&mut self, level: f64) {
        if let Model::Volume(levels) = &mut self.model {
            levels.level = level;
        }
    }
}

impl Levels {
    pub fn form(&self, by_way_of_host: bool) -> Result<SurfaceForm> {
        self.volume.check_level(self.level)?;
        Ok(SurfaceForm::Extracted {
            level: self.level,
            by_way_of_host,
            invalidations: self.invalidations,
        })
    }

    pub fn surface(
        &self,
        device: &mut Device,
        inputs: SceneInputs,
        stale: Option<Surface>,
    ) -> Result<Surface> {
        let extracted = device.compute(|cl| {
            let upload = || Ok(Rc::new(DeviceVolume::new(cl, &self.volume)?));
            let uploaded = self.uploaded.get(|| cl.timed("prepare", upload))?;
            uploaded.extract(
                cl,
                &self.volume,
                self.level,
                inputs.packing.creasing == Creasing::Angle,
                stale,
            )
        })?;
        if let SurfaceForm::Extracted {
            by_way_of_host: true,
            ..
        } = inputs.form
        {
            let mesh = device.compute(|cl| read_mesh(cl, &extracted))?;
            return Surface::still(device, PackedMesh::new(&mesh, inputs.packing));
        }
        Ok(extracted)
    }
}

/// A level surface as a clean mesh.
pub(super) fn read_mesh(cl: &Compute, surface: &Surface) -> Result<Mesh> {
    let triangles = cl.read(&surface.triangles, surface.counts.triangles)?;
    let soup = Soup {
        positions: surface.read_positions(cl)?,
        faces: Faces::from_triangles(triangles),
        is_generated: true,
        conventions: Conventions::Z_UP,
        ..Soup::default()
    };
    soup.into_mesh()
        .map_err(|fault| fault.of("the level surface"))
}
