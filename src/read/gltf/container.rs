//! Separates the JSON of a glTF or GLB file from its binary data, and parses it.

use serde::Deserialize;

use super::schema::Document;
use crate::model::mesh::Fault;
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

/// The document, and the binary chunk of a GLB file.
pub(super) fn open(bytes: &[u8]) -> Result<(Document, Option<&[u8]>), Fault> {
    let (json, binary) = if bytes.starts_with(b"glTF") {
        split_glb(bytes)?
    } else {
        (bytes, None)
    };
    let json = text::decode_verbatim(json);
    let json = json
        .trim_start_matches('\u{feff}')
        .trim_end_matches(|character| character <= ' ');
    let document: Document = serde_json::from_str(json).map_err(|error| {
        if is_version_1(json) {
            return Fault::new(CONVERT_OLD);
        } else if error.is_eof() || !json.ends_with('}') {
            return Fault::new(
                "the JSON does not end properly; it may be cut short, so copy or export it again",
            );
        }
        let message = error.to_string();
        let cause = message
            .rsplit_once(" at line ")
            .map_or(&*message, |(cause, _)| cause);
        Fault::new(format!(
            "is not valid glTF at column {}: {cause:.200}",
            error.column()
        ))
        .at(error.line())
    })?;
    let is_known = |name: &&String| {
        SUPPORTED.contains(&name.as_str())
            || HARMLESS
                .iter()
                .any(|word| name.to_ascii_lowercase().contains(word))
    };
    if let Some(name) = document
        .extensions_required
        .iter()
        .find(|name| !is_known(name))
    {
        return Err(Fault::new(format!(
            "needs the glTF extension {}, which inkcap does not read; export it again without that, from Blender for one",
            quote(name)
        )));
    }
    Ok((document, binary))
}

/// Version 1 keeps its meshes by name, where version 2 has a list.
fn is_version_1(json: &str) -> bool {
    #[derive(Deserialize)]
    struct Old {
        meshes: serde_json::Value,
    }
    serde_json::from_str::<Old>(json).is_ok_and(|old| old.meshes.is_object())
}

/// The first chunk of JSON and the first of binary data. The total length in the header is not
/// relied on.
fn split_glb(bytes: &[u8]) -> Result<(&[u8], Option<&[u8]>), Fault> {
    let number = |bytes: &[u8]| u32::from_le_bytes([bytes[0], bytes[1], bytes[2], bytes[3]]);
    let (header, mut rest) = bytes
        .split_at_checked(12)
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
    let (mut json, mut binary) = (None, None);
    while let Some(head) = rest.split_off(..8).filter(|_| binary.is_none()) {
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
    Ok((
        json.ok_or_else(|| Fault::new("the GLB file has no JSON chunk"))?,
        binary,
    ))
}
