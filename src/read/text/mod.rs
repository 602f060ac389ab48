//! Text as it is really saved.
//!
//! In: bytes in any usual encoding, with any line ends and spellings of numbers.
//! Out: numbered lines, their words, and numbers.
//!
//! Every text format goes through here, so all accept the same variety and refuse in the same
//! words.

mod encoding;
mod lines;
mod numbers;
mod tokens;

pub(crate) use self::encoding::decode_verbatim;
pub(super) use self::encoding::{decode, is_wide};
pub(super) use self::lines::{Lines, Words, first_words, records};
pub(super) use self::numbers::{coordinate, count, integer, not_finite, number, position};
pub(super) use self::tokens::{Flow, Tokens};
pub(super) use crate::model::printable::quote;
