//! Tables of numbers: a grid of heights, or rows of x, y and z.

use glam::DVec3;

use super::cells::{self, cells, content, is_mostly_numbers};
use super::margins::{Labels, Margins, Names};
use super::numbers::Numbers;
use super::points::{self, NamedColumns};
use super::{HeightField, check_size, lattice};
use crate::model::fault::Fault;
use crate::read::options::TableLayout;
use crate::read::text::{self, quote};

/// The rows from which the separator is worked out, and by which a table is recognised.
const SAMPLED_ROWS: usize = 100;

/// A file with one of these is a table if it has any row of numbers.
const EXTENSIONS: &[&str] = &["csv", "tsv", "tab", "prn", "xyz"];

/// Any other must have at most so many titles, and this share of rows of one length after them.
const MOST_TITLES: usize = 20;
const LEAST_REGULAR_SHARE: f64 = 0.5;
const LEAST_NUMERIC_SHARE: f64 = 0.9;

/// Whether the text is a table, perhaps with a mistake in it.
pub(in crate::read) fn is_in(text: &str, extension: &str) -> bool {
    let table = Table::new(text);
    let sampled: Vec<&str> = table
        .rows()
        .map(|(_, line)| line)
        .take(SAMPLED_ROWS)
        .collect();
    let Some(&first) = sampled.first() else {
        return false;
    };
    if EXTENSIONS.contains(&extension) {
        return true;
    }
    let share = |test: &dyn Fn(&str) -> bool| {
        sampled.iter().filter(|line| test(line)).count() as f64 / sampled.len() as f64
    };
    let length = |line: &str| cells(line, table.separator).count();
    table.titles.len() <= MOST_TITLES
        && share(&is_mostly_numbers) >= LEAST_NUMERIC_SHARE
        && share(&|line| length(line) == length(first)) >= LEAST_REGULAR_SHARE
}

pub(in crate::read) fn read(
    text: &str,
    extension: &str,
    layout: Option<TableLayout>,
) -> Result<HeightField, Fault> {
    let table = Table::new(text);
    let mut field = match layout {
        Some(layout) => table.read_as(layout)?,
        None => table.read(extension)?,
    };
    field.warnings.extend(table.key_warning());
    Ok(field)
}

struct Table<'a> {
    text: &'a str,
    /// The lines before the numbers.
    titles: Vec<&'a str>,
    separator: Option<char>,
}

impl<'a> Table<'a> {
    fn new(text: &'a str) -> Self {
        let lines = content(text).map(|(_, line)| line);
        let titles: Vec<&str> = lines
            .clone()
            .take_while(|line| !is_mostly_numbers(line))
            .collect();
        let sampled: Vec<&str> = lines.skip(titles.len()).take(SAMPLED_ROWS).collect();
        Self {
            text,
            titles,
            separator: cells::separator(&sampled),
        }
    }

    fn rows(&self) -> impl Iterator<Item = (usize, &'a str)> + Clone + use<'a> {
        content(self.text).skip(self.titles.len())
    }

    fn names(&self, title: &'a str) -> Names<'a> {
        // Where spaces separate the names, a unit in brackets is no column.
        let is_name = |cell: &&str| self.separator.is_some() || !cell.starts_with(['(', '[']);
        Names {
            cells: cells(title, self.separator).filter(is_name).collect(),
            are_quoted: title.contains('"'),
        }
    }

    fn numbers(&self) -> Result<Numbers, Fault> {
        let mut numbers = Numbers::read(self.rows(), self.separator)?;
        numbers.trim();
        Ok(numbers)
    }

    fn read_as(&self, layout: TableLayout) -> Result<HeightField, Fault> {
        let mut numbers = self.numbers()?;
        let labels = Margins::of_layout(layout).remove(&mut numbers);
        check_first_column(&mut numbers)?;
        match layout {
            TableLayout::Points => points::in_columns(&numbers, 0),
            _ => grid(numbers, labels),
        }
    }

    fn read(&self, extension: &str) -> Result<HeightField, Fault> {
        // A row of units may come between the names and the data.
        for &title in self.titles.iter().rev() {
            if let Some(columns) = NamedColumns::find(&self.names(title)) {
                return columns?.read(self.rows(), self.separator);
            }
        }
        let mut numbers = self.numbers()?;
        let names = self.titles.last().map(|title| self.names(title));
        let certain = Margins::certain(&numbers, names.as_ref());
        let mut labels = certain.unwrap_or_default().remove(&mut numbers);
        check_first_column(&mut numbers)?;
        if labels.x.is_none()
            && let Some(field) = points::unnamed(&numbers, extension)
        {
            return field;
        }
        let mut warnings = Vec::new();
        if certain.is_none() {
            labels = Margins::likely(&numbers, &mut warnings).remove(&mut numbers);
        }
        Ok(HeightField {
            warnings,
            ..grid(numbers, labels)?
        })
    }

    /// Tells of titles such as `cellsize = 10`, which belong to a header that is not known.
    fn key_warning(&self) -> Option<String> {
        let is_entry = |title: &&&str| {
            let mut words = title
                .split([' ', '\t', ':', '=', ',', ';'])
                .filter(|it| !it.is_empty());
            let starts_with_word = words.next().is_some_and(|it| text::number(it).is_none());
            let ends_in_number = words.clone().next_back().and_then(text::number).is_some();
            starts_with_word && ends_in_number && (words.count() == 1 || title.contains([':', '=']))
        };
        let entries: Vec<String> = self
            .titles
            .iter()
            .filter(is_entry)
            .map(|it| quote(it.trim()))
            .collect();
        (!entries.is_empty()).then(|| {
            format!(
                "ignored {} above the table; `--cell-size` and `--no-data` give such values",
                entries.join(", ")
            )
        })
    }
}

fn check_first_column(numbers: &mut Numbers) -> Result<(), Fault> {
    let has_named_rows = numbers.has_named_rows();
    match numbers.first_column_faults.drain(..).next() {
        Some(fault) if has_named_rows => {
            Err(fault.with_advice("if the first column names the rows, give `--table index`"))
        }
        Some(fault) => Err(fault),
        None => Ok(()),
    }
}

fn grid(numbers: Numbers, labels: Labels) -> Result<HeightField, Fault> {
    let columns = numbers.columns;
    let rows = numbers.rows();
    check_size(columns as u64, rows as u64)?;
    // An axis that has no labels takes the steps of the other, and the first row stays north.
    let step = |labels: &[f64]| (labels[1] - labels[0]).abs();
    let counted = |count: usize, step: f64| (0..count).map(move |index| index as f64 * step);
    let (xs, ys) = match (labels.x, labels.y) {
        (None, None) => return Ok(HeightField::of_cells(columns, numbers.values)),
        (Some(xs), Some(ys)) => (xs, ys),
        (None, Some(ys)) => (counted(columns, step(&ys)).collect(), ys),
        (Some(xs), None) => {
            let ys = counted(rows, step(&xs)).rev().collect();
            (xs, ys)
        }
    };
    let point = |(index, &height): (usize, &f64)| {
        DVec3::new(xs[index % columns], ys[index / columns], height)
    };
    let points: Vec<DVec3> = numbers.values.iter().enumerate().map(point).collect();
    lattice::arrange(&points)
}
