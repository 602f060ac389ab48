//! Smooths what varies along a strand, by its length and not by the number of its points.

use glam::Vec3;

/// The Gaussian is cut off at this many deviations.
const CUT_OFF: f32 = 3.0;

/// A deviation is at most this share of the length, so that a small loop keeps its shape.
const MOST_OF_LENGTH: f32 = 1.0 / 14.0;

/// What lies beyond the ends of a strand.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Beyond {
    /// Its last point repeats the first.
    Loop,
    /// The strand turned half round about its end, which therefore stays where it is.
    Mirror,
}

pub(super) struct Blur {
    /// For each point, the length up to it.
    places: Vec<f32>,
    deviation: f32,
    beyond: Beyond,
}

impl Blur {
    /// There are at least two `positions`.
    pub fn along(positions: &[Vec3], deviation: f32, beyond: Beyond) -> Self {
        let mut places = vec![0.0];
        let mut length = 0.0;
        for pair in positions.windows(2) {
            length += pair[0].distance(pair[1]);
            places.push(length);
        }
        Self {
            places,
            deviation: deviation.min(MOST_OF_LENGTH * length),
            beyond,
        }
    }

    /// Blurring twice and adding back what that took leaves a circle its size.
    pub fn without_shrinking(&self, values: &[Vec3]) -> Vec<Vec3> {
        let once = self.apply(values);
        let twice = self.apply(&once);
        let restore = |(once, twice): (&Vec3, Vec3)| 2.0 * *once - twice;
        once.iter().zip(twice).map(restore).collect()
    }

    pub fn apply(&self, values: &[Vec3]) -> Vec<Vec3> {
        // Samples at even steps make the weights the same on both sides of every point.
        const SAMPLES_TO_DEVIATION: f32 = 3.0;
        let reach = (CUT_OFF * SAMPLES_TO_DEVIATION) as i32;
        let blurred_at = |&place: &f32| {
            let mut sum = Vec3::ZERO;
            let mut total = 0.0;
            for step in -reach..=reach {
                let deviations = step as f32 / SAMPLES_TO_DEVIATION;
                let weight = (-0.5 * deviations * deviations).exp();
                sum += weight * self.extended(values, place + deviations * self.deviation);
                total += weight;
            }
            sum / total
        };
        self.places.iter().map(blurred_at).collect()
    }

    /// `place` may be a little beyond either end.
    fn extended(&self, values: &[Vec3], place: f32) -> Vec3 {
        let last = values.len() - 1;
        let length = self.places[last];
        match self.beyond {
            _ if (0.0..=length).contains(&place) => self.within(values, place),
            Beyond::Loop => self.within(values, place.rem_euclid(length)),
            Beyond::Mirror if place < 0.0 => 2.0 * values[0] - self.within(values, -place),
            Beyond::Mirror => 2.0 * values[last] - self.within(values, 2.0 * length - place),
        }
    }

    fn within(&self, values: &[Vec3], place: f32) -> Vec3 {
        let after = self.places.partition_point(|&other| other <= place);
        let after = after.clamp(1, values.len() - 1);
        let step = self.places[after] - self.places[after - 1];
        let share = (place - self.places[after - 1]) / step.max(f32::MIN_POSITIVE);
        values[after - 1].lerp(values[after], share.min(1.0))
    }
}
