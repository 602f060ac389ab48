//! Line drawings of 3D models, computed in OpenCL and drawn in OpenGL.

mod error;
mod formats;
mod mesh;

pub use error::{Error, Result};
pub use mesh::Mesh;
