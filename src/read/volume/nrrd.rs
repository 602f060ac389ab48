//! NRRD volumes, attached or detached, as raw, gzip or text.

use std::io::Read;
use std::path::Path;

use glam::{DMat3, DVec3};

use super::nrrd_header::{self, Header};
use super::samples::SampleType;
use crate::base::error::Result;
use crate::model::fault::Fault;
use crate::model::volume::Volume;
use crate::read::byte_order::ByteOrder;
use crate::read::source;
use crate::read::text::{self, quote};

/// The most that is unpacked of what `byte skip` passes over.
const LONGEST_PACKED_SKIP: u64 = 1 << 30;

impl Volume {
    /// Whether the file at `path` begins as NRRD does.
    pub fn is_nrrd(path: impl AsRef<Path>) -> bool {
        // A pipe can be read only once, so it is not looked into.
        if !path.as_ref().is_file() {
            return false;
        }
        let Ok(file) = std::fs::File::open(path) else {
            return false;
        };
        let mut start = Vec::new();
        let outcome = file.take(nrrd_header::MAGIC_BYTES).read_to_end(&mut start);
        outcome.is_ok() && nrrd_header::has_magic(&start)
    }

    /// Reads a NRRD file, or a detached header with the file that it names.
    ///
    /// # Errors
    /// [`Error::Io`](crate::Error::Io) if the file cannot be read,
    /// [`Error::Input`](crate::Error::Input) if it holds no usable volume, and
    /// [`Error::Limit`](crate::Error::Limit) past the [`limits`](crate::limits).
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        read(&source::read(path)?, path.parent()).map_err(|fault| fault.of(&source::name(path)))
    }

    /// Reads the contents of a NRRD file. No other file is opened. `name` appears in messages.
    ///
    /// # Errors
    /// As for [`Volume::load`].
    pub fn from_bytes(bytes: &[u8], name: &str) -> Result<Self> {
        read(bytes, None).map_err(|fault| fault.of(name))
    }
}

#[derive(Clone, Copy)]
enum Encoding {
    Raw(ByteOrder),
    Gzip(ByteOrder),
    Text,
}

/// Where the samples start in the body.
#[derive(Clone, Copy)]
enum Start {
    After(u64),
    /// So that they end with it.
    FromEnd,
}

/// `folder` is where a detached header's data is looked for.
fn read(bytes: &[u8], folder: Option<&Path>) -> Result<Volume, Fault> {
    // A header alone, or one with text after it, may have been saved as UTF-16.
    let narrowed;
    let bytes = if bytes.starts_with(b"\xff\xfe") || bytes.starts_with(b"\xfe\xff") {
        narrowed = text::decode(bytes);
        narrowed.as_bytes()
    } else {
        bytes
    };
    let (header, attached) = Header::parse(bytes)?;
    let sizes = header.required(
        "sizes",
        "three whole numbers, as only scalar volumes are read",
        sizes,
    )?;
    let count = Volume::check_sizes(sizes)?;
    let sample_type = header.required("type", "a type of number", sample_type)?;
    let encoding = encoding(&header, sample_type)?;
    let steps = steps(&header)?;
    let origin = header.optional("space origin", "a vector such as (0,0,0)", |value| {
        vectors(value)?.first().copied()
    })?;

    let detached = read_detached(&header, folder)?;
    let body = skip_lines(&header, detached.as_deref().unwrap_or(attached))?;
    let start = start(&header)?;
    let samples = match encoding {
        Encoding::Text => text_samples(body)?,
        Encoding::Raw(order) => {
            sample_type.decode(sample_bytes(body, start, sample_type, count)?, order)
        }
        Encoding::Gzip(order) => {
            // No more is unpacked than the sizes, which are within the limits, can use.
            let mut most = (count * sample_type.bytes()) as u64;
            if let Start::After(skipped) = start {
                most += skipped.min(LONGEST_PACKED_SKIP);
            }
            let body = source::gunzip(body, most)?;
            sample_type.decode(sample_bytes(&body, start, sample_type, count)?, order)
        }
    };
    Volume::new(sizes, samples, origin.unwrap_or_default(), steps)
}

fn sizes(value: &str) -> Option<[usize; 3]> {
    let sizes: Vec<usize> = value
        .split_whitespace()
        .map(|word| word.parse().ok())
        .collect::<Option<_>>()?;
    match *sizes {
        [x, y, z] | [1, x, y, z] => Some([x, y, z]),
        _ => None,
    }
}

/// The values of the three axes of space. A fourth axis before them has one sample.
fn spatial<T: Copy>(values: &[T]) -> Option<[T; 3]> {
    match *values {
        [x, y, z] | [_, x, y, z] => Some([x, y, z]),
        _ => None,
    }
}

fn sample_type(name: &str) -> Option<SampleType> {
    let lower = name.to_lowercase();
    let spaced = lower.split_whitespace().collect::<Vec<_>>().join(" ");
    let bare = spaced
        .strip_prefix("signed ")
        .unwrap_or(&spaced)
        .trim_end_matches("_t");
    let name = bare.replace("unsigned ", "u");
    Some(match name.strip_suffix(" int").unwrap_or(&name) {
        "uchar" | "uint8" => SampleType::U8,
        "char" | "int8" => SampleType::I8,
        "ushort" | "uint16" => SampleType::U16,
        "short" | "int16" => SampleType::I16,
        "uint" | "uint32" => SampleType::U32,
        "int" | "int32" => SampleType::I32,
        "ulonglong" | "ulong long" | "uint64" => SampleType::U64,
        "longlong" | "long long" | "int64" => SampleType::I64,
        "float" => SampleType::F32,
        "double" => SampleType::F64,
        _ => return None,
    })
}

fn encoding(header: &Header, sample_type: SampleType) -> Result<Encoding, Fault> {
    let named = |value: &str| match value.to_ascii_lowercase().as_str() {
        "raw" => Some(Encoding::Raw(ByteOrder::Little)),
        "gz" | "gzip" => Some(Encoding::Gzip(ByteOrder::Little)),
        "ascii" | "text" | "txt" => Some(Encoding::Text),
        _ => None,
    };
    let expected = "raw, gzip or text; save the volume again as one of those";
    let mut encoding = header.required("encoding", expected, named)?;
    if let Encoding::Raw(order) | Encoding::Gzip(order) = &mut encoding
        && sample_type.bytes() > 1
    {
        *order = header.required("endian", "little or big", byte_order)?;
    }
    Ok(encoding)
}

fn byte_order(value: &str) -> Option<ByteOrder> {
    match value.to_ascii_lowercase().as_str() {
        "little" => Some(ByteOrder::Little),
        "big" => Some(ByteOrder::Big),
        _ => None,
    }
}

/// The step from one sample to the next along each axis.
fn steps(header: &Header) -> Result<DMat3, Fault> {
    let directions = header.optional(
        "space directions",
        "three vectors such as (1,0,0)",
        |value| spatial(&vectors(value)?),
    )?;
    let spacings = header.optional("spacings", "three numbers", spacings)?;
    Ok(match directions {
        Some([x, y, z]) => DMat3::from_cols(x, y, z),
        None => DMat3::from_diagonal(spacings.map_or(DVec3::ONE, DVec3::from)),
    })
}

fn spacings(value: &str) -> Option<[f64; 3]> {
    let spacing = |word: &str| {
        if word.eq_ignore_ascii_case("nan") {
            Some(1.0)
        } else {
            text::number(word)
        }
    };
    let spacings: Vec<f64> = value
        .split_whitespace()
        .map(spacing)
        .collect::<Option<_>>()?;
    spatial(&spacings)
}

/// The vectors in brackets. An axis that is `none` has no place in space.
fn vectors(value: &str) -> Option<Vec<DVec3>> {
    let vector = |after_bracket: &str| {
        let (inside, _) = after_bracket.split_once(')')?;
        let numbers: Vec<f64> = inside
            .split(',')
            .map(|word| text::number(word.trim()))
            .collect::<Option<_>>()?;
        match *numbers {
            [x, y, z] => Some(DVec3::new(x, y, z)),
            _ => None,
        }
    };
    value.split('(').skip(1).map(vector).collect()
}

/// The bytes of the data file, if the header names one.
fn read_detached(header: &Header, folder: Option<&Path>) -> Result<Option<Vec<u8>>, Fault> {
    let one_file = |value: &str| {
        let is_several = value.contains('%') || value.starts_with("LIST");
        (!is_several).then(|| value.to_owned())
    };
    let Some(name) = header.optional("data file", "the name of one file", one_file)? else {
        return Ok(None);
    };
    let path = folder.map(|folder| folder.join(&name));
    let Some(path) = path.filter(|path| path.is_file()) else {
        let name = quote(&name);
        return Err(Fault::new(format!(
            "its data file {name} is missing; put it beside the header"
        )));
    };
    let bytes = source::read(&path).map_err(|error| Fault::new(error.to_string()))?;
    Ok(Some(bytes))
}

fn skip_lines<'a>(header: &Header, body: &'a [u8]) -> Result<&'a [u8], Fault> {
    let lines = header.optional("line skip", "a whole number", |value| value.parse().ok())?;
    let lines: usize = lines.unwrap_or(0);
    let mut pieces = body.splitn(lines.saturating_add(1), |&byte| byte == b'\n');
    Ok(pieces.nth(lines).unwrap_or_default())
}

fn start(header: &Header) -> Result<Start, Fault> {
    let parse = |value: &str| match value.parse::<i64>().ok()? {
        -1 => Some(Start::FromEnd),
        skipped => u64::try_from(skipped).ok().map(Start::After),
    };
    let start = header.optional("byte skip", "a whole number, or -1", parse)?;
    Ok(start.unwrap_or(Start::After(0)))
}

/// The bytes of `count` samples.
fn sample_bytes(
    body: &[u8],
    start: Start,
    sample_type: SampleType,
    count: usize,
) -> Result<&[u8], Fault> {
    let needed = count * sample_type.bytes();
    let skipped = match start {
        Start::After(skipped) => usize::try_from(skipped).unwrap_or(usize::MAX),
        Start::FromEnd => body.len().saturating_sub(needed),
    };
    let rest = body.get(skipped..).unwrap_or_default();
    let found = rest.len() / sample_type.bytes();
    rest.get(..needed)
        .ok_or_else(|| Fault::cut_short(count as u64, found as u64, "samples"))
}

fn text_samples(body: &[u8]) -> Result<Vec<f32>, Fault> {
    let number = |word: &str| {
        word.parse()
            .map_err(|_| Fault::new(format!("the sample {} is no number", quote(word))))
    };
    let text = text::decode(body);
    let words = text.split(|character: char| character.is_whitespace() || character == ',');
    words.filter(|word| !word.is_empty()).map(number).collect()
}
