//! Bare samples of a volume, as raw files and the bodies of NRRD files hold them.

use std::path::Path;

use glam::{DMat3, DVec3};
use rayon::prelude::*;

use super::source;
use crate::base::error::Result;
use crate::model::mesh::Fault;
use crate::model::volume::Volume;

/// What a sample is stored as.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
#[allow(missing_docs)]
#[non_exhaustive]
pub enum SampleType {
    U8,
    I8,
    U16,
    I16,
    U32,
    I32,
    U64,
    I64,
    F32,
    F64,
}

crate::base::words::display_as_value!(SampleType);

impl SampleType {
    pub(super) fn bytes(self) -> usize {
        [1, 1, 2, 2, 4, 4, 8, 8, 4, 8][self as usize]
    }

    pub(super) fn decode(self, bytes: &[u8], big_endian: bool) -> Vec<f32> {
        macro_rules! read_as {
            ($number:ty) => {{
                let read = |&bytes: &_| {
                    if big_endian {
                        <$number>::from_be_bytes(bytes)
                    } else {
                        <$number>::from_le_bytes(bytes)
                    }
                };
                bytes
                    .as_chunks()
                    .0
                    .par_iter()
                    .map(|bytes| read(bytes) as f32)
                    .collect()
            }};
        }
        match self {
            Self::U8 => read_as!(u8),
            Self::I8 => read_as!(i8),
            Self::U16 => read_as!(u16),
            Self::I16 => read_as!(i16),
            Self::U32 => read_as!(u32),
            Self::I32 => read_as!(i32),
            Self::U64 => read_as!(u64),
            Self::I64 => read_as!(i64),
            Self::F32 => read_as!(f32),
            Self::F64 => read_as!(f64),
        }
    }
}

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
        let stored = source::read(path.as_ref())?;
        let read = || {
            let count = Self::check_sizes(layout.sizes)?;
            let usual = [
                SampleType::U8,
                SampleType::U16,
                SampleType::F32,
                SampleType::F64,
            ];
            let types = if layout.sample_type.is_some() {
                layout.sample_type.as_slice()
            } else {
                &usual
            };
            let fitting = |bytes: &[u8]| {
                types
                    .iter()
                    .find(|kind| kind.bytes() * count == bytes.len())
            };
            // Samples may begin like gzip by chance.
            let bytes = if fitting(&stored).is_some() {
                stored.as_slice().into()
            } else {
                source::unpack(&stored)?
            };
            let Some(kind) = fitting(&bytes) else {
                let lengths: Vec<_> = types
                    .iter()
                    .map(|kind| format!("{} as {kind}", kind.bytes() * count))
                    .collect();
                return Err(Fault::new(format!(
                    "has {} bytes, and its sizes need {}",
                    bytes.len(),
                    lengths.join(" or ")
                )));
            };
            Self::new(
                layout.sizes,
                kind.decode(&bytes, layout.big_endian),
                DVec3::ZERO,
                DMat3::from_diagonal(layout.spacing.into()),
            )
        };
        read().map_err(|fault| fault.of(&source::name(path.as_ref())))
    }
}
