//! Files of bare samples, whose layout the user gives.

use std::borrow::Cow;
use std::path::Path;

use glam::{DMat3, DVec3};

use super::samples::SampleType;
use crate::base::error::Result;
use crate::model::fault::Fault;
use crate::model::volume::Volume;
use crate::read::byte_order::ByteOrder;
use crate::read::source;

/// The types that a file's length chooses among.
const USUAL_TYPES: [SampleType; 4] = [
    SampleType::U8,
    SampleType::U16,
    SampleType::F32,
    SampleType::F64,
];

/// How a file of bare samples is laid out. The first axis runs fastest.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct RawLayout {
    /// How many samples lie along each axis.
    pub sizes: [usize; 3],
    /// `None` goes by the file's length: `u8`, `u16`, `f32` or `f64`.
    pub sample_type: Option<SampleType>,
    /// Whether a sample's most significant byte comes first.
    pub big_endian: bool,
    /// The distance between samples along each axis.
    pub spacing: [f64; 3],
}

impl RawLayout {
    /// Little-endian samples that lie 1 apart.
    pub fn new(sizes: [usize; 3]) -> Self {
        Self {
            sizes,
            sample_type: None,
            big_endian: false,
            spacing: [1.0; 3],
        }
    }
}

impl Volume {
    /// Reads a file of bare samples, which may be packed with gzip.
    ///
    /// # Errors
    /// [`Error::Io`](crate::Error::Io) if the file cannot be read,
    /// [`Error::Input`](crate::Error::Input) if its length does not fit `layout`, and
    /// [`Error::Limit`](crate::Error::Limit) past the [`limits`](crate::limits).
    pub fn load_raw(path: impl AsRef<Path>, layout: &RawLayout) -> Result<Self> {
        let path = path.as_ref();
        read(&source::read(path)?, layout).map_err(|fault| fault.of(&source::name(path)))
    }
}

fn read(stored: &[u8], layout: &RawLayout) -> Result<Volume, Fault> {
    let count = Volume::check_sizes(layout.sizes)?;
    let candidates = match layout.sample_type {
        Some(sample_type) => vec![sample_type],
        None => USUAL_TYPES.to_vec(),
    };
    let fitting_type = |bytes: &[u8]| {
        candidates
            .iter()
            .find(|candidate| candidate.bytes() * count == bytes.len())
    };
    // Samples may begin like gzip by chance.
    let bytes = match fitting_type(stored) {
        Some(_) => Cow::Borrowed(stored),
        None => source::unpack(stored)?,
    };
    let Some(sample_type) = fitting_type(&bytes) else {
        let needs: Vec<_> = candidates
            .iter()
            .map(|candidate| format!("{} as {candidate}", candidate.bytes() * count))
            .collect();
        return Err(Fault::new(format!(
            "has {} bytes, and its sizes need {}",
            bytes.len(),
            needs.join(" or ")
        )));
    };
    let order = if layout.big_endian {
        ByteOrder::Big
    } else {
        ByteOrder::Little
    };
    let samples = sample_type.decode(&bytes, order);
    let steps = DMat3::from_diagonal(layout.spacing.into());
    Volume::new(layout.sizes, samples, DVec3::ZERO, steps)
}
