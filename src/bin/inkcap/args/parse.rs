//! Reads the values of flags. An error says what to write.

use std::path::Path;
use std::str::FromStr;

pub type Parsed<T> = Result<T, &'static str>;

pub fn finite(text: &str) -> Parsed<f64> {
    match text.parse::<f64>() {
        Ok(number) if number.is_finite() => Ok(number),
        _ => Err("write a finite number"),
    }
}

/// Three numbers with commas or `x` between.
pub fn triple<T: FromStr>(text: &str) -> Parsed<[T; 3]> {
    three_numbers(text, &[',', 'x', 'X']).ok_or("write three numbers, such as 64x64x30 or 1,1,2.5")
}

pub fn point(text: &str) -> Parsed<[f64; 3]> {
    match three_numbers::<f64>(text, &[',']) {
        Some(point) if point.iter().all(|number| number.is_finite()) => Ok(point),
        _ => Err("write three finite numbers, such as 1,-2,0.5"),
    }
}

fn three_numbers<T: FromStr>(text: &str, separators: &[char]) -> Option<[T; 3]> {
    let mut numbers = Vec::new();
    for word in text.split(separators) {
        numbers.push(word.trim().parse().ok()?);
    }
    numbers.try_into().ok()
}

pub fn size(text: &str) -> Parsed<[u32; 2]> {
    if let Some((width, height)) = text.split_once(['x', 'X', '×'])
        && let Some(width) = side(width)
        && let Some(height) = side(height)
    {
        return Ok([width, height]);
    }
    Err("write a width and a height of at least 1, such as 1920x1080")
}

/// A side that is too long is kept, for the check that names the limit.
fn side(word: &str) -> Option<u32> {
    match word.trim().parse::<u64>() {
        Ok(0) | Err(_) => None,
        Ok(side) => Some(u32::try_from(side).unwrap_or(u32::MAX)),
    }
}

/// Whether `path` ends in one of `extensions`, in either case.
pub fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    let own = path.extension().unwrap_or_default();
    extensions
        .iter()
        .any(|known| own.eq_ignore_ascii_case(known))
}
