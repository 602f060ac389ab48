//! Finds the point of a mesh that lies under a pixel.

use std::ops::Range;

use glam::{DVec2, DVec3};
use inkcap::{Camera, Mesh, Section};

use crate::args::model::BoundingBox;
use crate::args::slide::Slide;

struct Ray {
    origin: DVec3,
    direction: DVec3,
}

/// The nearest point in front of the eye that the `sections` leave, if they cut every part. `pixel`
/// is from the top left of a picture of `size`.
pub fn point_under(
    mesh: &Mesh,
    sections: &[Section],
    camera: &Camera,
    size: [u32; 2],
    pixel: DVec2,
) -> Option<DVec3> {
    let ray = Ray::through(camera, size, pixel);
    let corner = |vertex: u32| DVec3::from(mesh.positions()[vertex as usize]);
    let hits = mesh
        .triangles()
        .iter()
        .filter_map(|triangle| ray.hit(triangle.map(corner)));
    let mut hits: Vec<f64> = hits.collect();
    let cut_away = ray.cut_away(sections, camera, BoundingBox::of(mesh.positions()));
    // After an odd number of faces the ray is inside a solid, where it meets the cut face.
    let meets_cut = hits.iter().filter(|&&hit| hit < cut_away.end).count() % 2 == 1;
    hits.retain(|hit| !cut_away.contains(hit));
    if meets_cut && !cut_away.is_empty() && cut_away.end.is_finite() {
        hits.push(cut_away.end);
    }
    let nearest = hits.into_iter().min_by(f64::total_cmp)?;
    Some(ray.origin + nearest * ray.direction)
}

impl Ray {
    fn through(camera: &Camera, size: [u32; 2], pixel: DVec2) -> Self {
        let size = DVec2::from(size.map(f64::from));
        let height_at_target = 2.0 * camera.distance() * (0.5 * camera.fov).to_radians().tan();
        let offset = (pixel - 0.5 * size) / size.y * height_at_target;
        let [right, up] = camera.right_and_up().map(DVec3::from);
        let aside = right * offset.x - up * offset.y;
        let eye = DVec3::from(camera.eye);
        let origin = if camera.ortho { eye + aside } else { eye };
        let direction = (DVec3::from(camera.target) + aside - origin).normalize();
        Self { origin, direction }
    }

    /// The distances along it that lie in the wedge of the `sections`.
    fn cut_away(&self, sections: &[Section], camera: &Camera, bounds: BoundingBox) -> Range<f64> {
        let mut range = 0.0..if sections.is_empty() {
            0.0
        } else {
            f64::INFINITY
        };
        for section in sections {
            let Some(Slide { normal, place, .. }) = Slide::of(section, bounds) else {
                continue;
            };
            let eye_side = if camera.ortho {
                -normal.dot(self.direction)
            } else {
                normal.dot(self.origin) - place
            };
            let is_flipped = matches!(section, Section::Axis { .. }) && eye_side < 0.0;
            let sign = if is_flipped { -1.0 } else { 1.0 };
            let height = sign * (normal.dot(self.origin) - place);
            let climb = sign * normal.dot(self.direction);
            if climb > 0.0 {
                range.start = range.start.max(-height / climb);
            } else {
                range.end = range.end.min(height / climb.abs());
            }
        }
        range
    }

    /// How far along the ray it meets either face of a triangle.
    fn hit(&self, triangle: [DVec3; 3]) -> Option<f64> {
        let [a, b, c] = triangle.map(|corner| corner - self.origin);
        // Each is in proportion to the weight of the corner across from that edge.
        let sides = DVec3::new(
            self.direction.dot(b.cross(c - b)),
            self.direction.dot(c.cross(a - c)),
            self.direction.dot(a.cross(b - a)),
        );
        // Seen edge-on, the sum is 0 and the weights are not numbers.
        let weights = sides / sides.element_sum();
        let is_inside = weights.cmpge(DVec3::ZERO).all();
        let distance = self
            .direction
            .dot(weights.x * a + weights.y * b + weights.z * c);
        (is_inside && distance > 0.0).then_some(distance)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_visible_point_is_found_under_its_pixel_and_nothing_beside_the_model() {
        let cube = Mesh::load("shape:cube").unwrap();
        let size = [300, 200];
        let on_front = DVec3::new(0.3, -0.2, 0.5);
        for ortho in [false, true] {
            let mut camera = Camera::new([1.0, 2.0, 5.0], [0.1, 0.0, 0.0]);
            camera.ortho = ortho;
            let [x, y, _] = camera.project(on_front.into(), size);
            let found = point_under(&cube, &[], &camera, size, DVec2::new(x, y));
            assert!(found.unwrap().distance(on_front) < 1e-9);
            assert_eq!(
                point_under(&cube, &[], &camera, size, DVec2::new(3.0, 3.0)),
                None
            );
        }
    }

    #[test]
    fn a_section_is_picked_on_its_cut_face() {
        let cube = Mesh::load("shape:cube").unwrap();
        let camera = Camera::new([0.1, 0.2, 4.0], [0.1, 0.2, 0.0]);
        let depth_with = |plane: &str| {
            let sections = [plane.parse().unwrap()];
            let found = point_under(&cube, &sections, &camera, [100, 100], DVec2::splat(50.0));
            found.map(|point| (10.0 * point.z).round())
        };
        assert_eq!(depth_with("z=0.2"), Some(2.0));
        assert_eq!(depth_with("0,0,0:0,0,-1"), Some(5.0));
        assert_eq!(depth_with("0.3,0,0:1,0,0"), Some(5.0));
        assert_eq!(depth_with("x=0"), None);
    }

    #[test]
    fn from_inside_only_what_is_ahead_is_found() {
        let cube = Mesh::load("shape:cube").unwrap();
        let camera = Camera::new([0.1, 0.2, 0.4], [0.1, 0.2, 0.0]);
        let found = point_under(&cube, &[], &camera, [100, 100], DVec2::splat(50.0));
        assert!(found.unwrap().distance(DVec3::new(0.1, 0.2, -0.5)) < 1e-9);
    }
}
