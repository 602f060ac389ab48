//! The coordinates that the device works in.

use glam::{DVec3, Vec3};

/// Coordinates in which the model's box has its centre at 0 and a half-diagonal of 1. Single precision is as good
/// there for a map as for a molecule, and no threshold depends on scale.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct UnitSpace {
    pub centre: DVec3,
    pub radius: f64,
    /// Half the box's sides, in unit space.
    pub half_extent: Vec3,
}

impl UnitSpace {
    pub fn round((low, high): ([f64; 3], [f64; 3])) -> Self {
        let (low, high) = (DVec3::from(low), DVec3::from(high));
        let radius = Some(0.5 * low.distance(high))
            .filter(|&radius| radius > 0.0)
            .unwrap_or(1.0);
        Self {
            centre: low.midpoint(high),
            radius,
            half_extent: (0.5 * (high - low) / radius).as_vec3(),
        }
    }

    pub fn to_unit(self, point: DVec3) -> DVec3 {
        (point - self.centre) / self.radius
    }

    pub fn to_file(self, point: [f32; 3]) -> DVec3 {
        Vec3::from(point).as_dvec3() * self.radius + self.centre
    }
}
