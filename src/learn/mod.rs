//! Learns how curvature follows an animation, after Kalogerakis and others, "Data-Driven Curvature for Real-Time Line
//! Drawing of Dynamic Scenes" (2009). `curvature/predictor.rs` uses what is learned.

mod algebra;
mod assess;
mod cloth;
mod data;
mod design;
mod file;
mod model;
mod network;
mod options;
mod poses;
mod radial;
mod reach;
mod reduce;
mod samples;
mod skeleton;
mod subject;

use std::collections::BTreeSet;
use std::sync::Arc;

pub use self::assess::{Assessment, Misclassified};
use self::data::{Data, ranges_of};
pub use self::model::Learned;
pub(crate) use self::model::{ATTRIBUTES, Activation, readings};
use self::model::{Part, Range};
pub use self::options::{Basis, Blend, Form, LearnOptions};
use self::poses::Schedule;
use self::reach::Reach;
use self::reduce::Reducer;
use self::samples::Samples;
use self::skeleton::Choice;
use self::subject::Subject;
use crate::base::error::{Error, Result};
use crate::base::limits;
use crate::model::animation::{Animation, Pose};
use crate::renderer::Renderer;
use crate::settings::Style;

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
    /// Components over all attributes and parts of the mesh.
    pub components: usize,
    /// How it does on frames of the training clips that it has not seen, if any could be spared.
    pub held_out: Option<Assessment>,
}

fn unlearnable(cause: &str) -> Error {
    Error::Input {
        name: "the model".into(),
        line: None,
        cause: format!("{cause}, so there is nothing to learn"),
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
            return Err(unlearnable(
                "has no animation (name a glTF file with clips, or frames such as flag_%04d.obj)",
            ));
        }
        let Schedule {
            is_cloth,
            moments,
            sampled,
            held_out,
        } = Schedule::new(animation, options)?;
        let (clip_frames, sampled_frames, moves) = (moments.len(), sampled.len(), &animation.moves);
        let poses: Vec<Pose> = moments
            .iter()
            .map(|&(clip, time)| moves.pose(clip, time))
            .chain(sampled)
            .collect();
        let (subject, steps_in_all) = (Subject::of(animation), poses.len() + 2);
        let edges = if is_cloth {
            cloth::watched_edges(animation.rest())
        } else {
            Vec::new()
        };
        if animation.rest().triangles.is_empty() || (is_cloth && edges.is_empty()) {
            return Err(unlearnable("has no faces that meet"));
        }

        renderer.set_animation(Arc::clone(animation), moments[0].0);
        let sampler = renderer.sampler(style, subject.length, options.form, &edges)?;
        let (sites, steps) = (sampler.sites.clone(), sampler.steps);
        let most_frames =
            limits::TRAINING_BYTES / (sites.len() * size_of::<[f32; ATTRIBUTES]>()) as u64;
        if poses.len() as u64 > most_frames {
            return Err(Error::Limit(format!(
                "{} frames of {} vertices are past the limit of {} GiB; use at most {most_frames} frames, or a coarser mesh",
                poses.len(),
                sites.len(),
                limits::TRAINING_BYTES >> 30
            )));
        }
        let rig_states = (!is_cloth)
            .then(|| read_rig(animation, &poses, steps))
            .transpose()?;
        let (mut samples, mut angles) = (Samples::new(poses.len(), sites.len()), Vec::new());
        for (done, pose) in poses.into_iter().enumerate() {
            progress("estimating curvature", done, steps_in_all);
            let (attributes, bends) = renderer.sample(&sampler, pose)?;
            samples.push(attributes);
            angles.push(bends);
        }

        progress("fitting", steps_in_all - 2, steps_in_all);
        // The curvature of cloth is nearly linear in its angles as it is.
        let squeeze = if is_cloth {
            [0.0; 2]
        } else {
            samples.squeeze()
        };
        let samples = samples.scaled();
        let reducer = Reducer {
            variance: options.variance / 100.0,
            basis: options.basis,
            seed: options.seed,
        };
        let (reach, states, ranges) = match rig_states {
            Some((reach, states, ranges)) => (Some(reach), states, ranges),
            None => {
                let ranges = cloth::ranges(&angles);
                (None, angles, ranges)
            }
        };
        if samples.moving.is_empty() {
            return Err(unlearnable("keeps its curvature all through these clips"));
        }
        let data = Data {
            mesh: animation.rest(),
            sites: &sites,
            samples: &samples,
            states: &states,
            ranges: &ranges,
        };
        let (method, activations, mut parts) =
            fit(&data, reach.as_ref(), &edges, reducer, options.blend);
        parts.retain(|part| !part.components.is_empty());
        let inputs: BTreeSet<u32> = parts
            .iter()
            .flat_map(|part| &part.inputs)
            .copied()
            .collect();
        let mut report = LearnReport {
            method,
            clip_frames,
            sampled_frames,
            vertices: sites.len(),
            rigid_vertices: sites.len() - samples.moving.len(),
            inputs: inputs.len(),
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
            hinges: edges,
            ranges,
            activations: activations.into(),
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

/// The method that suits what moves the mesh, with its layers and parts. A cloth has `hinges` and no `reach`.
fn fit(
    data: &Data,
    reach: Option<&Reach>,
    hinges: &[[u32; 4]],
    reducer: Reducer,
    blend: Blend,
) -> (&'static str, &'static [Activation], Vec<Part>) {
    let Some(reach) = reach else {
        return ("cloth", &cloth::LAYERS, cloth::fit(data, hinges, reducer));
    };
    let drivers = reach.drivers();
    if drivers.iter().all(|&driver| driver as usize >= reach.nodes) {
        let inputs: Vec<u32> = drivers
            .iter()
            .flat_map(|&driver| &reach.inputs[driver as usize])
            .copied()
            .collect();
        return (
            "blend shapes",
            &network::LAYERS,
            network::fit(data, &inputs, reducer),
        );
    }
    let choice = Choice::new(data, reach);
    match blend {
        Blend::Together => (
            "skeleton",
            &radial::LAYERS,
            radial::fit(data, reach, &choice, reducer),
        ),
        Blend::Refit | Blend::Paper => (
            "skeleton",
            &skeleton::LAYERS,
            choice.fit(data, reducer, blend),
        ),
    }
}

/// The state in each pose, with its ranges and what it can change.
fn read_rig(
    animation: &Animation,
    poses: &[Pose],
    steps: u32,
) -> Result<(Reach, Vec<Vec<f32>>, Vec<Range>)> {
    let states: Vec<_> = poses
        .iter()
        .map(|pose| readings(&animation.moves.rig, pose))
        .collect();
    let mut ranges = ranges_of(&states);
    let reach = Reach::new(animation, steps, &mut ranges);
    let inputs = |drivers: &Vec<u32>| {
        drivers
            .iter()
            .map(|&driver| reach.inputs[driver as usize].len())
            .sum()
    };
    match reach.candidates.iter().map(inputs).max().unwrap_or(0) {
        0 => Err(unlearnable("moves only rigidly in these clips")),
        most if most > limits::TRAINING_INPUTS => Err(Error::Limit(format!(
            "{most} joint angles and weights move one vertex, which is past the limit of {} for learning",
            limits::TRAINING_INPUTS
        ))),
        _ => Ok((reach, states, ranges)),
    }
}
