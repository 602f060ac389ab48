//! The methods that save a mesh and a picture.

use std::path::Path;

use super::extension::choose_format;
use super::{obj, ply, png, stl};
use crate::base::error::Result;
use crate::base::whole_file::write_whole;
use crate::draw::Picture;
use crate::model::mesh::Mesh;

#[derive(Clone, Copy)]
enum MeshFormat {
    Obj,
    Ply,
    Stl,
}

const MESH_FORMATS: &[(&str, MeshFormat)] = &[
    ("obj", MeshFormat::Obj),
    ("ply", MeshFormat::Ply),
    ("stl", MeshFormat::Stl),
];

impl Mesh {
    /// The extensions that [`Mesh::save`] knows.
    pub const SAVE_EXTENSIONS: &'static [&'static str] = &["obj", "ply", "stl"];

    /// Writes the mesh as OBJ, binary PLY or binary STL, by the extension of `path`.
    ///
    /// Coordinates are those of the input. OBJ and PLY keep them exactly, and keep marked lines;
    /// STL holds only triangles in single precision. The file appears whole or not at all.
    ///
    /// # Errors
    /// [`Error::Settings`](crate::Error::Settings) for any other extension, and
    /// [`Error::Io`](crate::Error::Io) if the file cannot be written.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        let format = choose_format(path, "a mesh", MESH_FORMATS)?;
        write_whole(path, |out| match format {
            MeshFormat::Obj => obj::write_mesh(out, self),
            MeshFormat::Ply => ply::write_mesh(out, self),
            MeshFormat::Stl => stl::write_mesh(out, self),
        })
    }
}

impl Picture {
    /// Writes a PNG file, which appears whole or not at all. It has an alpha channel only if it
    /// needs one.
    ///
    /// # Errors
    /// [`Error::Io`](crate::Error::Io) if the file cannot be written.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        write_whole(path.as_ref(), |out| png::write_picture(out, self))
    }
}
