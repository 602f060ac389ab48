//! The scale of a page, and how its lengths are written.

use super::Subject;
use crate::sheet::page::PIXELS_A_MILLIMETRE;

/// Each with its length in millimetres.
const UNITS: [(&str, f64); 6] = [
    ("µm", 0.001),
    ("mm", 1.0),
    ("cm", 10.0),
    ("m", 1000.0),
    ("in", 25.4),
    ("ft", 304.8),
];

const RATIO_DIGITS: i32 = 3;

pub struct Scale {
    /// For 1 of the unit in which lengths are written.
    pub pixels: f64,
    /// The name of that unit, if it is known.
    pub unit: Option<&'static str>,
    /// Such as `1:2`, if the size of both the model and the paper is known.
    pub ratio: Option<String>,
}

impl Scale {
    /// A view in perspective has none.
    pub fn of(subject: &Subject) -> Option<Self> {
        let camera = subject.views.first()?.camera;
        if !camera.ortho {
            return None;
        }
        let height = 2.0 * camera.distance() * (0.5 * camera.fov).to_radians().tan();
        let mut scale = Self {
            pixels: f64::from(subject.size.inner[1]) / height,
            unit: None,
            ratio: None,
        };
        let Some(unit) = subject.unit else {
            return Some(scale);
        };
        if subject.is_true_size {
            let ratio = scale.pixels / (unit * PIXELS_A_MILLIMETRE);
            scale.ratio = Some(if ratio >= 1.0 {
                format!("{}:1", to_digits(ratio, RATIO_DIGITS))
            } else {
                format!("1:{}", to_digits(ratio.recip(), RATIO_DIGITS))
            });
        }
        let is_unit = |(_, length): &(&str, f64)| (length / unit - 1.0).abs() < 1e-6;
        match UNITS.into_iter().find(is_unit) {
            Some((name, _)) => scale.unit = Some(name),
            None => {
                scale.unit = Some("mm");
                scale.pixels /= unit;
            }
        }
        Some(scale)
    }

    pub fn with_unit(&self, number: String) -> String {
        match self.unit {
            Some(unit) => format!("{number} {unit}"),
            None => number,
        }
    }
}

/// To so many significant digits, or to all before its point, with no zeros at its end.
pub fn to_digits(value: f64, digits: i32) -> String {
    let decimals = (f64::from(digits - 1) - value.log10().floor()).clamp(0.0, 60.0) as usize;
    let text = format!("{value:.decimals$}");
    if decimals == 0 {
        return text;
    }
    text.trim_end_matches('0').trim_end_matches('.').to_owned()
}
