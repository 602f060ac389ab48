//! ESRI ASCII grids.

use glam::DVec2;

use super::{HeightField, Spacing, check_size};
use crate::model::fault::Fault;
use crate::read::text::{self, Words};

/// The format's marker of a hole, unless the header names another.
const USUAL_NO_DATA: f64 = -9999.0;

/// The header and the cells often spell a marker above this with different numbers of digits.
const HUGE_NO_DATA: f64 = 1e30;

/// The share by which two such spellings may differ.
const SPELLING_ERROR: f64 = 1e-4;

pub(in crate::read) fn is_size_keyword(word: &str) -> bool {
    word.eq_ignore_ascii_case("ncols") || word.eq_ignore_ascii_case("nrows")
}

pub(in crate::read) fn read(text: &str) -> Result<HeightField, Fault> {
    let mut header = Header::new();
    let mut records = text::records(text).peekable();
    while let Some((line, words)) = records.next_if(|(_, words)| starts_with_keyword(words)) {
        header.read_line(words).map_err(|fault| fault.at(line))?;
    }
    let (Some(columns), Some(rows)) = (header.columns, header.rows) else {
        return Err(Fault::new("the header needs both `ncols` and `nrows`"));
    };
    check_size(columns, rows)?;

    let count = columns * rows;
    let mut heights = Vec::new();
    for (line, words) in records {
        for word in words {
            if heights.len() as u64 == count {
                let cause = format!("holds more than the {columns} x {rows} heights of its header");
                return Err(Fault::new(cause).at(line));
            }
            heights.push(header.height(word).map_err(|fault| fault.at(line))?);
        }
    }
    if (heights.len() as u64) < count {
        return Err(Fault::cut_short(count, heights.len() as u64, "heights"));
    }
    Ok(HeightField {
        columns: columns as usize,
        heights,
        spacing: Spacing::Cells {
            origin: header.origin,
            size: header.cell_size,
            inset: header.inset,
        },
    })
}

fn starts_with_keyword(words: &Words) -> bool {
    words.clone().next().and_then(text::number).is_none()
}

struct Header {
    columns: Option<u64>,
    rows: Option<u64>,
    origin: DVec2,
    cell_size: DVec2,
    /// Half a cell if the origin is the corner of a cell, and not its centre.
    inset: f64,
    no_data: f64,
}

impl Header {
    fn new() -> Self {
        Self {
            columns: None,
            rows: None,
            origin: DVec2::ZERO,
            cell_size: DVec2::ONE,
            inset: 0.0,
            no_data: USUAL_NO_DATA,
        }
    }

    fn read_line(&mut self, mut words: Words) -> Result<(), Fault> {
        let keyword = words.next().unwrap_or_default().to_ascii_lowercase();
        let word = words.next();
        let value = || text::coordinate(word.unwrap_or_default());
        match keyword.as_str() {
            "ncols" => self.columns = Some(text::count(word, "columns")?),
            "nrows" => self.rows = Some(text::count(word, "rows")?),
            "xllcorner" => {
                self.origin.x = value()?;
                self.inset = 0.5;
            }
            "xllcenter" => self.origin.x = value()?,
            "yllcorner" | "yllcenter" => self.origin.y = value()?,
            "cellsize" => self.cell_size = DVec2::splat(value()?),
            "dx" => self.cell_size.x = value()?,
            "dy" => self.cell_size.y = value()?,
            "nodata_value" | "nodata" => {
                self.no_data = word.and_then(text::number).unwrap_or(USUAL_NO_DATA)
            }
            _ => {}
        }
        if self.cell_size.min_element() <= 0.0 {
            return Err(Fault::new("the cell size must be above 0"));
        }
        Ok(())
    }

    /// NaN for a hole.
    fn height(&self, word: &str) -> Result<f64, Fault> {
        match text::number(word) {
            Some(height) if height.is_nan() || self.is_no_data(height) => Ok(f64::NAN),
            Some(height) if height.is_finite() => Ok(height),
            _ => Err(text::not_finite(word)),
        }
    }

    fn is_no_data(&self, height: f64) -> bool {
        let is_huge = self.no_data.abs() > HUGE_NO_DATA;
        height == self.no_data || (is_huge && (height / self.no_data - 1.0).abs() < SPELLING_ERROR)
    }
}
