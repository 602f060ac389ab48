//! Separates the JSON of a glTF or GLB file from its binary data, and parses it.

use serde::Deserialize;

use super::schema::Document;
use crate::model::fault::Fault;
use crate::read::text::{self, quote};

/// Required extensions that are implemented.
const SUPPORTED: &[&str] = &[
    "EXT_mesh_gpu_instancing",
    "EXT_meshopt_compression",
    "KHR_draco_mesh_compression",
    "KHR_mesh_quantization",
    "KHR_meshopt_compression",
    "KHR_node_visibility",
];

/// Words in the names of extensions that cannot change a shape.
const HARMLESS: &[&str] = &[
    "material",
    "texture",
    "image",
    "light",
    "technique",
    "animation",
    "audio",
    "xmp",
];

const CONVERT_OLD: &str =
    "is glTF 1, and inkcap reads glTF 2; convert it with `gltf-pipeline -i OLD -o NEW.glb`";

/// The bytes of a GLB file's magic, version and length.
const GLB_HEADER: usize = 12;

/// The bytes of a chunk's length and type.
const CHUNK_HEADER: usize = 8;

/// The document, and the binary chunk of a GLB file.
pub(super) fn open(bytes: &[u8]) -> Result<(Document, Option<&[u8]>), Fault> {
    let chunks = if bytes.starts_with(b"glTF") {
        split_glb(bytes)?
    } else {
        Chunks {
            json: bytes,
            binary: None,
        }
    };
    let json = text::decode_verbatim(chunks.json);
    let json = json
        .trim_start_matches('\u{feff}')
        .trim_end_matches(|character| character <= ' ');
    let document: Document = serde_json::from_str(json).map_err(|error| explain(&error, json))?;
    for name in &document.extensions_required {
        check_extension(name)?;
    }
    Ok((document, chunks.binary))
}

/// Says why `json` is no glTF document.
fn explain(error: &serde_json::Error, json: &str) -> Fault {
    if is_version_1(json) {
        return Fault::new(CONVERT_OLD);
    }
    if error.is_eof() || !json.ends_with('}') {
        return Fault::new(
            "the JSON does not end properly; it may be cut short, so copy or export it again",
        );
    }
    let message = error.to_string();
    let cause = match message.rsplit_once(" at line ") {
        Some((cause, _)) => cause,
        None => &message,
    };
    let column = error.column();
    Fault::new(format!(
        "is not valid glTF at column {column}: {cause:.200}"
    ))
    .at(error.line())
}

fn check_extension(name: &str) -> Result<(), Fault> {
    let lower = name.to_ascii_lowercase();
    if SUPPORTED.contains(&name) || HARMLESS.iter().any(|word| lower.contains(word)) {
        return Ok(());
    }
    Err(Fault::new(format!(
        "needs the glTF extension {}, which inkcap does not read; export it again without that, \
         from Blender for one",
        quote(name)
    )))
}

/// Version 1 keeps its meshes by name, where version 2 has a list.
fn is_version_1(json: &str) -> bool {
    #[derive(Deserialize)]
    struct Old {
        meshes: serde_json::Value,
    }
    serde_json::from_str::<Old>(json).is_ok_and(|old| old.meshes.is_object())
}

struct Chunks<'a> {
    json: &'a [u8],
    binary: Option<&'a [u8]>,
}

/// The first chunk of JSON and the first of binary data. The total length in the header is not
/// relied on.
fn split_glb(bytes: &[u8]) -> Result<Chunks<'_>, Fault> {
    let number = |bytes: &[u8]| u32::from_le_bytes([bytes[0], bytes[1], bytes[2], bytes[3]]);
    let (header, mut rest) = bytes
        .split_at_checked(GLB_HEADER)
        .ok_or_else(|| Fault::new("is cut short inside its GLB header"))?;
    match number(&header[4..]) {
        2 => {}
        1 => return Err(Fault::new(CONVERT_OLD)),
        version => {
            return Err(Fault::new(format!(
                "is GLB version {version}, and inkcap reads version 2"
            )));
        }
    }
    let mut json = None;
    let mut binary = None;
    while binary.is_none()
        && let Some(head) = rest.split_off(..CHUNK_HEADER)
    {
        let length = number(head);
        let found = rest.len() as u64;
        let chunk = rest
            .split_off(..length as usize)
            .ok_or_else(|| Fault::cut_short(length.into(), found, "bytes in a chunk"));
        match &head[4..] {
            b"JSON" => json = json.or(Some(chunk?)),
            b"BIN\0" => binary = Some(chunk?),
            _ => {}
        }
    }
    let json = json.ok_or_else(|| Fault::new("the GLB file has no JSON chunk"))?;
    Ok(Chunks { json, binary })
}
