//! The first row and column of a grid, which spreadsheets and data frames fill with labels.

use super::numbers::{Numbers, counts_up, is_evenly_spaced, is_monotonic, is_wall};
use crate::read::options::TableLayout;

/// Fewer numbers than this are evenly spaced too often by chance.
const FEWEST_TELLING: usize = 4;

/// Which margins hold labels.
#[derive(Clone, Copy, Default)]
pub(super) struct Margins {
    /// The first row.
    pub header: bool,
    /// The first column.
    pub index: bool,
}

/// The coordinates that the margins give, where they do more than count.
pub(super) struct Labels {
    pub x: Option<Vec<f64>>,
    pub y: Option<Vec<f64>>,
}

impl Margins {
    const BOTH: Self = Self {
        header: true,
        index: true,
    };

    pub fn of_layout(layout: TableLayout) -> Self {
        Self {
            header: matches!(layout, TableLayout::Header | TableLayout::Axes),
            index: matches!(layout, TableLayout::Index | TableLayout::Axes),
        }
    }

    /// Those that the form of the table leaves in no doubt. `names` is the line above it.
    pub fn certain(numbers: &Numbers, names: Option<&Names>) -> Option<Self> {
        if numbers.columns < 3 || numbers.rows() < 2 {
            return None;
        }
        let index = numbers.column(0);
        let header = &numbers.row(0)[1..];
        let is_corner_blank = index[0].is_nan();
        let is_numbered = is_corner_blank && counts_up(header) && counts_up(&index[1..]);
        let has_row_labels = numbers.has_named_rows() || is_monotonic(&index[1..]);
        let has_column_labels = is_monotonic(header)
            && (is_evenly_spaced(header)
                || is_wall(header, &numbers.row(1)[1..], tail(numbers.row(2))));
        let is_shuffled_frame = counts_up(header) && header[0] == 0.0;
        let has_axes = (has_row_labels && has_column_labels) || is_shuffled_frame;
        if is_numbered || (numbers.has_free_corner && has_axes) {
            return Some(Self::BOTH);
        }
        let has_index = names.is_some_and(|names| names.leave_out_index(numbers));
        has_index.then_some(Self {
            header: false,
            index: true,
        })
    }

    /// Those that are evenly spaced, and would be walls if they were heights.
    pub fn likely(numbers: &Numbers, warnings: &mut Vec<String>) -> Self {
        let rows = [0, 1, 2].map(|index| numbers.row(index).to_vec());
        let columns = [0, 1, 2].map(|index| numbers.column(index));
        let margins = Self {
            header: holds_labels(&rows),
            index: holds_labels(&columns),
        };
        for (holds_labels, lines, what, flag) in [
            (margins.header, rows, "row", TableLayout::Header),
            (margins.index, columns, "column", TableLayout::Index),
        ] {
            let [first, second, _] = lines;
            if holds_labels {
                warnings.push(format!(
                    "the first {what} was taken for labels; `--table grid` reads it as heights"
                ));
            } else if first.len() > FEWEST_TELLING
                && counts_up(&first)
                && !is_evenly_spaced(&second)
            {
                warnings.push(format!(
                    "the first {what} counts up, but was read as heights; if it holds labels, \
                     give `--table {flag}`"
                ));
            }
        }
        margins
    }

    /// Takes the margins off `numbers`.
    pub fn remove(self, numbers: &mut Numbers) -> Labels {
        let first_row = usize::from(self.header).min(numbers.rows());
        let first_column = usize::from(self.index).min(numbers.columns);
        let mut labels = Labels { x: None, y: None };
        if self.header {
            labels.x = coordinates(&numbers.row(0)[first_column..]);
        }
        if self.index {
            labels.y = coordinates(&numbers.column(0)[first_row..]);
            numbers.first_column_faults.clear();
        }
        numbers.crop(first_row, first_column..numbers.columns);
        labels
    }
}

fn coordinates(labels: &[f64]) -> Option<Vec<f64>> {
    (is_monotonic(labels) && !counts_up(labels)).then(|| labels.to_vec())
}

/// Without the corner, which may belong to the other margin.
fn tail(line: &[f64]) -> &[f64] {
    line.get(1..).unwrap_or_default()
}

/// Of the first three rows, or columns.
fn holds_labels(lines: &[Vec<f64>; 3]) -> bool {
    let [first, second, third] = lines.each_ref().map(|line| tail(line));
    first.len() >= FEWEST_TELLING - 1 && is_evenly_spaced(first) && is_wall(first, second, third)
}

/// The names of the columns.
pub(super) struct Names<'a> {
    pub cells: Vec<&'a str>,
    pub are_quoted: bool,
}

impl Names<'_> {
    /// R and pandas give the column of row names an empty name, and R's `write.table` gives it
    /// none.
    pub fn leave_out_index(&self, numbers: &Numbers) -> bool {
        let named = self.cells.iter().filter(|name| !name.is_empty()).count();
        if named == numbers.columns {
            return numbers.has_named_rows();
        }
        if named + 1 != numbers.columns {
            return false;
        }
        let is_numbered = |name: &&str| name.ends_with(|it: char| it.is_ascii_digit());
        // A title may have that many words by chance.
        let is_no_title = self.are_quoted || self.cells.iter().all(is_numbered);
        let has_row_names = numbers.has_named_rows() || counts_up(&numbers.column(0));
        self.cells[0].is_empty() || (is_no_title && has_row_names)
    }
}
