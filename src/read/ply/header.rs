//! The header of a PLY file: its encoding, and the layout of its elements.

use crate::model::mesh::Fault;
use crate::read::text::{self, Lines, Words, quote};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Encoding {
    Text,
    LittleEndian,
    BigEndian,
}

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

pub(super) struct Property {
    /// In lower case.
    pub name: String,
    /// The type of the length, if this is a list.
    pub length: Option<Scalar>,
    pub value: Scalar,
}

pub(super) struct Element {
    /// In lower case.
    pub name: String,
    pub count: u64,
    pub properties: Vec<Property>,
}

pub(super) struct Header {
    pub encoding: Encoding,
    pub elements: Vec<Element>,
    /// The number of its last line.
    pub lines: usize,
}

impl Scalar {
    fn named(name: &str) -> Result<Self, Fault> {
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
    pub fn decode(self, bytes: &[u8], encoding: Encoding) -> f64 {
        #[inline]
        fn little<const N: usize>(bytes: &[u8], encoding: Encoding) -> [u8; N] {
            let mut value = [0; N];
            value.copy_from_slice(&bytes[..N]);
            if encoding == Encoding::BigEndian {
                value.reverse();
            }
            value
        }
        match self {
            Self::I8 => (bytes[0] as i8).into(),
            Self::U8 => bytes[0].into(),
            Self::I16 => i16::from_le_bytes(little(bytes, encoding)).into(),
            Self::U16 => u16::from_le_bytes(little(bytes, encoding)).into(),
            Self::I32 => i32::from_le_bytes(little(bytes, encoding)).into(),
            Self::U32 => u32::from_le_bytes(little(bytes, encoding)).into(),
            Self::I64 => i64::from_le_bytes(little(bytes, encoding)) as f64,
            Self::U64 => u64::from_le_bytes(little(bytes, encoding)) as f64,
            Self::F32 => f32::from_le_bytes(little(bytes, encoding)).into(),
            Self::F64 => f64::from_le_bytes(little(bytes, encoding)),
        }
    }
}

impl Element {
    /// The place of the first property that has one of `names`, and is or is not a list.
    pub fn find(&self, names: &[&str], is_list: bool) -> Option<usize> {
        let matches = |property: &Property| {
            names.contains(&&*property.name) && property.length.is_some() == is_list
        };
        self.properties.iter().position(matches)
    }

    /// Where each property starts in a binary record whose lists hold `list_length` values, and
    /// where the last ends.
    pub fn offsets(&self, list_length: usize) -> Vec<usize> {
        let mut offsets = vec![0];
        for Property { length, value, .. } in &self.properties {
            let size = length.map_or(value.size(), |length| {
                length.size() + list_length * value.size()
            });
            offsets.push(offsets[offsets.len() - 1] + size);
        }
        offsets
    }
}

/// The header, and the bytes after it.
pub(super) fn split(bytes: &[u8]) -> Result<(Header, &[u8]), Fault> {
    const END: &[u8] = b"end_header";
    let is_line_end = |byte: &u8| matches!(byte, b'\n' | b'\r');
    let starts_line = |at: usize| {
        bytes[..at]
            .iter()
            .rfind(|byte| !matches!(byte, b' ' | b'\t'))
            .is_some_and(is_line_end)
    };
    let end = bytes
        .windows(END.len())
        .enumerate()
        .position(|(at, word)| word.eq_ignore_ascii_case(END) && starts_line(at));
    let end = end
        .ok_or_else(|| Fault::new("has no `end_header`; it is cut short, or is not a PLY file"))?;
    let line_end = bytes[end..]
        .iter()
        .position(is_line_end)
        .map_or(bytes.len(), |at| end + at);
    // A line feed after a carriage return is data if the other lines end without one.
    let has_pairs = bytes[line_end..].starts_with(b"\r\n") && bytes[..end].contains(&b'\n');
    let body = bytes
        .get(line_end + 1 + usize::from(has_pairs)..)
        .unwrap_or_default();

    let (mut encoding, mut elements, mut lines) = (None, Vec::new(), 0);
    for (number, line) in Lines::new(&text::decode(&bytes[..line_end]).to_ascii_lowercase()) {
        statement(Words::new(line), &mut encoding, &mut elements)
            .map_err(|fault| fault.at(number))?;
        lines = number;
    }
    let encoding = encoding.ok_or_else(|| Fault::new("the PLY header has no `format` line"))?;
    Ok((
        Header {
            encoding,
            elements,
            lines,
        },
        body,
    ))
}

fn statement(
    words: Words,
    encoding: &mut Option<Encoding>,
    elements: &mut Vec<Element>,
) -> Result<(), Fault> {
    let property = match words.collect::<Vec<_>>()[..] {
        ["format", name, ..] => {
            *encoding = Some(match name {
                "ascii" => Encoding::Text,
                "binary_little_endian" => Encoding::LittleEndian,
                "binary_big_endian" => Encoding::BigEndian,
                _ => return Err(Fault::new(format!("{} is not a PLY format", quote(name)))),
            });
            return Ok(());
        }
        ["element", name, ref rest @ ..] => {
            let count = text::count(rest.first().copied(), "elements")?;
            elements.push(Element {
                name: name.to_owned(),
                count,
                properties: Vec::new(),
            });
            return Ok(());
        }
        ["property", "list", length, value, name, ..] => Property {
            name: name.to_owned(),
            length: Some(Scalar::named(length)?),
            value: Scalar::named(value)?,
        },
        ["property", value, name, ..] => Property {
            name: name.to_owned(),
            length: None,
            value: Scalar::named(value)?,
        },
        ["property", ..] => return Err(Fault::new("a property needs a type and a name")),
        // Comments, with or without their keyword.
        _ => return Ok(()),
    };
    elements
        .last_mut()
        .ok_or_else(|| Fault::new("a property comes before any element"))?
        .properties
        .push(property);
    Ok(())
}
