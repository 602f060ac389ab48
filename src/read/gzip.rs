//! Unpacks gzip, and holds the limit on what any packed data may unpack to.

use std::borrow::Cow;
use std::io::{self, BufRead, ErrorKind, Read};

use flate2::bufread::GzDecoder;

use crate::base::limits;
use crate::model::fault::Fault;

pub(super) const MAGIC: &[u8] = b"\x1f\x8b\x08";

/// The members of a gzip stream, one after another. Like `gzip`, it passes over any padding that
/// follows them.
pub(super) struct Gunzip<R> {
    /// `None` at the end.
    member: Option<GzDecoder<R>>,
}

impl<R: BufRead> Gunzip<R> {
    pub fn new(packed: R) -> Self {
        Self {
            member: Some(GzDecoder::new(packed)),
        }
    }

    fn start_next_member(&mut self) -> io::Result<()> {
        if let Some(member) = self.member.take() {
            let mut packed = member.into_inner();
            if packed.fill_buf()?.first() == MAGIC.first() {
                self.member = Some(GzDecoder::new(packed));
            }
        }
        Ok(())
    }
}

impl<R: BufRead> Read for Gunzip<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.member {
            let length = member.read(buffer).map_err(explain)?;
            if length > 0 || buffer.is_empty() {
                return Ok(length);
            }
            self.start_next_member()?;
        }
        Ok(0)
    }
}

fn explain(error: io::Error) -> io::Error {
    match error.kind() {
        ErrorKind::InvalidInput | ErrorKind::InvalidData | ErrorKind::UnexpectedEof => {
            io::Error::other(format!(
                "the gzip data is damaged or cut short ({error}); copy it again"
            ))
        }
        _ => error,
    }
}

/// The bytes, unpacked if they are gzip.
pub(super) fn unpack(bytes: &[u8]) -> Result<Cow<'_, [u8]>, Fault> {
    if !bytes.starts_with(MAGIC) {
        return Ok(Cow::Borrowed(bytes));
    }
    let mut allowance = Allowance::for_packed(bytes.len());
    Ok(Cow::Owned(allowance.read(Gunzip::new(bytes))?))
}

/// Up to `most` bytes of what the start of a file unpacks to, or else that start.
pub(super) fn unpack_start(start: &[u8], most: usize) -> Cow<'_, [u8]> {
    if !start.starts_with(MAGIC) {
        return Cow::Borrowed(start);
    }
    let mut unpacked = Vec::new();
    // The data breaks off. Any damage is found when all of it is read.
    let _ = Gunzip::new(start)
        .take(most as u64)
        .read_to_end(&mut unpacked);
    Cow::Owned(unpacked)
}

/// What one packed file may unpack to. The sizes that it states are no help, as they may be false.
pub(super) struct Allowance {
    limit: u64,
    used: u64,
}

impl Allowance {
    pub fn for_packed(length: usize) -> Self {
        let by_ratio = length as u64 * limits::COMPRESSION_RATIO;
        Self {
            limit: by_ratio.clamp(limits::ANY_RATIO_BYTES, limits::UNPACKED_BYTES),
            used: 0,
        }
    }

    /// For data whose packed length is not known.
    pub fn of_pipe() -> Self {
        Self {
            limit: limits::UNPACKED_BYTES,
            used: 0,
        }
    }

    pub fn read(&mut self, unpacking: impl Read) -> Result<Vec<u8>, Fault> {
        let mut unpacked = Vec::new();
        let left = self.limit.saturating_sub(self.used);
        unpacking.take(left + 1).read_to_end(&mut unpacked)?;
        self.used += unpacked.len() as u64;
        if self.used > self.limit {
            return Err(Fault::past_limit(format!(
                "unpacks past the limit of {} MiB for a packed file of its size; unpack or export \
                 it first if it is a real mesh",
                self.limit >> 20
            )));
        }
        Ok(unpacked)
    }
}
