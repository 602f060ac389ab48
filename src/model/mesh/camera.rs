//! The cameras that come with a model.

use std::fmt;

use glam::{DMat4, DVec3};

use crate::model::printable::printable;

/// A camera stored in a file, in that file's coordinates.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct FileCamera {
    /// Its name in the file, or else that of its node, or else `cameraN` with its index.
    pub name: String,
    /// The name of the node that carries it, which is the one that modelling programs show.
    pub node_name: Option<String>,
    /// Where it stands.
    pub eye: [f64; 3],
    /// The unit direction in which it looks.
    pub forward: [f64; 3],
    /// The unit direction that is up in its picture.
    pub up: [f64; 3],
    /// How much it sees.
    pub lens: FileLens,
}

impl FileCamera {
    /// One that looks along -Z with +Y up, until `transform` places it. `None` if it is unusable,
    /// since the drawing does not depend on it.
    pub(crate) fn placed(
        name: String,
        node_name: Option<String>,
        lens: FileLens,
        transform: DMat4,
    ) -> Option<Self> {
        let eye = transform.w_axis.truncate();
        let forward = transform.transform_vector3(DVec3::NEG_Z).try_normalize()?;
        let slanted_up = transform.transform_vector3(DVec3::Y);
        let up = slanted_up.reject_from_normalized(forward).try_normalize()?;
        let sees = match lens {
            FileLens::Perspective { fov_degrees } => fov_degrees > 0.0 && fov_degrees < 180.0,
            FileLens::Orthographic { half_height } => half_height > 0.0 && half_height.is_finite(),
        };
        (sees && eye.is_finite()).then(|| Self {
            name,
            node_name,
            eye: eye.into(),
            forward: forward.into(),
            up: up.into(),
            lens,
        })
    }
}

impl fmt::Display for FileCamera {
    /// Its name, made safe to show in a terminal.
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(&printable(&self.name))
    }
}

/// The projection of a [`FileCamera`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum FileLens {
    /// Rays meet at the eye.
    Perspective {
        /// The vertical field of view, in degrees.
        fov_degrees: f64,
    },
    /// Rays are parallel.
    Orthographic {
        /// Half the height of the view, in the file's units.
        half_height: f64,
    },
}
