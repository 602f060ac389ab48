//! A direction in 32 bits, by the octahedral map (Meyer et al., "On floating-point normal
//! vectors", 2010).

use glam::{DMat3, DVec2, DVec3, Vec3};

/// The steps from 0 to 1 along each axis of the map.
const STEPS: f64 = 32767.0;

/// What stands for 0. No direction is stored as two zeros, which leaves those to mean none.
const CENTRE: f64 = 32768.0;

/// A direction to within 0.01 degrees, or none.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct PackedNormal([u16; 2]);

impl PackedNormal {
    pub const NONE: Self = Self([0; 2]);

    /// None for a vector that is zero or not finite.
    #[inline]
    pub fn new(vector: DVec3) -> Self {
        let on_octahedron = vector / vector.abs().element_sum();
        if !on_octahedron.is_finite() || on_octahedron == DVec3::ZERO {
            return Self::NONE;
        }
        let mut point = on_octahedron.truncate();
        if on_octahedron.z < 0.0 {
            point = fold(point);
        }
        // The half makes the conversion round to the nearest.
        let stored = point * STEPS + (CENTRE + 0.5);
        Self([stored.x as u16, stored.y as u16])
    }

    /// The unit vector.
    pub fn get(self) -> Option<Vec3> {
        if self == Self::NONE {
            return None;
        }
        let Self([x, y]) = self;
        let mut point = (DVec2::new(x.into(), y.into()) - CENTRE) / STEPS;
        let z = 1.0 - point.abs().element_sum();
        if z < 0.0 {
            point = fold(point);
        }
        Some(point.extend(z).as_vec3().normalize())
    }

    pub fn reversed(self) -> Self {
        match self.get() {
            Some(normal) => Self::new(-normal.as_dvec3()),
            None => Self::NONE,
        }
    }

    /// The direction `along` the way from this one to `other`, if both have one.
    pub fn lerp(self, other: Self, along: f64) -> Self {
        match (self.get(), other.get()) {
            (Some(start), Some(end)) => Self::new(start.as_dvec3().lerp(end.as_dvec3(), along)),
            _ => Self::NONE,
        }
    }
}

/// The inverse transpose, times a positive number. Unlike that, it exists for a transform that
/// flattens a shape.
pub(crate) fn normal_matrix(linear: DMat3) -> DMat3 {
    let DMat3 {
        x_axis,
        y_axis,
        z_axis,
    } = linear;
    let cofactors = DMat3::from_cols(
        y_axis.cross(z_axis),
        z_axis.cross(x_axis),
        x_axis.cross(y_axis),
    );
    if linear.determinant() < 0.0 {
        -cofactors
    } else {
        cofactors
    }
}

/// Exchanges the inner diamond of the square, which is the upper half of the octahedron, with its
/// corners, which are the lower half.
fn fold(point: DVec2) -> DVec2 {
    let mirrored = DVec2::new(1.0 - point.y.abs(), 1.0 - point.x.abs());
    mirrored.copysign(point)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::random::Random;

    #[test]
    fn directions_come_back_within_a_hundredth_of_a_degree() {
        let mut random = Random(1);
        let mut vectors = vec![DVec3::X, DVec3::Y, DVec3::Z, DVec3::new(1.0, 1.0, 0.0)];
        vectors.extend((0..10_000).map(|_| DVec3::from([(); 3].map(|()| random.signed()))));
        for vector in vectors {
            let packed = PackedNormal::new(vector);
            for (packed, expected) in [(packed, vector), (packed.reversed(), -vector)] {
                let error = packed
                    .get()
                    .unwrap()
                    .as_dvec3()
                    .distance(expected.normalize());
                assert!(error < 0.01_f64.to_radians(), "{expected}");
            }
        }
    }

    #[test]
    fn vectors_without_a_direction_are_none() {
        for value in [0.0, f64::NAN, f64::INFINITY] {
            assert_eq!(PackedNormal::new(DVec3::new(value, 0.0, 0.0)).get(), None);
        }
    }
}
