//! How well and how fast a model predicts, against the direct estimate.

use std::sync::Arc;

use super::Learned;
use super::model::Range;
use crate::base::error::{Error, Result};
use crate::model::animation::Animation;
use crate::renderer::{Profile, Renderer};
use crate::settings::camera::Camera;
use crate::settings::{LineKind, Style};

/// The kinds of line that curvature decides.
const KINDS: [LineKind; 6] = [
    LineKind::Suggestive,
    LineKind::SuggestiveHighlight,
    LineKind::PrincipalHighlight,
    LineKind::Ridge,
    LineKind::Valley,
    LineKind::ApparentRidge,
];

/// A model's errors and speed on some frames. The direct estimate never stands in for it here.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Assessment {
    /// The frames that were compared.
    pub frames: usize,
    /// For each kind of line that curvature decides.
    pub misclassified: Vec<Misclassified>,
    /// The median milliseconds of a prediction, with the normals that it needs.
    pub learned_ms: f64,
    /// The same for the direct estimate with the same smoothing.
    pub direct_ms: f64,
    /// The same for the direct estimate without its smoothing.
    pub unsmoothed_ms: f64,
    /// The median milliseconds for posing the mesh.
    pub pose_ms: f64,
}

/// Shares of the faces that have a line by the direct estimate and none by a prediction, or the other way round.
#[derive(Clone, Copy, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Misclassified {
    /// The kind of line.
    pub kind: LineKind,
    /// By the model.
    pub learned: f64,
    /// By the mean of the training frames, in each vertex's local frame.
    pub mean: f64,
}

/// What one source of curvature gives in one frame.
struct Outcome {
    /// Each kind with each face that it crosses, in order.
    faces: Vec<(usize, u32)>,
    /// The time of the stages `pose`, `curvature` and `smoothing`.
    times: [f64; 3],
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_unstable_by(f64::total_cmp);
    values[values.len() / 2]
}

impl Learned {
    /// Compares its lines with those of the direct estimate at `moments`, each of which is a clip and a time. The camera
    /// goes round the model from one to the next. `style` gives the crease angle and the thresholds.
    ///
    /// The renderer is left playing `animation`, with no learned model and no profile.
    ///
    /// # Errors
    /// As for [`Renderer::set_learned`] and [`Renderer::render`], and [`Error::Settings`] if there is no moment.
    pub fn assess(
        &self,
        renderer: &mut Renderer,
        animation: &Arc<Animation>,
        moments: &[(usize, f64)],
        style: &Style,
    ) -> Result<Assessment> {
        if moments.is_empty() {
            return Err(Error::Settings("there is no frame to compare".into()));
        }
        let style = Style {
            lines: Some(KINDS.into_iter().collect()),
            smooth: Some(self.steps),
            crease_angle: style.crease_angle,
            pens: style.pens.clone(),
            ..Style::default()
        };
        let mut bold = self.clone();
        bold.ranges.iter_mut().for_each(|range| {
            *range = Range {
                slack: f32::INFINITY,
                ..*range
            }
        });
        let mean = Learned {
            parts: Vec::new(),
            ..bold.clone()
        };
        let sources = [None, Some(Arc::new(bold)), Some(Arc::new(mean))];
        let mut outcomes = [Vec::new(), Vec::new(), Vec::new()];
        for of_clip in moments.chunk_by(|a, b| a.0 == b.0) {
            let (clip, extent) = (of_clip[0].0, animation.extent(of_clip[0].0));
            renderer.set_animation(Arc::clone(animation), clip);
            renderer.set_profile(Profile::Stages);
            for (source, outcomes) in sources.iter().zip(&mut outcomes) {
                renderer.set_learned(source.clone())?;
                for &(_, time) in of_clip {
                    let angles = [30.0 + 137.5 * outcomes.len() as f64 % 360.0, 20.0];
                    let camera = Camera::framing(animation.rest(), [1; 2])
                        .orbited_to(angles)
                        .fitted(&extent, [1000; 2]);
                    outcomes.push(outcome(renderer, &camera, &style, time)?);
                }
            }
        }
        renderer.set_profile(Profile::Off);
        renderer.set_learned(None)?;

        let [direct, learned, mean] = &outcomes;
        let faces = (animation.rest().triangles.len() * moments.len()) as f64;
        let wrong = |outcomes: &[Outcome], kind: LineKind| {
            let missing = |(from, of): (&Outcome, &Outcome)| {
                of.faces
                    .iter()
                    .filter(|face| {
                        face.0 == kind as usize && from.faces.binary_search(face).is_err()
                    })
                    .count()
            };
            outcomes
                .iter()
                .zip(direct)
                .map(|(a, b)| missing((a, b)) + missing((b, a)))
                .sum::<usize>() as f64
                / faces
        };
        let time = |outcomes: &[Outcome], stages: std::ops::Range<usize>| {
            median(
                outcomes
                    .iter()
                    .map(|outcome| outcome.times[stages.clone()].iter().sum())
                    .collect(),
            )
        };
        Ok(Assessment {
            frames: moments.len(),
            misclassified: KINDS
                .map(|kind| Misclassified {
                    kind,
                    learned: wrong(learned, kind),
                    mean: wrong(mean, kind),
                })
                .into(),
            learned_ms: time(learned, 1..3),
            direct_ms: time(direct, 1..3),
            unsmoothed_ms: time(direct, 1..2),
            pose_ms: time(direct, 0..1),
        })
    }
}

fn outcome(renderer: &mut Renderer, camera: &Camera, style: &Style, time: f64) -> Result<Outcome> {
    renderer.set_time(time);
    let mut faces = renderer.faces_with_lines(camera, style)?;
    faces.sort_unstable();
    // The first time may also have built kernels and measured thresholds.
    renderer.invalidate();
    renderer.faces_with_lines(camera, style)?;
    let stages = &renderer.frame().stages;
    let time = |name| {
        stages
            .iter()
            .find(|stage| stage.0 == name)
            .map_or(0.0, |stage| stage.1)
    };
    Ok(Outcome {
        faces,
        times: ["pose", "curvature", "smoothing"].map(time),
    })
}
