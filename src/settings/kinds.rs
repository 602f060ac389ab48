//! The kinds of line, and sets of them.

use std::fmt;
use std::str::FromStr;

use clap::ValueEnum;
use serde::{Deserialize, Serialize};

/// A kind of line. An edge of several wanted kinds takes the first, in this order.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, ValueEnum, Serialize, Deserialize,
)]
#[serde(rename_all = "kebab-case", try_from = "String")]
#[non_exhaustive]
pub enum LineKind {
    /// Lines that the file names
    Marked,
    /// Edges of one face
    Boundary,
    /// Borders between materials or objects
    Material,
    /// Edges sharper than the crease angle
    Crease,
    /// Edges between a face that faces the eye and one that does not
    Contour,
    /// The contour of the interpolated normals
    SmoothContour,
    /// Where a contour would appear if the eye moved a little
    Suggestive,
    /// The bright counterparts of suggestive contours
    SuggestiveHighlight,
    /// Where the view runs along the flatter principal direction
    PrincipalHighlight,
    /// Crests: maxima of the larger curvature
    Ridge,
    /// Furrows: minima of the larger curvature
    Valley,
    /// Maxima of curvature as seen on the screen
    ApparentRidge,
    /// Where Gaussian curvature is zero
    Parabolic,
    /// Where mean curvature is zero
    ZeroMean,
    /// Lines of equal brightness
    Isophote,
    /// Lines of equal height
    Level,
    /// Where light turns to shade
    LightContour,
    /// Short strokes along the direction of larger curvature
    FirstDirection,
    /// Short strokes along the direction of smaller curvature
    SecondDirection,
    /// The outline against the background, as closed paths
    Silhouette,
    /// Where surfaces pass through each other
    Intersection,
}

crate::base::words::display_as_value!(LineKind);

impl LineKind {
    /// Every kind, in order.
    pub fn all() -> &'static [LineKind] {
        Self::value_variants()
    }

    /// Whether its segments are edges of the mesh, which every back end and layout can draw.
    pub fn is_edge(self) -> bool {
        self <= Self::Contour
    }

    /// Whether [`Pen::threshold`](super::Pen::threshold) has a meaning for it.
    pub fn has_threshold(self) -> bool {
        self.is_noisy() || matches!(self, Self::FirstDirection | Self::SecondDirection)
    }

    /// Whether it comes from curvature, in which noise makes flecks of line.
    pub(crate) fn is_noisy(self) -> bool {
        (Self::Suggestive..=Self::ZeroMean).contains(&self)
    }

    /// Whether it marks where the surface turns away from the eye.
    pub(crate) fn follows_view(self) -> bool {
        matches!(self, Self::Contour | Self::SmoothContour)
    }

    pub(crate) fn is_highlight(self) -> bool {
        matches!(self, Self::SuggestiveHighlight | Self::PrincipalHighlight)
    }
}

impl FromStr for LineKind {
    type Err = String;

    fn from_str(word: &str) -> Result<Self, String> {
        <Self as ValueEnum>::from_str(word.trim(), true).map_err(|_| {
            let names: Vec<_> = Self::all().iter().map(Self::to_string).collect();
            let nearest = crate::base::words::nearest(word, names.iter().map(String::as_str));
            format!(
                "`{word}` is no kind of line; did you mean `{nearest}`? The kinds are {}",
                names.join(", ")
            )
        })
    }
}

impl TryFrom<String> for LineKind {
    type Error = String;

    fn try_from(word: String) -> Result<Self, String> {
        word.parse()
    }
}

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

    /// A bit for each kind of edge.
    pub(crate) fn edge_bits(self) -> u32 {
        self.0 & ((2 << LineKind::Contour as u32) - 1)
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
