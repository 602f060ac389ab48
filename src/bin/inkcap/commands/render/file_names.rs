//! What the name of the output says about a sequence, and the names of its frames.

use std::path::{Path, PathBuf};

use crate::args::parse::has_extension;

pub const MOVIE_EXTENSIONS: &[&str] = &["gif", "apng"];

const MOST_DIGITS: usize = 20;

/// A file name with `%d` or `%04d` in it.
struct Pattern<'a> {
    before: &'a str,
    digits: usize,
    after: &'a str,
}

impl<'a> Pattern<'a> {
    fn of(path: &'a Path) -> Option<Self> {
        let (before, rest) = path.file_name()?.to_str()?.rsplit_once('%')?;
        let (digits, after) = rest.split_once('d')?;
        let digits = match digits {
            "" => 0,
            digits => digits.parse().ok()?,
        };
        (digits <= MOST_DIGITS).then_some(Self {
            before,
            digits,
            after,
        })
    }
}

pub fn is_movie(path: &Path) -> bool {
    has_extension(path, MOVIE_EXTENSIONS)
}

pub fn is_pattern(path: &Path) -> bool {
    Pattern::of(path).is_some()
}

/// The file of one frame. A name that is no pattern gets four digits before its extension.
pub fn numbered(path: &Path, frame: u32) -> PathBuf {
    if let Some(Pattern {
        before,
        digits,
        after,
    }) = Pattern::of(path)
    {
        return path.with_file_name(format!("{before}{frame:0digits$}{after}"));
    }
    let extension = path.extension().unwrap_or_default();
    let mut name = path.file_stem().unwrap_or_default().to_owned();
    name.push(format!("_{frame:04}.{}", extension.display()));
    path.with_file_name(name)
}
