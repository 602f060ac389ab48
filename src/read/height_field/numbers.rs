//! All cells of a table, and what their numbers look like.

use std::ops::Range;

use super::cells::{cells, height};
use super::no_data;
use crate::model::fault::Fault;

/// Labels are evenly spaced if no step differs from the first by more than this share.
const UNEVENNESS: f64 = 0.01;

/// A margin makes a wall if it is this many times as far from the next line as that is from the
/// one after.
const WALL: f64 = 3.0;

pub(super) struct Numbers {
    /// Row by row. NaN for a blank, and for text in the first column.
    pub values: Vec<f64>,
    pub columns: usize,
    /// Whether the first cell is empty or text, as the corner of two margins is.
    pub has_free_corner: bool,
    /// The faults of the first column, which are none if it turns out to name the rows.
    pub first_column_faults: Vec<Fault>,
}

impl Numbers {
    pub fn read<'a>(
        rows: impl Iterator<Item = (usize, &'a str)>,
        separator: Option<char>,
    ) -> Result<Self, Fault> {
        let mut numbers = Self {
            values: Vec::new(),
            columns: 0,
            has_free_corner: false,
            first_column_faults: Vec::new(),
        };
        for (number, line) in rows {
            let start = numbers.values.len();
            for (column, cell) in cells(line, separator).enumerate() {
                let value = height(cell).map_err(|fault| fault.at(number));
                if numbers.values.is_empty() {
                    numbers.has_free_corner = cell.is_empty() || value.is_err();
                }
                match value {
                    Ok(value) => numbers.values.push(value),
                    Err(fault) if column == 0 => {
                        numbers.first_column_faults.push(fault);
                        numbers.values.push(f64::NAN);
                    }
                    Err(fault) => return Err(fault),
                }
            }
            let found = numbers.values.len() - start;
            if start == 0 {
                numbers.columns = found;
            } else if found != numbers.columns {
                let expected = numbers.columns;
                let cause = format!("has {found} values, but the first row has {expected}");
                return Err(Fault::new(cause).at(number));
            }
        }
        Ok(numbers)
    }

    pub fn rows(&self) -> usize {
        self.values.len() / self.columns.max(1)
    }

    /// Empty if there is no such row.
    pub fn row(&self, index: usize) -> &[f64] {
        let range = index * self.columns..(index + 1) * self.columns;
        self.values.get(range).unwrap_or_default()
    }

    /// Empty if there is no such column.
    pub fn column(&self, index: usize) -> Vec<f64> {
        let rows = self.values.chunks_exact(self.columns.max(1));
        rows.filter_map(|row| row.get(index).copied()).collect()
    }

    /// Whether most of the first column is text.
    pub fn has_named_rows(&self) -> bool {
        2 * self.first_column_faults.len() > self.rows()
    }

    /// Drops the empty columns that spreadsheets leave on either side.
    pub fn trim(&mut self) {
        let has_data = |index: &usize| {
            let is_text = *index == 0 && !self.first_column_faults.is_empty();
            is_text || self.column(*index).iter().any(|value| !value.is_nan())
        };
        let first = (0..self.columns).find(has_data).unwrap_or(0);
        let end = (0..self.columns).rfind(has_data).map_or(0, |last| last + 1);
        if first > 0 {
            self.has_free_corner = self.values[first].is_nan();
        }
        self.crop(0, first..end);
    }

    /// Keeps `columns` of the rows from `first_row` on.
    pub fn crop(&mut self, first_row: usize, columns: Range<usize>) {
        if first_row == 0 && columns.len() == self.columns {
            return;
        }
        let rows = self.values.chunks_exact(self.columns).skip(first_row);
        self.values = rows
            .flat_map(|row| &row[columns.clone()])
            .copied()
            .collect();
        self.columns = columns.len();
    }
}

pub(super) fn is_height(value: f64) -> bool {
    !value.is_nan() && !no_data::is_usual_marker(value)
}

/// Whether the values go up in steps of 1, from 0 or 1.
pub(super) fn counts_up(values: &[f64]) -> bool {
    values.len() > 1
        && (values[0] == 0.0 || values[0] == 1.0)
        && values.windows(2).all(|pair| pair[1] == pair[0] + 1.0)
}

/// Whether the values only rise, or only fall.
pub(super) fn is_monotonic(values: &[f64]) -> bool {
    values.len() > 1 && (values.is_sorted_by(|a, b| a < b) || values.is_sorted_by(|a, b| a > b))
}

pub(super) fn is_evenly_spaced(values: &[f64]) -> bool {
    let is_usual_step = |pair: &[f64]| {
        let share = (pair[1] - pair[0]) / (values[1] - values[0]);
        (share - 1.0).abs() <= UNEVENNESS
    };
    is_monotonic(values) && values.windows(2).all(is_usual_step)
}

/// Whether `margin` would stand as a wall beside the `next` row or column.
pub(super) fn is_wall(margin: &[f64], next: &[f64], after_next: &[f64]) -> bool {
    let mut outer = 0.0;
    let mut inner = 0.0;
    for ((&a, &b), &c) in margin.iter().zip(next).zip(after_next) {
        if [a, b, c].into_iter().all(is_height) {
            outer += (a - b).abs();
            inner += (b - c).abs();
        }
    }
    outer > WALL * inner
}
