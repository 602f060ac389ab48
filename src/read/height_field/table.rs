//! Tables of numbers: a plain grid of heights, or rows of x, y and z.

use glam::DVec3;

use super::cells::{self, cells, content, height, is_mostly_numbers};
use super::{HeightField, Spacing, check_size, lattice};
use crate::model::fault::Fault;

/// The rows from which the separator is worked out.
const SAMPLED_ROWS: usize = 100;

/// Three columns with more rows than this are points even if they form no grid.
const LONGEST_NARROW_GRID: usize = 8;

/// Whether some line of the text could be a row of a table.
pub(in crate::read) fn has_numbers(text: &str) -> bool {
    content(text).any(|(_, line)| is_mostly_numbers(line))
}

pub(in crate::read) fn read(text: &str) -> Result<HeightField, Fault> {
    let titles: Vec<&str> = content(text)
        .map(|(_, line)| line)
        .take_while(|line| !is_mostly_numbers(line))
        .collect();
    let rows = content(text).skip(titles.len());
    let sampled: Vec<&str> = rows
        .clone()
        .take(SAMPLED_ROWS)
        .map(|(_, line)| line)
        .collect();
    let separator = cells::separator(&sampled);

    // A row of units may come between the names and the data.
    let mut headers = titles
        .iter()
        .rev()
        .map(|line| named_axes(&cells(line, separator).collect::<Vec<_>>()));
    let axes = headers.find(|[x, y, _]| x.is_some() && y.is_some());
    if let Some([Some(x), Some(y), Some(z)]) = axes {
        let mut points = Vec::new();
        for (number, line) in rows {
            points.push(read_point(line, separator, [x, y, z]).map_err(|fault| fault.at(number))?);
        }
        return lattice::arrange(&points);
    }

    let grid = Grid::read(rows, separator)?.trimmed();
    if grid.columns == 3 {
        let points: Vec<_> = grid.values.chunks_exact(3).map(DVec3::from_slice).collect();
        let field = lattice::arrange(&points);
        if field.is_ok() || grid.rows() > LONGEST_NARROW_GRID || axes.is_some() {
            return field;
        }
    } else if axes.is_some() {
        return Err(Fault::new(
            "has columns x and y, but none named z, height or elevation; name the heights so",
        ));
    }
    check_size(grid.columns as u64, grid.rows() as u64)?;
    Ok(HeightField {
        columns: grid.columns,
        heights: grid.values,
        spacing: Spacing::UNIT_CELLS,
    })
}

/// The columns that a header names as x, y and z. A unit may follow the name.
fn named_axes(names: &[&str]) -> [Option<usize>; 3] {
    const AXES: [&[&str]; 3] = [
        &["x", "east", "easting", "lon", "long", "longitude"],
        &["y", "north", "northing", "lat", "latitude"],
        &["z", "height", "elevation", "elev", "altitude", "alt"],
    ];
    let stem = |name: &str| {
        name.split(|c: char| !c.is_alphanumeric())
            .next()
            .unwrap_or_default()
            .to_lowercase()
    };
    AXES.map(|axis| {
        names
            .iter()
            .position(|name| axis.contains(&stem(name).as_str()))
    })
}

fn read_point(line: &str, separator: Option<char>, columns: [usize; 3]) -> Result<DVec3, Fault> {
    let [x, y, z] =
        columns.map(|column| height(cells(line, separator).nth(column).unwrap_or_default()));
    let point = DVec3::new(x?, y?, z?);
    lattice::check_ground(point)?;
    Ok(point)
}

/// All cells of a table, row by row.
struct Grid {
    values: Vec<f64>,
    columns: usize,
}

impl Grid {
    fn read<'a>(
        rows: impl Iterator<Item = (usize, &'a str)>,
        separator: Option<char>,
    ) -> Result<Self, Fault> {
        let mut values = Vec::new();
        let mut columns = None;
        for (number, line) in rows {
            let start = values.len();
            for cell in cells(line, separator) {
                values.push(height(cell).map_err(|fault| fault.at(number))?);
            }
            let found = values.len() - start;
            let expected = *columns.get_or_insert(found);
            if found != expected {
                let cause = format!("has {found} values, but the first row has {expected}");
                return Err(Fault::new(cause).at(number));
            }
        }
        Ok(Self {
            values,
            columns: columns.unwrap_or(0),
        })
    }

    fn rows(&self) -> usize {
        self.values.len() / self.columns.max(1)
    }

    fn column(&self, index: usize) -> impl Iterator<Item = f64> {
        self.values[index..].iter().step_by(self.columns).copied()
    }

    /// Whether the first row and the first column only number the others.
    fn is_numbered(&self) -> bool {
        let first_column: Vec<f64> = self.column(0).collect();
        self.values[0].is_nan()
            && counts_up(&self.values[1..self.columns])
            && counts_up(&first_column[1..])
    }

    /// Drops what spreadsheets and data frames put round a grid: empty columns, and numbered rows
    /// and columns.
    fn trimmed(self) -> Self {
        if self.columns == 0 {
            return self;
        }
        let has_data = |index: &usize| self.column(*index).any(|value| !value.is_nan());
        let margin = usize::from(self.is_numbered());
        let first = (0..self.columns).find(has_data).unwrap_or(0) + margin;
        let end = (0..self.columns).rfind(has_data).map_or(0, |last| last + 1);
        let rows = self.values.chunks_exact(self.columns).skip(margin);
        Self {
            values: rows.flat_map(|row| &row[first..end]).copied().collect(),
            columns: end - first,
        }
    }
}

/// Whether the values go up in steps of 1, from 0 or 1.
fn counts_up(values: &[f64]) -> bool {
    values.len() > 1
        && (values[0] == 0.0 || values[0] == 1.0)
        && values.windows(2).all(|pair| pair[1] == pair[0] + 1.0)
}
