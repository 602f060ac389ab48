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
    /// Goes by the last `%` that starts a number.
    fn of(path: &'a Path) -> Option<Self> {
        let name = path.file_name()?.to_str()?;
        name.rmatch_indices('%')
            .find_map(|(at, _)| Self::at(name, at))
    }

    /// `Rubber%20duck` and `100%done` are plain names.
    fn at(name: &'a str, percent: usize) -> Option<Self> {
        let (width, after) = name[percent + 1..].split_once('d')?;
        let ends_word = !after.starts_with(char::is_alphanumeric);
        let digits = match width.as_bytes() {
            [] if ends_word => 0,
            [b'1'..=b'9'] if ends_word => width.parse().ok()?,
            [b'0', ..] => width.parse().ok()?,
            _ => return None,
        };
        (digits <= MOST_DIGITS).then_some(Self {
            before: &name[..percent],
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_number_after_a_percent_sign_makes_a_pattern() {
        for (name, frame_7) in [
            ("f%d.png", "f7.png"),
            ("f%3d.png", "f007.png"),
            ("%04dth.png", "0007th.png"),
            ("Rubber%20duck_%02d.png", "Rubber%20duck_07.png"),
            ("%d_Rubber%20duck.png", "7_Rubber%20duck.png"),
        ] {
            assert_eq!(numbered(Path::new(name), 7), Path::new(frame_7));
        }
        for name in ["Rubber%20duck", "plan%20d", "100%done", "%d0%b0", "a%5dx"] {
            let path = PathBuf::from(format!("{name}.png"));
            assert!(!is_pattern(&path), "{name}");
            assert_eq!(numbered(&path, 7), Path::new(&format!("{name}_0007.png")));
        }
    }
}
