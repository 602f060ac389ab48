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
/// The share of a half's width that the model may take in a split view.
const SPLIT_FILL: f64 = 0.95;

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
    /// How many times wider than the camera's own the view is, so that a split view crops nothing.
    widening: f64,
    /// The size of the halves that it was widened for.
    widened_for: Option<[u32; 2]>,
}

impl Orbit {
    pub fn new(camera: Camera, bounds: BoundingBox) -> Self {
        Self {
            camera,
            centre: bounds.centre(),
            radius: 0.5 * bounds.size().length(),
            widening: 1.0,
            widened_for: None,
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

    /// Brings `point` to the middle of the picture and turns round it from now on. The model keeps
    /// its size there.
    pub fn set_pivot(&mut self, point: DVec3) {
        let eye = DVec3::from(self.camera.eye);
        let forward = (DVec3::from(self.camera.target) - eye).normalize();
        let distance = if self.camera.ortho {
            self.camera.distance()
        } else {
            (point - eye).dot(forward).max(NEAREST * self.radius)
        };
        self.camera.target = point.into();
        self.camera.eye = (point - distance * forward).into();
    }

    /// Moves the eye round the target until it lies in this direction from it.
    pub fn look_from(&mut self, direction: DVec3) {
        let eye = DVec3::from(self.camera.target) + self.camera.distance() * direction;
        self.camera.eye = eye.into();
    }

    /// Moves the camera, without turning it, so that `points` fill a single view of `size`.
    pub fn fit(&mut self, points: &[[f64; 3]], size: [u32; 2]) {
        self.camera = self.camera.fitted(points, size);
        self.narrow();
    }

    pub fn is_widened_for(&self, half: [u32; 2]) -> bool {
        self.widened_for == Some(half)
    }

    /// Makes a half of the stage show as much of `points` as the whole does, however they are
    /// turned about the up axis.
    pub fn widen(&mut self, points: &[[f64; 3]], half: [u32; 2]) {
        let [width, height] = half.map(f64::from);
        let half_slope = half_tangent(&self.camera) * width / height;
        let shown_slope = self.widest_slope(points).min(2.0 * half_slope);
        self.widening = (shown_slope / (SPLIT_FILL * half_slope)).max(1.0);
        self.widened_for = Some(half);
    }

    pub fn narrow(&mut self) {
        self.widening = 1.0;
        self.widened_for = None;
    }

    /// The tangent of the widest angle to the side that any of `points` reaches in a whole turn.
    fn widest_slope(&self, points: &[[f64; 3]]) -> f64 {
        let camera = &self.camera;
        let up = DVec3::from(camera.up).normalize();
        let distance = camera.distance();
        let [_, elevation] = camera.angles();
        let (sine, cosine) = elevation.to_radians().sin_cos();
        let mut widest = 0.0_f64;
        for &point in points {
            let offset = DVec3::from(point) - DVec3::from(camera.target);
            let radius = offset.cross(up).length();
            // The point's depth swings to each side of that of its circle's centre.
            let centre_depth = distance - offset.dot(up) * sine;
            let swing = radius * cosine;
            let slope = if camera.ortho {
                radius / distance
            } else if centre_depth > swing {
                radius / (centre_depth * centre_depth - swing * swing).sqrt()
            } else {
                f64::INFINITY
            };
            widest = widest.max(slope);
        }
        widest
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
        if self.widening > 1.0 {
            scale_view(&mut camera, self.widening);
        }
        let target = DVec3::from(camera.target);
        let stretch = (target.distance(self.centre) + self.radius) / camera.distance();
        if camera.ortho && stretch > 1.0 {
            camera.eye = target.lerp(camera.eye.into(), stretch).into();
            scale_view(&mut camera, 1.0 / stretch);
        }
        camera
    }

    /// The step in the target's plane that looks like `offset`.
    fn in_target_plane(&self, offset: Vec2) -> DVec3 {
        let height = 2.0 * self.camera.distance() * half_tangent(&self.camera) * self.widening;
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

/// Makes the field of view take in `factor` times as much.
fn scale_view(camera: &mut Camera, factor: f64) {
    camera.fov = 2.0 * (half_tangent(camera) * factor).atan().to_degrees();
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
        for (ortho, widening) in [(false, 1.0), (true, 1.0), (false, 2.0), (true, 2.0)] {
            let mut orbit = round_a_cube(ortho);
            orbit.widening = widening;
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

    #[test]
    fn a_pivot_comes_to_the_middle_at_the_same_scale_and_stays_there_while_turning() {
        let pivot = [0.4, 0.3, 0.5];
        let beside = [0.5, 0.3, 0.5];
        for ortho in [false, true] {
            let mut orbit = round_a_cube(ortho);
            let step = place_of(beside, &orbit) - place_of(pivot, &orbit);
            orbit.set_pivot(pivot.into());
            assert!((place_of(beside, &orbit) - step).length() < 1e-5);
            orbit.turn(Vec2::new(50.0, 20.0));
            assert!(place_of(pivot, &orbit).length() < 1e-5);
        }
    }
}
