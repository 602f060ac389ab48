//! Splits the text of a table into rows and cells, whatever separates them.

use crate::model::fault::Fault;
use crate::read::text::{self, Lines, Words};

/// Cells that mean "no data", besides NaN.
const BLANKS: &[&str] = &["", "na", "n/a", "#n/a", "null", "none", "-"];

/// Cells that start like a comment, but whose rows must not be passed over in silence.
const SPREADSHEET_ERRORS: &[&str] = &[
    "#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!", "#ERROR!",
];

/// The lines that are neither comments nor empty rows.
pub(super) fn content(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    Lines::new(text).filter(|(_, line)| {
        let start = line.trim_start();
        let starts_with_any = |marks: &[&str]| marks.iter().any(|mark| start.starts_with(mark));
        let is_comment =
            starts_with_any(&["#", "%", "//", "```"]) && !starts_with_any(SPREADSHEET_ERRORS);
        !is_comment && pieces(line).next().is_some()
    })
}

/// What lies between separators of any kind.
fn pieces(line: &str) -> impl Iterator<Item = &str> {
    line.split(|c: char| c <= ' ' || matches!(c, ',' | ';' | '|' | '"' | '\''))
        .filter(|piece| !piece.is_empty())
}

/// Whether a line is data, perhaps with a mistake in it, and not a title or the names of columns.
pub(super) fn is_mostly_numbers(line: &str) -> bool {
    let numbers = pieces(line).filter(|piece| height(piece).is_ok()).count();
    let has_number = pieces(line).any(|piece| text::number(piece).is_some());
    // A row of units may be all dashes.
    let is_all_holes = pieces(line).all(|piece| piece != "-" && height(piece).is_ok());
    (has_number || is_all_holes)
        && 2 * numbers > pieces(line).count()
        && line.trim().contains([' ', '\t', ',', ';', '|'])
}

/// The value of a cell, or NaN if it has none.
pub(super) fn height(cell: &str) -> Result<f64, Fault> {
    match text::number(cell) {
        Some(value) if !value.is_infinite() => Ok(value),
        None if BLANKS.iter().any(|blank| blank.eq_ignore_ascii_case(cell)) => Ok(f64::NAN),
        _ => Err(text::not_finite(cell)),
    }
}

/// The character between cells, or `None` for any run of spaces and tabs.
pub(super) fn separator(rows: &[&str]) -> Option<char> {
    for mark in [';', '|'] {
        let is_inside = |row: &&str| row.trim_end().trim_end_matches(mark).contains(mark);
        if rows.iter().any(is_inside) {
            return Some(mark);
        }
    }
    if rows
        .iter()
        .any(|row| row.contains(',') && !has_decimal_commas(row))
    {
        return Some(',');
    }
    tabs_mark_empty_cells(rows).then_some('\t')
}

/// In `1,5 2,5` the commas are decimal marks. In `1,5,2` and `1, 5` they cannot be.
fn has_decimal_commas(row: &str) -> bool {
    let is_number = |word: &str| {
        !word.starts_with(',') && !word.ends_with(',') && word.matches(',').count() <= 1
    };
    Words::new(row).nth(1).is_some() && Words::new(row).all(is_number)
}

/// Whether rows differ in their number of values, but all have as many tabs, with at most one value
/// between each two.
fn tabs_mark_empty_cells(rows: &[&str]) -> bool {
    let values = |text: &str| Words::new(text).count();
    let tabs = |row: &str| row.matches('\t').count();
    let is_ragged = rows.iter().any(|row| values(row) != values(rows[0]));
    let is_tabbed =
        |row: &&str| tabs(row) == tabs(rows[0]) && row.split('\t').all(|cell| values(cell) <= 1);
    is_ragged && rows.iter().all(is_tabbed)
}

/// Splits a line, leaving separators inside quotes alone.
pub(super) fn cells(line: &str, separator: Option<char>) -> impl Iterator<Item = &str> {
    let mut in_quotes = false;
    let ends_cell = move |character: char| {
        in_quotes ^= character == '"';
        let separates = match separator {
            Some(separator) => character == separator,
            None => character <= ' ',
        };
        separates && !in_quotes
    };
    let cells = line
        .split(ends_cell)
        .filter(move |cell| separator.is_some() || !cell.is_empty());
    cells.map(|cell| {
        cell.trim_matches(|character| character <= ' ' || character == '"' || character == '\'')
    })
}
