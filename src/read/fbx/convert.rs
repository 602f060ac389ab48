//! The values of ufbx, as glam's.

use glam::{DAffine3, DMat4, DVec3};
use ufbx::{CoordinateAxis, Matrix, Quat, Vec3};

pub(super) fn vector(vector: Vec3) -> DVec3 {
    DVec3::new(vector.x, vector.y, vector.z)
}

pub(super) fn quaternion(quaternion: Quat) -> [f64; 4] {
    [quaternion.x, quaternion.y, quaternion.z, quaternion.w]
}

pub(super) fn matrix(m: &Matrix) -> DMat4 {
    let columns = [
        [m.m00, m.m10, m.m20],
        [m.m01, m.m11, m.m21],
        [m.m02, m.m12, m.m22],
        [m.m03, m.m13, m.m23],
    ];
    DAffine3::from_cols_array_2d(&columns).into()
}

pub(super) fn axis(axis: CoordinateAxis) -> Option<DVec3> {
    match axis {
        CoordinateAxis::PositiveX => Some(DVec3::X),
        CoordinateAxis::NegativeX => Some(DVec3::NEG_X),
        CoordinateAxis::PositiveY => Some(DVec3::Y),
        CoordinateAxis::NegativeY => Some(DVec3::NEG_Y),
        CoordinateAxis::PositiveZ => Some(DVec3::Z),
        CoordinateAxis::NegativeZ => Some(DVec3::NEG_Z),
        CoordinateAxis::Unknown => None,
    }
}
