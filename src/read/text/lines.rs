//! Lines and words, whatever ends or separates them.

/// The lines of a text with their numbers, from 1. A line ends at LF, CR or CR LF.
#[derive(Clone)]
pub(in crate::read) struct Lines<'a> {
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

    pub fn bytes_left(&self) -> usize {
        self.rest.len()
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
pub(in crate::read) fn records(text: &str) -> impl Iterator<Item = (usize, Words<'_>)> + Clone {
    let lines = Lines::new(text).map(|(number, line)| (number, Words::before_comment(line)));
    lines.filter(|(_, words)| words.clone().next().is_some())
}

/// The first word of each line that holds more than a comment.
pub(in crate::read) fn first_words(text: &str) -> impl Iterator<Item = &str> {
    Lines::new(text).filter_map(|(_, line)| Words::before_comment(line).next())
}

/// The words of a line. Every control character separates words, which covers padding and DOS's
/// end-of-file mark.
#[derive(Clone)]
pub(in crate::read) struct Words<'a> {
    rest: &'a str,
}

impl<'a> Words<'a> {
    pub fn new(line: &'a str) -> Self {
        Self { rest: line }
    }

    /// The text of the words that are left, with the spaces round them.
    pub fn rest(&self) -> &'a str {
        self.rest
    }

    /// The words before any `#`.
    pub fn before_comment(line: &'a str) -> Self {
        match memchr::memchr(b'#', line.as_bytes()) {
            // Old Microsoft runtimes write infinity as `1.#INF`, which must not pass for 1.
            Some(at) if !line[..at].ends_with("1.") => Self::new(&line[..at]),
            _ => Self::new(line),
        }
    }
}

impl<'a> Iterator for Words<'a> {
    type Item = &'a str;

    fn next(&mut self) -> Option<&'a str> {
        let start = self.rest.bytes().position(|byte| byte > b' ')?;
        let from_start = &self.rest[start..];
        let length = from_start.bytes().position(|byte| byte <= b' ');
        let (word, rest) = from_start.split_at(length.unwrap_or(from_start.len()));
        self.rest = rest;
        Some(word)
    }
}
