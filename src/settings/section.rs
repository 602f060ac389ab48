//! A plane that cuts the model.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::base::limits;

/// The planes of one drawing. Six can take out a box.
pub(crate) const MOST_SECTIONS: usize = 6;

const AXIS_NAMES: [&str; 3] = ["x", "y", "z"];

/// A plane, and the side of it that is cut away, in the coordinates of the model's file.
///
/// ```
/// let mut style = inkcap::Style::default();
/// style.section = vec!["x=12".parse()?, "0,0,5:0,0,1".parse()?];
/// # Ok::<(), String>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
#[non_exhaustive]
pub enum Section {
    /// Cuts away the eye's side of a plane across an axis. It is written `x=12`, or `x`.
    Axis {
        /// 0, 1 or 2 for x, y or z.
        axis: usize,
        /// Where the plane crosses the axis, or `None` for the middle of the model.
        at: Option<f64>,
    },
    /// Cuts away the side that the normal points to. It is written `PX,PY,PZ:NX,NY,NZ`.
    Plane {
        /// Any point of the plane.
        point: [f64; 3],
        /// Of any length but 0.
        normal: [f64; 3],
    },
}

impl Section {
    /// Why it is no plane, if it is none.
    pub(super) fn check(&self) -> Result<(), String> {
        let numbers = match *self {
            Self::Axis { axis, .. } if axis >= AXIS_NAMES.len() => {
                return Err(format!("a section's axis is 0, 1 or 2, not {axis}"));
            }
            Self::Plane { normal, .. } if normal == [0.0; 3] => {
                return Err("a section's normal cannot be 0,0,0".into());
            }
            Self::Axis { at, .. } => vec![at.unwrap_or(0.0)],
            Self::Plane { point, normal } => [point, normal].concat(),
        };
        let is_usable = |number: &f64| number.abs() <= limits::COORDINATE;
        if numbers.iter().all(is_usable) {
            return Ok(());
        }
        Err(format!(
            "a section's numbers must be finite, and at most {:e}",
            limits::COORDINATE
        ))
    }

    fn parse(text: &str) -> Option<Self> {
        if let Some((point, normal)) = text.split_once(':') {
            return Some(Self::Plane {
                point: parse_triple(point)?,
                normal: parse_triple(normal)?,
            });
        }
        let (name, at) = match text.split_once('=') {
            Some((name, at)) => (name, Some(at.trim().parse().ok()?)),
            None => (text, None),
        };
        let is_named = |axis: &&str| axis.eq_ignore_ascii_case(name.trim());
        let axis = AXIS_NAMES.iter().position(is_named)?;
        Some(Self::Axis { axis, at })
    }
}

fn parse_triple(text: &str) -> Option<[f64; 3]> {
    let numbers: Option<Vec<f64>> = text
        .split(',')
        .map(|word| word.trim().parse().ok())
        .collect();
    numbers?.try_into().ok()
}

impl FromStr for Section {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let section = Self::parse(text).ok_or(
            "write a plane as x=12, as x for the model's middle, or as a point and a normal: \
             PX,PY,PZ:NX,NY,NZ",
        )?;
        section.check()?;
        Ok(section)
    }
}

impl fmt::Display for Section {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let name = |axis: usize| AXIS_NAMES.get(axis).copied().unwrap_or("?");
        let triple = |[x, y, z]: [f64; 3]| format!("{x},{y},{z}");
        match *self {
            Self::Axis { axis, at: None } => write!(out, "{}", name(axis)),
            Self::Axis { axis, at: Some(at) } => write!(out, "{}={at}", name(axis)),
            Self::Plane { point, normal } => write!(out, "{}:{}", triple(point), triple(normal)),
        }
    }
}

impl TryFrom<String> for Section {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        text.parse()
    }
}

impl From<Section> for String {
    fn from(section: Section) -> Self {
        section.to_string()
    }
}
