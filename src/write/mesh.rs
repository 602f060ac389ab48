//! Chooses the writer for a mesh.

use std::path::Path;

use super::{obj, ply, stl};
use crate::base::error::{Error, Result};
use crate::base::whole_file::write_whole;
use crate::model::mesh::Mesh;

impl Mesh {
    /// The extensions that [`Mesh::save`] knows.
    pub const SAVE_EXTENSIONS: &'static [&'static str] = &["obj", "ply", "stl"];

    /// Writes the mesh as OBJ, binary PLY or binary STL, by the extension of `path`.
    ///
    /// Coordinates are those of the input. OBJ and PLY keep them exactly, and keep marked lines; STL holds only
    /// triangles in single precision. The file appears whole or not at all.
    ///
    /// # Errors
    /// [`Error::Settings`] for any other extension, and [`Error::Io`] if the file cannot be written.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        let write = match path
            .extension()
            .unwrap_or_default()
            .to_ascii_lowercase()
            .to_str()
        {
            Some("obj") => obj::write,
            Some("ply") => ply::write,
            Some("stl") => stl::write,
            _ => {
                let path = path.display();
                return Err(Error::Settings(format!(
                    "{path}: a mesh is saved as .obj, .ply or .stl; use one of those"
                )));
            }
        };
        write_whole(path, |out| write(self, out))
    }
}
