//! The choices that training offers.

use crate::base::error::{Error, Result};
use crate::base::limits;

/// With fewer, a cubic of one joint's six readings has more weights than examples.
pub(super) const LEAST_FRAMES: usize = 20;
const USUAL_FRAMES: usize = 600;
const USUAL_VARIANCE: f64 = 95.0;

/// How a [`Learned`](crate::Learned) model is trained.
#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "Training")]
#[non_exhaustive]
pub struct LearnOptions {
    /// The clips to learn from, by index. Empty means all.
    #[arg(skip)]
    pub clips: Vec<usize>,
    /// Training frames; poses sampled within the clips' range make up the number [default: 600]
    #[arg(long, value_name = "N")]
    pub frames: Option<usize>,
    /// The percentage of the variance to keep at every vertex
    #[arg(long, value_name = "PERCENT", default_value_t = USUAL_VARIANCE)]
    pub variance: f64,
    /// How the components are chosen
    #[arg(long, value_enum, default_value_t)]
    pub basis: Basis,
    /// What is learned of the curvature tensor
    #[arg(long, value_enum, default_value_t)]
    pub form: Form,
    /// How the predictions of a vertex's joints are combined
    #[arg(long, value_enum, default_value_t)]
    pub blend: Blend,
    /// The seed of all random choices
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub seed: u64,
}

impl Default for LearnOptions {
    fn default() -> Self {
        Self {
            clips: Vec::new(),
            frames: None,
            variance: USUAL_VARIANCE,
            basis: Basis::Ica,
            form: Form::Tensor,
            blend: Blend::Together,
            seed: 0,
        }
    }
}

/// The kind of components that curvature is reduced to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Basis {
    /// Independent components, each of which covers a small region
    #[default]
    Ica,
    /// Principal components
    Pca,
}

/// The attributes that stand for the curvature tensor. Model files know them by their order here.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Form {
    /// Its three numbers in the vertex's frame, which change smoothly even through an umbilic
    #[default]
    Tensor,
    /// The paper's four: the principal curvatures, and two for the direction
    Principal,
}

/// How the joints of a skeleton share a vertex.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Blend {
    /// One regression over all the joints of a region, by radial basis functions
    #[default]
    Together,
    /// The weighted mean, and then a fit of all joints to what it leaves over
    Refit,
    /// The mean of each joint's own fit, weighted by the others' residuals
    Paper,
}

impl LearnOptions {
    pub(super) fn frame_count(&self) -> usize {
        self.frames.unwrap_or(USUAL_FRAMES)
    }

    pub(super) fn check(&self) -> Result<()> {
        let frames = self.frame_count();
        let most = limits::TRAINING_FRAMES;
        if !(LEAST_FRAMES..=most).contains(&frames) {
            return Err(Error::Settings(format!(
                "learning takes from {LEAST_FRAMES} to {most} frames, not {frames}"
            )));
        }
        if !(1.0 < self.variance && self.variance <= 100.0) {
            return Err(Error::Settings(format!(
                "the variance is {}; give a percentage, such as 99",
                self.variance
            )));
        }
        Ok(())
    }
}
