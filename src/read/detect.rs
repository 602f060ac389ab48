//! Recognises a format by content. The extension only settles what the content leaves open.

use super::{height_field, obj, off, source, stl, text};
use crate::model::mesh::Fault;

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
    let name = name.to_ascii_lowercase();
    let extension = name
        .trim_end_matches(".gz")
        .rsplit('.')
        .next()
        .unwrap_or_default();
    if bytes.starts_with(b"glTF") && !stl::has_binary_length(bytes) {
        return Ok(Format::Gltf);
    } else if bytes.starts_with(b"\x89PNG") {
        return Ok(Format::Png);
    }
    let sample = text::decode(&bytes[..bytes.len().min(SAMPLE)]);
    let first_word = text::records(&sample)
        .next()
        .and_then(|(_, mut words)| words.next())
        .unwrap_or_default();
    let first_word = first_word.to_ascii_lowercase();
    if first_word == "ply" && sample.to_ascii_lowercase().contains("format") {
        return Ok(Format::Ply);
    } else if stl::has_binary_length(bytes) {
        return Ok(Format::BinaryStl);
    }
    if let Some((_, cause)) = MISTAKES.iter().find(|(magic, _)| bytes.starts_with(magic)) {
        return Err(Fault::new(*cause));
    } else if let Some((_, what)) = OTHER_FORMATS
        .iter()
        .find(|(magic, _)| bytes.starts_with(magic))
    {
        return Err(Fault::new(format!(
            "is {what}, which inkcap does not read; export it as {READABLE}"
        )));
    }

    // Text may be padded with zeros at its end, but has none before.
    let is_binary = sample.trim_end_matches('\0').contains('\0');
    let found = if off::is_keyword(&first_word) {
        Some(Format::Off)
    } else if is_binary && extension != "stl" && obj::is_statement(&first_word) {
        let line = text::Lines::new(&sample)
            .find(|(_, line)| line.contains('\0'))
            .map_or(1, |(number, _)| number);
        return Err(Fault::new(
            "holds a zero byte, which text cannot; it is damaged, so copy it again",
        )
        .at(line));
    } else if is_binary {
        (extension == "stl" || first_word.starts_with("solid")).then_some(Format::BinaryStl)
    } else if bytes.len() <= SAMPLE && sample.trim_matches(|character| character <= ' ').is_empty()
    {
        return Err(Fault::new("the file is empty"));
    } else if first_word.starts_with('<') {
        return Err(markup(&sample));
    } else {
        text_format(&sample, &first_word, extension)
    };
    found.ok_or_else(|| {
        Fault::new(format!(
            "is in no format that inkcap reads: {READABLE}, or a height field"
        ))
    })
}

fn markup(sample: &str) -> Fault {
    let sample = sample.to_ascii_lowercase();
    if ["<html", "<!doctype html", "<head", "<body"]
        .iter()
        .any(|tag| sample.contains(tag))
    {
        Fault::new(
            "is a web page, not a mesh; download the file itself, not the page that shows it",
        )
    } else {
        Fault::new(format!(
            "is XML (as COLLADA and X3D are), which inkcap does not read; export it as {READABLE}"
        ))
    }
}

fn text_format(sample: &str, first_word: &str, extension: &str) -> Option<Format> {
    let any_line = |test: fn(&str) -> bool| {
        text::records(sample).any(|(_, mut words)| words.next().is_some_and(test))
    };
    let is_vertex = |(_, mut words): (usize, text::Words)| {
        words
            .next()
            .is_some_and(|word| word.eq_ignore_ascii_case("v"))
            && text::position(&mut words).is_ok()
    };
    Some(match extension {
        _ if first_word.starts_with('{') => Format::Gltf,
        _ if first_word == "solid" || any_line(|word| word.eq_ignore_ascii_case("facet")) => {
            Format::TextStl
        }
        _ if any_line(height_field::esri::is_size_keyword) => Format::EsriGrid,
        _ if obj::is_statement(first_word) || text::records(sample).any(is_vertex) => Format::Obj,
        "obj" => Format::Obj,
        "off" => Format::Off,
        "ply" => Format::Ply,
        "stl" => Format::TextStl,
        "gltf" | "glb" => Format::Gltf,
        _ if height_field::table::has_numbers(sample) => Format::Table,
        _ => return None,
    })
}
