//! The `data file` of a detached header: one name, a list, or a pattern with a range of numbers.

use super::header::Header;
use crate::model::fault::Fault;

/// More than a file for each row of the largest volume.
const MOST_FILES: usize = 1 << 20;

const EXPECTED: &str = "a name, LIST, or a pattern with a range such as `slice%03d.raw 1 20 1`";

/// `None` if the samples follow the header. Each file holds as many of the `stored` ones.
pub(super) fn named_by(header: &Header, stored: usize) -> Result<Option<Vec<String>>, Fault> {
    let parse = |value: &str| match *value.split_whitespace().collect::<Vec<_>>() {
        ["LIST"] | ["LIST", _] => Some(header.listed_files.clone()),
        [pattern, first, last, step] | [pattern, first, last, step, _]
            if pattern.contains('%') && first.parse::<i32>().is_ok() =>
        {
            numbered(
                pattern,
                first.parse().ok()?,
                last.parse().ok()?,
                step.parse().ok()?,
            )
        }
        _ => Some(vec![value.to_owned()]),
    };
    let names = header.optional("data file", EXPECTED, parse)?;
    match &names {
        Some(names) if names.is_empty() || !stored.is_multiple_of(names.len()) => {
            Err(Fault::new(format!(
                "names {} data files, which cannot share its {stored} samples evenly",
                names.len()
            )))
        }
        _ => Ok(names),
    }
}

/// The names that `printf` gives for a pattern with one `%d`, `%3d` or `%03d`.
fn numbered(pattern: &str, first: i32, last: i32, step: i32) -> Option<Vec<String>> {
    let (before, rest) = pattern.rsplit_once('%')?;
    let (flags, after) = rest.split_once(['d', 'i', 'u'])?;
    let width = match flags {
        "" => 0,
        _ => usize::from(flags.parse::<u8>().ok()?),
    };
    let name = |index: usize| {
        let number = i64::from(first) + index as i64 * i64::from(step);
        if flags.starts_with('0') {
            format!("{before}{number:0width$}{after}")
        } else {
            format!("{before}{number:width$}{after}")
        }
    };
    let steps = (i64::from(last) - i64::from(first)).checked_div(step.into())?;
    let steps = usize::try_from(steps).ok()?;
    (steps < MOST_FILES).then(|| (0..=steps).map(name).collect())
}
