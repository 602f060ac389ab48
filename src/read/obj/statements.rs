//! The statements of an OBJ file: its lines, with continued ones joined.

use std::borrow::Cow;
use std::ops::Range;

use crate::read::text::{Lines, Words};

/// Statements that say nothing that a drawing needs.
const IGNORED: &[&str] = &[
    "vp",
    "vc",
    "mg",
    "p",
    "maplib",
    "usemap",
    "shadow_obj",
    "trace_obj",
];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Keyword {
    Vertex,
    Normal,
    TextureVertex,
    Face,
    Line,
    Object,
    Group,
    Smoothing,
    Material,
    Library,
    Ignored,
    /// Free-form geometry, or no OBJ at all.
    Unknown,
}

impl Keyword {
    #[inline]
    pub fn of(word: &str) -> Self {
        match word {
            "v" => Self::Vertex,
            "vn" => Self::Normal,
            "vt" => Self::TextureVertex,
            "f" | "fo" => Self::Face,
            _ => Self::of_rare(&word.to_ascii_lowercase()),
        }
    }

    fn of_rare(lower_case: &str) -> Self {
        match lower_case {
            "v" => Self::Vertex,
            "vn" => Self::Normal,
            "vt" => Self::TextureVertex,
            "f" => Self::Face,
            "l" => Self::Line,
            "o" => Self::Object,
            "g" => Self::Group,
            "s" => Self::Smoothing,
            "usemtl" => Self::Material,
            "mtllib" => Self::Library,
            _ if IGNORED.contains(&lower_case) => Self::Ignored,
            _ => Self::Unknown,
        }
    }
}

/// Whether a line that starts with `word` shows a file to be OBJ.
pub(in crate::read) fn is_statement(word: &str) -> bool {
    Keyword::of_rare(&word.to_ascii_lowercase()) != Keyword::Unknown
}

pub(super) struct Statement<'a> {
    /// The number of its first line.
    pub line: usize,
    pub text: Cow<'a, str>,
    /// Where it is in the file with its line end, if it is one line that ends in a line feed.
    pub range: Option<Range<usize>>,
}

impl Statement<'_> {
    /// Its range in the file, if it is `keyword` and `arguments` and then only spaces.
    #[inline]
    pub fn range_if_just(&self, keyword: &str, arguments: &str) -> Option<Range<usize>> {
        let after = self.text.strip_prefix(keyword)?.strip_prefix(arguments)?;
        if after.trim_ascii().is_empty() {
            self.range.clone()
        } else {
            None
        }
    }

    /// What follows the keyword, with single spaces. Names such as `Material #25` are common, so
    /// here `#` starts no comment.
    pub fn name(&self) -> String {
        Words::new(&self.text).skip(1).collect::<Vec<_>>().join(" ")
    }
}

pub(super) fn statements(text: &str) -> impl Iterator<Item = Statement<'_>> {
    let mut lines = Lines::new(text);
    std::iter::from_fn(move || {
        let start = text.len() - lines.bytes_left();
        let (number, line) = lines.next()?;
        let end = text.len() - lines.bytes_left();
        let statement = match before_backslash(line) {
            Some(head) if may_continue(line) => Statement {
                line: number,
                text: Cow::Owned(join(head, &mut lines)),
                range: None,
            },
            _ => Statement {
                line: number,
                text: Cow::Borrowed(line),
                range: (text.as_bytes()[end - 1] == b'\n').then_some(start..end),
            },
        };
        Some(statement)
    })
}

fn before_backslash(line: &str) -> Option<&str> {
    line.trim_ascii_end().strip_suffix('\\')
}

/// Only lists of numbers are continued. A name or a comment may end in a backslash too: in a
/// Windows path, or as half of a Shift JIS character.
fn may_continue(line: &str) -> bool {
    let keyword = Words::new(line).next().unwrap_or_default();
    keyword.len() <= 2 && keyword.starts_with(['v', 'f', 'l']) && !line.contains('#')
}

/// `head` with the lines that continue it.
fn join(head: &str, lines: &mut Lines) -> String {
    let mut joined = head.to_owned();
    for (_, line) in lines {
        let continued = before_backslash(line);
        joined.push(' ');
        joined.push_str(continued.unwrap_or(line));
        if continued.is_none() {
            break;
        }
    }
    joined
}
