//! The URIs of buffers and images: embedded data, or a file beside the glTF file.

use std::path::{Path, PathBuf};

use base64::Engine;
use base64::engine::{DecodePaddingMode, GeneralPurpose, GeneralPurposeConfig};

use crate::model::fault::Fault;
use crate::read::text::quote;
use crate::read::uri::percent_decode;

/// The file that `uri` names. `folder` is `None` if no file may be opened.
pub(super) fn local_path(uri: &str, folder: Option<&Path>) -> Result<PathBuf, Fault> {
    let name = String::from_utf8_lossy(&percent_decode(uri)).replace('\\', "/");
    let shown = quote(uri);
    // A colon starts a scheme or a drive, and a leading slash a network share or a path from the
    // root.
    if name.starts_with('/') || name.contains(':') {
        return Err(Fault::new(format!(
            "the buffer is at {shown}, but only local files are read, by names relative to the \
             glTF file; put it beside that"
        )));
    }
    let Some(folder) = folder else {
        return Err(Fault::new(format!(
            "the buffer is in another file, {shown}"
        )));
    };
    let decoded = folder.join(name);
    // Some exporters leave a `%` in a name as it is.
    let verbatim = folder.join(uri);
    if !decoded.exists() && verbatim.exists() {
        return Ok(verbatim);
    }
    Ok(decoded)
}

/// The bytes of a `data:` URI, given what follows the scheme.
pub(super) fn decode_data(data: &str) -> Result<Vec<u8>, Fault> {
    const LENIENT: GeneralPurposeConfig =
        GeneralPurposeConfig::new().with_decode_padding_mode(DecodePaddingMode::Indifferent);
    let (media_type, payload) = data
        .split_once(',')
        .ok_or_else(|| Fault::new("a data URI has no comma"))?;
    let mut bytes = percent_decode(payload);
    if !media_type.ends_with(";base64") {
        return Ok(bytes);
    }
    bytes.retain(|byte| !byte.is_ascii_whitespace());
    let decoded = GeneralPurpose::new(&base64::alphabet::STANDARD, LENIENT).decode(bytes);
    decoded
        .map_err(|error| Fault::new(format!("the embedded buffer is not valid base64 ({error})")))
}
