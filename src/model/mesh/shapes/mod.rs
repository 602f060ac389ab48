//! The built-in shapes. `docs/formats.md` gives their formulas.
//!
//! In: a name and a resolution. Out: a mesh, cleaned like that of a file. Most have a curvature
//! that is known exactly, so they serve to check estimates as well as to try the program without a
//! file.

mod bearing;
mod grid;
mod lathe;
mod mushroom;
mod solids;
mod surfaces;

use std::ops::RangeInclusive;

use super::Mesh;
use super::repairs::Repairs;
use super::soup::Soup;
use crate::base::error::{Error, Result};

struct Shape {
    name: &'static str,
    /// What the resolution counts.
    unit: &'static str,
    default: u32,
    /// The upper end keeps the shape within the limit on triangles.
    range: RangeInclusive<u32>,
    build: fn(u32) -> Soup,
}

const TABLE: &[Shape] = &[
    Shape {
        name: "cube",
        unit: "cells a side",
        default: 1,
        range: 1..=2000,
        build: solids::cube,
    },
    Shape {
        name: "cylinder",
        unit: "sides",
        default: 32,
        range: 3..=1_000_000,
        build: solids::cylinder,
    },
    Shape {
        name: "cone",
        unit: "sides",
        default: 32,
        range: 3..=1_000_000,
        build: solids::cone,
    },
    Shape {
        name: "uv-sphere",
        unit: "segments",
        default: 32,
        range: 3..=5000,
        build: solids::uv_sphere,
    },
    Shape {
        name: "ico-sphere",
        unit: "levels",
        default: 3,
        range: 0..=11,
        build: solids::ico_sphere,
    },
    Shape {
        name: "torus",
        unit: "segments",
        default: 96,
        range: 3..=7000,
        build: surfaces::torus,
    },
    Shape {
        name: "plane",
        unit: "cells a side",
        default: 16,
        range: 1..=5000,
        build: surfaces::plane,
    },
    Shape {
        name: "ellipsoid",
        unit: "levels",
        default: 4,
        range: 0..=11,
        build: solids::ellipsoid,
    },
    Shape {
        name: "bump",
        unit: "cells a side",
        default: 96,
        range: 1..=5000,
        build: surfaces::bump,
    },
    Shape {
        name: "sine-sheet",
        unit: "cells a side",
        default: 96,
        range: 1..=5000,
        build: surfaces::sine_sheet,
    },
    Shape {
        name: "knot",
        unit: "sides",
        default: 32,
        range: 3..=1500,
        build: surfaces::knot,
    },
    Shape {
        name: "mushroom",
        unit: "sides",
        default: 160,
        range: 32..=8000,
        build: mushroom::mushrooms,
    },
    Shape {
        name: "bearing",
        unit: "sides",
        default: 64,
        range: 16..=1000,
        build: bearing::bearing_unit,
    },
];

impl Mesh {
    /// The names that may follow `shape:` in an input.
    pub const SHAPES: &'static [&'static str] = &{
        let mut names = [""; TABLE.len()];
        let mut index = 0;
        while index < names.len() {
            names[index] = TABLE[index].name;
            index += 1;
        }
        names
    };

    /// The shape that `NAME` or `NAME:RESOLUTION` describes.
    pub(crate) fn shape(description: &str) -> Result<Mesh> {
        let mut words = description.splitn(2, ':');
        let shape = Shape::named(words.next().unwrap_or_default())?;
        let resolution = match words.next() {
            Some(word) => shape.parse_resolution(word, description)?,
            None => shape.default,
        };
        let mut soup = (shape.build)(resolution);
        soup.name = format!("shape:{description}");
        soup.is_generated = true;
        let mut mesh = soup.clean();
        // Welding its own seams is part of building a shape, and no fault of the user's.
        mesh.repairs = Repairs::default();
        mesh.sources = (0..mesh.positions.len() as u32).collect();
        Ok(mesh)
    }
}

impl Shape {
    fn named(name: &str) -> Result<&'static Self> {
        let found = TABLE
            .iter()
            .find(|shape| shape.name.eq_ignore_ascii_case(name));
        found.ok_or_else(|| {
            let names = Mesh::SHAPES.join(", ");
            Error::Settings(format!(
                "there is no shape `{name}`; the shapes are {names}"
            ))
        })
    }

    /// `description` is what the user wrote, for messages.
    fn parse_resolution(&self, word: &str, description: &str) -> Result<u32> {
        let least = u64::from(*self.range.start());
        let most = u64::from(*self.range.end());
        let unit = self.unit;
        let advice = format!("shape:{description}: give a whole number of {unit} from {least}");
        match word.parse::<u64>() {
            Ok(number) if number > most => {
                Err(Error::Limit(format!("{advice} up to the limit of {most}")))
            }
            Ok(number) if number >= least => Ok(number as u32),
            _ => Err(Error::Settings(format!("{advice} to {most}"))),
        }
    }
}
