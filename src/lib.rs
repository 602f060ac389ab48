//! Line drawings of 3D models, computed in OpenCL and drawn in OpenGL.

mod error;
mod formats;
pub mod limits;
mod mesh;

pub use error::{Error, Result};
pub use formats::LoadOptions;
pub use mesh::{FileCamera, FileLens, Mesh, MeshInfo, Repairs};
