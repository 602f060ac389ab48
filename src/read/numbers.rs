//! Reads a text file of numbers.

use std::path::Path;

use super::text;
use crate::base::error::{Error, Result};

/// Reads rows of numbers with spaces, commas or semicolons between, after the names of the columns
/// if there are any. `#` begins a comment.
///
/// # Errors
/// [`Error::Io`] if the file cannot be read, and [`Error::Input`] with the line of anything that is
/// no finite number.
pub fn read_numbers(path: impl AsRef<Path>) -> Result<(Vec<String>, Vec<Vec<f64>>)> {
    let path = path.as_ref();
    let bytes = std::fs::read(path).map_err(|source| Error::Io {
        path: path.to_owned(),
        source,
    })?;
    let text = text::decode(&bytes).replace("\r\n", "\n");
    let lines = || {
        text.split(['\n', '\r'])
            .map(|line| line.split('#').next().unwrap_or_default().trim())
    };
    // Beside semicolons or tabs, or in a lone column of numbers without points, a comma is a
    // decimal comma.
    let lone = |line: &str| line.matches(',').count() <= 1 && !line.contains(['.', ' ']);
    let decimal_commas = lines().any(|line| line.contains([';', '\t'])) || lines().all(lone);
    let separates = |letter: char| {
        letter.is_whitespace() || matches!(letter, ';' | '"') || (letter == ',' && !decimal_commas)
    };
    let (mut names, mut rows) = (Vec::new(), Vec::new());
    for (index, line) in lines().enumerate().filter(|(_, line)| !line.is_empty()) {
        let words = || line.split(separates).filter(|word| !word.is_empty());
        let number = |word: &str| word.replace(',', ".").parse::<f64>().ok();
        if rows.is_empty() && names.is_empty() && words().all(|word| number(word).is_none()) {
            names.extend(words().map(str::to_owned));
            continue;
        }
        let finite = |word: &str| {
            number(word)
                .filter(|number| number.is_finite())
                .ok_or_else(|| {
                    let word: String = word.chars().take(40).flat_map(char::escape_debug).collect();
                    Error::Input {
                        name: path.display().to_string(),
                        line: Some(index + 1),
                        cause: format!("`{word}` is no finite number"),
                    }
                })
        };
        rows.push(words().map(finite).collect::<Result<_>>()?);
    }
    Ok((names, rows))
}
