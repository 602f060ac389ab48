//! ASCII grids of ESRI and of GRASS.

use super::grid_header::{Entry, Header};
use super::{Ground, HeightField, cells, check_size, no_data};
use crate::model::fault::Fault;
use crate::read::text::{self, Words};

/// GRASS's marker of a hole.
const STAR: &str = "*";

pub(in crate::read) fn read(text: &str) -> Result<HeightField, Fault> {
    let mut header = Header::default();
    let mut records = text::records(text).peekable();
    while let Some((line, words)) = records.next_if(|(_, words)| !is_row(words, &header)) {
        match Entry::parse(words.rest()) {
            Some(entry) => header.add(&entry).map_err(|fault| fault.at(line))?,
            None => header.warnings.push(format!("ignored line {line}")),
        }
    }
    let [columns, rows] = header.size()?;
    check_size(columns, rows)?;

    let marker = header.no_data();
    let marker_value = text::number(marker);
    let count = columns * rows;
    let mut heights = Vec::new();
    for (line, words) in records {
        for word in words {
            if heights.len() as u64 == count {
                let cause = format!("holds more than the {columns} x {rows} heights of its header");
                return Err(Fault::new(cause).at(line));
            }
            let mut height = f64::NAN;
            if word != marker && word != STAR {
                height = cells::height(word).map_err(|fault| fault.at(line))?;
            }
            if marker_value.is_some_and(|marker| no_data::is_marker(height, marker)) {
                height = f64::NAN;
            }
            heights.push(height * header.multiplier());
        }
    }
    if (heights.len() as u64) < count {
        return Err(Fault::cut_short(count, heights.len() as u64, "heights"));
    }
    let ground = if header.states_cell_size() {
        Ground::Measured
    } else {
        Ground::Counted
    };
    Ok(HeightField {
        columns: columns as usize,
        heights,
        spacing: header.spacing()?,
        ground,
        warnings: header.warnings,
    })
}

/// A row may start with a hole, which can be a word.
fn is_row(words: &Words, header: &Header) -> bool {
    let first = words.clone().next().unwrap_or_default();
    first == header.no_data() || first == STAR || cells::height(first).is_ok()
}
