//! Recognises a format by content. The extension only settles what the content leaves open.

use std::borrow::Cow;

use super::{height_field, obj, off, source, stl, text};
use crate::model::fault::Fault;

/// How much of a text is looked at.
const SAMPLE: usize = 1 << 16;

const READABLE: &str = "OBJ, STL, PLY, OFF or glTF";

/// The first bytes of files that are often mistaken for something readable, and what to tell their
/// owner.
const MISTAKES: &[(&[u8], &str)] = &[
    (
        b"version https://git-lfs",
        "is a Git LFS pointer, not the mesh; fetch the mesh with `git lfs pull`",
    ),
    (
        b"/annex/objects/",
        "is a git-annex pointer, not the mesh; fetch the mesh with `git annex get`",
    ),
    (
        b"PK\x03\x04",
        "is a ZIP archive (as 3MF and USDZ are too); unpack it, or export the model as glTF or STL",
    ),
    (b"7z\xbc\xaf", "is a 7-Zip archive; unpack it first"),
    (b"Rar!", "is a RAR archive; unpack it first"),
    (b"\xfd7zXZ", "is packed with xz; unpack it first"),
    (b"BZh", "is packed with bzip2; unpack it first"),
    (
        b"\x28\xb5\x2f\xfd",
        "is packed with Zstandard (as Blender files are too); unpack or export it first",
    ),
    (
        source::GZIP_MAGIC,
        "is packed with gzip twice; unpack it first",
    ),
    (
        b"\x00\x05\x16\x07",
        "is macOS metadata, not the mesh; use the file whose name lacks the `._`",
    ),
    (
        b"\xff\xd8\xff",
        "is a JPEG picture; a height field must be a grey PNG",
    ),
    (
        b"II*\0",
        "is a TIFF picture; convert a height field with `gdal_translate -of AAIGrid`",
    ),
    (
        b"MM\0*",
        "is a TIFF picture; convert a height field with `gdal_translate -of AAIGrid`",
    ),
];

/// The first bytes of 3D formats that are not read.
const OTHER_FORMATS: &[(&[u8], &str)] = &[
    (b"Kaydara FBX", "an FBX file"),
    (b"; FBX", "an FBX file"),
    (b"BLENDER", "a Blender file"),
    (b"ISO-10303-21", "a STEP file"),
    (b"DRACO", "a bare Draco file"),
    (b"#usda", "a USD file"),
    (b"PXR-USDC", "a USD file"),
    (b"#VRML", "a VRML file"),
    (b"# vtk DataFile", "a VTK file"),
];

#[derive(Clone, Copy)]
pub(super) enum Format {
    Obj,
    Off,
    Ply,
    BinaryStl,
    TextStl,
    Gltf,
    EsriGrid,
    /// Heights in rows and columns, or as x y z rows.
    Table,
    Png,
}

pub(super) fn format(bytes: &[u8], name: &str) -> Result<Format, Fault> {
    // The title of a binary STL file may start like anything, so its length counts for more.
    let is_binary_stl = stl::has_binary_length(bytes);
    if bytes.starts_with(b"glTF") && !is_binary_stl {
        return Ok(Format::Gltf);
    }
    if bytes.starts_with(b"\x89PNG") {
        return Ok(Format::Png);
    }
    let sample = Sample::new(bytes, name);
    if sample.first_word == "ply" && sample.text.to_ascii_lowercase().contains("format") {
        return Ok(Format::Ply);
    }
    if is_binary_stl {
        return Ok(Format::BinaryStl);
    }
    refuse_known_others(bytes)?;
    if off::is_keyword(&sample.first_word) {
        return Ok(Format::Off);
    }
    // Text may be padded with zeros at its end, but has none before.
    if sample.text.trim_end_matches('\0').contains('\0') {
        return sample.binary_format();
    }
    if bytes.len() <= SAMPLE && sample.text.chars().all(|character| character <= ' ') {
        return Err(Fault::new("the file is empty"));
    }
    if sample.first_word.starts_with('<') {
        return Err(markup(&sample.text));
    }
    sample.text_format()
}

fn refuse_known_others(bytes: &[u8]) -> Result<(), Fault> {
    for (magic, cause) in MISTAKES {
        if bytes.starts_with(magic) {
            return Err(Fault::new(*cause));
        }
    }
    for (magic, what) in OTHER_FORMATS {
        if bytes.starts_with(magic) {
            return Err(Fault::new(format!(
                "is {what}, which inkcap does not read; export it as {READABLE}"
            )));
        }
    }
    Ok(())
}

fn markup(text: &str) -> Fault {
    const HTML_TAGS: [&str; 4] = ["<html", "<!doctype html", "<head", "<body"];
    let text = text.to_ascii_lowercase();
    if HTML_TAGS.iter().any(|tag| text.contains(tag)) {
        Fault::new(
            "is a web page, not a mesh; download the file itself, not the page that shows it",
        )
    } else {
        Fault::new(format!(
            "is XML (as COLLADA and X3D are), which inkcap does not read; export it as {READABLE}"
        ))
    }
}

fn unknown_format() -> Fault {
    Fault::new(format!(
        "is in no format that inkcap reads: {READABLE}, or a height field"
    ))
}

/// The start of a file, read as text.
struct Sample<'a> {
    text: Cow<'a, str>,
    /// In lower case, as is the extension.
    first_word: String,
    extension: String,
}

impl<'a> Sample<'a> {
    fn new(bytes: &'a [u8], name: &str) -> Self {
        let text = text::decode(&bytes[..bytes.len().min(SAMPLE)]);
        let first_word = text::first_words(&text)
            .next()
            .unwrap_or_default()
            .to_ascii_lowercase();
        let name = name.to_ascii_lowercase();
        let extension = name.trim_end_matches(".gz").rsplit('.').next();
        Self {
            text,
            first_word,
            extension: extension.unwrap_or_default().to_owned(),
        }
    }

    /// Of a file that holds zero bytes, and whose length is not that of a whole binary STL file.
    fn binary_format(&self) -> Result<Format, Fault> {
        if self.extension == "stl" || self.first_word.starts_with("solid") {
            return Ok(Format::BinaryStl);
        }
        if !obj::is_statement(&self.first_word) {
            return Err(unknown_format());
        }
        let damaged = text::Lines::new(&self.text).find(|(_, line)| line.contains('\0'));
        let number = damaged.map_or(1, |(number, _)| number);
        let cause = "holds a zero byte, which text cannot; it is damaged, so copy it again";
        Err(Fault::new(cause).at(number))
    }

    fn text_format(&self) -> Result<Format, Fault> {
        let keywords = || text::first_words(&self.text);
        if self.first_word.starts_with('{') {
            return Ok(Format::Gltf);
        }
        if self.first_word == "solid" || keywords().any(|word| word.eq_ignore_ascii_case("facet")) {
            return Ok(Format::TextStl);
        }
        if keywords().any(height_field::esri::is_size_keyword) {
            return Ok(Format::EsriGrid);
        }
        if obj::is_statement(&self.first_word) || self.has_obj_vertex() {
            return Ok(Format::Obj);
        }
        match self.extension.as_str() {
            "obj" => Ok(Format::Obj),
            "off" => Ok(Format::Off),
            "ply" => Ok(Format::Ply),
            "stl" => Ok(Format::TextStl),
            "gltf" | "glb" => Ok(Format::Gltf),
            _ if height_field::table::has_numbers(&self.text) => Ok(Format::Table),
            _ => Err(unknown_format()),
        }
    }

    fn has_obj_vertex(&self) -> bool {
        text::records(&self.text).any(|(_, mut words)| {
            matches!(words.next(), Some("v" | "V")) && text::position(&mut words).is_ok()
        })
    }
}
