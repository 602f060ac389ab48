//! What a renderer has been given to draw.

use std::sync::Arc;

use super::levels::Levels;
use super::playback::Playback;
use super::scene::{SceneInputs, SurfaceForm};
use crate::base::error::{Error, Result};
use crate::curvature::Prediction;
use crate::device::Device;
use crate::model::animation::Pose;
use crate::model::mesh::Mesh;
use crate::section::Subject;
use crate::settings::{Backend, Caps, Layout, Plan};
use crate::surface::Surface;
use crate::surface::layout::PackedMesh;

pub(super) enum Model {
    None,
    Still(Arc<Mesh>),
    Playing(Playback),
    Volume(Levels),
}

pub(super) fn no_model() -> Error {
    Error::Settings("there is no model; call `set_mesh` first".into())
}

impl Model {
    /// The form that its surface must have for the plan's way of making strokes.
    pub fn form_for(&self, plan: &Plan) -> Result<SurfaceForm> {
        let style = plan.style;
        let copies_positions =
            style.backend == Backend::Shader || style.layout == Layout::Duplicated;
        let needs_tables =
            copies_positions || style.layout == Layout::Slots || plan.caps == Caps::Ring;
        match self {
            Self::None => Err(no_model()),
            Self::Still(_) => Ok(SurfaceForm::Still),
            Self::Playing(playback) => playback.form(copies_positions),
            Self::Volume(levels) => levels.form(needs_tables),
        }
    }

    /// Puts it on the device. The buffers of a `stale` surface may be used again.
    pub fn surface(
        &self,
        device: &mut Device,
        inputs: SceneInputs,
        stale: Option<Surface>,
    ) -> Result<Surface> {
        match self {
            Self::None => Err(no_model()),
            Self::Volume(levels) => levels.surface(device, inputs, stale),
            Self::Playing(playback) => {
                drop(stale);
                playback.surface(device, inputs)
            }
            Self::Still(mesh) => {
                drop(stale);
                let upload = || Surface::still(device, PackedMesh::new(mesh, inputs.packing));
                device.timeline.time("prepare", upload)
            }
        }
    }

    pub fn pose(&self) -> Option<Pose> {
        match self {
            Self::Playing(playback) => Some(playback.pose()),
            _ => None,
        }
    }

    pub fn prediction(&self) -> Option<Prediction<'_>> {
        match self {
            Self::Playing(playback) => playback.learning.prediction(),
            _ => None,
        }
    }

    pub fn subject(&self) -> Result<Subject<'_>> {
        match (self, self.mesh()) {
            (Self::Volume(levels), _) => Ok(Subject::Volume(&levels.volume)),
            (_, Some(mesh)) => Ok(Subject::Mesh(mesh)),
            (_, None) => Err(no_model()),
        }
    }

    /// At rest, unless it is a volume.
    pub fn mesh(&self) -> Option<&Arc<Mesh>> {
        match self {
            Self::Still(mesh) => Some(mesh),
            Self::Playing(playback) => Some(playback.animation.rest()),
            Self::None | Self::Volume(_) => None,
        }
    }
}
