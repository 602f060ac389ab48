//! Gets the bytes of an input, from a file or a pipe.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, BufReader, Cursor, IsTerminal, Read};
use std::path::Path;

use super::gzip;
use crate::base::error::{Error, Result};
use crate::base::limits;
use crate::model::fault::Fault;

/// The bytes from which a format is recognised.
pub(super) const START: usize = 1 << 16;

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
    Source::open(input)?.read_all()
}

/// The extension of a name in lower case, under any `.gz`.
pub(super) fn extension(name: &str) -> String {
    let name = name.to_ascii_lowercase();
    let extension = Path::new(name.trim_end_matches(".gz")).extension();
    extension.unwrap_or_default().to_string_lossy().into_owned()
}

/// An open input, whose start can be looked at before the rest is read. A pipe can be read only
/// once.
pub(super) struct Source<'a> {
    pub path: &'a Path,
    start: Vec<u8>,
    rest: Box<dyn Read>,
    /// `None` for a pipe.
    pub length: Option<u64>,
}

impl<'a> Source<'a> {
    /// `-` is standard input.
    pub fn open(path: &'a Path) -> Result<Self> {
        let refused = |cause: &str| Err(Fault::new(cause).of(&name(path)));
        if is_standard_input(path) {
            if io::stdin().is_terminal() {
                return refused("is a terminal; pipe a mesh in, or name a file");
            }
            return Self::new(path, Box::new(io::stdin()), None);
        }
        let file = File::open(path).map_err(|error| io_error(path, error))?;
        let metadata = file.metadata().map_err(|error| io_error(path, error))?;
        if metadata.is_dir() {
            return refused("is a folder; name a file in it");
        }
        let length = metadata.is_file().then_some(metadata.len());
        Self::new(path, Box::new(file), length)
    }

    fn new(path: &'a Path, mut rest: Box<dyn Read>, length: Option<u64>) -> Result<Self> {
        let mut start = Vec::new();
        let outcome = rest.by_ref().take(START as u64).read_to_end(&mut start);
        outcome.map_err(|error| io_error(path, error))?;
        let source = Self {
            path,
            start,
            rest,
            length,
        };
        source.check_length(length.unwrap_or(0))?;
        Ok(source)
    }

    pub fn is_packed(&self) -> bool {
        self.start.starts_with(gzip::MAGIC)
    }

    /// Up to [`START`] bytes, unpacked if they are gzip.
    pub fn start(&self) -> Cow<'_, [u8]> {
        gzip::unpack_start(&self.start, START)
    }

    /// All bytes, as they are stored.
    pub fn read_all(mut self) -> Result<Vec<u8>> {
        let mut bytes = std::mem::take(&mut self.start);
        let unread = self.length.unwrap_or(0).saturating_sub(bytes.len() as u64);
        let limit = self.limit();
        let outcome = match bytes.try_reserve_exact(unread as usize) {
            Ok(()) => self.rest.by_ref().take(limit).read_to_end(&mut bytes),
            Err(error) => Err(error.into()),
        };
        outcome.map_err(|error| io_error(self.path, error))?;
        self.check_length(bytes.len() as u64)?;
        Ok(bytes)
    }

    /// All bytes, as they are stored, for a reader that knows how many it needs.
    pub fn into_stream(self) -> impl io::BufRead + use<> {
        BufReader::with_capacity(START, Cursor::new(self.start).chain(self.rest))
    }

    fn limit(&self) -> u64 {
        match self.length {
            Some(_) => limits::FILE_BYTES,
            None => limits::UNPACKED_BYTES,
        }
    }

    fn check_length(&self, length: u64) -> Result<()> {
        if length <= self.limit() {
            return Ok(());
        }
        let cause = format!("is longer than the limit of {} GiB", self.limit() >> 30);
        Err(Fault::past_limit(cause).of(&name(self.path)))
    }
}

pub(super) fn io_error(path: &Path, source: io::Error) -> Error {
    Error::Io {
        path: path.to_owned(),
        source,
    }
}
