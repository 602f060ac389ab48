//! The coordinates that the device works in.

use glam::{DMat4, DVec3, Vec3};

use super::bounds::bounds_of;

/// Coordinates in which the model's box has its centre at 0 and a half-diagonal of 1. Single
/// precision is as good there for a map as for a molecule, and no threshold depends on scale.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct UnitSpace {
    pub centre: DVec3,
    pub radius: f64,
    /// Half the box's sides, in unit space.
    pub half_extent: Vec3,
}

impl UnitSpace {
    /// The space of the box with these least and greatest corners.
    pub fn of_bounds((low, high): ([f64; 3], [f64; 3])) -> Self {
        let low = DVec3::from(low);
        let high = DVec3::from(high);
        let half_diagonal = 0.5 * low.distance(high);
        let radius = if half_diagonal > 0.0 {
            half_diagonal
        } else {
            1.0
        };
        Self {
            centre: low.midpoint(high),
            radius,
            half_extent: (0.5 * (high - low) / radius).as_vec3(),
        }
    }

    /// The space of the box round `points`.
    pub fn of_points(points: impl Iterator<Item = DVec3>) -> Self {
        let (low, high) = bounds_of(points);
        Self::of_bounds((low.into(), high.into()))
    }

    pub fn to_unit(self, point: DVec3) -> DVec3 {
        (point - self.centre) / self.radius
    }

    pub fn to_file(self, point: [f32; 3]) -> DVec3 {
        Vec3::from(point).as_dvec3() * self.radius + self.centre
    }

    /// [`Self::to_file`] as a matrix.
    pub fn to_file_matrix(self) -> DMat4 {
        DMat4::from_translation(self.centre) * DMat4::from_scale(DVec3::splat(self.radius))
    }
}
