//! Text as it is really saved: encodings, line ends, spacing and the spellings of numbers.

use std::borrow::Cow;

use glam::DVec3;

use crate::base::limits;
use crate::model::mesh::Fault;

/// The bytes of one code unit and whether the high byte comes first, if the text is UTF-16 or
/// UTF-32.
pub(super) fn wide_encoding(bytes: &[u8]) -> Option<(usize, bool)> {
    match bytes {
        [0xff, 0xfe, 0, 0, ..] => Some((4, false)),
        [0, 0, 0xfe, 0xff, ..] => Some((4, true)),
        [0xff, 0xfe, ..] | [9..=126, 0, 9..=126, 0, ..] => Some((2, false)),
        [0xfe, 0xff, ..] | [0, 9..=126, 0, 9..=126, ..] => Some((2, true)),
        _ => None,
    }
}

/// The text, whatever its encoding, with every character as it was written.
///
/// Bytes that are not UTF-8 are read as Latin-1. They occur only in names and comments, where all
/// that matters is that different names stay different.
pub(crate) fn decode_verbatim(bytes: &[u8]) -> Cow<'_, str> {
    let unit = |chunk: &[u8], big_endian: bool| {
        let push = |value: u32, &byte: &u8| value << 8 | u32::from(byte);
        if big_endian {
            chunk.iter().fold(0, push)
        } else {
            chunk.iter().rev().fold(0, push)
        }
    };
    match wide_encoding(bytes) {
        Some((2, big_endian)) => {
            let units = bytes
                .chunks_exact(2)
                .map(|chunk| unit(chunk, big_endian) as u16);
            char::decode_utf16(units)
                .map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER))
                .collect()
        }
        Some((size, big_endian)) => bytes
            .chunks_exact(size)
            .filter_map(|chunk| char::from_u32(unit(chunk, big_endian)))
            .collect(),
        None => str::from_utf8(bytes)
            .map(Cow::Borrowed)
            .unwrap_or_else(|_| {
                let chunks = bytes.utf8_chunks();
                chunks
                    .flat_map(|chunk| {
                        chunk
                            .valid()
                            .chars()
                            .chain(chunk.invalid().iter().map(|&b| char::from(b)))
                    })
                    .collect()
            }),
    }
}

/// The text, with typographic spaces, line ends and minus signs made plain, and invisible marks
/// dropped.
pub(super) fn decode(bytes: &[u8]) -> Cow<'_, str> {
    let text = decode_verbatim(bytes);
    if text.is_ascii() {
        return text;
    }
    let plain = |character: char| match character {
        '\u{feff}' | '\u{200b}'..='\u{200f}' | '\u{2060}' => None,
        '\u{2212}' | '\u{2013}' => Some('-'),
        '\u{2028}' | '\u{2029}' => Some('\n'),
        _ if !character.is_ascii() && character.is_whitespace() => Some(' '),
        _ => Some(character),
    };
    text.chars().filter_map(plain).collect()
}

/// The lines of a text with their numbers, from 1. A line ends at LF, CR or CR LF.
#[derive(Clone)]
pub(super) struct Lines<'a> {
    rest: &'a str,
    number: usize,
}

impl<'a> Lines<'a> {
    pub fn new(text: &'a str) -> Self {
        Self {
            rest: text,
            number: 0,
        }
    }
}

impl<'a> Iterator for Lines<'a> {
    type Item = (usize, &'a str);

    fn next(&mut self) -> Option<Self::Item> {
        if self.rest.is_empty() {
            return None;
        }
        let length = memchr::memchr2(b'\n', b'\r', self.rest.as_bytes()).unwrap_or(self.rest.len());
        let (line, rest) = self.rest.split_at(length);
        let ending = match rest.as_bytes() {
            [] => 0,
            // What CR LF becomes when it is written through a second translation.
            [b'\r', b'\r', b'\n', ..] => 3,
            [b'\r', b'\n', ..] => 2,
            _ => 1,
        };
        self.rest = &rest[ending..];
        self.number += 1;
        Some((self.number, line))
    }
}

/// The lines that hold more than a comment, each with its number and its words.
pub(super) fn records(text: &str) -> impl Iterator<Item = (usize, Words<'_>)> + Clone {
    let lines = Lines::new(text).map(|(number, line)| (number, Words::before_comment(line)));
    lines.filter(|(_, words)| words.clone().next().is_some())
}

/// The words of a line. Every control character separates words, which covers padding and DOS's
/// end-of-file mark.
#[derive(Clone)]
pub(super) struct Words<'a>(&'a str);

impl<'a> Words<'a> {
    pub fn new(line: &'a str) -> Self {
        Self(line)
    }

    /// The words before any `#`.
    pub fn before_comment(line: &'a str) -> Self {
        Self(memchr::memchr(b'#', line.as_bytes()).map_or(line, |at| {
            // Old Microsoft runtimes write infinity as `1.#INF`, which must not pass for 1.
            if line[..at].ends_with("1.") {
                line
            } else {
                &line[..at]
            }
        }))
    }
}

impl<'a> Iterator for Words<'a> {
    type Item = &'a str;

    fn next(&mut self) -> Option<&'a str> {
        let start = self.0.bytes().position(|byte| byte > b' ')?;
        let from_start = &self.0[start..];
        let (word, rest) = from_start.split_at(
            from_start
                .bytes()
                .position(|b| b <= b' ')
                .unwrap_or(from_start.len()),
        );
        self.0 = rest;
        Some(word)
    }
}

/// A number, which may be infinite or NaN, in any usual spelling: `1,5`, `1.5D+03`, `1.5f` or
/// `1.5,` in a list.
pub(super) fn number(word: &str) -> Option<f64> {
    word.parse().ok().or_else(|| {
        let bare = word.trim_end_matches([',', ';']);
        let bare = bare.strip_suffix(['f', 'F']).unwrap_or(bare);
        bare.replacen(',', ".", 1)
            .replacen(['d', 'D'], "e", 1)
            .parse()
            .ok()
    })
}

/// A whole number, which may be spelled like any other: `3`, `3.0` or `3e0`.
pub(super) fn integer(word: &str) -> Option<i64> {
    word.parse().ok().or_else(|| {
        // `1,000` and `1.000` could as well be a thousand.
        let could_be_grouped = word.len() > 4
            && word.rfind([',', '.']) == Some(word.len() - 4)
            && !word.contains(['e', 'E']);
        number(word)
            .filter(|value| value.fract() == 0.0 && !could_be_grouped)
            .map(|value| value as i64)
    })
}

/// A count in a header.
pub(super) fn count(word: Option<&str>, what: &str) -> Result<u64, Fault> {
    let word = word.ok_or_else(|| Fault::new(format!("the number of {what} is missing")))?;
    let count = integer(word).and_then(|count| u64::try_from(count).ok());
    count.ok_or_else(|| Fault::new(format!("{} is not a number of {what}", quote(word))))
}

pub(super) fn coordinate(word: &str) -> Result<f64, Fault> {
    match number(word) {
        Some(value) if value.abs() <= limits::COORDINATE => Ok(value),
        Some(value) if value.is_finite() => Err(Fault::new(format!(
            "{} is past the limit of {:e} for a coordinate",
            quote(word),
            limits::COORDINATE
        ))),
        _ => Err(not_finite(word)),
    }
}

/// The fault of a word that should have been a finite number.
pub(super) fn not_finite(word: &str) -> Fault {
    let groups: Vec<_> = word
        .trim_start_matches('-')
        .split([',', '.', ' ', '\''])
        .collect();
    let is_grouped = groups.get(1).is_some_and(|group| group.len() == 3)
        && groups
            .iter()
            .all(|group| group.bytes().all(|byte| byte.is_ascii_digit()));
    let advice = if is_grouped {
        "; save the file without thousands separators"
    } else {
        ""
    };
    Fault::new(format!("{} is not a finite number{advice}", quote(word)))
}

/// The next three words as a position.
pub(super) fn position<'a>(words: &mut impl Iterator<Item = &'a str>) -> Result<DVec3, Fault> {
    let mut position = DVec3::ZERO;
    for axis in 0..3 {
        let word = words
            .next()
            .ok_or_else(|| Fault::new(format!("a vertex needs 3 coordinates, but has {axis}")))?;
        position[axis] = coordinate(word)?;
    }
    Ok(position)
}

/// A piece of the input, made short and printable for a message.
pub(super) fn quote(word: &str) -> String {
    const LONGEST: usize = 40;
    let shown: String = word
        .chars()
        .take(LONGEST)
        .map(|c| if c.is_control() { '?' } else { c })
        .collect();
    format!(
        "`{shown}{}`",
        if word.chars().nth(LONGEST).is_some() {
            "..."
        } else {
            ""
        }
    )
}
