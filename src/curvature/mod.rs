//! Curvature at the vertices.
//!
//! In: the surface. Out: normals, curvature tensors and their derivatives, estimated and smoothed
//! or else predicted by a learned model. Each costs several times the one before, so the stage
//! goes only as far as it is asked to, and goes on from there if it is asked for more.

mod estimate;
pub(crate) mod kernels;
mod layers;
mod local;
mod predictor;
mod readback;
mod scales;
mod smoothing;
mod values;

use std::cell::Cell;
use std::sync::Arc;

pub(crate) use self::estimate::Estimate;
use self::estimate::Recipe;
pub(crate) use self::local::{Hinges, LocalFrames};
use self::predictor::Predictor;
pub use self::readback::VertexCurvature;
pub(crate) use self::scales::Scales;
pub(crate) use self::smoothing::smoothing_steps;
pub(crate) use self::values::{face_values, vertex_values};
use crate::base::cache::{ByAddress, Cache, Revision};
use crate::base::error::Result;
use crate::device::Compute;
use crate::learn::Learned;
use crate::settings::{CurvatureOrder, Style};
use crate::surface::Surface;

/// A learned model that stands in for the estimate.
#[derive(Clone, Copy)]
pub(crate) struct Prediction<'a> {
    pub model: &'a Arc<Learned>,
    /// Set when a pose is too far from the model's training, and the estimate is used after all.
    pub strayed: &'a Cell<bool>,
}

#[derive(PartialEq)]
struct Inputs {
    surface: Revision,
    recipe: Recipe,
    model: Option<ByAddress<Learned>>,
}

#[derive(Default)]
pub(crate) struct Curvature {
    estimate: Cache<Inputs, Estimate>,
    /// By the steps of smoothing. They outlast poses, so that thresholds hold still.
    scales: Cache<u32, Scales>,
    /// Kept while it is not used, so that changing back to it is quick.
    predictor: Cache<ByAddress<Learned>, Predictor>,
}

/// The curvature for one frame.
#[derive(Clone, Copy)]
pub(crate) struct CurvatureFields<'a> {
    pub estimate: &'a Estimate,
    /// Changes with the values in the buffers, but not when more of them are filled.
    pub revision: Revision,
    /// Those of a surface with no curvature, unless they were asked for.
    pub scales: Scales,
}

/// What a frame asks of the stage.
#[derive(Clone, Copy)]
pub(crate) struct CurvatureRequest<'a> {
    pub style: &'a Style,
    pub order: CurvatureOrder,
    pub wants_scales: bool,
    pub prediction: Option<Prediction<'a>>,
}

impl Curvature {
    pub fn update(
        &mut self,
        cl: &Compute,
        surface: &Surface,
        request: CurvatureRequest,
    ) -> Result<CurvatureFields<'_>> {
        let CurvatureRequest {
            order, prediction, ..
        } = request;
        let recipe = Recipe::new(surface, request.style);
        let inputs = Inputs {
            surface: surface.revision(),
            recipe,
            model: prediction.map(|prediction| ByAddress(Arc::clone(prediction.model))),
        };
        let (estimate, revision) = self
            .estimate
            .get_revised(inputs, |stale| Ok(Estimate::new(recipe, stale)))?;

        let mut scales = Scales::default();
        if request.wants_scales {
            scales = *self
                .scales
                .get(recipe.steps, || Scales::measure(cl, surface, estimate))?;
        }
        if let Some(Prediction { model, strayed }) = prediction
            && order > estimate.order().max(CurvatureOrder::Normals)
        {
            let upload = || cl.timed("prepare", || Predictor::new(cl, surface, model));
            let predictor = self.predictor.get(ByAddress(Arc::clone(model)), upload)?;
            if !estimate.predict(cl, surface, predictor, order)? {
                strayed.set(true);
            }
        }
        estimate.advance(cl, surface, order)?;
        Ok(CurvatureFields {
            estimate,
            revision,
            scales,
        })
    }

    /// As the last update left it.
    pub fn latest(&self) -> Option<&Estimate> {
        self.estimate.latest()
    }

    pub fn bytes(&self) -> u64 {
        self.estimate.latest().map_or(0, Estimate::bytes)
            + self.predictor.latest().map_or(0, Predictor::bytes)
    }
}
