//! The cameras that come with a model.

use std::fmt;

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
