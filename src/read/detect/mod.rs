//! Recognises a format by content. The extension only settles what the content leaves open.
//!
//! In: the start of a file, its length and its name. Out: its format, or its real name in a fault.

mod others;

use std::borrow::Cow;

use super::height_field::{grid_header, table};
use super::{archive, cad, obj, off, source, stl, text, volume};
use crate::model::fault::Fault;

#[derive(Clone, Copy)]
pub(super) enum Format {
    Obj,
    Off,
    Ply,
    BinaryStl,
    TextStl,
    Gltf,
    Fbx,
    Collada,
    /// The model file of a 3MF package, on its own.
    BareThreeMf,
    /// It may hold 3MF or COLLADA.
    Archive,
    Cad(cad::Kind),
    /// Heights after a header of ESRI's or of GRASS.
    Grid,
    /// Heights in rows and columns, or as x y z rows.
    Table,
    Png,
}

pub(super) fn format(bytes: &[u8], name: &str) -> Result<Format, Fault> {
    format_of_start(bytes, bytes.len() as u64, name)
}

/// `start` has the first [`source::START`] bytes or more of a file of `length`.
pub(super) fn format_of_start(start: &[u8], length: u64, name: &str) -> Result<Format, Fault> {
    // The title of a binary STL file may start like anything, so its length counts for more.
    let is_binary_stl = stl::has_binary_length(start, length);
    if start.starts_with(b"glTF") && !is_binary_stl {
        return Ok(Format::Gltf);
    }
    if start.starts_with(b"\x89PNG") {
        return Ok(Format::Png);
    }
    let sample = Sample::new(start, name);
    if sample.first_word == "ply" && sample.text.to_ascii_lowercase().contains("format") {
        return Ok(Format::Ply);
    }
    if is_binary_stl {
        return Ok(Format::BinaryStl);
    }
    if start.starts_with(archive::MAGIC) {
        return Ok(Format::Archive);
    }
    if start.starts_with(b"Kaydara FBX Binary") {
        return Ok(Format::Fbx);
    }
    if volume::has_magic(start) {
        return Err(Fault::new(
            "is a volume, which is drawn alone; save its surface with `inkcap mesh` to use it as \
             a mesh",
        ));
    }
    if let Some(fault) = others::by_bytes(start) {
        return Err(fault);
    }
    if off::is_keyword(&sample.first_word) {
        return Ok(Format::Off);
    }
    // Text may be padded with zeros at its end, but has none before.
    if sample.text.trim_end_matches('\0').contains('\0') {
        return sample.binary_format();
    }
    let is_whole = length <= source::START as u64;
    if is_whole && sample.text.chars().all(|character| character <= ' ') {
        return Err(Fault::new("the file is empty"));
    }
    if sample.first_word.starts_with('<') {
        return match root_element(&sample.text) {
            "COLLADA" => Ok(Format::Collada),
            "model" if sample.text.contains("3dmanufacturing") => Ok(Format::BareThreeMf),
            root => Err(others::by_root(root)),
        };
    }
    sample.text_format()
}

/// The fault of a file that is known to be in a format that is not read.
pub(super) fn known_other(start: &[u8], name: &str) -> Option<Fault> {
    let sample = Sample::new(start, name);
    if sample.first_word.starts_with('<') {
        return Some(others::by_root(root_element(&sample.text)));
    }
    others::by_bytes(start).or_else(|| sample.other_format())
}

/// The name of the first element of XML or HTML, without a prefix.
fn root_element(text: &str) -> &str {
    let mut rest = text;
    while let Some((_, tag)) = rest.split_once('<') {
        if tag
            .get(..13)
            .is_some_and(|start| start.eq_ignore_ascii_case("!doctype html"))
        {
            return "html";
        }
        if tag.starts_with(char::is_alphabetic) {
            let mut words = tag.split(|it: char| it.is_whitespace() || matches!(it, '>' | '/'));
            let name = words.next().unwrap_or_default();
            return name.rsplit(':').next().unwrap_or_default();
        }
        rest = match tag.strip_prefix("!--") {
            Some(comment) => comment.split_once("-->").unwrap_or_default().1,
            None => tag,
        };
    }
    ""
}

fn unknown_format() -> Fault {
    Fault::new(
        "is in no format that inkcap reads: OBJ, STL, PLY, OFF, glTF, FBX, COLLADA, 3MF, STEP, IGES, \
         NRRD, NIfTI or a height field",
    )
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
        let text = text::decode(&bytes[..bytes.len().min(source::START)]);
        let first_word = text::first_words(&text)
            .next()
            .unwrap_or_default()
            .to_ascii_lowercase();
        Self {
            text,
            first_word,
            extension: source::extension(name),
        }
    }

    /// The fault of a file that is in none of the formats that can be known by content.
    fn other_format(&self) -> Option<Fault> {
        others::by_lines(&self.text).or_else(|| others::by_extension(&self.extension))
    }

    /// Of a file that holds zero bytes, and whose length is not that of a whole binary STL file.
    fn binary_format(&self) -> Result<Format, Fault> {
        if self.extension == "stl" || self.first_word.starts_with("solid") {
            return Ok(Format::BinaryStl);
        }
        let is_like_obj = self.has_obj_vertex() || self.extension == "obj";
        if !(is_like_obj && obj::is_statement(&self.first_word)) {
            return Err(self.other_format().unwrap_or_else(unknown_format));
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
        if let Some(kind) = cad::Kind::of(&self.text) {
            return match others::by_lines(&self.text) {
                Some(fault) => Err(fault),
                None => Ok(Format::Cad(kind)),
            };
        }
        if self.text.starts_with("; FBX") || keywords().any(|word| word == "FBXHeaderExtension:") {
            return Ok(Format::Fbx);
        }
        if self.first_word == "solid" || keywords().any(|word| word.eq_ignore_ascii_case("facet")) {
            return Ok(Format::TextStl);
        }
        if grid_header::is_in(&self.text) {
            return Ok(Format::Grid);
        }
        if self.has_obj_vertex() {
            return Ok(Format::Obj);
        }
        if let Some(fault) = self.other_format() {
            return Err(fault);
        }
        if obj::is_statement(&self.first_word) {
            return Ok(Format::Obj);
        }
        match self.extension.as_str() {
            "obj" => Ok(Format::Obj),
            "off" => Ok(Format::Off),
            "ply" => Ok(Format::Ply),
            "stl" => Ok(Format::TextStl),
            "gltf" | "glb" => Ok(Format::Gltf),
            _ if table::is_in(&self.text, &self.extension) => Ok(Format::Table),
            _ => Err(unknown_format()),
        }
    }

    fn has_obj_vertex(&self) -> bool {
        text::records(&self.text).any(|(_, mut words)| {
            matches!(words.next(), Some("v" | "V")) && text::position(&mut words).is_ok()
        })
    }
}
