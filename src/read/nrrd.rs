//! NRRD volumes, attached or detached, as raw, gzip or text.

use std::io::Read;
use std::path::Path;

use glam::{DMat3, DVec3};

use super::samples::SampleType;
use super::source;
use super::text::{self, quote};
use crate::base::error::Result;
use crate::model::mesh::Fault;
use crate::model::volume::Volume;

impl Volume {
    /// Whether the file at `path` begins as NRRD does.
    pub fn is_nrrd(path: impl AsRef<Path>) -> bool {
        let mut start = Vec::new();
        // A pipe can be read only once, so it is not looked into.
        let read = path.as_ref().is_file()
            && std::fs::File::open(path)
                .and_then(|file| file.take(7).read_to_end(&mut start))
                .is_ok();
        read && start
            .strip_prefix(BYTE_ORDER_MARK)
            .unwrap_or(&start)
            .starts_with(b"NRRD")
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

const BYTE_ORDER_MARK: &[u8] = b"\xef\xbb\xbf";

/// Each field's name without spaces, its value and its line.
struct Header(Vec<(String, String, usize)>);

impl Header {
    /// Also gives what follows the header.
    fn parse(bytes: &[u8]) -> Result<(Self, &[u8]), Fault> {
        let (mut rest, mut fields) = (
            bytes.strip_prefix(BYTE_ORDER_MARK).unwrap_or(bytes),
            Vec::new(),
        );
        if !rest.starts_with(b"NRRD") {
            return Err(Fault::new(if bytes.is_empty() {
                "the file is empty"
            } else {
                "does not begin with NRRD"
            }));
        }
        // The samples may hold any byte, so the first line alone says how lines end.
        let first_end = rest
            .iter()
            .position(|byte| b"\r\n".contains(byte))
            .unwrap_or(0);
        let ending = if rest[first_end] == b'\r' && rest.get(first_end + 1) != Some(&b'\n') {
            b'\r'
        } else {
            b'\n'
        };
        for number in 1.. {
            let end = memchr::memchr(ending, rest).map_or(rest.len(), |end| end + 1);
            let line = text::decode(&rest[..end]).trim().to_owned();
            rest = &rest[end..];
            match line.split_once(':') {
                _ if line.is_empty() => break,
                _ if number == 1 || line.starts_with('#') => {}
                Some((_, value)) if value.starts_with('=') => {}
                Some((name, value)) => fields.push((
                    name.to_lowercase().replace(char::is_whitespace, ""),
                    value.trim().into(),
                    number,
                )),
                None if fields
                    .last()
                    .is_some_and(|(name, ..): &(String, _, _)| name == "datafile") =>
                {
                    break;
                }
                None => {
                    return Err(Fault::new(format!(
                        "{} is no field of a NRRD header",
                        quote(&line)
                    ))
                    .at(number));
                }
            }
        }
        Ok((Self(fields), rest))
    }

    /// A field's value as `parse` reads it, which must be what `expected` describes.
    fn optional<T>(
        &self,
        name: &str,
        expected: &str,
        parse: impl Fn(&str) -> Option<T>,
    ) -> Result<Option<T>, Fault> {
        let Some((_, value, line)) = self
            .0
            .iter()
            .find(|(own, ..)| *own == name.replace(' ', ""))
        else {
            return Ok(None);
        };
        parse(value).map(Some).ok_or_else(|| {
            Fault::new(format!(
                "`{name}` is {}, and must be {expected}",
                quote(value)
            ))
            .at(*line)
        })
    }

    fn required<T>(
        &self,
        name: &str,
        expected: &str,
        parse: impl Fn(&str) -> Option<T>,
    ) -> Result<T, Fault> {
        self.optional(name, expected, parse)?
            .ok_or_else(|| Fault::new(format!("the header has no `{name}` field")))
    }
}

fn sample_type(name: &str) -> Option<SampleType> {
    let name = name
        .to_lowercase()
        .split_whitespace()
        .collect::<Vec<_>>()
        .join(" ");
    let name = name
        .strip_prefix("signed ")
        .unwrap_or(&name)
        .trim_end_matches("_t")
        .replace("unsigned ", "u");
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

/// The vectors in brackets. An axis that is `none` has no place in space.
fn vectors(value: &str) -> Option<Vec<DVec3>> {
    let vector = |group: &str| {
        let numbers = group
            .split_once(')')?
            .0
            .split(',')
            .map(|word| text::number(word.trim()));
        <[f64; 3]>::try_from(numbers.collect::<Option<Vec<_>>>()?)
            .ok()
            .map(DVec3::from)
    };
    value.split('(').skip(1).map(vector).collect()
}

/// The last three of a field's values. A fourth axis before them must have one sample.
fn three<T: Copy>(values: &[T]) -> Option<[T; 3]> {
    values.last_chunk().copied().filter(|_| values.len() <= 4)
}

/// `folder` is where a detached header's data is looked for.
fn read(bytes: &[u8], folder: Option<&Path>) -> Result<Volume, Fault> {
    // A header alone, or one with text after it, may have been saved as UTF-16.
    let narrowed = (bytes.starts_with(b"\xff\xfe") || bytes.starts_with(b"\xfe\xff"))
        .then(|| text::decode(bytes));
    let (header, attached) = Header::parse(narrowed.as_deref().map_or(bytes, str::as_bytes))?;
    let sizes = header.required(
        "sizes",
        "three whole numbers, as only scalar volumes are read",
        |value| {
            let sizes = value
                .split_whitespace()
                .map(|word| word.parse().ok())
                .collect::<Option<Vec<usize>>>()?;
            three(&sizes).filter(|_| sizes.len() == 3 || sizes[0] == 1)
        },
    )?;
    let (count, kind) = (
        Volume::check_sizes(sizes)?,
        header.required("type", "a type of number", sample_type)?,
    );
    let encoding = header.required(
        "encoding",
        "raw, gzip or text; save the volume again as one of those",
        |value| {
            ["raw", "gz", "gzip", "ascii", "text", "txt"]
                .into_iter()
                .find(|known| known.eq_ignore_ascii_case(value))
        },
    )?;
    let is_text = !matches!(encoding, "raw" | "gz" | "gzip");
    let endian = |value: &str| {
        ["little", "big"]
            .iter()
            .position(|known| known.eq_ignore_ascii_case(value))
    };
    let big_endian =
        kind.bytes() > 1 && !is_text && header.required("endian", "little or big", endian)? == 1;

    let directions = header.optional(
        "space directions",
        "three vectors such as (1,0,0)",
        |value| three(&vectors(value)?),
    )?;
    let spacings = header.optional("spacings", "three numbers", |value| {
        let spacing = |word: &str| {
            if word.eq_ignore_ascii_case("nan") {
                Some(1.0)
            } else {
                text::number(word)
            }
        };
        three(
            &value
                .split_whitespace()
                .map(spacing)
                .collect::<Option<Vec<_>>>()?,
        )
    })?;
    let steps = directions.map_or(
        DMat3::from_diagonal(spacings.unwrap_or([1.0; 3]).into()),
        |[x, y, z]| DMat3::from_cols(x, y, z),
    );
    let origin = header.optional("space origin", "a vector such as (0,0,0)", |value| {
        vectors(value)?.first().copied()
    })?;

    let one_file = |value: &str| {
        Some(value.to_owned()).filter(|name| !name.contains("%") && !name.starts_with("LIST"))
    };
    let detached = match (
        header.optional("data file", "the name of one file", one_file)?,
        folder,
    ) {
        (Some(name), Some(folder)) if folder.join(&name).is_file() => {
            Some(source::read(&folder.join(name)).map_err(|error| Fault::new(error.to_string()))?)
        }
        (Some(name), _) => {
            return Err(Fault::new(format!(
                "its data file {} is missing; put it beside the header",
                quote(&name)
            )));
        }
        (None, _) => None,
    };
    let lines = header
        .optional("line skip", "a whole number", |value| value.parse().ok())?
        .unwrap_or(0);
    let body = detached
        .as_deref()
        .unwrap_or(attached)
        .splitn(usize::saturating_add(lines, 1), |&byte| byte == b'\n')
        .nth(lines);
    let body = body.unwrap_or_default();
    let skip = header.optional("byte skip", "a whole number, or -1", |value| {
        value.parse::<i64>().ok().filter(|&skip| skip >= -1)
    })?;

    let samples: Vec<f32> = if is_text {
        let number = |word: &str| {
            word.parse()
                .map_err(|_| Fault::new(format!("the sample {} is no number", quote(word))))
        };
        let text = text::decode(body);
        text.split(|letter: char| letter.is_whitespace() || letter == ',')
            .filter(|word| !word.is_empty())
            .map(number)
            .collect::<Result<_, _>>()?
    } else {
        let (needed, mut unpacked) = (count * kind.bytes(), Vec::new());
        if encoding != "raw" {
            // No more is unpacked than the sizes, which are within the limits, can use.
            let most = (needed as u64).saturating_add(skip.unwrap_or(0).clamp(0, 1 << 30) as u64);
            let outcome = flate2::bufread::MultiGzDecoder::new(body)
                .take(most)
                .read_to_end(&mut unpacked);
            outcome.map_err(|error| {
                Fault::new(format!(
                    "the gzip data is damaged or cut short ({error}); copy it again"
                ))
            })?;
        }
        let body = if encoding == "raw" { body } else { &unpacked };
        let body = body
            .get(usize::try_from(skip.unwrap_or(0)).unwrap_or(body.len().saturating_sub(needed))..)
            .unwrap_or_default();
        kind.decode(
            body.get(..needed).ok_or_else(|| {
                Fault::cut_short(count as u64, (body.len() / kind.bytes()) as u64, "samples")
            })?,
            big_endian,
        )
    };
    Volume::new(sizes, samples, origin.unwrap_or_default(), steps)
}
