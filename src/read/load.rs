//! From the name of an input to a clean mesh.

use std::path::{Path, PathBuf};

use super::detect::{self, Format};
use super::sequence::Sequence;
use super::{gltf, height_field, obj, off, ply, source, stl, text};
use crate::base::error::{Error, Result};
use crate::base::limits;
use crate::model::animation::{Animation, Moves};
use crate::model::mesh::{Fault, Mesh, Soup};

/// How inputs are read. The defaults suit every mesh format; the fields concern height fields.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct LoadOptions {
    /// The distance between neighbouring samples of a height field. `None` takes it from the file,
    /// or else is 1.
    pub cell_size: Option<f64>,
    /// What the heights of a height field are multiplied by. The default is 1.
    pub exaggeration: f64,
}

impl Default for LoadOptions {
    fn default() -> Self {
        Self {
            cell_size: None,
            exaggeration: 1.0,
        }
    }
}

impl LoadOptions {
    fn check(&self) -> Result<()> {
        if let Some(size) = self
            .cell_size
            .filter(|size| !(size.is_finite() && *size > 0.0))
        {
            return Err(Error::Settings(format!(
                "the cell size is {size}; give a number above 0"
            )));
        }
        if !self.exaggeration.is_finite() {
            return Err(Error::Settings(format!(
                "the exaggeration is {}; give a finite number",
                self.exaggeration
            )));
        }
        Ok(())
    }
}

impl Mesh {
    /// Reads and cleans one input: a file, `-` for standard input, or `shape:NAME` for one of
    /// [`Mesh::SHAPES`].
    ///
    /// ```
    /// let torus = inkcap::Mesh::load("shape:torus")?;
    /// assert_eq!(torus.info().boundary_edges, 0);
    /// # Ok::<(), inkcap::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Io`] if the file cannot be read, [`Error::Input`] if it holds no usable mesh, and
    /// [`Error::Limit`] if it is past one of the [`limits`].
    pub fn load(input: impl AsRef<Path>) -> Result<Mesh> {
        Self::load_scene(&[input.as_ref().to_owned()], &LoadOptions::default())
    }

    /// Reads several inputs as one scene. Each is cleaned on its own, and none is welded to
    /// another.
    ///
    /// # Errors
    /// As for [`Mesh::load`], and [`Error::Settings`] if there is no input or an option has no
    /// meaning.
    pub fn load_scene(inputs: &[PathBuf], options: &LoadOptions) -> Result<Mesh> {
        load_all(inputs, options, false).map(|(mesh, _)| mesh)
    }

    /// Reads and cleans the contents of a file. No other file is opened, so a glTF must hold its
    /// own buffers.
    ///
    /// `name` appears in messages, and its extension is a hint where the contents do not show the
    /// format.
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
        finish(read(bytes, name, None, options, false), name).map(|(mesh, _)| mesh)
    }
}

impl Animation {
    /// Reads what [`Mesh::load_scene`] does, with the clips of glTF files and of patterns such as
    /// `flag_%04d.obj`.
    ///
    /// # Errors
    /// As for [`Mesh::load_scene`], and [`Error::Input`] for a frame whose topology differs from
    /// the first one's.
    pub fn load(inputs: &[PathBuf], options: &LoadOptions) -> Result<Animation> {
        load_all(inputs, options, true)
            .map(|(mesh, moves)| Self::new(mesh, moves.unwrap_or_default()))
    }
}

/// What an input holds, with what moves it.
type Moving<T> = (T, Option<Moves>);

fn load_all(inputs: &[PathBuf], options: &LoadOptions, moving: bool) -> Result<Moving<Mesh>> {
    options.check()?;
    if inputs.is_empty() {
        return Err(Error::Settings(
            "there is no input; name a file or a shape, such as shape:torus".to_owned(),
        ));
    }
    let (mut meshes, mut each) = (Vec::new(), Vec::new());
    let (mut triangles, mut vertices) = (0, 0);
    for input in inputs {
        let (mesh, moves) = load_one(input, options, moving)?;
        triangles += mesh.triangles.len() as u64;
        vertices += mesh.positions.len() as u64;
        Fault::check_limit(triangles, limits::TRIANGLES, "triangles")
            .and_then(|()| Fault::check_limit(vertices, limits::VERTICES, "vertices"))
            .map_err(|fault| fault.of("the scene"))?;
        meshes.push(mesh);
        each.push(moves);
    }
    let moves = Moves::combine(&meshes, each);
    Ok((Mesh::combine(meshes), moves))
}

fn load_one(input: &Path, options: &LoadOptions, moving: bool) -> Result<Moving<Mesh>> {
    if let Some(shape) = input.to_str().and_then(|name| name.strip_prefix("shape:")) {
        return Ok((Mesh::shape(shape)?, None));
    }
    // The bytes are freed before the clean-up needs its own memory.
    let read_file = |path: &Path, moving| {
        let name = source::name(path);
        read(&source::read(path)?, &name, path.parent(), options, moving)
            .map_err(|fault| fault.of(&name))
    };
    let contents = match Sequence::find(input)? {
        None => read_file(input, moving)?,
        Some(sequence) if moving => sequence.read(input, |path| Ok(read_file(path, false)?.0))?,
        Some(sequence) => read_file(sequence.first(), false)?,
    };
    finish(Ok(contents), &source::name(input))
}

fn finish(contents: Result<Moving<Soup>, Fault>, name: &str) -> Result<Moving<Mesh>> {
    let (soup, moves) = contents.map_err(|fault| fault.of(name))?;
    let mut mesh = soup.into_mesh().map_err(|fault| fault.of(name))?;
    mesh.warnings
        .iter_mut()
        .for_each(|warning| *warning = format!("{name}: {warning}"));
    let moves = moves.map(|moves| moves.for_cleaned(&mesh));
    Ok((mesh, moves))
}

/// `folder` is where the files that a glTF names are looked for.
fn read(
    bytes: &[u8],
    name: &str,
    folder: Option<&Path>,
    options: &LoadOptions,
    moving: bool,
) -> Result<Moving<Soup>, Fault> {
    let bytes = source::unpack(bytes)?;
    let soup = match detect::format(&bytes, name)? {
        Format::Obj => obj::read(&text::decode(&bytes)),
        Format::Off => off::read(&text::decode(&bytes)),
        Format::Ply => ply::read(&bytes),
        Format::BinaryStl => stl::read_binary(&bytes),
        Format::TextStl => stl::read_text(&text::decode(&bytes)),
        Format::Gltf => return gltf::read(&bytes, folder, moving),
        Format::EsriGrid => height_field::esri::read(&text::decode(&bytes))?.into_soup(options),
        Format::Table => height_field::table::read(&text::decode(&bytes))?.into_soup(options),
        Format::Png => height_field::image::read(&bytes)?.into_soup(options),
    };
    Ok((soup?, None))
}
