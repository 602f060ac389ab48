//! From bytes to characters, whatever their encoding.

use std::borrow::Cow;

use crate::read::byte_order::ByteOrder;

#[derive(Clone, Copy)]
enum WideEncoding {
    Utf16(ByteOrder),
    Utf32(ByteOrder),
}

/// Goes by the byte-order mark, or by two ASCII characters in UTF-16.
fn wide_encoding(bytes: &[u8]) -> Option<WideEncoding> {
    use ByteOrder::{Big, Little};
    match bytes {
        [0xff, 0xfe, 0, 0, ..] => Some(WideEncoding::Utf32(Little)),
        [0, 0, 0xfe, 0xff, ..] => Some(WideEncoding::Utf32(Big)),
        [0xff, 0xfe, ..] | [b'\t'..=b'~', 0, b'\t'..=b'~', 0, ..] => {
            Some(WideEncoding::Utf16(Little))
        }
        [0xfe, 0xff, ..] | [0, b'\t'..=b'~', 0, b'\t'..=b'~', ..] => Some(WideEncoding::Utf16(Big)),
        _ => None,
    }
}

/// Whether the text is UTF-16 or UTF-32.
pub(in crate::read) fn is_wide(bytes: &[u8]) -> bool {
    wide_encoding(bytes).is_some()
}

/// The text, whatever its encoding, with every character as it was written.
///
/// Bytes that are not UTF-8 are read as Latin-1. They occur only in names and comments, where what
/// matters most is that different names stay different.
pub(crate) fn decode_verbatim(bytes: &[u8]) -> Cow<'_, str> {
    match wide_encoding(bytes) {
        Some(WideEncoding::Utf16(order)) => {
            let units = bytes
                .chunks_exact(2)
                .map(|unit| u16::from_le_bytes(order.to_little(unit)));
            char::decode_utf16(units)
                .map(|decoded| decoded.unwrap_or(char::REPLACEMENT_CHARACTER))
                .collect()
        }
        Some(WideEncoding::Utf32(order)) => {
            let units = bytes
                .chunks_exact(4)
                .map(|unit| u32::from_le_bytes(order.to_little(unit)));
            units.filter_map(char::from_u32).collect()
        }
        None => match str::from_utf8(bytes) {
            Ok(text) => Cow::Borrowed(text),
            Err(_) => Cow::Owned(decode_mixed(bytes)),
        },
    }
}

/// UTF-8 where it is valid, and Latin-1 elsewhere.
fn decode_mixed(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().copied().map(char::from));
    }
    text
}

/// The text, with typographic spaces, line ends and minus signs made plain, and invisible marks
/// dropped.
pub(in crate::read) fn decode(bytes: &[u8]) -> Cow<'_, str> {
    let text = decode_verbatim(bytes);
    if text.is_ascii() {
        return text;
    }
    let plain = |character: char| match character {
        '\u{feff}' | '\u{200b}'..='\u{200f}' | '\u{2060}' => None,
        '\u{2212}' | '\u{2013}' => Some('-'),
        '\u{2028}' | '\u{2029}' => Some('\n'),
        _ if !character.is_ascii() && character.is_whitespace() => Some(' '),
        _ => Some(character),
    };
    text.chars().filter_map(plain).collect()
}
