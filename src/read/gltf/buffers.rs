//! The bytes behind buffer views. Each is fetched on first use, so data that only textures need may
//! be missing.

use std::cell::{Cell, OnceCell};
use std::fs::{self, File};
use std::io::Read;
use std::path::Path;

use super::schema::{Document, Meshopt, entry};
use super::{compression, uri};
use crate::base::limits;
use crate::model::fault::Fault;

/// A document with its data.
pub(super) struct Store<'a> {
    pub document: &'a Document,
    binary_chunk: Option<&'a [u8]>,
    /// Where relative names lead, or `None` if no file may be opened.
    folder: Option<&'a Path>,
    buffers: Vec<OnceCell<Vec<u8>>>,
    unpacked_views: Vec<OnceCell<Vec<u8>>>,
    /// Read from files or unpacked so far.
    bytes_made: Cell<u64>,
}

pub(super) struct View<'a> {
    pub bytes: &'a [u8],
    /// 0 if the elements follow one another.
    pub stride: usize,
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

    pub fn view(&self, index: usize) -> Result<View<'_>, Fault> {
        let view = entry(&self.document.buffer_views, index, "buffer view")?;
        let bytes = match &view.extensions.meshopt {
            None => self.range(view.buffer, view.byte_offset, view.byte_length),
            Some(packed) => cached(&self.unpacked_views[index], || self.unpack(packed)),
        };
        Ok(View {
            bytes: bytes.map_err(|fault| fault.within(format_args!("buffer view {index}")))?,
            stride: view.byte_stride,
        })
    }

    fn unpack(&self, packed: &Meshopt) -> Result<Vec<u8>, Fault> {
        let source = self.range(packed.buffer, packed.byte_offset, packed.byte_length)?;
        self.spend((packed.count as u64).saturating_mul(packed.byte_stride as u64))?;
        compression::unpack_meshopt(packed, source)
    }

    /// Counts bytes that are about to be read or unpacked. Many buffers may name the same data.
    fn spend(&self, bytes: u64) -> Result<(), Fault> {
        let total = self.bytes_made.get().saturating_add(bytes);
        if total > limits::UNPACKED_BYTES {
            let limit = limits::UNPACKED_BYTES >> 30;
            return Err(Fault::past_limit(format!(
                "the buffers are past the limit of {limit} GiB"
            )));
        }
        self.bytes_made.set(total);
        Ok(())
    }

    fn range(&self, index: usize, offset: usize, length: usize) -> Result<&[u8], Fault> {
        let buffer = entry(&self.document.buffers, index, "buffer")?;
        let bytes = match &buffer.uri {
            None => self
                .binary_chunk
                .ok_or_else(|| Fault::new(format!("buffer {index} has no data")))?,
            Some(uri) => cached(&self.buffers[index], || self.fetch(uri, buffer.byte_length))?,
        };
        let end = offset.saturating_add(length);
        bytes
            .get(offset..end)
            .ok_or_else(|| Fault::cut_short(end as u64, bytes.len() as u64, "bytes in a buffer"))
    }

    /// The data that `uri` holds or names. No more than `most` bytes of a file are read.
    pub fn fetch(&self, uri: &str, most: u64) -> Result<Vec<u8>, Fault> {
        if let Some(data) = uri.strip_prefix("data:") {
            return uri::decode_data(data);
        }
        let path = uri::local_path(uri, self.folder)?;
        let shown = path.display();
        let failed = |error| {
            Fault::new(format!(
                "cannot read {shown}: {error}; it must come with the glTF file"
            ))
        };
        let metadata = fs::metadata(&path).map_err(failed)?;
        if !metadata.is_file() {
            return Err(Fault::new(format!("{shown} is not an ordinary file")));
        }
        let length = metadata.len().min(most);
        self.spend(length)?;
        let mut bytes = Vec::with_capacity(length as usize);
        let file = File::open(&path).map_err(failed)?;
        file.take(length).read_to_end(&mut bytes).map_err(failed)?;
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
