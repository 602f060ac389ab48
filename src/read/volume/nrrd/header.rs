//! The fields of a NRRD header, as text.

use rustc_hash::FxHashMap;

use crate::model::fault::Fault;
use crate::read::text::{self, quote};

const BYTE_ORDER_MARK: &[u8] = b"\xef\xbb\xbf";

/// Enough for the magic word in any encoding.
const MAGIC_BYTES: usize = 20;

/// The fields of the specification, in lower case and without spaces.
const KNOWN_FIELDS: &str = "dimension type blocksize encoding endian content min max oldmin oldmax \
    datafile lineskip byteskip number sampleunits sizes spacings thicknesses axismins axismaxs \
    centers centerings labels units kinds space spacedimension spaceunits spaceorigin \
    spacedirections measurementframe";

pub(in crate::read::volume) fn has_magic(bytes: &[u8]) -> bool {
    let start = text::decode(&bytes[..bytes.len().min(MAGIC_BYTES)]);
    start.starts_with("NRRD")
}

fn without_mark(bytes: &[u8]) -> &[u8] {
    bytes.strip_prefix(BYTE_ORDER_MARK).unwrap_or(bytes)
}

pub(super) struct Header {
    fields: Vec<Field>,
    /// The writer's own `key:=value` pairs.
    pub notes: FxHashMap<String, String>,
    /// The lines after `data file: LIST`.
    pub listed_files: Vec<String>,
}

struct Field {
    /// In lower case, without spaces.
    name: String,
    value: String,
    line: usize,
}

impl Header {
    /// Also gives what follows the header.
    pub fn parse(bytes: &[u8]) -> Result<(Self, &[u8]), Fault> {
        let mut rest = without_mark(bytes);
        let ending = line_ending(rest);
        let mut header = Self {
            fields: Vec::new(),
            notes: FxHashMap::default(),
            listed_files: Vec::new(),
        };
        for number in 1.. {
            let end = memchr::memchr(ending, rest).map_or(rest.len(), |end| end + 1);
            let decoded = text::decode(&rest[..end]);
            let line = decoded.trim();
            rest = &rest[end..];
            if line.is_empty() {
                break;
            }
            if number > 1 && !line.starts_with('#') {
                header.add_line(line, number)?;
            }
        }
        Ok((header, rest))
    }

    fn add_line(&mut self, line: &str, number: usize) -> Result<(), Fault> {
        let starts_list =
            |field: &Field| field.name == "datafile" && field.value.starts_with("LIST");
        if self.fields.last().is_some_and(starts_list) {
            self.listed_files.push(line.to_owned());
            return Ok(());
        }
        let Some((name, value)) = line.split_once(':') else {
            let cause = format!("{} is no field of a NRRD header", quote(line));
            return Err(Fault::new(cause).at(number));
        };
        // A key may itself hold colons, which no space follows.
        if !value.starts_with(' ')
            && let Some((key, note)) = line.split_once(":=")
        {
            self.notes
                .insert(key.trim().to_owned(), note.trim().to_owned());
            return Ok(());
        }
        self.fields.push(Field {
            name: name.to_lowercase().replace(char::is_whitespace, ""),
            value: value.trim().to_owned(),
            line: number,
        });
        Ok(())
    }

    /// Tells of the first field that the specification does not have.
    pub fn unknown_field_warning(&self) -> Option<String> {
        let is_unknown = |field: &&Field| KNOWN_FIELDS.split(' ').all(|known| known != field.name);
        let Field { name, line, .. } = self.fields.iter().find(is_unknown)?;
        Some(format!(
            "ignored {} on line {line}, which is no field of NRRD",
            quote(name)
        ))
    }

    /// A field's value as `parse` reads it, which must be what `expected` describes.
    pub fn optional<T>(
        &self,
        name: &str,
        expected: &str,
        parse: impl Fn(&str) -> Option<T>,
    ) -> Result<Option<T>, Fault> {
        let key = name.replace(' ', "");
        let Some(field) = self.fields.iter().find(|field| field.name == key) else {
            return Ok(None);
        };
        match parse(&field.value) {
            Some(value) => Ok(Some(value)),
            None => {
                let cause = format!(
                    "`{name}` is {}, and must be {expected}",
                    quote(&field.value)
                );
                Err(Fault::new(cause).at(field.line))
            }
        }
    }

    pub fn required<T>(
        &self,
        name: &str,
        expected: &str,
        parse: impl Fn(&str) -> Option<T>,
    ) -> Result<T, Fault> {
        self.optional(name, expected, parse)?
            .ok_or_else(|| Fault::new(format!("the header has no `{name}` field")))
    }
}

/// The last byte of a line. The samples may hold any byte, so the first line alone decides.
fn line_ending(bytes: &[u8]) -> u8 {
    match memchr::memchr2(b'\r', b'\n', bytes) {
        Some(at) if bytes[at] == b'\r' && bytes.get(at + 1) != Some(&b'\n') => b'\r',
        _ => b'\n',
    }
}
