//! Gets the bytes of an input: from a file or a pipe, and out of gzip.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::path::Path;

use crate::base::error::{Error, Result};
use crate::base::limits;
use crate::model::fault::Fault;

pub(super) const GZIP_MAGIC: &[u8] = b"\x1f\x8b\x08";

fn is_standard_input(input: &Path) -> bool {
    input == Path::new("-")
}

/// What messages call an input.
pub(super) fn name(input: &Path) -> String {
    if is_standard_input(input) {
        "standard input".to_owned()
    } else {
        input.display().to_string()
    }
}

/// The contents of a file, or of standard input for `-`.
pub(super) fn read(input: &Path) -> Result<Vec<u8>> {
    let refused = |cause: &str| Err(Fault::new(cause).of(&name(input)));
    if is_standard_input(input) {
        if io::stdin().is_terminal() {
            return refused("is a terminal; pipe a mesh in, or name a file");
        }
        return read_stream(input, io::stdin().lock(), 0, limits::UNPACKED_BYTES);
    }
    let file = File::open(input).map_err(|error| io_error(input, error))?;
    let metadata = file.metadata().map_err(|error| io_error(input, error))?;
    if metadata.is_dir() {
        return refused("is a folder; name a file in it");
    }
    let limit = if metadata.is_file() {
        limits::FILE_BYTES
    } else {
        limits::UNPACKED_BYTES
    };
    read_stream(input, file, metadata.len(), limit)
}

fn read_stream(
    input: &Path,
    stream: impl Read,
    expected_length: u64,
    limit: u64,
) -> Result<Vec<u8>> {
    let check_length = |length: u64| {
        if length <= limit {
            return Ok(());
        }
        let cause = format!("is longer than the limit of {} GiB", limit >> 30);
        Err(Fault::past_limit(cause).of(&name(input)))
    };
    check_length(expected_length)?;
    let mut bytes = Vec::new();
    bytes
        .try_reserve_exact(expected_length as usize)
        .map_err(|error| io_error(input, error.into()))?;
    stream
        .take(limit + 1)
        .read_to_end(&mut bytes)
        .map_err(|error| io_error(input, error))?;
    check_length(bytes.len() as u64)?;
    Ok(bytes)
}

pub(super) fn io_error(path: &Path, source: io::Error) -> Error {
    Error::Io {
        path: path.to_owned(),
        source,
    }
}

/// The bytes, unpacked if they are gzip.
pub(super) fn unpack(bytes: &[u8]) -> Result<Cow<'_, [u8]>, Fault> {
    if !bytes.starts_with(GZIP_MAGIC) {
        return Ok(Cow::Borrowed(bytes));
    }
    let limit = (bytes.len() as u64 * limits::COMPRESSION_RATIO)
        .clamp(limits::ANY_RATIO_BYTES, limits::UNPACKED_BYTES);
    let unpacked = gunzip(bytes, limit + 1)?;
    if unpacked.len() as u64 > limit {
        let limit = limit >> 20;
        return Err(Fault::past_limit(format!(
            "unpacks past the limit of {limit} MiB for a gzip file of its size; unpack it first \
             if it is a real mesh"
        )));
    }
    Ok(Cow::Owned(unpacked))
}

/// The first `most` bytes of what `bytes` unpack to.
pub(super) fn gunzip(bytes: &[u8], most: u64) -> Result<Vec<u8>, Fault> {
    // The size in the trailer is no help: it wraps at 4 GiB, and is noise in a file that is cut
    // short.
    let mut unpacked = Vec::new();
    let mut decoder = flate2::bufread::MultiGzDecoder::new(bytes).take(most);
    match decoder.read_to_end(&mut unpacked) {
        Ok(_) => Ok(unpacked),
        Err(error) => Err(Fault::new(format!(
            "the gzip data is damaged or cut short ({error}); copy it again"
        ))),
    }
}
