//! The poses that a model is trained on, and some moments that are kept from it.

use super::cloth;
use super::fingerprint::Fingerprint;
use super::options::{LEAST_FRAMES, LearnOptions};
use super::random_poses::RandomPoses;
use crate::base::error::{Error, Result};
use crate::model::animation::{Animation, Pose, Target};

/// Poses of a clip that are closer together than this many to the second teach nothing new.
const RATE: f64 = 30.0;

/// The share of the frames that clips may give. Even long clips leave the rest to sampled poses,
/// which separate the joints that always move together.
const CLIP_SHARE: f64 = 0.75;

/// Frames that are kept from training, for the report.
const HELD_OUT: usize = 6;

#[derive(Clone, Copy, PartialEq)]
struct Moment {
    clip: usize,
    time: f64,
}

/// What deforms the mesh, and so what its state is.
pub(super) enum Deformation {
    /// Joints and morph targets.
    Rig,
    /// A sequence of files.
    Cloth { hinges: Vec<[u32; 4]> },
}

pub(crate) struct Schedule {
    pub(super) subject: Fingerprint,
    pub(super) deformation: Deformation,
    /// The training frames that come from the clips.
    moments: Vec<Moment>,
    /// The poses of those, and then the sampled ones.
    poses: Vec<Pose>,
    held_out: Vec<Moment>,
}

pub(super) fn unlearnable(cause: &str) -> Error {
    Error::Input {
        name: "the model".into(),
        line: None,
        cause: format!("{cause}, so there is nothing to learn"),
    }
}

impl Schedule {
    pub fn new(animation: &Animation, options: &LearnOptions) -> Result<Self> {
        options.check()?;
        let clips = chosen_clips(animation, options)?;
        let mut tracks = clips
            .iter()
            .flat_map(|&clip| &animation.clips()[clip].tracks);
        let schedule = if tracks.any(|track| matches!(track.target, Target::Frames(_))) {
            Self::for_cloth(animation, &clips, options)?
        } else {
            Self::for_rig(animation, &clips, options)
        };
        let has_surface = match &schedule.deformation {
            Deformation::Rig => !animation.rest().triangles.is_empty(),
            Deformation::Cloth { hinges } => !hinges.is_empty(),
        };
        if !has_surface {
            return Err(unlearnable("has no faces that meet"));
        }
        Ok(schedule)
    }

    /// A cloth has only the frames of its files, since nothing says which other poses it can take.
    fn for_cloth(animation: &Animation, clips: &[usize], options: &LearnOptions) -> Result<Self> {
        let mut keys = Vec::new();
        for &clip in clips {
            for time in animation.clips()[clip].key_times() {
                keys.push(Moment { clip, time });
            }
        }
        let count = keys.len();
        if count < LEAST_FRAMES {
            return Err(Error::Input {
                name: animation.clips()[clips[0]].to_string(),
                line: None,
                cause: format!("has {count} frames, and learning needs at least {LEAST_FRAMES}"),
            });
        }
        let held_out = evenly(&keys, HELD_OUT.min(count - LEAST_FRAMES));
        keys.retain(|moment| !held_out.contains(moment));
        let moments = evenly(&keys, options.frame_count());
        let hinges = cloth::choose_hinges(animation.rest());
        Ok(Self {
            subject: Fingerprint::of(animation),
            deformation: Deformation::Cloth { hinges },
            poses: poses_at(animation, &moments),
            moments,
            held_out,
        })
    }

    fn for_rig(animation: &Animation, clips: &[usize], options: &LearnOptions) -> Self {
        let frames = options.frame_count();
        let duration = |clip: usize| animation.clips()[clip].duration;
        let whole_duration: f64 = clips.iter().copied().map(duration).sum();
        let rate = RATE.min(CLIP_SHARE * frames as f64 / whole_duration);
        // Even the shortest clip gives its two ends.
        let at_rate = even_moments(animation, clips, |clip| {
            (rate * duration(clip)) as usize + 2
        });
        let moments = evenly(&at_rate, frames);
        let mut poses = poses_at(animation, &moments);

        // Each clip counts the same here, or a long idle one would crowd out a short run.
        let examples = even_moments(animation, clips, |_| frames.div_ceil(clips.len()));
        let mut random_poses = RandomPoses::like(poses_at(animation, &examples), options.seed);
        poses.resize_with(frames, || random_poses.sample());
        Self {
            subject: Fingerprint::of(animation),
            deformation: Deformation::Rig,
            poses,
            held_out: evenly(&midpoints(&moments), HELD_OUT),
            moments,
        }
    }

    pub fn poses(&self) -> &[Pose] {
        &self.poses
    }

    /// The clip of the first pose.
    pub fn first_clip(&self) -> usize {
        self.moments[0].clip
    }

    /// The model's unit of length.
    pub fn unit_length(&self) -> f64 {
        self.subject.length
    }

    /// The edges whose angles are wanted in each pose. A rig has none.
    pub fn hinges(&self) -> &[[u32; 4]] {
        match &self.deformation {
            Deformation::Rig => &[],
            Deformation::Cloth { hinges } => hinges,
        }
    }

    /// Clips and times that training does not see. There may be none.
    pub fn held_out(&self) -> Vec<(usize, f64)> {
        let moments = self.held_out.iter();
        moments.map(|moment| (moment.clip, moment.time)).collect()
    }

    /// How many of the poses come from the clips.
    pub(super) fn clip_frames(&self) -> usize {
        self.moments.len()
    }
}

fn chosen_clips(animation: &Animation, options: &LearnOptions) -> Result<Vec<usize>> {
    if animation.clips().is_empty() {
        return Err(unlearnable(
            "has no animation (name a glTF file with clips, or frames such as flag_%04d.obj)",
        ));
    }
    if options.clips.is_empty() {
        return Ok((0..animation.clips().len()).collect());
    }
    for &clip in &options.clips {
        animation.clip(clip)?;
    }
    Ok(options.clips.clone())
}

/// From the start to the end of each clip, as many as `count` gives for it.
fn even_moments(
    animation: &Animation,
    clips: &[usize],
    count: impl Fn(usize) -> usize,
) -> Vec<Moment> {
    let mut moments = Vec::new();
    for &clip in clips {
        for time in animation.clips()[clip].even_times(count(clip)) {
            moments.push(Moment { clip, time });
        }
    }
    moments
}

/// Halfway between each moment and the next of the same clip.
fn midpoints(moments: &[Moment]) -> Vec<Moment> {
    let mut midpoints = Vec::new();
    for (moment, next) in moments.iter().zip(&moments[1..]) {
        if moment.clip == next.clip && moment.time < next.time {
            midpoints.push(Moment {
                clip: moment.clip,
                time: moment.time.midpoint(next.time),
            });
        }
    }
    midpoints
}

/// At most `count` of `all`: the middles of so many equal stretches.
fn evenly(all: &[Moment], count: usize) -> Vec<Moment> {
    let count = count.min(all.len());
    (0..count)
        .map(|stretch| all[(2 * stretch + 1) * all.len() / (2 * count)])
        .collect()
}

fn poses_at(animation: &Animation, moments: &[Moment]) -> Vec<Pose> {
    let pose = |moment: &Moment| animation.moves.pose(moment.clip, moment.time);
    moments.iter().map(pose).collect()
}
