//! From the names of inputs to a clean scene.
//!
//! In: paths, patterns of numbered files, `-` and `shape:NAME`. Out: one mesh, and what moves it.
//!
//! Each input is read and cleaned on its own, so that its tolerances follow its own size and
//! nothing is welded to another input.

mod normal_maps;
#[cfg(test)]
mod tests;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::archive::Archive;
use super::contents::{Clips, Contents};
use super::detect::{self, Format};
use super::height_field::{grid, image, table};
use super::options::LoadOptions;
use super::sequence::Sequence;
use super::source::{self, Source};
use super::{cad, collada, fbx, gltf, gzip, obj, off, ply, stl, text, three_mf, volume};
use crate::base::error::{Error, Result};
use crate::base::limits;
use crate::model::animation::{Animation, Moves};
use crate::model::fault::Fault;
use crate::model::mesh::{Mesh, Soup};
use crate::model::printable::quote;
use crate::model::volume::Volume;

/// The masked materials that a warning names.
const MASKS_NAMED: usize = 3;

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
    /// meaning, as a pattern that matches no part has none.
    pub fn load_scene(inputs: &[PathBuf], options: &LoadOptions) -> Result<Mesh> {
        select(load_all(inputs, options, Clips::Skip)?.mesh, options)
    }

    /// Reads and cleans the contents of a file. No other file is opened, so a glTF must hold its
    /// own buffers, and the materials of an OBJ have only names.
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
        let contents =
            read_bytes(bytes, name, None, options, Clips::Skip).map_err(|fault| fault.of(name))?;
        select(clean(contents, name, options)?.mesh, options)
    }
}

impl Animation {
    /// Reads what [`Mesh::load_scene`] does, with the clips of glTF and FBX files and of patterns
    /// such as `flag_%04d.obj`.
    ///
    /// # Errors
    /// As for [`Mesh::load_scene`], and [`Error::Input`] for a frame whose topology differs from
    /// the first one's.
    pub fn load(inputs: &[PathBuf], options: &LoadOptions) -> Result<Animation> {
        load_all(inputs, options, Clips::Read)?.into_animation(options)
    }
}

/// What some inputs turn out to hold.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Input {
    /// Meshes, with any clips that move them.
    Surfaces(Animation),
    /// A volume, which is always alone.
    Volume(Arc<Volume>),
}

impl Input {
    /// Reads what [`Animation::load`] or [`Volume::load`] does, by the content. This is the way to
    /// read a pipe that may hold either.
    ///
    /// # Errors
    /// As for those.
    pub fn load(inputs: &[PathBuf], options: &LoadOptions) -> Result<Input> {
        let path = match inputs {
            [path] if shape_name(path).is_none() && Sequence::find(path)?.is_none() => path,
            _ => return Ok(Self::Surfaces(Animation::load(inputs, options)?)),
        };
        options.check()?;
        let source = Source::open(path)?;
        if volume::is_in(&source) {
            return Ok(Self::Volume(volume::read(source)?.into()));
        }
        let contents = read_source(source, options, Clips::Read)?;
        let loaded = clean(contents, &source::name(path), options)?;
        Ok(Self::Surfaces(loaded.into_animation(options)?))
    }
}

/// A clean mesh, with what moves it.
struct Loaded {
    mesh: Mesh,
    moves: Option<Moves>,
}

impl Loaded {
    fn into_animation(self, options: &LoadOptions) -> Result<Animation> {
        let animation = Animation::new(self.mesh, self.moves.unwrap_or_default());
        if options.selects_parts() {
            return animation.select(&options.only, &options.hide);
        }
        Ok(animation)
    }
}

fn load_all(inputs: &[PathBuf], options: &LoadOptions, clips: Clips) -> Result<Loaded> {
    options.check()?;
    if inputs.is_empty() {
        return Err(Error::Settings(
            "there is no input; name a file or a shape, such as shape:torus".to_owned(),
        ));
    }
    let mut meshes = Vec::new();
    let mut moves = Vec::new();
    let mut triangles = 0;
    let mut vertices = 0;
    for input in inputs {
        let mut loaded = load_one(input, options, clips)?;
        if let Some(first) = meshes.first().and_then(Mesh::unit)
            && let Some(own) = loaded.mesh.unit()
            && own != first
        {
            loaded.mesh.warnings.push(format!(
                "{}: its unit is {own} mm and the first input's {first} mm, but each keeps its \
                 own coordinates",
                source::name(input)
            ));
        }
        triangles += loaded.mesh.triangles.len() as u64;
        vertices += loaded.mesh.positions.len() as u64;
        check_scene_size(triangles, vertices).map_err(|fault| fault.of("the scene"))?;
        meshes.push(loaded.mesh);
        moves.push(loaded.moves);
    }
    let moves = Moves::combine(&meshes, moves);
    Ok(Loaded {
        mesh: Mesh::combine(meshes),
        moves,
    })
}

fn select(mesh: Mesh, options: &LoadOptions) -> Result<Mesh> {
    if options.selects_parts() {
        return mesh.select(&options.only, &options.hide);
    }
    Ok(mesh)
}

fn check_scene_size(triangles: u64, vertices: u64) -> Result<(), Fault> {
    Fault::check_limit(triangles, limits::TRIANGLES, "triangles")?;
    Fault::check_limit(vertices, limits::VERTICES, "vertices")
}

fn shape_name(input: &Path) -> Option<&str> {
    input.to_str()?.strip_prefix("shape:")
}

fn load_one(input: &Path, options: &LoadOptions, clips: Clips) -> Result<Loaded> {
    if let Some(shape) = shape_name(input) {
        return Ok(Loaded {
            mesh: Mesh::shape(shape)?,
            moves: None,
        });
    }
    let read_frame = |path: &Path| Ok(read_file(path, options, Clips::Skip)?.soup);
    let contents = match (Sequence::find(input)?, clips) {
        (None, _) => read_file(input, options, clips)?,
        (Some(sequence), Clips::Read) => sequence.read(read_frame)?,
        (Some(sequence), Clips::Skip) => Contents::still(read_frame(sequence.first())?),
    };
    clean(contents, &source::name(input), options)
}

fn read_file(path: &Path, options: &LoadOptions, clips: Clips) -> Result<Contents> {
    read_source(Source::open(path)?, options, clips)
}

/// The file's bytes are freed on return, before the clean-up needs its own memory.
fn read_source(source: Source, options: &LoadOptions, clips: Clips) -> Result<Contents> {
    let path = source.path;
    let name = source::name(path);
    check_start(&source, &name).map_err(|fault| fault.of(&name))?;
    let bytes = source.read_all()?;
    read_bytes(&bytes, &name, path.parent(), options, clips).map_err(|fault| fault.of(&name))
}

/// Refuses a long input before it is read, if its start shows that it will be.
fn check_start(source: &Source, name: &str) -> Result<(), Fault> {
    let start = source.start();
    if start.len() < source::START {
        return Ok(());
    }
    let format = match source.length {
        Some(length) if !source.is_packed() => {
            let format = detect::format_of_start(&start, length, name)?;
            if stl::has_binary_length(&start, length) {
                stl::check_binary_length(length)?;
            }
            format
        }
        // Without its length, binary STL can pass for anything.
        _ => match detect::format_of_start(&start, u64::MAX, name) {
            Ok(format) => format,
            Err(_) => return Ok(()),
        },
    };
    // The start alone is cut short, but these readers check the counts of a header first.
    let fault = match format {
        Format::Off => off::read(&start).err(),
        Format::Ply => ply::read(&start).err(),
        Format::Grid => grid::read(&text::decode(&start)).err(),
        Format::Png => image::read(&start).err(),
        _ => None,
    };
    match fault {
        Some(fault) if fault.is_past_limit() => Err(fault),
        _ => Ok(()),
    }
}

/// `folder` is where the files that the input names are looked for.
fn read_bytes(
    bytes: &[u8],
    name: &str,
    folder: Option<&Path>,
    options: &LoadOptions,
    clips: Clips,
) -> Result<Contents, Fault> {
    let bytes = gzip::unpack(bytes)?;
    let soup = match detect::format(&bytes, name)? {
        Format::Gltf => return gltf::read(&bytes, folder, clips),
        Format::Fbx => return fbx::read(&bytes, clips),
        Format::Collada => collada::read(&bytes)?,
        Format::BareThreeMf => three_mf::read_bare(&bytes)?,
        Format::Archive => read_archive(&bytes)?,
        Format::Cad(kind) => cad::read(&bytes, kind, folder)?,
        Format::Obj => obj::read(&text::decode(&bytes), folder)?,
        Format::Off => off::read(&bytes)?,
        Format::Ply => ply::read(&bytes)?,
        Format::BinaryStl => stl::read_binary(&bytes)?,
        Format::TextStl => stl::read_text(&text::decode(&bytes))?,
        Format::Grid => grid::read(&text::decode(&bytes))?.into_soup(options)?,
        Format::Table => table::read(
            &text::decode(&bytes),
            &source::extension(name),
            options.table,
        )?
        .into_soup(options)?,
        Format::Png => image::read(&bytes)?.into_soup(options)?,
    };
    Ok(Contents::still(soup))
}

/// A 3MF package, or COLLADA as ZAE and KMZ files pack it.
fn read_archive(bytes: &[u8]) -> Result<Soup, Fault> {
    let mut archive = Archive::open(bytes)?;
    if let Some(root) = three_mf::find_root(&mut archive)? {
        return three_mf::read(archive, &root);
    }
    let is_collada = |key: &&str| key.ends_with(".dae") && !key.starts_with("__macosx/");
    let keys: Vec<String> = archive
        .keys()
        .filter(is_collada)
        .map(str::to_owned)
        .collect();
    if let [key] = &keys[..]
        && let Some(bytes) = archive.read(key)?
    {
        return collada::read(&bytes).map_err(|fault| fault.within(quote(key)));
    }
    Err(Fault::new(
        "is a ZIP archive that holds neither 3MF nor one COLLADA file (USDZ is such an archive \
         too); unpack it, or export the model as glTF",
    ))
}

fn clean(mut contents: Contents, name: &str, options: &LoadOptions) -> Result<Loaded> {
    let file_name = Path::new(name).file_name().unwrap_or_default();
    contents.soup.name = file_name.to_string_lossy().into_owned();
    let mut mesh = contents.soup.into_mesh().map_err(|fault| fault.of(name))?;
    mesh.warnings.extend(mask_warning(&mesh, options));
    for warning in &mut mesh.warnings {
        *warning = format!("{name}: {warning}");
    }
    let moves = contents.moves.map(|moves| moves.for_cleaned(&mesh));
    Ok(Loaded { mesh, moves })
}

/// Tells of the selected parts that a texture would cut holes in.
fn mask_warning(mesh: &Mesh, options: &LoadOptions) -> Option<String> {
    let masked = mesh.parts().iter().filter(|part| part.is_masked);
    let materials: BTreeSet<&str> = masked
        .filter(|part| part.is_selected(&options.only, &options.hide))
        .filter_map(|part| part.material.as_deref())
        .collect();
    if materials.is_empty() {
        return None;
    }
    let named: Vec<String> = materials
        .iter()
        .copied()
        .take(MASKS_NAMED)
        .map(quote)
        .collect();
    let mut list = named.join(", ");
    if materials.len() > MASKS_NAMED {
        list += &format!(" and {} more", materials.len() - MASKS_NAMED);
    }
    Some(format!(
        "the alpha of textures is not read, so faces that it masks are drawn as whole cards: {list}"
    ))
}
