//! The one table of the kinds of line. `kind_row.rs` says what a row may hold.
//!
//! A new kind goes at the end, since users' programs may rely on the order.

use std::str::FromStr;

use clap::ValueEnum;
use serde::{Deserialize, Serialize};

use super::kind_row::{FieldLine, Reference, Row, Source, Test, Tracing};
use super::plan::CurvatureOrder::{Derivatives, Normals, SmoothNormals, Tensors};
use crate::base::words::{display_as_value, nearest};

macro_rules! line_kinds {
    ($($(#[$meaning:meta])* $kind:ident => $row:expr,)*) => {
        /// A kind of line. An edge of several wanted kinds takes the first, in this order.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[derive(ValueEnum, Serialize, Deserialize)]
        #[serde(rename_all = "kebab-case", try_from = "String")]
        #[non_exhaustive]
        pub enum LineKind {
            $($(#[$meaning])* $kind,)*
        }

        const ROWS: &[Row] = &[$($row),*];
    };
}

line_kinds! {
    /// Lines that the file names
    Marked => Row::EDGE,
    /// Edges of one face
    Boundary => Row::EDGE,
    /// Borders between materials or objects
    Material => Row::EDGE,
    /// Sharp edges: those of the shape, or those that bend by more than a crease angle
    Crease => Row::EDGE,
    /// Edges between a face that faces the eye and one that does not
    Contour => Row::EDGE.contour(),
    /// The contour of the interpolated normals
    SmoothContour => Row::field(FieldLine {
        reference: Reference::Eye,
        // The curve wanders to either side of the mesh's own contour.
        lift: 1.5,
        ..FieldLine::zeros("facing_field", Normals)
    })
    .contour(),
    /// Where a contour would appear if the eye moved a little
    Suggestive => Row::field(FieldLine {
        reference: Reference::Eye,
        test: Some(Test::of_squared_curvature(0.01, 0.01)),
        ..FieldLine::zeros("radial_curvature_field", Derivatives)
    })
    .showing_shape(),
    /// The bright counterparts of suggestive contours
    SuggestiveHighlight => Row::field(FieldLine {
        reference: Reference::Eye,
        sign: -1.0,
        test: Some(Test::of_squared_curvature(0.02, 0.01)),
        ..FieldLine::zeros("radial_curvature_field", Derivatives)
    })
    .highlight(),
    /// Where the view runs along the flatter principal direction
    PrincipalHighlight => Row::field(FieldLine {
        reference: Reference::Eye,
        test: Some(Test::of_squared_curvature(0.04, 0.01)),
        tracing: Tracing::DirectedZeros,
        ..FieldLine::zeros("principal_view_field", Tensors)
    })
    .highlight(),
    /// Crests: maxima of the larger curvature
    Ridge => Row::field(FieldLine {
        test: Some(Test::of_curvature(0.1, 0.04)),
        tracing: Tracing::Maxima,
        ..FieldLine::zeros("ridge_field", Derivatives)
    })
    .showing_shape(),
    /// Furrows: minima of the larger curvature
    Valley => Row::field(FieldLine {
        sign: -1.0,
        test: Some(Test::of_curvature(0.1, 0.04)),
        tracing: Tracing::Maxima,
        ..FieldLine::zeros("ridge_field", Derivatives)
    })
    .showing_shape(),
    /// Maxima of curvature as seen on the screen
    ApparentRidge => Row::field(FieldLine {
        reference: Reference::Eye,
        test: Some(Test::of_squared_curvature(0.1, 0.01)),
        tracing: Tracing::SlopeMaxima,
        ..FieldLine::zeros("apparent_curvature_field", Tensors)
    })
    .showing_shape(),
    /// Where Gaussian curvature is zero
    Parabolic => Row::field(FieldLine {
        test: Some(Test::of_ratio(1.0, 0.25)),
        ..FieldLine::zeros("gaussian_field", Derivatives)
    }),
    /// Where mean curvature is zero
    ZeroMean => Row::field(FieldLine {
        test: Some(Test::of_ratio(1.0, 0.25)),
        ..FieldLine::zeros("mean_field", Derivatives)
    }),
    /// Lines of equal brightness
    Isophote => Row::field(FieldLine {
        reference: Reference::Light,
        tracing: Tracing::UnitLevels,
        ..FieldLine::zeros("lighting_field", SmoothNormals)
    })
    .thin(),
    /// Lines of equal height
    Level => Row::field(FieldLine {
        reference: Reference::Up,
        tracing: Tracing::HeightLevels,
        ..FieldLine::zeros("height_field", Normals)
    })
    .thin(),
    /// Where light turns to shade
    LightContour => Row::field(FieldLine {
        reference: Reference::Light,
        ..FieldLine::zeros("lighting_field", SmoothNormals)
    }),
    /// Short strokes along the direction of larger curvature
    FirstDirection => Row::field(FieldLine {
        test: Some(Test::of_ratio(1.0, 0.0)),
        tracing: Tracing::Ticks,
        ..FieldLine::zeros("direction_field", Tensors)
    })
    .thin(),
    /// Short strokes along the direction of smaller curvature
    SecondDirection => Row::field(FieldLine {
        sign: -1.0,
        test: Some(Test::of_ratio(1.0, 0.0)),
        tracing: Tracing::Ticks,
        ..FieldLine::zeros("direction_field", Tensors)
    })
    .thin(),
    /// The outline against the background, as closed paths
    Silhouette => Row::found_by(Source::Silhouette),
    /// Where surfaces pass through each other
    Intersection => Row::found_by(Source::Intersection),
    /// Where a fillet meets a face
    Tangent => Row::EDGE.thin(),
    /// The outline of what a section cuts
    Section => Row::found_by(Source::Section),
    /// The hatching of the faces that a section cuts
    SectionHatch => Row::found_by(Source::Section).thin(),
    /// Strokes that follow the form, and are wider where it is darker
    Hatching => Row::found_by(Source::Hatching),
    /// The borders of cast shadows
    Shadow => Row::found_by(Source::Shadow).thin(),
}

/// The pens that kernels and shaders have room for: one for each kind, and one that means none.
pub(crate) const PENS: usize = 32;
const _: () = assert!(ROWS.len() < PENS && PENS.is_power_of_two());

display_as_value!(LineKind);

impl LineKind {
    /// Every kind, in order.
    pub fn all() -> &'static [LineKind] {
        Self::value_variants()
    }

    /// Whether its segments are edges of the mesh, which every back end and layout can draw.
    pub fn is_edge(self) -> bool {
        matches!(self.row().source, Source::Edge)
    }

    /// Whether [`Pen::threshold`](super::Pen::threshold) has a meaning for it.
    pub fn has_threshold(self) -> bool {
        self == Self::Hatching || self.field().is_some_and(|field| field.test.is_some())
    }

    pub(crate) fn row(self) -> &'static Row {
        &ROWS[self as usize]
    }

    /// How it is found, if it lies inside faces.
    pub(crate) fn field(self) -> Option<&'static FieldLine> {
        match &self.row().source {
            Source::Field(field) => Some(field),
            _ => None,
        }
    }

    /// Whether it is traced through curvature, in which noise makes flecks of line.
    pub(crate) fn is_noisy(self) -> bool {
        self.field()
            .is_some_and(|field| field.reads >= Tensors && field.tracing != Tracing::Ticks)
    }

    /// Whether its segments only approximate a smooth curve, so that their joints are no corners.
    pub(crate) fn is_loose(self) -> bool {
        let is_curve =
            |field: &FieldLine| !matches!(field.tracing, Tracing::Ticks | Tracing::HeightLevels);
        self.is_contour() || self == Self::Shadow || self.field().is_some_and(is_curve)
    }

    /// Whether it marks where the surface turns away from the eye.
    pub(crate) fn is_contour(self) -> bool {
        self.row().is_contour
    }
}

impl FromStr for LineKind {
    type Err = String;

    fn from_str(word: &str) -> Result<Self, String> {
        <Self as ValueEnum>::from_str(word.trim(), true).map_err(|_| {
            let names: Vec<_> = Self::all().iter().map(Self::to_string).collect();
            let likeliest = nearest(word, names.iter().map(String::as_str));
            format!(
                "`{word}` is no kind of line; did you mean `{likeliest}`? \
                 The kinds are {}",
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
