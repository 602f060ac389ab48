//! Numbers, however they are spelled.

use glam::DVec3;

use crate::base::limits;
use crate::model::fault::Fault;
use crate::model::printable::quote;

/// A number, which may be infinite or NaN, in any usual spelling: `1,5`, `1.5D+03`, `1.5f` or
/// `1.5,` in a list.
pub(in crate::read) fn number(word: &str) -> Option<f64> {
    if let Ok(value) = word.parse() {
        return Some(value);
    }
    let bare = word.trim_end_matches([',', ';']);
    let bare = bare.strip_suffix(['f', 'F']).unwrap_or(bare);
    let respelled = bare.replacen(',', ".", 1).replacen(['d', 'D'], "e", 1);
    respelled.parse().ok()
}

/// A whole number, which may be spelled like any other: `3`, `3.0` or `3e0`.
pub(in crate::read) fn integer(word: &str) -> Option<i64> {
    if let Ok(value) = word.parse() {
        return Some(value);
    }
    // `1,000` and `1.000` could as well be a thousand.
    let could_be_grouped = word.len() > 4
        && word.rfind([',', '.']) == Some(word.len() - 4)
        && !word.contains(['e', 'E']);
    let value = number(word)?;
    (value.fract() == 0.0 && !could_be_grouped).then_some(value as i64)
}

/// A count in a header.
pub(in crate::read) fn count(word: Option<&str>, what: &str) -> Result<u64, Fault> {
    let word = word.ok_or_else(|| Fault::new(format!("the number of {what} is missing")))?;
    let count = integer(word).and_then(|count| u64::try_from(count).ok());
    count.ok_or_else(|| Fault::new(format!("{} is not a number of {what}", quote(word))))
}

/// A finite number within the limit for a coordinate.
pub(in crate::read) fn coordinate(word: &str) -> Result<f64, Fault> {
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
pub(in crate::read) fn not_finite(word: &str) -> Fault {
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
pub(in crate::read) fn position<'a>(
    words: &mut impl Iterator<Item = &'a str>,
) -> Result<DVec3, Fault> {
    let mut position = DVec3::ZERO;
    for axis in 0..3 {
        let word = words
            .next()
            .ok_or_else(|| Fault::new(format!("a vertex needs 3 coordinates, but has {axis}")))?;
        position[axis] = coordinate(word)?;
    }
    Ok(position)
}
