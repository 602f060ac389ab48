//! What a file's coordinates mean.

use glam::DVec3;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Conventions {
    /// Along an axis.
    pub up: DVec3,
    /// The length of 1 in millimetres, if the file states it.
    pub unit: Option<f64>,
}

impl Conventions {
    pub const Z_UP: Self = Self {
        up: DVec3::Z,
        unit: None,
    };
}

impl Default for Conventions {
    fn default() -> Self {
        Self {
            up: DVec3::Y,
            unit: None,
        }
    }
}
