//! The colours that stand for curvature, and the legend that explains them.

use crate::curvature::Scales;
use crate::settings::{Color, Colormap, Shading, Style};

/// What the colours of a picture mean.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Legend {
    /// The quantity shown.
    pub title: &'static str,
    /// The scale runs from minus this to this, in the file's units.
    pub range: f64,
    /// The colours at even steps along the scale.
    pub colors: Vec<Color>,
}

impl Colormap {
    /// The colours from the most negative value to the most positive, at even steps.
    pub fn colors(self) -> [Color; 9] {
        match self {
            Self::Safe => [
                0x173f7a, 0x2e6db0, 0x6ba3d1, 0xb9d6e8, 0xf5f3ef, 0xfad3a3, 0xf0a04f, 0xcf6a1a,
                0x8c3d08,
            ],
            Self::Paper => [
                0x1414e6, 0x1478f0, 0x14dcf0, 0x14e68c, 0x28dc28, 0x96e614, 0xf0e614, 0xf58214,
                0xe61414,
            ],
        }
        .map(Color::hex)
    }

    /// The colours of concave, saddle, convex and flat parts.
    pub(super) fn shapes(self) -> [Color; 4] {
        match self {
            Self::Safe => [0x1f5fae, 0x7fd0bd, 0xe0701a, 0xf5f3ef],
            Self::Paper => [0x2346e0, 0x2fb84a, 0xe02b23, 0xf5f3ef],
        }
        .map(Color::hex)
    }
}

/// The curvature at the end of the scale in unit space, and the legend if the shading has a scale.
pub(crate) fn scale_of(style: &Style, scales: Scales, radius: f64) -> (f32, Option<Legend>) {
    let (title, column) = match style.shading {
        Shading::K1 => (Some("k1"), 0),
        Shading::K2 => (Some("k2"), 1),
        Shading::Mean => (Some("mean curvature"), 2),
        Shading::Gaussian => (Some("Gaussian curvature"), 3),
        Shading::Curvature => (None, 0),
        _ => (None, 2),
    };
    let to_unit = if style.shading == Shading::Gaussian {
        radius * radius
    } else {
        radius
    };
    let range = style
        .range
        .unwrap_or(f64::from(scales.ranges[column]) / to_unit);
    let legend = title.filter(|_| style.legend).map(|title| Legend {
        title,
        range,
        colors: style.colormap_drawn().colors().into(),
    });
    ((range * to_unit) as f32, legend)
}
