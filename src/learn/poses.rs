//! The poses that a model is trained on, and some that are kept from it.

use glam::{DQuat, DVec3};

use super::LearnOptions;
use crate::base::error::{Error, Result};
use crate::base::random::Random;
use crate::model::animation::{Animation, Pose, Target};

/// With fewer, a cubic of one joint's six readings has more weights than examples.
pub(super) const LEAST_FRAMES: usize = 20;
const USUAL_FRAMES: usize = 600;

/// Poses of a clip that are closer together than this many to the second teach nothing new.
const RATE: f64 = 30.0;

/// A sampled joint may leave its swing by this share of it, and this many degrees more. Other clips of a rig turn its
/// joints a little about axes that these never use.
const PLAY: f64 = 0.1;
const LEAST_PLAY: f64 = 4.0;

/// Frames that are kept from training, for the report.
const HELD_OUT: usize = 6;

/// A clip and a time.
pub(super) type Moment = (usize, f64);

pub(super) struct Schedule {
    /// Whether any clip is a sequence of files.
    pub is_cloth: bool,
    pub moments: Vec<Moment>,
    pub sampled: Vec<Pose>,
    pub held_out: Vec<Moment>,
}

fn evenly<T: Copy>(all: &[T], count: usize) -> Vec<T> {
    let count = count.min(all.len());
    (0..count)
        .map(|index| all[(2 * index + 1) * all.len() / (2 * count)])
        .collect()
}

impl Schedule {
    pub fn new(animation: &Animation, options: &LearnOptions) -> Result<Self> {
        let all = animation.clips();
        let clips = if options.clips.is_empty() {
            (0..all.len()).collect()
        } else {
            options.clips.clone()
        };
        clips
            .iter()
            .try_for_each(|&clip| animation.clip(clip).map(drop))?;
        let frames = options.frames.unwrap_or(USUAL_FRAMES);
        let mut tracks = clips.iter().flat_map(|&clip| &all[clip].tracks);
        if tracks.any(|track| matches!(track.target, Target::Frames(_))) {
            let keys = |&clip: &usize| {
                all[clip]
                    .key_times()
                    .into_iter()
                    .map(move |time| (clip, time))
            };
            let mut keys: Vec<Moment> = clips.iter().flat_map(keys).collect();
            if keys.len() < LEAST_FRAMES {
                let cause = format!(
                    "has {} frames, and learning needs at least {LEAST_FRAMES}",
                    keys.len()
                );
                return Err(Error::Input {
                    name: all[clips[0]].name.clone(),
                    line: None,
                    cause,
                });
            }
            let held_out = evenly(&keys, HELD_OUT.min(keys.len() - LEAST_FRAMES));
            keys.retain(|moment| !held_out.contains(moment));
            return Ok(Self {
                is_cloth: true,
                moments: evenly(&keys, frames),
                sampled: Vec::new(),
                held_out,
            });
        }

        // Even long clips leave a quarter to sampled poses, which part the joints that always move together.
        let duration: f64 = clips.iter().map(|&clip| all[clip].duration).sum();
        let rate = RATE.min(0.75 * frames as f64 / duration);
        let times = |&clip: &usize| {
            all[clip]
                .even_times((rate * all[clip].duration) as usize + 2)
                .map(move |time| (clip, time))
        };
        let moments = evenly(&clips.iter().flat_map(times).collect::<Vec<_>>(), frames);
        let between = moments
            .windows(2)
            .filter(|pair| pair[0].0 == pair[1].0 && pair[0].1 < pair[1].1);
        let between: Vec<Moment> = between
            .map(|pair| (pair[0].0, pair[0].1.midpoint(pair[1].1)))
            .collect();

        // Each clip counts the same here, or a long idle one would crowd out a short run.
        let poses_of = |&clip: &usize| {
            all[clip]
                .even_times(frames.div_ceil(clips.len()))
                .map(move |time| animation.moves.pose(clip, time))
        };
        let poses: Vec<Pose> = clips.iter().flat_map(poses_of).collect();
        let mut random = Random(options.seed);
        let swings: Vec<_> = (0..poses[0].locals.len())
            .map(|node| Swing::of(&poses, node))
            .collect();
        let sampled = (moments.len()..frames)
            .map(|_| sample(&poses, &swings, &mut random))
            .collect();
        Ok(Self {
            is_cloth: false,
            moments,
            sampled,
            held_out: evenly(&between, HELD_OUT),
        })
    }
}

/// The turns of a joint about each of its axes, as a box of rotation vectors from one of its poses.
struct Swing {
    from: DQuat,
    low: DVec3,
    high: DVec3,
}

impl Swing {
    fn of(poses: &[Pose], node: usize) -> Self {
        let still = Self {
            from: poses[0].locals[node].rotation,
            low: DVec3::ZERO,
            high: DVec3::ZERO,
        };
        poses.iter().fold(still, |swing, pose| {
            let turn = swing.turn_to(pose.locals[node].rotation);
            Self {
                low: swing.low.min(turn),
                high: swing.high.max(turn),
                ..swing
            }
        })
    }

    fn turn_to(&self, rotation: DQuat) -> DVec3 {
        let turn = (self.from.inverse() * rotation).normalize();
        (turn * turn.w.signum()).to_scaled_axis()
    }

    /// `rotation`, moved part of the way to a point of the box. A joint that never turns is left alone.
    fn varied(&self, rotation: DQuat, random: &mut Random) -> DQuat {
        let width = self.high - self.low;
        if width.max_element() < 1e-3 {
            return rotation;
        }
        let share = random.share().sqrt();
        let mut shares = || DVec3::from_array(std::array::from_fn(|_| random.share()));
        let within = self
            .turn_to(rotation)
            .lerp(self.low + width * shares(), share);
        let play = (shares() - shares()) * (PLAY * width + LEAST_PLAY.to_radians());
        self.from * DQuat::from_scaled_axis(within + play)
    }
}

/// One of `poses`, with each joint turned within its swing, and all else moved part of the way to another pose.
fn sample(poses: &[Pose], swings: &[Swing], random: &mut Random) -> Pose {
    let pick = |random: &mut Random| {
        (
            &poses[(random.share() * poses.len() as f64) as usize],
            random.share(),
        )
    };
    let mut pose = pick(random).0.clone();
    for (node, (local, swing)) in pose.locals.iter_mut().zip(swings).enumerate() {
        let (other, share) = pick(random);
        local.translation = local
            .translation
            .lerp(other.locals[node].translation, share);
        local.scale = local.scale.lerp(other.locals[node].scale, share);
        local.rotation = swing.varied(local.rotation, random);
    }
    for (index, dial) in pose.dials.iter_mut().enumerate() {
        let (other, share) = pick(random);
        *dial += share * (other.dials[index] - *dial);
    }
    pose
}
