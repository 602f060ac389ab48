//! Moves the camera as the mouse does.

use egui::Vec2;
use glam::DVec3;
use inkcap::Camera;

pub struct Orbit {
    pub camera: Camera,
    /// Of a sphere round the model.
    centre: DVec3,
    radius: f64,
}

impl Orbit {
    pub fn new(camera: Camera, (low, high): (DVec3, DVec3)) -> Self {
        Self {
            camera,
            centre: low.midpoint(high),
            radius: 0.5 * low.distance(high),
        }
    }

    /// Turns the model by degrees to the right and downwards.
    pub fn turn(&mut self, by: Vec2) {
        let [azimuth, elevation] = self.camera.angles();
        // Straight above, the camera would forget which way it faced.
        self.camera = self.camera.orbited_to([
            azimuth - f64::from(by.x),
            (elevation + f64::from(by.y)).clamp(-89.99, 89.99),
        ]);
    }

    /// Moves the model right and down, by shares of the picture's height.
    pub fn pan(&mut self, by: Vec2) {
        let step = self.across(-by);
        self.map_points(|point| point + step);
    }

    /// Magnifies about a place that is given from the picture's centre, in shares of its height.
    pub fn zoom(&mut self, factor: f32, at: Vec2) {
        let (fixed, distance) = (
            DVec3::from(self.camera.target) + self.across(at),
            self.camera.distance(),
        );
        let scale =
            (distance / f64::from(factor)).clamp(1e-4 * self.radius, 1e3 * self.radius) / distance;
        self.map_points(|point| fixed + (point - fixed) * scale);
    }

    /// The camera to draw with. A parallel view steps back out of the model, so that zooming never cuts into it.
    pub fn shown(&self) -> Camera {
        let (mut camera, target) = (self.camera, DVec3::from(self.camera.target));
        let stretch = (target.distance(self.centre) + self.radius) / camera.distance();
        if camera.ortho && stretch > 1.0 {
            camera.eye = target.lerp(camera.eye.into(), stretch).into();
            camera.fov = 2.0
                * ((0.5 * camera.fov).to_radians().tan() / stretch)
                    .atan()
                    .to_degrees();
        }
        camera
    }

    /// The step in the target's plane that looks like `offset`.
    fn across(&self, offset: Vec2) -> DVec3 {
        let height = 2.0 * self.camera.distance() * (0.5 * self.camera.fov).to_radians().tan();
        let [right, up] = self.camera.right_and_up().map(DVec3::from);
        (right * f64::from(offset.x) - up * f64::from(offset.y)) * height
    }

    fn map_points(&mut self, how: impl Fn(DVec3) -> DVec3) {
        [self.camera.eye, self.camera.target] =
            [self.camera.eye, self.camera.target].map(|point| how(point.into()).into());
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_point_under_the_cursor_stays_while_zooming_and_follows_while_panning() {
        for ortho in [false, true] {
            let mut orbit = Orbit::new(
                Camera::new([0.0, 0.0, 5.0], [0.0; 3]),
                (DVec3::splat(-0.5), DVec3::splat(0.5)),
            );
            orbit.camera.ortho = ortho;
            let place = |orbit: &Orbit| {
                let [x, y, _] = orbit.shown().project([0.4, 0.3, 0.0], [200, 100]);
                Vec2::new(x as f32 - 100.0, y as f32 - 50.0) / 100.0
            };
            let before = place(&orbit);
            orbit.zoom(20.0, before);
            assert!(
                (place(&orbit) - before).length() < 1e-5
                    && (orbit.camera.distance() - 0.25).abs() < 1e-9
            );
            orbit.pan(Vec2::new(0.1, 0.2));
            assert!((place(&orbit) - before - Vec2::new(0.1, 0.2)).length() < 1e-5);
            assert_eq!(orbit.shown().eye[2] > 0.5, ortho);
        }
    }
}
