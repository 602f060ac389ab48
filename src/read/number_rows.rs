//! Reads a text file of numbers.

use std::path::Path;

use super::{source, text};
use crate::base::error::{Error, Result};

/// The characters of a word that a message shows.
const LONGEST_SHOWN: usize = 40;

/// Reads rows of numbers with spaces, commas or semicolons between, after the names of the columns
/// if there are any. `#` begins a comment.
///
/// # Errors
/// [`Error::Io`] if the file cannot be read, and [`Error::Input`] with the line of anything that is
/// no finite number.
pub fn read_numbers(path: impl AsRef<Path>) -> Result<(Vec<String>, Vec<Vec<f64>>)> {
    let path = path.as_ref();
    let bytes = std::fs::read(path).map_err(|error| source::io_error(path, error))?;
    let text = text::decode(&bytes).replace("\r\n", "\n");
    let lines = text.split(['\n', '\r']).map(before_comment);
    let commas_separate = !has_decimal_commas(lines.clone());
    let is_separator = |character: char| match character {
        ',' => commas_separate,
        ';' | '"' => true,
        _ => character.is_whitespace(),
    };
    let mut names = Vec::new();
    let mut rows = Vec::new();
    for (line, line_number) in lines.zip(1..) {
        if line.is_empty() {
            continue;
        }
        let words = line.split(is_separator).filter(|word| !word.is_empty());
        let is_first = rows.is_empty() && names.is_empty();
        if is_first && words.clone().all(|word| number(word).is_none()) {
            names.extend(words.map(str::to_owned));
            continue;
        }
        let mut row = Vec::new();
        for word in words {
            match number(word) {
                Some(value) if value.is_finite() => row.push(value),
                _ => return Err(not_finite(word, path, line_number)),
            }
        }
        rows.push(row);
    }
    Ok((names, rows))
}

fn before_comment(line: &str) -> &str {
    line.split('#').next().unwrap_or_default().trim()
}

/// Beside semicolons or tabs, or in a lone column of numbers without points, a comma is a decimal
/// mark.
fn has_decimal_commas<'a>(mut lines: impl Iterator<Item = &'a str> + Clone) -> bool {
    let is_lone_number = |line: &str| line.matches(',').count() <= 1 && !line.contains(['.', ' ']);
    lines.clone().any(|line| line.contains([';', '\t'])) || lines.all(is_lone_number)
}

fn number(word: &str) -> Option<f64> {
    word.replace(',', ".").parse().ok()
}

fn not_finite(word: &str, path: &Path, line: usize) -> Error {
    let shown: String = word
        .chars()
        .take(LONGEST_SHOWN)
        .flat_map(char::escape_debug)
        .collect();
    Error::Input {
        name: path.display().to_string(),
        line: Some(line),
        cause: format!("`{shown}` is no finite number"),
    }
}
