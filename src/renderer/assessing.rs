//! How well and how fast a learned model predicts, against the direct estimate.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::Renderer;
use super::frame::Profile;
use crate::base::error::{Error, Result};
use crate::learn::{Assessment, Learned, Misclassified};
use crate::model::animation::Animation;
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

/// The camera's angles, in degrees. Each frame is the golden angle further round, which spreads any
/// number of views evenly.
const FIRST_AZIMUTH: f64 = 30.0;
const AZIMUTH_STEP: f64 = 137.5;
const ELEVATION: f64 = 20.0;

/// The picture that the model is fitted into.
const PICTURE_SIZE: [u32; 2] = [1000; 2];

/// One source of curvature, and what it has given in each frame so far.
struct Trial {
    /// None for the direct estimate.
    model: Option<Arc<Learned>>,
    outcomes: Vec<Outcome>,
}

/// What one source of curvature gives in one frame.
struct Outcome {
    /// The number of each kind of line, with each face that it crosses.
    crossings: Vec<(usize, u32)>,
    pose_ms: f64,
    curvature_ms: f64,
    smoothing_ms: f64,
}

impl Learned {
    /// Compares its lines with those of the direct estimate at `moments`, each of which is a clip
    /// and a time. The camera goes round the model from one to the next. `style` gives the crease
    /// angle and the thresholds.
    ///
    /// The renderer is left playing `animation`, with no learned model and no profile.
    ///
    /// # Errors
    /// As for [`Renderer::set_learned`] and [`Renderer::render`], and [`Error::Settings`] if there
    /// is no moment.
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
            smooth: Some(self.smoothing()),
            crease_angle: style.crease_angle,
            pens: style.pens.clone(),
            ..Style::default()
        };
        let mut direct = Trial::of(None);
        let mut learned = Trial::of(Some(self.without_fallback()));
        let mut mean = Trial::of(Some(self.mean_alone()));
        for of_clip in moments.chunk_by(|(clip, _), (next_clip, _)| clip == next_clip) {
            let (clip, _) = of_clip[0];
            let extent = animation.extent(clip);
            renderer.set_animation(Arc::clone(animation), clip);
            renderer.set_profile(Profile::Stages);
            for trial in [&mut direct, &mut learned, &mut mean] {
                renderer.set_learned(trial.model.clone())?;
                for &(_, time) in of_clip {
                    let camera = camera_of(trial.outcomes.len(), animation, &extent);
                    renderer.set_time(time);
                    trial.outcomes.push(Outcome::of(renderer, &camera, &style)?);
                }
            }
        }
        renderer.set_profile(Profile::Off);
        renderer.set_learned(None)?;

        let faces = animation.rest().triangles.len() * moments.len();
        let misclassified = |kind| Misclassified {
            kind,
            learned: learned.disagreements(&direct, kind) as f64 / faces as f64,
            mean: mean.disagreements(&direct, kind) as f64 / faces as f64,
        };
        Ok(Assessment {
            frames: moments.len(),
            misclassified: KINDS.map(misclassified).into(),
            learned_ms: learned.median(Outcome::smoothed_ms),
            direct_ms: direct.median(Outcome::smoothed_ms),
            unsmoothed_ms: direct.median(|outcome| outcome.curvature_ms),
            pose_ms: direct.median(|outcome| outcome.pose_ms),
        })
    }
}

fn camera_of(frame: usize, animation: &Animation, extent: &[[f64; 3]]) -> Camera {
    let azimuth = FIRST_AZIMUTH + (AZIMUTH_STEP * frame as f64) % 360.0;
    Camera::framing(animation.rest(), [1; 2])
        .orbited_to([azimuth, ELEVATION])
        .fitted(extent, PICTURE_SIZE)
}

impl Trial {
    fn of(model: Option<Learned>) -> Self {
        Self {
            model: model.map(Arc::new),
            outcomes: Vec::new(),
        }
    }

    /// Over all frames, how often `kind` crosses a face in one trial and not in the other.
    fn disagreements(&self, other: &Self, kind: LineKind) -> usize {
        let frames = self.outcomes.iter().zip(&other.outcomes);
        frames
            .map(|(a, b)| a.crossings_not_in(b, kind) + b.crossings_not_in(a, kind))
            .sum()
    }

    fn median(&self, figure: impl Fn(&Outcome) -> f64) -> f64 {
        let mut figures: Vec<f64> = self.outcomes.iter().map(figure).collect();
        figures.sort_unstable_by(f64::total_cmp);
        figures[figures.len() / 2]
    }
}

impl Outcome {
    fn of(renderer: &mut Renderer, camera: &Camera, style: &Style) -> Result<Self> {
        let crossings = renderer.faces_with_lines(camera, style)?;
        // That frame may also have built kernels and measured thresholds, so another is timed.
        renderer.invalidate();
        renderer.faces_with_lines(camera, style)?;
        let stage_ms = |wanted: &str| {
            let mut stages = renderer.frame().stages.iter();
            let stage = stages.find(|(name, _)| *name == wanted);
            stage.map_or(0.0, |&(_, milliseconds)| milliseconds)
        };
        Ok(Self {
            crossings,
            pose_ms: stage_ms("pose"),
            curvature_ms: stage_ms("curvature"),
            smoothing_ms: stage_ms("smoothing"),
        })
    }

    fn smoothed_ms(&self) -> f64 {
        self.curvature_ms + self.smoothing_ms
    }

    fn faces_crossed_by(&self, kind: LineKind) -> impl Iterator<Item = u32> {
        let crossings = self.crossings.iter();
        let own = crossings.filter(move |&&(number, _)| number == kind as usize);
        own.map(|&(_, face)| face)
    }

    fn crossings_not_in(&self, other: &Self, kind: LineKind) -> usize {
        let in_other: BTreeSet<u32> = other.faces_crossed_by(kind).collect();
        let faces = self.faces_crossed_by(kind);
        faces.filter(|face| !in_other.contains(face)).count()
    }
}
