//! From the name of an input to a clean mesh.

use std::path::{Path, PathBuf};

use super::detect::{self, Format};
use super::{gltf, height_field, obj, off, ply, source, stl, text};
use crate::mesh::{Fault, Soup};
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

impl LoadOptions {
    fn check(&self) -> Result<()> {
        if let Some(size) = self.cell_size.filter(|size| !(size.is_finite() && *size > 0.0)) {
            return Err(Error::Settings(format!("the cell size is {size}; give a number above 0")));
        }
        if !self.exaggeration.is_finite() {
            return Err(Error::Settings(format!("the exaggeration is {}; give a finite number", self.exaggeration)));
        }
        Ok(())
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
        options.check()?;
        if inputs.is_empty() {
            return Err(Error::Settings("there is no input; name a file or a shape, such as shape:torus".to_owned()));
        }
        let mut meshes = Vec::new();
        let (mut triangles, mut vertices) = (0, 0);
        for input in inputs {
            let mesh = load_one(input, options)?;
            triangles += mesh.triangles.len() as u64;
            vertices += mesh.positions.len() as u64;
            Fault::check_limit(triangles, limits::TRIANGLES, "triangles")
                .and_then(|()| Fault::check_limit(vertices, limits::VERTICES, "vertices"))
                .map_err(|fault| fault.of("the scene"))?;
            meshes.push(mesh);
        }
        Ok(Mesh::combine(meshes))
    }

    /// Reads and cleans the contents of a file. No other file is opened, so a glTF must hold its own buffers.
    ///
    /// `name` appears in messages, and its extension is a hint where the contents do not show the format.
    ///
    /// ```
    /// let text = "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nf 1 2 3 4";
    /// let square = inkcap::Mesh::from_bytes(text.as_bytes(), "square.obj", &Default::default())?;
    /// assert_eq!(square.triangles().len(), 2);
    /// # Ok::<(), inkcap::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`Mesh::load_scene`].
    pub fn from_bytes(bytes: &[u8], name: &str, options: &LoadOptions) -> Result<Mesh> {
        options.check()?;
        finish(read(bytes, name, None, options), name)
    }
}

fn load_one(input: &Path, options: &LoadOptions) -> Result<Mesh> {
    if let Some(shape) = input.to_str().and_then(|name| name.strip_prefix("shape:")) {
        return Mesh::shape(shape);
    }
    let name = source::name(input);
    // The bytes are freed before the clean-up needs its own memory.
    let soup = read(&source::read(input)?, &name, input.parent(), options);
    finish(soup, &name)
}

fn finish(soup: Result<Soup, Fault>, name: &str) -> Result<Mesh> {
    let mut mesh = soup.and_then(Soup::into_mesh).map_err(|fault| fault.of(name))?;
    mesh.warnings.iter_mut().for_each(|warning| *warning = format!("{name}: {warning}"));
    Ok(mesh)
}

/// `folder` is where the files that a glTF names are looked for.
fn read(bytes: &[u8], name: &str, folder: Option<&Path>, options: &LoadOptions) -> Result<Soup, Fault> {
    let bytes = source::unpack(bytes)?;
    match detect::format(&bytes, name)? {
        Format::Obj => obj::read(&text::decode(&bytes)),
        Format::Off => off::read(&text::decode(&bytes)),
        Format::Ply => ply::read(&bytes),
        Format::BinaryStl => stl::read_binary(&bytes),
        Format::TextStl => stl::read_text(&text::decode(&bytes)),
        Format::Gltf => gltf::read(&bytes, folder),
        Format::EsriGrid => height_field::esri::read(&text::decode(&bytes))?.into_soup(options),
        Format::Table => height_field::table::read(&text::decode(&bytes))?.into_soup(options),
        Format::Png => height_field::image::read(&bytes)?.into_soup(options),
    }
}
