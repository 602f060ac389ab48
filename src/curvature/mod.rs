//! Normals, curvature tensors and their derivatives at the vertices, each computed when first needed.

mod layers;
mod local;
mod predictor;
mod smoothing;
mod values;

use std::sync::Arc;

pub(crate) use self::local::{Hinges, LocalFrames};
use self::predictor::{Outputs, Predictor};
use self::smoothing::Smoother;
pub(crate) use self::values::Scales;
use crate::base::error::Result;
use crate::base::lazy::{Lazy, filled};
use crate::device::{Argument, Buffer, Compute, SharedBuffer};
use crate::settings::{Estimator, Need, Style};
use crate::surface::{Record, Surface};

/// The curvature at a vertex, in the units of the model's file. It is positive where the surface is convex.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct VertexCurvature {
    /// Where the vertex is.
    pub position: [f64; 3],
    /// The unit outward normal.
    pub normal: [f64; 3],
    /// The principal curvature of larger size.
    pub k1: f64,
    /// The principal curvature of smaller size.
    pub k2: f64,
    /// The unit direction of `k1`.
    pub e1: [f64; 3],
    /// The unit direction of `k2`, which is `normal` times `e1`.
    pub e2: [f64; 3],
    /// The derivative of curvature in the frame of `e1` and `e2`.
    pub derivative: [f64; 4],
    /// Mean curvature.
    pub mean: f64,
    /// Gaussian curvature.
    pub gaussian: f64,
}

/// What the estimate depends on.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Inputs {
    surface: u64,
    steps: u32,
    doubt_boundaries: bool,
    /// Which learned model stands in, by the number of those that have been put on the device.
    model: Option<u64>,
}

pub(crate) fn smoothing_steps(surface: &Surface, style: &Style) -> u32 {
    style
        .smooth
        .unwrap_or_else(|| smoothing::usual_steps(surface.spacing / surface.size()))
}

pub(crate) struct Curvature {
    inputs: Option<Inputs>,
    reached: Need,
    /// Not smoothed, for shading and caps.
    pub normals: SharedBuffer<Record>,
    smooth_normals: Option<Buffer<Record>>,
    pub tensors: Option<Buffer<Record>>,
    pub derivatives: Option<Buffer<Record>>,
    smoother: Option<Smoother>,
    /// (k1, k2, mean, Gaussian), and the estimator that they are current for.
    values: Lazy<SharedBuffer<Record>>,
    values_from: Option<Estimator>,
    scales: Lazy<Scales>,
    /// Kept while it is not used, so that changing back to it is quick.
    predictor: Option<Predictor>,
    predictors_made: u64,
}

impl Curvature {
    /// What `slot` holds, made if need be, and brought up to `need`.
    pub fn updated<'a>(
        slot: &'a mut Option<Self>,
        cl: &Compute,
        surface: &Surface,
        style: &Style,
        need: Need,
    ) -> Result<&'a mut Self> {
        let curvature = filled(slot, || Self::new(cl, surface))?;
        curvature
            .update(cl, surface, style, need)
            .map(|()| curvature)
    }

    fn new(cl: &Compute, surface: &Surface) -> Result<Self> {
        Ok(Self {
            inputs: None,
            reached: Need::Nothing,
            normals: cl.shared(surface.records())?,
            smooth_normals: None,
            tensors: None,
            derivatives: None,
            smoother: None,
            values: Lazy::default(),
            values_from: None,
            scales: Lazy::default(),
            predictor: None,
            predictors_made: 0,
        })
    }

    pub fn inputs(&self) -> Option<Inputs> {
        self.inputs
    }

    /// The normals that the tensors' frames are built on.
    pub fn frame_normals(&self) -> &dyn Argument {
        match &self.smooth_normals {
            Some(smooth) => smooth,
            None => &self.normals,
        }
    }

    /// Brings everything up to `need` up to date.
    pub fn update(
        &mut self,
        cl: &Compute,
        surface: &Surface,
        style: &Style,
        need: Need,
    ) -> Result<()> {
        let learned = surface
            .motion
            .as_ref()
            .and_then(|motion| motion.learned.as_ref());
        if let Some(learned) = learned.filter(|_| need > Need::Normals)
            && self
                .predictor
                .as_ref()
                .is_none_or(|old| !Arc::ptr_eq(&old.model, learned))
        {
            self.predictor = None;
            self.predictor = Some(cl.timed("prepare", || Predictor::new(cl, surface, learned))?);
            self.predictors_made += 1;
        }
        let inputs = Inputs {
            model: learned.map(|_| self.predictors_made),
            surface: surface.version,
            steps: smoothing_steps(surface, style),
            // The raw estimate with no creases is the textbook one, whose lines run right up to a boundary.
            doubt_boundaries: !(style.smooth == Some(0) && style.crease_angle >= 180.0),
        };
        if self.inputs != Some(inputs) {
            if self.inputs.is_some_and(|old| old.steps != inputs.steps) {
                (self.scales, self.smooth_normals) = (Lazy::default(), None);
            }
            (self.inputs, self.reached, self.values_from) = (Some(inputs), Need::Nothing, None);
        }
        if let Some(motion) = surface
            .motion
            .as_ref()
            .filter(|_| need >= Need::Tensors && self.scales.made().is_none())
        {
            self.reached = Need::Nothing;
            let measured = motion.write(cl, surface, &motion.anchor).and_then(|()| {
                self.estimate(cl, surface, Need::Tensors, inputs)?;
                self.scales(cl, surface)
            });
            self.reached = Need::Nothing;
            motion.write(cl, surface, &motion.pose).and(measured)?;
        }
        if learned.is_some() && need > self.reached.max(Need::Normals) {
            self.estimate(cl, surface, Need::Normals, inputs)?;
            cl.timed("curvature", || self.predict(cl, surface, need))?;
        }
        self.estimate(cl, surface, need, inputs)
    }

    /// Leaves all but the normals to the direct estimate if the pose is far from the model's training.
    fn predict(&mut self, cl: &Compute, surface: &Surface, need: Need) -> Result<()> {
        let (Some(predictor), Some(motion)) = (&self.predictor, &surface.motion) else {
            return Ok(());
        };
        let make = || cl.buffer(surface.records());
        let out = Outputs {
            smooth_normals: filled(&mut self.smooth_normals, make)?,
            tensors: filled(&mut self.tensors, make)?,
            derivatives: if need == Need::Derivatives {
                Some(filled(&mut self.derivatives, make)?)
            } else {
                None
            },
        };
        if predictor.predict(cl, surface, motion, &self.normals, out)? {
            self.reached = need.max(Need::Tensors);
        } else {
            motion.strayed.set(true);
        }
        Ok(())
    }

    fn estimate(
        &mut self,
        cl: &Compute,
        surface: &Surface,
        need: Need,
        inputs: Inputs,
    ) -> Result<()> {
        for stage in [
            Need::Normals,
            Need::SmoothNormals,
            Need::Tensors,
            Need::Derivatives,
        ] {
            if self.reached < stage && stage <= need {
                self.run(cl, surface, stage, inputs)?;
                self.reached = stage;
            }
        }
        Ok(())
    }

    fn run(&mut self, cl: &Compute, surface: &Surface, stage: Need, inputs: Inputs) -> Result<()> {
        let (rings, records) = (surface.rings(cl)?, surface.records());
        let estimate = |kernel, rest: &[&dyn Argument]| {
            let common: [&dyn Argument; 3] = [&rings.starts, &rings.rows, &surface.positions];
            cl.timed("curvature", || {
                cl.launch_wide(kernel, records, &[&common, rest].concat())
            })
        };
        let reuse =
            |old: &mut Option<Buffer<Record>>| old.take().map_or_else(|| cl.buffer(records), Ok);
        let (kernel, mut result) = match stage {
            Need::Nothing => return Ok(()),
            Need::Normals => {
                let normals = self.normals.written();
                estimate(
                    "vertex_normals",
                    &[&u32::from(inputs.doubt_boundaries), &normals],
                )?;
                if let Some(level) = &surface.level {
                    cl.timed("curvature", || {
                        level.sharpen_normals(cl, surface.counts.vertices, &normals)
                    })?;
                }
                let Some(cosine) = surface
                    .motion
                    .as_ref()
                    .and_then(|motion| motion.crease_cosine)
                else {
                    return Ok(());
                };
                let arguments: [&dyn Argument; _] =
                    [&cosine, &surface.edges, &surface.positions, &normals];
                return cl.timed("curvature", || {
                    cl.launch_wide("doubt_creases", surface.edges.len(), &arguments)
                });
            }
            Need::SmoothNormals if inputs.steps == 0 => {
                self.smooth_normals = None;
                return Ok(());
            }
            Need::SmoothNormals => ("smooth_normals", reuse(&mut self.smooth_normals)?),
            Need::Tensors => {
                let tensors = reuse(&mut self.tensors)?;
                estimate("vertex_tensors", &[self.frame_normals(), &tensors])?;
                ("smooth_tensors", tensors)
            }
            Need::Derivatives => {
                let derivatives = reuse(&mut self.derivatives)?;
                estimate(
                    "vertex_derivatives",
                    &[self.frame_normals(), &self.tensors.as_ref(), &derivatives],
                )?;
                ("smooth_derivatives", derivatives)
            }
        };
        if inputs.steps > 0 {
            let smoother = filled(&mut self.smoother, || Smoother::new(cl, surface))?;
            let source = (stage == Need::SmoothNormals).then_some(&self.normals as &dyn Argument);
            cl.timed("smoothing", || {
                // The derivatives have the frames of the tensors, and so their links.
                if stage != Need::Derivatives {
                    smoother.link(
                        cl,
                        surface,
                        self.smooth_normals.as_ref().filter(|_| source.is_none()),
                    )?;
                }
                smoother.diffuse(cl, surface, kernel, inputs.steps, source, &mut result)
            })?;
        }
        *match stage {
            Need::Tensors => &mut self.tensors,
            Need::Derivatives => &mut self.derivatives,
            _ => &mut self.smooth_normals,
        } = Some(result);
        Ok(())
    }

    pub fn bytes(&self) -> u64 {
        let private = [&self.smooth_normals, &self.tensors, &self.derivatives]
            .into_iter()
            .flatten();
        private.map(Buffer::bytes).sum::<u64>()
            + self.normals.bytes()
            + self.smoother.as_ref().map_or(0, Smoother::bytes)
            + self.predictor.as_ref().map_or(0, Predictor::bytes)
            + self.values.made().map_or(0, SharedBuffer::bytes)
    }
}
