//! ESRI ASCII grids.

use glam::DVec2;

use super::{HeightField, Placement, check_size};
use crate::model::mesh::Fault;
use crate::read::text;

pub(in crate::read) fn is_size_keyword(word: &str) -> bool {
    word.eq_ignore_ascii_case("ncols") || word.eq_ignore_ascii_case("nrows")
}

pub(in crate::read) fn read(text: &str) -> Result<HeightField, Fault> {
    let (mut columns, mut rows, mut no_data) = (None, None, None);
    let (mut origin, mut size, mut inset) = (DVec2::ZERO, DVec2::ONE, 0.0);
    let mut records = text::records(text).peekable();
    let is_header =
        |(_, words): &(usize, text::Words)| words.clone().next().and_then(text::number).is_none();
    while let Some((line, mut words)) = records.next_if(is_header) {
        let keyword = words.next().unwrap_or_default().to_ascii_lowercase();
        let word = words.next();
        let value = || text::coordinate(word.unwrap_or_default()).map_err(|fault| fault.at(line));
        match keyword.as_str() {
            "ncols" => {
                columns = Some(text::count(word, "columns").map_err(|fault| fault.at(line))?)
            }
            "nrows" => rows = Some(text::count(word, "rows").map_err(|fault| fault.at(line))?),
            "xllcorner" => (origin.x, inset) = (value()?, 0.5),
            "xllcenter" => origin.x = value()?,
            "yllcorner" | "yllcenter" => origin.y = value()?,
            "cellsize" => size = DVec2::splat(value()?),
            "dx" => size.x = value()?,
            "dy" => size.y = value()?,
            "nodata_value" | "nodata" => no_data = word.and_then(text::number),
            _ => {}
        }
        if size.min_element() <= 0.0 {
            return Err(Fault::new("the cell size must be above 0").at(line));
        }
    }
    let (columns, rows) = columns
        .zip(rows)
        .ok_or_else(|| Fault::new("the header needs both `ncols` and `nrows`"))?;
    check_size(columns, rows)?;

    // The format's default. The header and the cells often spell a huge marker with different
    // numbers of digits.
    let no_data = no_data.unwrap_or(-9999.0);
    let is_hole = |height: f64| {
        height == no_data || no_data.abs() > 1e30 && (height / no_data - 1.0).abs() < 1e-4
    };
    let mut heights = Vec::new();
    for (line, words) in records {
        for word in words {
            if heights.len() as u64 == columns * rows {
                return Err(Fault::new(format!(
                    "holds more than the {columns} x {rows} heights of its header"
                ))
                .at(line));
            }
            heights.push(match text::number(word) {
                Some(height) if height.is_nan() || is_hole(height) => f64::NAN,
                Some(height) if height.is_finite() => height,
                _ => return Err(text::not_finite(word).at(line)),
            });
        }
    }
    if (heights.len() as u64) < columns * rows {
        return Err(Fault::cut_short(
            columns * rows,
            heights.len() as u64,
            "heights",
        ));
    }
    Ok(HeightField {
        columns: columns as usize,
        heights,
        placement: Placement::Cells {
            origin,
            size,
            inset,
        },
    })
}
