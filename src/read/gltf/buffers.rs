//! The bytes behind buffer views. Each is fetched on first use, so data that only textures need may
//! be missing.

use std::cell::{Cell, OnceCell};
use std::fs::{self, File};
use std::io::Read;
use std::path::Path;

use base64::Engine;
use base64::engine::{DecodePaddingMode, GeneralPurpose, GeneralPurposeConfig};

use super::compression;
use super::schema::{Buffer, Document, entry};
use crate::base::limits;
use crate::model::mesh::Fault;
use crate::read::text::quote;

/// A document with its data.
pub(super) struct Store<'a> {
    pub document: &'a Document,
    binary_chunk: Option<&'a [u8]>,
    /// Where relative names lead, or `None` if no file may be opened.
    folder: Option<&'a Path>,
    buffers: Vec<OnceCell<Vec<u8>>>,
    unpacked_views: Vec<OnceCell<Vec<u8>>>,
    bytes_made: Cell<u64>,
}

impl<'a> Store<'a> {
    pub fn new(
        document: &'a Document,
        binary_chunk: Option<&'a [u8]>,
        folder: Option<&'a Path>,
    ) -> Self {
        Self {
            document,
            binary_chunk,
            folder,
            buffers: vec![OnceCell::new(); document.buffers.len()],
            unpacked_views: vec![OnceCell::new(); document.buffer_views.len()],
            bytes_made: Cell::new(0),
        }
    }

    /// The bytes of a view, and its stride or 0.
    pub fn view(&self, index: usize) -> Result<(&[u8], usize), Fault> {
        let view = entry(&self.document.buffer_views, index, "buffer view")?;
        let bytes = match &view.extensions.meshopt {
            None => self.range(view.buffer, view.byte_offset, view.byte_length),
            Some(packed) => cached(&self.unpacked_views[index], || {
                let source = self.range(packed.buffer, packed.byte_offset, packed.byte_length)?;
                self.spend((packed.count as u64).saturating_mul(packed.byte_stride as u64))?;
                compression::unpack_meshopt(packed, source)
            }),
        };
        Ok((
            bytes.map_err(|fault| fault.within(format_args!("buffer view {index}")))?,
            view.byte_stride,
        ))
    }

    /// Counts bytes that are about to be read or unpacked. Many buffers may name the same data.
    fn spend(&self, bytes: u64) -> Result<(), Fault> {
        self.bytes_made
            .set(self.bytes_made.get().saturating_add(bytes));
        if self.bytes_made.get() > limits::UNPACKED_BYTES {
            return Err(Fault::past_limit(format!(
                "the buffers are past the limit of {} GiB",
                limits::UNPACKED_BYTES >> 30
            )));
        }
        Ok(())
    }

    fn range(&self, index: usize, offset: usize, length: usize) -> Result<&[u8], Fault> {
        let buffer = entry(&self.document.buffers, index, "buffer")?;
        let bytes = match &buffer.uri {
            None => self
                .binary_chunk
                .ok_or_else(|| Fault::new(format!("buffer {index} has no data")))?,
            Some(uri) => cached(&self.buffers[index], || self.fetch(uri, buffer))?,
        };
        let range = bytes.get(offset..).and_then(|rest| rest.get(..length));
        range.ok_or_else(|| {
            Fault::cut_short(
                offset.saturating_add(length) as u64,
                bytes.len() as u64,
                "bytes in a buffer",
            )
        })
    }

    pub fn fetch(&self, uri: &str, buffer: &Buffer) -> Result<Vec<u8>, Fault> {
        if let Some(data) = uri.strip_prefix("data:") {
            return decode_data(data);
        }
        let name = String::from_utf8_lossy(&percent_decode(uri)).replace('\\', "/");
        // A colon starts a scheme or a drive, and a leading slash a network share or a path from
        // the root.
        let is_relative = |name: &str| !name.starts_with(['/', '\\']) && !name.contains(':');
        if !is_relative(&name) {
            return Err(Fault::new(format!(
                "the buffer is at {}, but only local files are read, by names relative to the glTF file; put it beside that",
                quote(uri)
            )));
        }
        let folder = self
            .folder
            .ok_or_else(|| Fault::new(format!("the buffer is in another file, {}", quote(uri))))?;
        // Some exporters leave a `%` in a name as it is.
        let path = [&name, uri]
            .map(|name| folder.join(name))
            .into_iter()
            .find(|path| path.exists());
        let path = path.unwrap_or_else(|| folder.join(&name));
        let failed = |error| {
            Fault::new(format!(
                "cannot read {}: {error}; it must come with the glTF file",
                path.display()
            ))
        };
        let metadata = fs::metadata(&path).map_err(failed)?;
        if !metadata.is_file() {
            return Err(Fault::new(format!(
                "{} is not an ordinary file",
                path.display()
            )));
        }
        let length = metadata.len().min(buffer.byte_length);
        self.spend(length)?;
        let mut bytes = Vec::with_capacity(length as usize);
        File::open(&path)
            .and_then(|file| file.take(length).read_to_end(&mut bytes))
            .map_err(failed)?;
        Ok(bytes)
    }
}

fn cached(
    cell: &OnceCell<Vec<u8>>,
    make: impl FnOnce() -> Result<Vec<u8>, Fault>,
) -> Result<&[u8], Fault> {
    if let Some(bytes) = cell.get() {
        return Ok(bytes);
    }
    let bytes = make()?;
    Ok(cell.get_or_init(|| bytes))
}

/// The bytes of a `data:` URI, given what follows the scheme.
fn decode_data(data: &str) -> Result<Vec<u8>, Fault> {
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

fn percent_decode(text: &str) -> Vec<u8> {
    let mut pieces = text.split('%');
    let mut bytes = pieces.next().unwrap_or_default().as_bytes().to_vec();
    for piece in pieces {
        let escaped = piece
            .get(..2)
            .and_then(|digits| u8::from_str_radix(digits, 16).ok());
        bytes.push(escaped.unwrap_or(b'%'));
        bytes.extend_from_slice(&piece.as_bytes()[if escaped.is_some() { 2 } else { 0 }..]);
    }
    bytes
}
