//! Finds parts by patterns of their names.

use std::collections::BTreeSet;

use super::part::Part;
use crate::base::error::{Error, Result};
use crate::model::printable::printable;

/// The names that an error lists.
const NAMES_LISTED: usize = 5;

impl Part {
    /// Whether `pattern` fits the part's name or its material's, or is exactly the name of its
    /// input. A `*` stands for any characters.
    pub(crate) fn matches(&self, pattern: &str) -> bool {
        self.names().any(|name| fits(pattern, name)) || *self.input == *pattern
    }

    /// Whether it matches one of `only`, if there are any, and none of `hide`.
    pub(crate) fn is_selected(&self, only: &[String], hide: &[String]) -> bool {
        let matches_any = |patterns: &[String]| patterns.iter().any(|it| self.matches(it));
        (only.is_empty() || matches_any(only)) && !matches_any(hide)
    }

    fn names(&self) -> impl Iterator<Item = &str> {
        [Some(self.name.as_str()), self.material.as_deref()]
            .into_iter()
            .flatten()
    }

    /// Refuses a pattern that matches none of `parts`, and lists the nearest names.
    pub(crate) fn check_pattern(parts: &[Part], pattern: &str) -> Result<()> {
        if parts.iter().any(|part| part.matches(pattern)) {
            return Ok(());
        }
        Err(Error::Settings(format!(
            "no part or material matches `{}`; {}",
            printable(pattern),
            nearest_names(parts, pattern)
        )))
    }
}

/// The indices of the parts that [are selected](Part::is_selected). There is at least one.
pub(super) fn select(parts: &[Part], only: &[String], hide: &[String]) -> Result<Vec<usize>> {
    for pattern in only.iter().chain(hide) {
        Part::check_pattern(parts, pattern)?;
    }
    let selected: Vec<usize> = (0..parts.len())
        .filter(|&part| parts[part].is_selected(only, hide))
        .collect();
    if selected.is_empty() {
        return Err(Error::Settings(format!(
            "hiding `{}` leaves no part to draw; {}",
            printable(&hide.join("` and `")),
            nearest_names(parts, &hide.concat())
        )));
    }
    Ok(selected)
}

fn fits(pattern: &str, name: &str) -> bool {
    let mut pieces = pattern.split('*');
    let Some(mut rest) = name.strip_prefix(pieces.next().unwrap_or_default()) else {
        return false;
    };
    let Some(last) = pieces.next_back() else {
        return rest.is_empty();
    };
    // The earliest place for each piece leaves the most room for the others.
    for piece in pieces {
        match rest.split_once(piece) {
            Some((_, after)) => rest = after,
            None => return false,
        }
    }
    rest.ends_with(last)
}

/// The end of a message. Names that hold the pattern's text come first.
fn nearest_names(parts: &[Part], pattern: &str) -> String {
    let wanted = pattern.replace('*', "").to_lowercase();
    let likeness = |name: &str| {
        let name = name.to_lowercase();
        f64::from(name.contains(&wanted)) + strsim::jaro_winkler(&wanted, &name)
    };
    let names: BTreeSet<&str> = parts.iter().flat_map(Part::names).collect();
    let mut ranked: Vec<_> = names
        .into_iter()
        .map(|name| (likeness(name), name))
        .collect();
    ranked.sort_by(|(a, _), (b, _)| b.total_cmp(a));
    let listed: Vec<String> = ranked
        .iter()
        .take(NAMES_LISTED)
        .map(|(_, name)| format!("`{}`", printable(name)))
        .collect();
    match listed.as_slice() {
        [name] => format!("the only name is {name}"),
        _ => format!("the nearest names are {}", listed.join(", ")),
    }
}
