//! The plane that the model stands on. It hides nothing, and shows only where it is in shadow.

use glam::{Vec2, Vec3};

use super::box_corners;
use crate::settings::camera::Axes;
use crate::settings::view::{GROUND_RADIUS, Viewpoint};
use crate::surface::Surface;

/// The sine of the lowest light that casts a shadow on the ground.
const LOWEST_LIGHT: f32 = 0.01;

/// The ground lies this far under the model, so that a flat base does not coincide with it.
const CLEARANCE: f32 = 1e-4;

/// In unit space.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Ground {
    /// Under the model's middle.
    pub origin: Vec3,
    /// Unit vectors in the plane.
    pub axes: [Vec3; 2],
    /// The least and greatest coordinates that a shadow can have along those.
    pub shaded: [Vec2; 2],
}

impl Ground {
    /// Its origin and its two axes, as kernels and shaders take them. With none they are zero.
    pub fn rows(ground: Option<&Self>) -> [[f32; 4]; 3] {
        let rows = ground.map(|ground| [ground.origin, ground.axes[0], ground.axes[1]]);
        rows.unwrap_or_default().map(|row| row.extend(0.0).into())
    }

    /// `None` unless the style has a ground, and both the eye and the light are above it.
    pub fn new(surface: &Surface, viewpoint: &Viewpoint) -> Option<Self> {
        let Viewpoint { up, light, .. } = *viewpoint;
        let origin = -(surface.space.half_extent.dot(up.abs()) + CLEARANCE) * up;
        let [x, y, z, w] = viewpoint.view.eye;
        let to_eye = Vec3::new(x, y, z) - w * origin;
        if !viewpoint.has_ground || to_eye.dot(up) <= 0.0 || light.dot(up) < LOWEST_LIGHT {
            return None;
        }
        let upright = Axes::upright(up.as_dvec3());
        let axes = [upright.right.as_vec3(), upright.back.as_vec3()];
        let mut low = Vec2::MAX;
        let mut high = Vec2::MIN;
        for corner in box_corners(surface) {
            let shadow = corner - light * (corner - origin).dot(up) / light.dot(up);
            let at = Vec2::from(axes.map(|axis| axis.dot(shadow)));
            low = low.min(at);
            high = high.max(at);
        }
        let reach = Vec2::splat(GROUND_RADIUS);
        Some(Self {
            origin,
            axes,
            shaded: [low.clamp(-reach, reach), high.clamp(-reach, reach)],
        })
    }
}
