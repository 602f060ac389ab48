//! Learns how curvature follows an animation, after Kalogerakis and others, "Data-Driven Curvature for Real-Time Line
//! Drawing of Dynamic Scenes" (2009). `curvature/predictor.rs` uses what is learned.

mod assess;
mod cloth;
mod file;
mod model;
mod network;
mod poses;
mod reach;
mod reduce;
mod samples;
mod skeleton;
mod subject;

use std::sync::Arc;

pub use self::assess::{Assessment, Misclassified};
pub use self::model::Learned;
use self::model::Range;
pub(crate) use self::model::{ATTRIBUTES, readings};
use self::poses::{LEAST_FRAMES, Schedule};
use self::reach::Reach;
use self::reduce::Reducer;
use self::samples::{Samples, Scaled};
use self::subject::Subject;
use crate::animation::Pose;
use crate::{Animation, Error, Renderer, Result, Style, limits};

/// How a [`Learned`] model is trained.
#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "Training")]
#[non_exhaustive]
pub struct LearnOptions {
    /// The clips to learn from, by index. Empty means all.
    #[arg(skip)]
    pub clips: Vec<usize>,
    /// Training frames; poses sampled within the clips' range make up the number [default: 400]
    #[arg(long, value_name = "N")]
    pub frames: Option<usize>,
    /// The percentage of the variance to keep
    #[arg(long, value_name = "PERCENT", default_value_t = 95.0)]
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
            variance: 95.0,
            basis: Basis::Ica,
            form: Form::Tensor,
            blend: Blend::Refit,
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
    /// The weighted mean, and then a fit of all joints to what it leaves over
    #[default]
    Refit,
    /// The mean of each joint's own fit, weighted by the others' residuals
    Paper,
}

/// What training did.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct LearnReport {
    /// `skeleton`, `cloth` or `blend shapes`.
    pub method: &'static str,
    /// Training frames that came from the clips.
    pub clip_frames: usize,
    /// Training frames that were sampled within the clips' range.
    pub sampled_frames: usize,
    /// Vertices of faces, with one for each side of a crease.
    pub vertices: usize,
    /// Those of them whose curvature is taken to be constant.
    pub rigid_vertices: usize,
    /// The numbers of the pose that the model reads.
    pub inputs: usize,
    /// Components over all attributes and joints.
    pub components: usize,
    /// How it does on frames of the training clips that it has not seen, if any could be spared.
    pub held_out: Option<Assessment>,
}

/// What a regression is fitted to.
struct Data<'a> {
    sites: &'a [[u32; 2]],
    samples: &'a Scaled,
    states: &'a [Vec<f32>],
    ranges: &'a [Range],
}

fn ranges_of(states: &[Vec<f32>]) -> Vec<Range> {
    let range = |index: usize| {
        let values = states.iter().map(|state| state[index]);
        Range {
            low: values.clone().fold(f32::MAX, f32::min),
            high: values.fold(f32::MIN, f32::max),
            slack: 0.0,
            least_width: 0.0,
        }
    };
    (0..states[0].len()).map(range).collect()
}

fn unlearnable(cause: &str) -> Error {
    Error::Input { name: "the model".into(), line: None, cause: format!("{cause}, so there is nothing to learn") }
}

impl LearnOptions {
    fn check(&self) -> Result<()> {
        let (frames, most) = (self.frames.unwrap_or(LEAST_FRAMES), limits::TRAINING_FRAMES);
        if !(LEAST_FRAMES..=most).contains(&frames) {
            return Err(Error::Settings(format!("learning takes from {LEAST_FRAMES} to {most} frames, not {frames}")));
        }
        if !(1.0 < self.variance && self.variance <= 100.0) {
            return Err(Error::Settings(format!("the variance is {}; give a percentage, such as 99", self.variance)));
        }
        Ok(())
    }
}

impl Learned {
    /// Learns the curvature that `style`'s smoothing and crease angle give. The renderer is left playing `animation`.
    ///
    /// `progress` hears what is being done, with the steps done and their number. The same options on the same machine
    /// give the same model.
    ///
    /// # Errors
    /// [`Error::Input`] if the animation has too few frames or bends nothing, [`Error::Settings`] if an option has no
    /// meaning, [`Error::Limit`] if the frames would take too much memory, and otherwise as for [`Renderer::render`].
    pub fn train(
        renderer: &mut Renderer,
        animation: &Arc<Animation>,
        style: &Style,
        options: &LearnOptions,
        mut progress: impl FnMut(&str, usize, usize),
    ) -> Result<(Arc<Learned>, LearnReport)> {
        options.check()?;
        if animation.clips().is_empty() {
            return Err(unlearnable("has no animation (name a glTF file with clips, or frames such as flag_%04d.obj)"));
        }
        let Schedule { is_cloth, moments, sampled, held_out } = Schedule::new(animation, options)?;
        let (clip_frames, sampled_frames, moves) = (moments.len(), sampled.len(), &animation.moves);
        let poses: Vec<Pose> = moments.iter().map(|&(clip, time)| moves.pose(clip, time)).chain(sampled).collect();
        let (subject, steps_in_all) = (Subject::of(animation), poses.len() + 2);
        let edges = if is_cloth { cloth::watched_edges(animation.rest()) } else { Vec::new() };
        if animation.rest().triangles.is_empty() || (is_cloth && edges.is_empty()) {
            return Err(unlearnable("has no faces that meet"));
        }

        renderer.set_animation(Arc::clone(animation), moments[0].0);
        let sampler = renderer.sampler(style, subject.length, options.form, &edges)?;
        let (sites, steps) = (sampler.sites.clone(), sampler.steps);
        let most_frames = limits::TRAINING_BYTES / (sites.len() * size_of::<[f32; ATTRIBUTES]>()) as u64;
        if poses.len() as u64 > most_frames {
            return Err(Error::Limit(format!(
                "{} frames of {} vertices are past the limit of {} GiB; use at most {most_frames} frames, or a coarser mesh",
                poses.len(),
                sites.len(),
                limits::TRAINING_BYTES >> 30
            )));
        }
        let rig_states = (!is_cloth).then(|| read_rig(animation, &poses, steps)).transpose()?;
        let (mut samples, mut angles) = (Samples::new(poses.len(), sites.len()), Vec::new());
        for (done, pose) in poses.into_iter().enumerate() {
            progress("estimating curvature", done, steps_in_all);
            let (attributes, bends) = renderer.sample(&sampler, style, pose)?;
            samples.push(attributes);
            angles.push(bends);
        }

        progress("fitting", steps_in_all - 2, steps_in_all);
        // The curvature of cloth is nearly linear in its angles as it is.
        let squeeze = if is_cloth { [0.0; 2] } else { samples.squeeze() };
        let samples = samples.scaled();
        let reducer = Reducer { variance: options.variance / 100.0, basis: options.basis, seed: options.seed };
        let (bends, reach, states, ranges) = match rig_states {
            Some((reach, states, ranges)) => (None, Some(reach), states, ranges),
            None => {
                let (bends, states, ranges) = cloth::states(edges, &angles, reducer);
                (Some(bends), None, states, ranges)
            }
        };
        if samples.moving.is_empty() {
            return Err(unlearnable("keeps its curvature all through these clips"));
        }
        let data = Data { sites: &sites, samples: &samples, states: &states, ranges: &ranges };
        let (method, parts) = match reach.as_ref().map(|reach| (reach, reach.drivers())) {
            None => ("cloth", cloth::fit(&data, reducer)),
            Some((reach, drivers)) if drivers.iter().all(|&driver| driver as usize >= reach.nodes) => {
                let inputs = drivers.iter().flat_map(|&driver| &reach.inputs[driver as usize]).copied().collect();
                ("blend shapes", network::fit(&data, inputs, reducer))
            }
            Some((reach, _)) => ("skeleton", skeleton::fit(&data, reach, reducer, options.blend)),
        };
        let mut report = LearnReport {
            method,
            clip_frames,
            sampled_frames,
            vertices: sites.len(),
            rigid_vertices: sites.len() - samples.moving.len(),
            inputs: parts.iter().map(|part| part.inputs.len()).sum(),
            components: parts.iter().map(|part| part.components.len()).sum(),
            held_out: None,
        };
        let learned = Arc::new(Learned {
            subject,
            steps,
            form: options.form,
            squeeze,
            sites,
            means: samples.means,
            bends,
            ranges,
            parts,
        });
        drop(samples.values);

        progress("testing", steps_in_all - 1, steps_in_all);
        if !held_out.is_empty() {
            report.held_out = Some(learned.assess(renderer, animation, &held_out, style)?);
        }
        Ok((learned, report))
    }
}

/// The state in each pose, with its ranges and what it can change.
fn read_rig(animation: &Animation, poses: &[Pose], steps: u32) -> Result<(Reach, Vec<Vec<f32>>, Vec<Range>)> {
    let states: Vec<_> = poses.iter().map(|pose| readings(&animation.moves.rig, pose)).collect();
    let mut ranges = ranges_of(&states);
    let reach = Reach::new(animation, steps, &mut ranges);
    let inputs = |drivers: &Vec<u32>| drivers.iter().map(|&driver| reach.inputs[driver as usize].len()).sum();
    match reach.candidates.iter().map(inputs).max().unwrap_or(0) {
        0 => Err(unlearnable("moves only rigidly in these clips")),
        most if most > limits::TRAINING_INPUTS => Err(Error::Limit(format!(
            "{most} joint angles and weights move one vertex, which is past the limit of {} for learning",
            limits::TRAINING_INPUTS
        ))),
        _ => Ok((reach, states, ranges)),
    }
}
