//! Moves the camera as the mouse does.

use egui::Vec2;
use glam::DVec3;
use inkcap::Camera;

use crate::args::model::BoundingBox;

/// Straight above, the camera would forget which way it faced.
const HIGHEST_ELEVATION: f64 = 89.99;
/// The limits of zooming, as the distance to the target in radii of the model.
const NEAREST: f64 = 1e-4;
const FARTHEST: f64 = 1e3;

pub struct UpAxis {
    pub name: &'static str,
    pub direction: [f64; 3],
}

/// The positive ones come first.
pub const UP_AXES: [UpAxis; 6] = [
    UpAxis::new("Y", [0.0, 1.0, 0.0]),
    UpAxis::new("Z", [0.0, 0.0, 1.0]),
    UpAxis::new("X", [1.0, 0.0, 0.0]),
    UpAxis::new("-Y", [0.0, -1.0, 0.0]),
    UpAxis::new("-Z", [0.0, 0.0, -1.0]),
    UpAxis::new("-X", [-1.0, 0.0, 0.0]),
];

impl UpAxis {
    const fn new(name: &'static str, direction: [f64; 3]) -> Self {
        Self { name, direction }
    }
}

pub struct Orbit {
    pub camera: Camera,
    /// Of a sphere round the model.
    centre: DVec3,
    radius: f64,
}

impl Orbit {
    pub fn new(camera: Camera, bounds: BoundingBox) -> Self {
        Self {
            camera,
            centre: bounds.centre(),
            radius: 0.5 * bounds.size().length(),
        }
    }

    /// Turns the model by degrees to the right and downwards.
    pub fn turn(&mut self, by: Vec2) {
        let [azimuth, elevation] = self.camera.angles();
        let azimuth = azimuth - f64::from(by.x);
        let elevation = (elevation + f64::from(by.y)).clamp(-HIGHEST_ELEVATION, HIGHEST_ELEVATION);
        self.camera = self.camera.orbited_to([azimuth, elevation]);
    }

    /// Moves the model right and down, by shares of the picture's height.
    pub fn pan(&mut self, by: Vec2) {
        let step = self.in_target_plane(-by);
        self.move_eye_and_target(|point| point + step);
    }

    /// Magnifies about a place that is given from the picture's centre, in shares of its height.
    pub fn zoom(&mut self, factor: f32, at: Vec2) {
        let fixed = DVec3::from(self.camera.target) + self.in_target_plane(at);
        let distance = self.camera.distance();
        let wanted = distance / f64::from(factor);
        let scale = wanted.clamp(NEAREST * self.radius, FARTHEST * self.radius) / distance;
        self.move_eye_and_target(|point| fixed + (point - fixed) * scale);
    }

    /// Stands the model on another axis, and looks at it from the usual side.
    pub fn set_up(&mut self, up: [f64; 3]) {
        self.camera.up = up;
        self.camera = self.camera.orbited_to(self.camera.usual_angles());
    }

    /// Goes round the three positive axes.
    pub fn next_up(&mut self) {
        let now = UP_AXES
            .iter()
            .position(|axis| axis.direction == self.camera.up);
        let next = now.map_or(0, |now| (now + 1) % 3);
        self.set_up(UP_AXES[next].direction);
    }

    /// The camera to draw with. An orthographic one steps back out of the model, so that zooming
    /// never cuts into it.
    pub fn shown(&self) -> Camera {
        let mut camera = self.camera;
        let target = DVec3::from(camera.target);
        let stretch = (target.distance(self.centre) + self.radius) / camera.distance();
        if camera.ortho && stretch > 1.0 {
            camera.eye = target.lerp(camera.eye.into(), stretch).into();
            camera.fov = 2.0 * (half_tangent(&camera) / stretch).atan().to_degrees();
        }
        camera
    }

    /// The step in the target's plane that looks like `offset`.
    fn in_target_plane(&self, offset: Vec2) -> DVec3 {
        let height = 2.0 * self.camera.distance() * half_tangent(&self.camera);
        let [right, up] = self.camera.right_and_up().map(DVec3::from);
        (right * f64::from(offset.x) - up * f64::from(offset.y)) * height
    }

    fn move_eye_and_target(&mut self, how: impl Fn(DVec3) -> DVec3) {
        self.camera.eye = how(self.camera.eye.into()).into();
        self.camera.target = how(self.camera.target.into()).into();
    }
}

fn half_tangent(camera: &Camera) -> f64 {
    (0.5 * camera.fov).to_radians().tan()
}

#[cfg(test)]
mod tests {
    use super::*;

    const SIZE: [u32; 2] = [200, 100];

    fn round_a_cube(ortho: bool) -> Orbit {
        let mut camera = Camera::new([0.0, 0.0, 5.0], [0.0; 3]);
        camera.ortho = ortho;
        Orbit::new(camera, BoundingBox::of(&[[-0.5; 3], [0.5; 3]]))
    }

    /// From the picture's centre, in shares of its height.
    fn place_of(point: [f64; 3], orbit: &Orbit) -> Vec2 {
        let [x, y, _] = orbit.shown().project(point, SIZE);
        Vec2::new(x as f32 - 100.0, y as f32 - 50.0) / 100.0
    }

    #[test]
    fn the_point_under_the_cursor_stays_while_zooming_and_follows_while_panning() {
        let point = [0.4, 0.3, 0.0];
        for ortho in [false, true] {
            let mut orbit = round_a_cube(ortho);
            let before = place_of(point, &orbit);
            orbit.zoom(20.0, before);
            assert!((place_of(point, &orbit) - before).length() < 1e-5);
            assert!((orbit.camera.distance() - 0.25).abs() < 1e-9);
            let step = Vec2::new(0.1, 0.2);
            orbit.pan(step);
            assert!((place_of(point, &orbit) - before - step).length() < 1e-5);
            assert_eq!(orbit.shown().eye[2] > 0.5, ortho);
        }
    }
}
