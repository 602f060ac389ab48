//! The colours that stand for curvature, and the legend that explains them.

use crate::curvature::Scales;
use crate::settings::{Color, Colormap, Shading, Style};

/// The colours of a scale.
pub(super) const RAMP_COLORS: usize = 9;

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
    pub fn colors(self) -> [Color; RAMP_COLORS] {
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
    pub(super) fn hues(self) -> [Color; 4] {
        match self {
            Self::Safe => [0x1f5fae, 0x7fd0bd, 0xe0701a, 0xf5f3ef],
            Self::Paper => [0x2346e0, 0x2fb84a, 0xe02b23, 0xf5f3ef],
        }
        .map(Color::hex)
    }
}

/// How a style turns curvature into colours.
#[derive(Default)]
pub(super) struct ColorScale {
    /// The curvature at the end of the scale, in unit space.
    pub range: f32,
    pub legend: Option<Legend>,
}

impl ColorScale {
    /// `radius` is that of unit space.
    pub fn new(style: &Style, scales: Scales, radius: f64) -> Self {
        let [k1, k2, mean, gaussian] = scales.ranges;
        let (title, usual_range) = match style.shading {
            Shading::K1 => (Some("k1"), k1),
            Shading::K2 => (Some("k2"), k2),
            Shading::Mean => (Some("mean curvature"), mean),
            Shading::Gaussian => (Some("Gaussian curvature"), gaussian),
            Shading::Curvature => (None, k1),
            _ => (None, mean),
        };
        let to_unit = if style.shading == Shading::Gaussian {
            radius * radius
        } else {
            radius
        };
        let range = style.range.unwrap_or(f64::from(usual_range) / to_unit);
        let legend = match title {
            Some(title) if style.legend => Some(Legend {
                title,
                range,
                colors: style.colormap_drawn().colors().into(),
            }),
            _ => None,
        };
        Self {
            range: (range * to_unit) as f32,
            legend,
        }
    }
}
