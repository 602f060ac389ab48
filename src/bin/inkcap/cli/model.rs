//! What an input turns out to be: a still mesh, a clip of an animation, or a volume.

use std::borrow::Cow;
use std::sync::Arc;

use glam::DVec3;
use inkcap::{Animation, Learned, Mesh, NormalMaps, Renderer, Result, Volume};

#[derive(Clone)]
pub enum Content {
    Still(Arc<Mesh>),
    Clip(Arc<Animation>, usize),
    Volume(Arc<Volume>),
}

#[derive(Clone)]
pub struct Model {
    pub content: Content,
    /// The time of a clip, or the level of a volume.
    pub moment: f64,
    pub normal_maps: Option<Arc<NormalMaps>>,
    pub learned: Option<Arc<Learned>>,
    pub warnings: Vec<String>,
}

impl Model {
    pub fn give_to(&self, renderer: &mut Renderer) -> Result<()> {
        match &self.content {
            Content::Still(mesh) => renderer.set_mesh(Arc::clone(mesh)),
            Content::Clip(animation, clip) => renderer.set_animation(Arc::clone(animation), *clip),
            Content::Volume(volume) => renderer.set_volume(Arc::clone(volume)),
        }
        renderer.set_normal_maps(self.normal_maps.clone());
        Self::set_moment(renderer, self.moment);
        renderer.set_learned(self.learned.clone())
    }

    /// The renderer heeds whichever of the two its model has.
    pub fn set_moment(renderer: &mut Renderer, moment: f64) {
        renderer.set_time(moment);
        renderer.set_level(moment);
    }

    /// The mesh as it is stored. A volume has none.
    pub fn rest(&self) -> Option<&Arc<Mesh>> {
        match &self.content {
            Content::Still(mesh) => Some(mesh),
            Content::Clip(animation, _) => Some(animation.rest()),
            Content::Volume(_) => None,
        }
    }

    /// The surface at this moment, from the `renderer` that has the model.
    pub fn mesh(&self, renderer: &mut Renderer) -> Result<Arc<Mesh>> {
        match &self.content {
            Content::Still(mesh) => Ok(Arc::clone(mesh)),
            _ => renderer.posed_mesh().map(Arc::new),
        }
    }

    pub fn duration(&self) -> Option<f64> {
        let Content::Clip(animation, clip) = &self.content else {
            return None;
        };
        Some(animation.clips()[*clip].duration)
    }

    /// What a picture must hold, all through a clip.
    pub fn points(&self) -> Cow<'_, [[f64; 3]]> {
        match &self.content {
            Content::Still(mesh) => mesh.positions().into(),
            Content::Clip(animation, clip) => animation.extent(*clip).into(),
            Content::Volume(volume) => volume.extent(self.moment).into(),
        }
    }

    pub fn bounds(&self) -> (DVec3, DVec3) {
        let wider = |(low, high): (DVec3, DVec3), &point: &[f64; 3]| {
            (low.min(point.into()), high.max(point.into()))
        };
        self.points()
            .iter()
            .fold((DVec3::INFINITY, DVec3::NEG_INFINITY), wider)
    }

    pub fn up(&self) -> [f64; 3] {
        self.rest()
            .map_or([0.0, 0.0, 1.0], |mesh| mesh.suggested_up())
    }
}
