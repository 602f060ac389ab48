//! Reads the records of a PLY file one at a time, from text or from bytes.

use super::header::{Element, Encoding, Scalar};
use crate::model::mesh::Fault;
use crate::read::text::{self, Lines, Words, quote};

/// What is left of the file.
#[derive(Clone)]
pub(super) enum Body<'a> {
    Binary {
        bytes: &'a [u8],
        encoding: Encoding,
    },
    /// One record to a line, after the `skipped` lines of the header.
    Text {
        lines: Lines<'a>,
        skipped: usize,
    },
}

/// The values of one record, property by property.
#[derive(Default)]
pub(super) struct Record {
    values: Vec<f64>,
    starts: Vec<usize>,
}

impl Record {
    pub fn scalar(&self, property: usize) -> f64 {
        self.values[self.starts[property]]
    }

    pub fn list(&self, property: usize) -> &[f64] {
        &self.values[self.starts[property]
            ..self
                .starts
                .get(property + 1)
                .copied()
                .unwrap_or(self.values.len())]
    }

    fn fill(
        &mut self,
        element: &Element,
        mut next: impl FnMut(Scalar) -> Result<f64, Fault>,
    ) -> Result<(), Fault> {
        self.values.clear();
        self.starts.clear();
        for property in &element.properties {
            self.starts.push(self.values.len());
            let length = property.length.map_or(Ok(1.0), &mut next)?;
            if length < 0.0 || length.fract() != 0.0 {
                return Err(Fault::new(format!("{length} is not the length of a list")));
            }
            for _ in 0..length as u64 {
                self.values.push(next(property.value)?);
            }
        }
        Ok(())
    }
}

impl Body<'_> {
    /// Calls `visit` with the number and values of each record of `element`.
    pub fn each(
        &mut self,
        element: &Element,
        mut visit: impl FnMut(usize, &Record) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        // Empty records take no room, so nothing but their count would end the loop.
        let count = if element.properties.is_empty() {
            0
        } else {
            element.count
        };
        let mut record = Record::default();
        for found in 0..count {
            let cut_short =
                || Fault::cut_short(count, found, &format!("{} records", quote(&element.name)));
            match self {
                Self::Binary { bytes, encoding } => {
                    record.fill(element, |scalar| {
                        Ok(scalar.decode(
                            bytes.split_off(..scalar.size()).ok_or_else(cut_short)?,
                            *encoding,
                        ))
                    })?;
                    visit(found as usize, &record)?;
                }
                Self::Text { lines, skipped } => {
                    let (number, line) = lines
                        .find(|(_, line)| has_values(line))
                        .ok_or_else(cut_short)?;
                    let mut words = Words::new(line);
                    let next = |_| {
                        let word = words.next().ok_or_else(|| {
                            Fault::new("has fewer values than the header describes")
                        })?;
                        text::number(word)
                            .ok_or_else(|| Fault::new(format!("{} is not a number", quote(word))))
                    };
                    let outcome = record
                        .fill(element, next)
                        .and_then(|()| visit(found as usize, &record));
                    outcome.map_err(|fault| fault.at(*skipped + number))?;
                }
            }
        }
        Ok(())
    }

    /// Whether anything but padding is left.
    pub fn has_more(self) -> bool {
        match self {
            Self::Binary { bytes, .. } => !bytes
                .iter()
                .all(|byte| matches!(byte, 0 | b' ' | b'\r' | b'\n')),
            Self::Text { mut lines, .. } => lines.any(|(_, line)| has_values(line)),
        }
    }
}

fn has_values(line: &str) -> bool {
    Words::new(line)
        .next()
        .is_some_and(|word| !word.starts_with('#') && word != "comment")
}
