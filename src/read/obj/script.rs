//! Text for obj-rs, made of stretches of the file and of mended lines.
//!
//! Most files need next to no mending, so their text is not copied.

use std::borrow::Cow;
use std::io::{self, BufRead, Read};
use std::ops::Range;

/// A shorter stretch of the file is copied, so that the list of pieces stays short.
const SHORTEST_BORROWED: usize = 1 << 10;

pub(super) struct Script<'a> {
    file: &'a str,
    pieces: Vec<Cow<'a, str>>,
    /// What follows the pieces.
    written: String,
    /// The stretch of the file that follows that.
    kept: Range<usize>,
}

impl<'a> Script<'a> {
    pub fn new(file: &'a str) -> Self {
        Self {
            file,
            pieces: Vec::new(),
            written: String::new(),
            kept: 0..0,
        }
    }

    /// Adds whole lines of the file as they are.
    #[inline]
    pub fn keep(&mut self, lines: Range<usize>) {
        if lines.start == self.kept.end {
            self.kept.end = lines.end;
        } else {
            self.close_stretch();
            self.kept = lines;
        }
    }

    /// The end of the script, for mended lines to be added to.
    #[inline]
    pub fn end(&mut self) -> &mut String {
        if !self.kept.is_empty() {
            self.close_stretch();
        }
        &mut self.written
    }

    fn close_stretch(&mut self) {
        let stretch = &self.file[std::mem::take(&mut self.kept)];
        if stretch.len() < SHORTEST_BORROWED {
            self.written.push_str(stretch);
        } else {
            self.pieces
                .push(Cow::Owned(std::mem::take(&mut self.written)));
            self.pieces.push(Cow::Borrowed(stretch));
        }
    }

    fn pieces(&self) -> impl Iterator<Item = &str> {
        let closed = self.pieces.iter().map(|piece| &**piece);
        closed.chain([&self.written, &self.file[self.kept.clone()]])
    }
}

/// Reads scripts one after another.
pub(super) fn reader<'a>(scripts: impl Iterator<Item = &'a Script<'a>>) -> impl BufRead {
    let pieces = scripts.flat_map(Script::pieces).map(str::as_bytes);
    Joined { piece: &[], pieces }
}

struct Joined<'a, Pieces> {
    /// What is left of the present one.
    piece: &'a [u8],
    pieces: Pieces,
}

impl<'a, Pieces: Iterator<Item = &'a [u8]>> BufRead for Joined<'a, Pieces> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        while self.piece.is_empty()
            && let Some(next) = self.pieces.next()
        {
            self.piece = next;
        }
        Ok(self.piece)
    }

    fn consume(&mut self, count: usize) {
        self.piece = &self.piece[count..];
    }
}

impl<'a, Pieces: Iterator<Item = &'a [u8]>> Read for Joined<'a, Pieces> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(buffer)?;
        self.consume(count);
        Ok(count)
    }
}
