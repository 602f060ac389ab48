//! Separates the JSON of a glTF or GLB file from its binary data, and parses it.

use serde::Deserialize;
use serde_json::Value;

use super::schema::Document;
use crate::model::fault::Fault;
use crate::model::printable::printable;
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
    let document = parse(json)?;
    if document.asset.is_null() && document.meshes.is_empty() {
        return Err(Fault::new("is JSON but not glTF, as it has no `asset`"));
    }
    check_version(&document.asset)?;
    for name in &document.extensions_required {
        check_extension(name)?;
    }
    Ok((document, chunks.binary))
}

/// The specification lets a whole number be written as `8.0` or `8e0`. Few files do, so only those
/// take the slow way through bare JSON.
fn parse(json: &str) -> Result<Document, Fault> {
    let error = match serde_json::from_str::<Document>(json) {
        Ok(mut document) => {
            for bare in [
                &mut document.animations,
                &mut document.materials,
                &mut document.textures,
                &mut document.images,
            ] {
                respell_whole_numbers(bare);
            }
            return Ok(document);
        }
        Err(error) => error,
    };
    if !error.to_string().contains("floating point") {
        return Err(explain(&error, json));
    }
    let mut bare: Value = serde_json::from_str(json).map_err(|error| explain(&error, json))?;
    respell_whole_numbers(&mut bare);
    Document::deserialize(bare).map_err(|error| {
        let cause = printable(&error.to_string());
        Fault::new(format!("is not valid glTF: {cause:.200}"))
    })
}

/// The parser limits the depth of `value`.
fn respell_whole_numbers(value: &mut Value) {
    match value {
        Value::Number(number) => {
            // Up to here a double holds every whole number.
            let exact = 2f64.powi(f64::MANTISSA_DIGITS as i32);
            if let Some(float) = number.as_f64()
                && float.fract() == 0.0
                && float.is_sign_positive()
                && float < exact
            {
                *number = (float as u64).into();
            }
        }
        Value::Array(items) => {
            for item in items {
                respell_whole_numbers(item);
            }
        }
        Value::Object(fields) => {
            for field in fields.values_mut() {
                respell_whole_numbers(field);
            }
        }
        _ => {}
    }
}

/// A later minor version can be read, unless the file says that it needs it.
fn check_version(asset: &Value) -> Result<(), Fault> {
    for (key, latest) in [("minVersion", [2, 0]), ("version", [2, u32::MAX])] {
        let Some(version) = asset[key].as_str() else {
            continue;
        };
        let mut numbers = version.split('.').map(|number| number.parse().unwrap_or(0));
        if [(); 2].map(|()| numbers.next().unwrap_or(0)) > latest {
            return Err(Fault::new(format!(
                "its `{key}` is {}, and inkcap reads glTF 2.0; export it as that",
                quote(version)
            )));
        }
    }
    Ok(())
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
        meshes: Value,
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
