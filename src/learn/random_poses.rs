//! Poses that no clip has, within the range that the clips span.

use glam::{DQuat, DVec3};

use crate::base::random::Random;
use crate::model::animation::Pose;

/// A joint may leave its range by this share of it, and this many degrees more. Other clips of a
/// rig turn its joints a little about axes that these never use.
const OVERSHOOT: f64 = 0.1;
const LEAST_OVERSHOOT_DEGREES: f64 = 4.0;

/// A joint whose range is narrower than this many radians never turns.
const STILL: f64 = 1e-3;

pub(super) struct RandomPoses {
    examples: Vec<Pose>,
    /// For each node.
    ranges: Vec<RangeOfMotion>,
    random: Random,
}

impl RandomPoses {
    pub fn like(examples: Vec<Pose>, seed: u64) -> Self {
        let nodes = 0..examples[0].locals.len();
        Self {
            ranges: nodes
                .map(|node| RangeOfMotion::of(&examples, node))
                .collect(),
            examples,
            random: Random(seed),
        }
    }

    /// One of the examples, with each joint turned within its range, and all else moved some of the
    /// way to another example.
    pub fn sample(&mut self) -> Pose {
        let (start, _) = pick(&self.examples, &mut self.random);
        let mut pose = start.clone();
        for (node, local) in pose.locals.iter_mut().enumerate() {
            let (other, share) = pick(&self.examples, &mut self.random);
            let other = &other.locals[node];
            local.translation = local.translation.lerp(other.translation, share);
            local.scale = local.scale.lerp(other.scale, share);
            local.rotation = self.ranges[node].varied(local.rotation, &mut self.random);
        }
        for (index, weight) in pose.weights.iter_mut().enumerate() {
            let (other, share) = pick(&self.examples, &mut self.random);
            *weight += share * (other.weights[index] - *weight);
        }
        pose
    }
}

/// One of `poses`, and a share of the way to it.
fn pick<'a>(poses: &'a [Pose], random: &mut Random) -> (&'a Pose, f64) {
    let index = (random.share() * poses.len() as f64) as usize;
    (&poses[index], random.share())
}

fn three_shares(random: &mut Random) -> DVec3 {
    DVec3::new(random.share(), random.share(), random.share())
}

/// The turns of a joint about each of its axes, as a box of rotation vectors from one of its poses.
struct RangeOfMotion {
    origin: DQuat,
    low: DVec3,
    high: DVec3,
}

impl RangeOfMotion {
    fn of(poses: &[Pose], node: usize) -> Self {
        let mut range = Self {
            origin: poses[0].locals[node].rotation,
            low: DVec3::ZERO,
            high: DVec3::ZERO,
        };
        for pose in poses {
            let vector = range.vector_to(pose.locals[node].rotation);
            range.low = range.low.min(vector);
            range.high = range.high.max(vector);
        }
        range
    }

    /// The short way round.
    fn vector_to(&self, rotation: DQuat) -> DVec3 {
        let relative = (self.origin.inverse() * rotation).normalize();
        (relative * relative.w.signum()).to_scaled_axis()
    }

    /// `rotation`, moved some of the way to a point of the box. A joint that never turns is left
    /// alone.
    fn varied(&self, rotation: DQuat, random: &mut Random) -> DQuat {
        let width = self.high - self.low;
        if width.max_element() < STILL {
            return rotation;
        }
        let share = random.share().sqrt();
        let target = self.low + width * three_shares(random);
        let within = self.vector_to(rotation).lerp(target, share);
        let most_overshoot = OVERSHOOT * width + LEAST_OVERSHOOT_DEGREES.to_radians();
        // The difference of two shares is most often small.
        let overshoot = (three_shares(random) - three_shares(random)) * most_overshoot;
        self.origin * DQuat::from_scaled_axis(within + overshoot)
    }
}
