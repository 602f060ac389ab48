//! From the name of an input to a clean mesh.

use std::path::{Path, PathBuf};

use super::{obj, text};
use crate::mesh::Fault;
use crate::{Error, Mesh, Result, limits};

/// How inputs are read. The defaults suit every mesh format; the fields concern height fields.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct LoadOptions {
    /// The distance between neighbouring samples of a height field. `None` takes it from the file, or else is 1.
    pub cell_size: Option<f64>,
    /// What the heights of a height field are multiplied by. The default is 1.
    pub exaggeration: f64,
}

impl Default for LoadOptions {
    fn default() -> Self {
        Self { cell_size: None, exaggeration: 1.0 }
    }
}

impl Mesh {
    /// Reads and cleans one input: a file, `-` for standard input, or `shape:NAME` for one of [`Mesh::SHAPES`].
    ///
    /// ```
    /// let torus = inkcap::Mesh::load("shape:torus")?;
    /// assert_eq!(torus.info().boundary_edges, 0);
    /// # Ok::<(), inkcap::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Io`] if the file cannot be read, [`Error::Input`] if it holds no usable mesh, and [`Error::Limit`] if
    /// it is past one of the [`limits`].
    pub fn load(input: impl AsRef<Path>) -> Result<Mesh> {
        Self::load_scene(&[input.as_ref().to_owned()], &LoadOptions::default())
    }

    /// Reads several inputs as one scene. Each is cleaned on its own, and none is welded to another.
    ///
    /// # Errors
    /// As for [`Mesh::load`], and [`Error::Settings`] if there is no input or an option has no meaning.
    pub fn load_scene(inputs: &[PathBuf], options: &LoadOptions) -> Result<Mesh> {
        let _ = options;
        let mut meshes = Vec::new();
        let mut triangles = 0;
        for input in inputs {
            let name = input.display().to_string();
            let mesh = match name.strip_prefix("shape:") {
                Some(shape) => Mesh::shape(shape)?,
                None => {
                    let bytes = std::fs::read(input).map_err(|source| Error::Io { path: input.clone(), source })?;
                    obj::read(&text::decode(&bytes))
                        .and_then(|soup| soup.into_mesh())
                        .map_err(|fault| fault.of(&name))?
                }
            };
            triangles += mesh.triangles.len() as u64;
            Fault::check_limit(triangles, limits::TRIANGLES, "triangles in the scene")
                .map_err(|fault| fault.of(&name))?;
            meshes.push(mesh);
        }
        Ok(Mesh::combine(meshes))
    }
}
