//! The parts of a mesh: its objects, each divided by material.

use std::fmt;
use std::sync::Arc;

use serde::{Serialize, Serializer};

use crate::model::printable::{first_characters, printable};

/// The characters of a name that are kept. Every instance has its own copy.
const LONGEST_NAME: usize = 200;

/// The opacities below which a part hides nothing, and is not drawn at all.
const SEE_THROUGH_BELOW: f32 = 0.8;
const INVISIBLE_BELOW: f32 = 0.04;

/// One object, or one instance of a glTF node, with one material.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Part {
    /// The name of its object in the file, or else that of the input. Parts may share a name.
    pub name: String,
    /// The name of its material, or `materialN` for one that has only a number.
    pub material: Option<String>,
    /// The material's base colour in sRGB, if the file states one.
    pub color: Option<[u8; 3]>,
    /// From 0 for invisible to 1 for opaque.
    #[serde(serialize_with = "serialize_short")]
    pub opacity: f32,
    /// Whether its faces are seen from behind too. Only glTF can say that they are not.
    pub double_sided: bool,
    /// Its triangles. A part with none is made of loose lines.
    pub triangles: usize,
    /// Shared by the parts that are one object's materials. A mesh counts its objects from 0.
    #[serde(skip)]
    pub(crate) object: u32,
    /// Whether `double_sided` is the file's word, and not just the default.
    #[serde(skip)]
    pub(crate) states_sidedness: bool,
    /// Whether a texture that is not read cuts holes in it.
    #[serde(skip)]
    pub(crate) is_masked: bool,
    /// The name of its input, without folders.
    #[serde(skip)]
    pub(crate) input: Arc<str>,
    #[serde(skip)]
    pub(crate) region: Region,
}

/// What the clean-up tells parts of one input apart by. Edges between different regions are
/// material borders, and seams are closed within an object before they are between two.
///
/// It is coarser than a part: the groups of an OBJ file make no borders.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Region {
    pub object: u32,
    pub material: u32,
}

impl Part {
    /// An opaque, double-sided part. With an empty name it is named after its input.
    pub(crate) fn named(name: &str) -> Self {
        Self {
            name: Self::shorten(name).to_owned(),
            material: None,
            color: None,
            opacity: 1.0,
            double_sided: true,
            triangles: 0,
            object: 0,
            states_sidedness: false,
            is_masked: false,
            input: Arc::default(),
            region: Region::default(),
        }
    }

    /// Whether drawings show what lies behind it.
    pub(crate) fn is_see_through(&self) -> bool {
        self.opacity < SEE_THROUGH_BELOW
    }

    /// Whether it is so faint that drawings leave it out.
    pub fn is_invisible(&self) -> bool {
        self.opacity < INVISIBLE_BELOW
    }

    /// As much of a name as a part keeps.
    pub(crate) fn shorten(name: &str) -> &str {
        first_characters(name, LONGEST_NAME)
    }
}

/// Writes the digits that an `f32` has, and not those of its nearest `f64`.
fn serialize_short<S: Serializer>(value: &f32, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_f64(value.to_string().parse().unwrap_or(f64::from(*value)))
}

impl fmt::Display for Part {
    /// One line, with the names made printable.
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}: ", printable(&self.name))?;
        match self.triangles {
            0 => write!(out, "lines")?,
            1 => write!(out, "1 triangle")?,
            count => write!(out, "{count} triangles")?,
        }
        if let Some(material) = &self.material {
            write!(out, ", material {}", printable(material))?;
        }
        if self.opacity < 1.0 {
            write!(out, ", opacity {:.2}", self.opacity)?;
        }
        Ok(())
    }
}
