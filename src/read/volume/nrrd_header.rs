//! The fields of a NRRD header, as text.

use crate::model::fault::Fault;
use crate::read::text::{self, quote};

const BYTE_ORDER_MARK: &[u8] = b"\xef\xbb\xbf";

const MAGIC: &[u8] = b"NRRD";

/// How much of a file [`has_magic`] needs.
pub(super) const MAGIC_BYTES: u64 = (BYTE_ORDER_MARK.len() + MAGIC.len()) as u64;

pub(super) fn has_magic(bytes: &[u8]) -> bool {
    without_mark(bytes).starts_with(MAGIC)
}

fn without_mark(bytes: &[u8]) -> &[u8] {
    bytes.strip_prefix(BYTE_ORDER_MARK).unwrap_or(bytes)
}

pub(super) struct Header {
    fields: Vec<Field>,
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
        if bytes.is_empty() {
            return Err(Fault::new("the file is empty"));
        }
        if !has_magic(bytes) {
            return Err(Fault::new("does not begin with NRRD"));
        }
        let mut rest = without_mark(bytes);
        let ending = line_ending(rest);
        let mut fields: Vec<Field> = Vec::new();
        for number in 1.. {
            let end = memchr::memchr(ending, rest).map_or(rest.len(), |end| end + 1);
            let decoded = text::decode(&rest[..end]);
            let line = decoded.trim();
            rest = &rest[end..];
            if line.is_empty() {
                break;
            }
            if number == 1 || line.starts_with('#') {
                continue;
            }
            match line.split_once(':') {
                // `key:=value` is a note of the writer's own.
                Some((_, value)) if value.starts_with('=') => {}
                Some((name, value)) => fields.push(Field {
                    name: name.to_lowercase().replace(char::is_whitespace, ""),
                    value: value.trim().to_owned(),
                    line: number,
                }),
                // A list of files follows that field.
                None if fields.last().is_some_and(|field| field.name == "datafile") => break,
                None => {
                    let cause = format!("{} is no field of a NRRD header", quote(line));
                    return Err(Fault::new(cause).at(number));
                }
            }
        }
        Ok((Self { fields }, rest))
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
