//! The types of number in a PLY file.

use crate::model::fault::Fault;
use crate::read::byte_order::ByteOrder;
use crate::read::text::quote;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Scalar {
    I8,
    U8,
    I16,
    U16,
    I32,
    U32,
    I64,
    U64,
    F32,
    F64,
}

impl Scalar {
    pub fn named(name: &str) -> Result<Self, Fault> {
        Ok(match name {
            "char" | "int8" => Self::I8,
            "uchar" | "uint8" => Self::U8,
            "short" | "int16" => Self::I16,
            "ushort" | "uint16" => Self::U16,
            "int" | "int32" => Self::I32,
            "uint" | "uint32" => Self::U32,
            "int64" => Self::I64,
            "uint64" => Self::U64,
            "float" | "float32" => Self::F32,
            "double" | "float64" => Self::F64,
            _ => return Err(Fault::new(format!("{} is not a PLY type", quote(name)))),
        })
    }

    pub fn size(self) -> usize {
        match self {
            Self::I8 | Self::U8 => 1,
            Self::I16 | Self::U16 => 2,
            Self::I32 | Self::U32 | Self::F32 => 4,
            Self::I64 | Self::U64 | Self::F64 => 8,
        }
    }

    /// The value at the start of `bytes`, which must hold it.
    #[inline]
    pub fn decode(self, bytes: &[u8], order: ByteOrder) -> f64 {
        match self {
            Self::I8 => (bytes[0] as i8).into(),
            Self::U8 => bytes[0].into(),
            Self::I16 => i16::from_le_bytes(order.to_little(bytes)).into(),
            Self::U16 => u16::from_le_bytes(order.to_little(bytes)).into(),
            Self::I32 => i32::from_le_bytes(order.to_little(bytes)).into(),
            Self::U32 => u32::from_le_bytes(order.to_little(bytes)).into(),
            Self::I64 => i64::from_le_bytes(order.to_little(bytes)) as f64,
            Self::U64 => u64::from_le_bytes(order.to_little(bytes)) as f64,
            Self::F32 => f32::from_le_bytes(order.to_little(bytes)).into(),
            Self::F64 => f64::from_le_bytes(order.to_little(bytes)),
        }
    }
}
