//! Gets the bytes of an input: from a file or a pipe, and out of gzip.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::path::Path;

use crate::base::error::{Error, Result};
use crate::base::limits;
use crate::model::mesh::Fault;

pub(super) const GZIP_MAGIC: &[u8] = b"\x1f\x8b\x08";

/// What messages call an input.
pub(super) fn name(input: &Path) -> String {
    if input == Path::new("-") {
        "standard input".to_owned()
    } else {
        input.display().to_string()
    }
}

/// The contents of a file, or of standard input for `-`.
pub(super) fn read(input: &Path) -> Result<Vec<u8>> {
    let failed = |source| Error::Io {
        path: input.to_owned(),
        source,
    };
    let refused = |fault: Fault| fault.of(&name(input));
    let (stream, length, limit): (Box<dyn Read>, _, _) = if input == Path::new("-") {
        if io::stdin().is_terminal() {
            return Err(refused(Fault::new(
                "is a terminal; pipe a mesh in, or name a file",
            )));
        }
        (Box::new(io::stdin().lock()), 0, limits::UNPACKED_BYTES)
    } else {
        let file = File::open(input).map_err(failed)?;
        let metadata = file.metadata().map_err(failed)?;
        if metadata.is_dir() {
            return Err(refused(Fault::new("is a folder; name a file in it")));
        }
        (
            Box::new(file),
            metadata.len(),
            if metadata.is_file() {
                limits::FILE_BYTES
            } else {
                limits::UNPACKED_BYTES
            },
        )
    };
    let too_long = || {
        refused(Fault::past_limit(format!(
            "is longer than the limit of {} GiB",
            limit >> 30
        )))
    };
    if length > limit {
        return Err(too_long());
    }
    let mut bytes = Vec::new();
    bytes
        .try_reserve_exact(length as usize)
        .map_err(|error| failed(error.into()))?;
    stream
        .take(limit + 1)
        .read_to_end(&mut bytes)
        .map_err(failed)?;
    if bytes.len() as u64 > limit {
        Err(too_long())
    } else {
        Ok(bytes)
    }
}

/// The bytes, unpacked if they are gzip.
pub(super) fn unpack(bytes: &[u8]) -> Result<Cow<'_, [u8]>, Fault> {
    if !bytes.starts_with(GZIP_MAGIC) {
        return Ok(Cow::Borrowed(bytes));
    }
    let limit = (bytes.len() as u64 * limits::COMPRESSION_RATIO)
        .clamp(limits::ANY_RATIO_BYTES, limits::UNPACKED_BYTES);
    let mut unpacked = Vec::new();
    // The size in the trailer is no help: it wraps at 4 GiB, and is noise in a file that is cut
    // short.
    let outcome = flate2::bufread::MultiGzDecoder::new(bytes)
        .take(limit + 1)
        .read_to_end(&mut unpacked);
    outcome.map_err(|error| {
        Fault::new(format!(
            "the gzip data is damaged or cut short ({error}); copy it again"
        ))
    })?;
    if unpacked.len() as u64 > limit {
        let limit = limit >> 20;
        return Err(Fault::past_limit(format!(
            "unpacks past the limit of {limit} MiB for a gzip file of its size; unpack it first if it is a real mesh"
        )));
    }
    Ok(Cow::Owned(unpacked))
}
