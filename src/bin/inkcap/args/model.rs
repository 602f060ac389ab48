//! What an input turns out to be: a still mesh, a clip of an animation, or a volume.

use std::borrow::Cow;
use std::sync::Arc;

use glam::DVec3;
use inkcap::{
    Animation, BestView, DeviceOptions, Error, Learned, Mesh, NormalMaps, Renderer, Result, Volume,
};

use super::drivers;

const VOLUME_UP: [f64; 3] = [0.0, 0.0, 1.0];

#[derive(Clone)]
pub enum Content {
    Still(Arc<Mesh>),
    Clip {
        animation: Arc<Animation>,
        clip: usize,
    },
    Volume(Arc<Volume>),
}

#[derive(Clone)]
pub struct Model {
    pub content: Content,
    /// The time of a clip, or the level of a volume.
    pub moment: f64,
    pub normal_maps: Option<Arc<NormalMaps>>,
    pub learned: Option<Arc<Learned>>,
    /// The volume whose labels the content is the surfaces of.
    pub label_map: Option<Arc<Volume>>,
    pub warnings: Vec<String>,
}

#[derive(Clone, Copy)]
pub struct BoundingBox {
    pub low: DVec3,
    pub high: DVec3,
}

impl BoundingBox {
    pub fn of(points: &[[f64; 3]]) -> Self {
        let mut low = DVec3::INFINITY;
        let mut high = DVec3::NEG_INFINITY;
        for &point in points {
            low = low.min(point.into());
            high = high.max(point.into());
        }
        Self { low, high }
    }

    pub fn centre(&self) -> DVec3 {
        self.low.midpoint(self.high)
    }

    pub fn size(&self) -> DVec3 {
        self.high - self.low
    }
}

/// Sets the time and the level. The renderer heeds whichever of the two its model has.
pub fn set_moment(renderer: &mut Renderer, moment: f64) {
    renderer.set_time(moment);
    renderer.set_level(moment);
}

impl Model {
    pub fn give_to(&self, renderer: &mut Renderer) -> Result<()> {
        match &self.content {
            Content::Still(mesh) => renderer.set_mesh(Arc::clone(mesh)),
            Content::Clip { animation, clip } => {
                renderer.set_animation(Arc::clone(animation), *clip)
            }
            Content::Volume(volume) => renderer.set_volume(Arc::clone(volume)),
        }
        renderer.set_normal_maps(self.normal_maps.clone());
        set_moment(renderer, self.moment);
        renderer.set_learned(self.learned.clone())
    }

    /// With its parts moved apart.
    pub fn exploded(mut self, factor: f64) -> Result<Self> {
        if factor == 0.0 {
            return Ok(self);
        }
        let known_warnings = self.rest().map_or(0, |mesh| mesh.warnings().len());
        match &mut self.content {
            Content::Still(mesh) => *mesh = mesh.exploded(factor)?.into(),
            Content::Clip { animation, .. } => *animation = animation.exploded(factor)?.into(),
            Content::Volume(_) => {
                let reason = "--explode moves parts, and this volume has none; if it holds \
                    labels, give --label-map";
                return Err(Error::Settings(reason.into()));
            }
        }
        if let Some(mesh) = self.rest().cloned() {
            let new_warnings = mesh.warnings().iter().skip(known_warnings);
            self.warnings.extend(new_warnings.cloned());
        }
        if self.normal_maps.take().is_some() {
            let warning = "normal maps lie on the model as it is stored, so an exploded one is \
                drawn without them";
            self.warnings.push(warning.into());
        }
        Ok(self)
    }

    /// The mesh as it is stored. A volume has none.
    pub fn rest(&self) -> Option<&Arc<Mesh>> {
        match &self.content {
            Content::Still(mesh) => Some(mesh),
            Content::Clip { animation, .. } => Some(animation.rest()),
            Content::Volume(_) => None,
        }
    }

    /// The surface that `renderer`, which has this model, now shows.
    pub fn surface_in(&self, renderer: &mut Renderer) -> Result<Arc<Mesh>> {
        match &self.content {
            Content::Still(mesh) => Ok(Arc::clone(mesh)),
            _ => Ok(Arc::new(renderer.posed_mesh()?)),
        }
    }

    /// The surface at the model's moment. A driver is opened only if it has to be computed.
    pub fn surface(&self, device: &DeviceOptions) -> Result<Arc<Mesh>> {
        if let Content::Still(mesh) = &self.content {
            return Ok(Arc::clone(mesh));
        }
        let mut renderer = drivers::open_for_geometry(device)?;
        self.give_to(&mut renderer)?;
        self.surface_in(&mut renderer)
    }

    pub fn duration(&self) -> Option<f64> {
        match &self.content {
            Content::Clip { animation, clip } => Some(animation.clips()[*clip].duration),
            _ => None,
        }
    }

    /// What a picture must hold, all through a clip.
    pub fn points(&self) -> Cow<'_, [[f64; 3]]> {
        self.points_at(self.moment)
    }

    /// Like [`Self::points`], for a volume at another level.
    pub fn points_at(&self, moment: f64) -> Cow<'_, [[f64; 3]]> {
        match &self.content {
            Content::Still(mesh) => mesh.positions().into(),
            Content::Clip { animation, clip } => animation.extent(*clip).into(),
            Content::Volume(volume) => volume.extent(moment).into(),
        }
    }

    /// A volume has none, since its surface is only on the device.
    pub fn best_view(&self, up: [f64; 3]) -> Option<BestView> {
        match &self.content {
            Content::Still(mesh) => Some(BestView::of(mesh, up)),
            Content::Clip { animation, clip } => Some(BestView::of_clip(animation, *clip, up)),
            Content::Volume(_) => None,
        }
    }

    pub fn bounds(&self) -> BoundingBox {
        BoundingBox::of(&self.points())
    }

    /// The volume that it is, or whose labels it shows.
    pub fn volume(&self) -> Option<&Volume> {
        match &self.content {
            Content::Volume(volume) => Some(volume),
            _ => self.label_map.as_deref(),
        }
    }

    /// The length of 1 in millimetres, if the file states it.
    pub fn unit(&self) -> Option<f64> {
        match self.rest() {
            Some(mesh) => mesh.unit(),
            None => self.volume()?.unit(),
        }
    }

    pub fn up(&self) -> [f64; 3] {
        match self.rest() {
            Some(mesh) => mesh.suggested_up(),
            None => VOLUME_UP,
        }
    }
}
