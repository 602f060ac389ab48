//! The samples of volumes.

use glam::DVec3;

/// With x changing fastest.
pub fn sampled(sizes: [usize; 3], spacing: [f64; 3], field: impl Fn(DVec3) -> f64) -> Vec<f32> {
    let mut samples = Vec::new();
    for z in 0..sizes[2] {
        for y in 0..sizes[1] {
            for x in 0..sizes[0] {
                let place = DVec3::new(x as f64, y as f64, z as f64) * DVec3::from(spacing);
                samples.push(field(place) as f32);
            }
        }
    }
    samples
}
