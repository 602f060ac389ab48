//! Sets of kinds of line.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::kinds::LineKind;

/// A set of [`LineKind`]s. It is written `contour,crease`, or `none`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(from = "Vec<LineKind>", into = "Vec<LineKind>")]
pub struct Lines(u32);

impl Lines {
    /// Whether the set holds `kind`.
    pub fn contains(self, kind: LineKind) -> bool {
        self.0 >> kind as u32 & 1 != 0
    }

    /// The kinds, in order.
    pub fn iter(self) -> impl Iterator<Item = LineKind> {
        LineKind::all()
            .iter()
            .copied()
            .filter(move |&kind| self.contains(kind))
    }

    pub(crate) fn is_empty(self) -> bool {
        self.0 == 0
    }

    /// Those of its kinds that pass `test`.
    pub(crate) fn filter(self, test: impl Fn(LineKind) -> bool) -> Self {
        self.iter().filter(|&kind| test(kind)).collect()
    }

    pub(crate) fn every_kind() -> Self {
        LineKind::all().iter().copied().collect()
    }

    /// A bit for each kind, as kernels and shaders take a set.
    pub(crate) fn bits(self) -> u32 {
        self.0
    }
}

impl FromIterator<LineKind> for Lines {
    fn from_iter<I: IntoIterator<Item = LineKind>>(kinds: I) -> Self {
        Self(
            kinds
                .into_iter()
                .fold(0, |bits, kind| bits | 1 << kind as u32),
        )
    }
}

impl From<Vec<LineKind>> for Lines {
    fn from(kinds: Vec<LineKind>) -> Self {
        kinds.into_iter().collect()
    }
}

impl From<Lines> for Vec<LineKind> {
    fn from(lines: Lines) -> Self {
        lines.iter().collect()
    }
}

impl FromStr for Lines {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        if text.trim().eq_ignore_ascii_case("none") {
            Ok(Self(0))
        } else {
            text.split(',').map(str::parse).collect()
        }
    }
}

impl fmt::Display for Lines {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let names: Vec<_> = self.iter().map(|kind| kind.to_string()).collect();
        if names.is_empty() {
            out.pad("none")
        } else {
            out.pad(&names.join(","))
        }
    }
}
