//! The words of a text as records, which may or may not keep to its lines.

use super::lines::{Lines, Words};

#[derive(Clone, Copy, PartialEq)]
pub(in crate::read) enum Flow {
    /// Each record has a line, whose further words are ignored.
    ByLines,
    /// A record may run over several lines, or share one.
    Free,
}

/// As an iterator it gives the words of the present record. `#` starts a comment, and so does
/// PLY's `comment` at the start of a line.
#[derive(Clone)]
pub(in crate::read) struct Tokens<'a> {
    flow: Flow,
    lines: Lines<'a>,
    /// What is left of the present line.
    words: Words<'a>,
    line: usize,
}

impl<'a> Tokens<'a> {
    pub fn new(text: &'a str, flow: Flow) -> Self {
        Self {
            flow,
            lines: Lines::new(text),
            words: Words::new(""),
            line: 0,
        }
    }

    /// The number of the present line, from 1.
    pub fn line(&self) -> usize {
        self.line
    }

    /// Moves to the next record, and gives its line. `None` if no word is left.
    pub fn start_record(&mut self) -> Option<usize> {
        if self.flow == Flow::ByLines || self.words.clone().next().is_none() {
            self.start_line()?;
        }
        Some(self.line)
    }

    pub fn skip_line(&mut self) {
        self.words = Words::new("");
    }

    pub fn next_on_any_line(&mut self) -> Option<&'a str> {
        if let Some(word) = self.words.next() {
            return Some(word);
        }
        self.start_line()?;
        self.words.next()
    }

    /// Moves to the next line that has a word.
    fn start_line(&mut self) -> Option<()> {
        loop {
            let (number, line) = self.lines.next()?;
            let words = Words::before_comment(line);
            if words.clone().next().is_some_and(|word| word != "comment") {
                self.words = words;
                self.line = number;
                return Some(());
            }
        }
    }
}

impl<'a> Iterator for Tokens<'a> {
    type Item = &'a str;

    fn next(&mut self) -> Option<&'a str> {
        match self.flow {
            Flow::ByLines => self.words.next(),
            Flow::Free => self.next_on_any_line(),
        }
    }
}
