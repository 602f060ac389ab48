//! Bare samples of a volume, as raw files and the bodies of NRRD files hold them.

use rayon::prelude::*;

use crate::base::words::display_as_value;
use crate::read::byte_order::ByteOrder;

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

display_as_value!(SampleType);

impl SampleType {
    pub(super) fn bytes(self) -> usize {
        match self {
            Self::U8 | Self::I8 => 1,
            Self::U16 | Self::I16 => 2,
            Self::U32 | Self::I32 | Self::F32 => 4,
            Self::U64 | Self::I64 | Self::F64 => 8,
        }
    }

    pub(super) fn decode(self, bytes: &[u8], order: ByteOrder) -> Vec<f32> {
        macro_rules! read_as {
            ($number:ty) => {{
                let (samples, _) = bytes.as_chunks::<{ size_of::<$number>() }>();
                samples
                    .par_iter()
                    .map(|sample| <$number>::from_le_bytes(order.to_little(sample)) as f32)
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
