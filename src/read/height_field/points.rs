//! Tables with a row for each point.

use glam::DVec3;

use super::cells::{cells, height};
use super::margins::Names;
use super::numbers::{Numbers, counts_up, is_height};
use super::{Ground, HeightField, lattice};
use crate::model::fault::Fault;

/// Three columns with more rows than this are points even if they form no grid.
const LONGEST_NARROW_GRID: usize = 8;

/// The most columns of a point: its number, position, intensity, colour, normal and class.
const MOST_COLUMNS: usize = 12;

/// A table with up to this many rows for each column is taken for a grid, unless its name says
/// otherwise.
const LONGEST_GRID: usize = 3;

const EXTENSIONS: &[&str] = &["xyz", "xyzn", "xyzi", "xyzrgb", "pts", "pwn"];

/// Across its rows a grid bends by less than this share of the spread of its heights.
const ROUGHEST_GRID: f64 = 0.5;

const X_NAMES: &[&str] = &["x", "east", "easting"];
const Y_NAMES: &[&str] = &["y", "north", "northing"];
const Z_NAMES: &[&str] = &["z", "height", "elevation", "elev", "altitude", "alt"];
const LONGITUDE_NAMES: &[&str] = &["lon", "long", "lng", "longitude"];
const LATITUDE_NAMES: &[&str] = &["lat", "latitude"];

/// The columns that a header names as x, y and z.
pub(super) struct NamedColumns {
    columns: [usize; 3],
    /// How many names there are.
    count: usize,
    ground: Ground,
}

impl NamedColumns {
    /// `None` unless x and y are named. A unit may follow a name.
    pub fn find(names: &Names) -> Option<Result<Self, Fault>> {
        let stem = |name: &&str| {
            let mut words = name.split(|it: char| !it.is_alphanumeric());
            words.next().unwrap_or_default().to_lowercase()
        };
        let stems: Vec<String> = names.cells.iter().map(stem).collect();
        let find = |known: &[&[&str]]| stems.iter().position(|it| known.concat().contains(&&**it));
        let x = find(&[X_NAMES, LONGITUDE_NAMES])?;
        let y = find(&[Y_NAMES, LATITUDE_NAMES])?;
        let mut others = (0..stems.len()).filter(|&it| it != x && it != y && !stems[it].is_empty());
        let z = match (find(&[Z_NAMES]), others.next(), others.next()) {
            (Some(z), ..) | (None, Some(z), None) => z,
            _ => {
                return Some(Err(Fault::new(
                    "has columns x and y, but none named z, height or elevation; name the heights \
                     so, or give `--table points` if they are the third column",
                )));
            }
        };
        let ground = match find(&[LONGITUDE_NAMES]) {
            Some(longitude) if longitude == x => Ground::Degrees,
            _ => Ground::Measured,
        };
        Some(Ok(Self {
            columns: [x, y, z],
            count: stems.len(),
            ground,
        }))
    }

    /// The other columns may hold anything.
    pub fn read<'a>(
        mut self,
        rows: impl Iterator<Item = (usize, &'a str)> + Clone,
        separator: Option<char>,
    ) -> Result<HeightField, Fault> {
        if self.lacks_name_of_index(rows.clone().map(|(_, line)| line), separator) {
            self.columns = self.columns.map(|column| column + 1);
        }
        let mut points = Vec::new();
        for (number, line) in rows {
            let point = self.point(line, separator);
            points.push(point.map_err(|fault| fault.at(number))?);
        }
        Ok(HeightField {
            ground: self.ground,
            ..lattice::arrange(&points)?
        })
    }

    /// R's `write.table` starts each row with a name, which is quoted or counts up.
    fn lacks_name_of_index<'a>(
        &self,
        mut lines: impl Iterator<Item = &'a str> + Clone,
        separator: Option<char>,
    ) -> bool {
        let first_cell = |line| cells(line, separator).next().unwrap_or_default();
        let has_further_cell = |line| {
            cells(line, separator)
                .nth(self.count)
                .is_some_and(|it| !it.is_empty())
        };
        if !lines.clone().any(has_further_cell) {
            return false;
        }
        let numbers = lines
            .clone()
            .map(|line| height(first_cell(line)).unwrap_or(f64::NAN));
        counts_up(&numbers.collect::<Vec<_>>()) || lines.all(|line| line.starts_with('"'))
    }

    fn point(&self, line: &str, separator: Option<char>) -> Result<DVec3, Fault> {
        let cell = |column: usize| cells(line, separator).nth(column).unwrap_or_default();
        let [x, y, z] = self.columns.map(|column| height(cell(column)));
        let point = DVec3::new(x?, y?, z?);
        lattice::check_ground(point)?;
        Ok(point)
    }
}

/// The points in the three columns from `first` on.
pub(super) fn in_columns(numbers: &Numbers, first: usize) -> Result<HeightField, Fault> {
    if numbers.columns < first + 3 {
        return Err(Fault::new("has fewer than the three columns x, y and z"));
    }
    lattice::arrange(&points_of(numbers, first))
}

fn points_of(numbers: &Numbers, first: usize) -> Vec<DVec3> {
    let rows = numbers.values.chunks_exact(numbers.columns);
    rows.map(|row| DVec3::from_slice(&row[first..])).collect()
}

/// The points of a table whose columns have no names. `None` if it is a grid of heights.
pub(super) fn unnamed(numbers: &Numbers, extension: &str) -> Option<Result<HeightField, Fault>> {
    let field = match numbers.columns {
        3 => of_three_columns(numbers)?,
        4..=MOST_COLUMNS => of_more_columns(numbers, extension)?,
        _ => return None,
    };
    Some(
        field.map_err(|fault| fault.with_advice("if it is a grid of heights, give `--table grid`")),
    )
}

fn of_three_columns(numbers: &Numbers) -> Option<Result<HeightField, Fault>> {
    let points = points_of(numbers, 0);
    // pandas numbers the columns that have no names.
    if points.first() == Some(&DVec3::new(0.0, 1.0, 2.0))
        && let Ok(field) = lattice::arrange(&points[1..])
        && field.heights.len() == points.len() - 1
    {
        return Some(Ok(field));
    }
    let field = lattice::arrange(&points);
    (field.is_ok() || numbers.rows() > LONGEST_NARROW_GRID).then_some(field)
}

fn of_more_columns(numbers: &Numbers, extension: &str) -> Option<Result<HeightField, Fault>> {
    let rows_per_column = if EXTENSIONS.contains(&extension) {
        1
    } else {
        LONGEST_GRID
    };
    let first = usize::from(counts_up(&numbers.column(0)));
    if numbers.rows() <= rows_per_column * numbers.columns || is_smooth_across(numbers, first) {
        return None;
    }
    let mut field = in_columns(numbers, first);
    if let Ok(field) = &mut field
        && numbers.columns > first + 3
    {
        field.warnings.push(format!(
            "the columns after x, y and z were not used; it has {}",
            numbers.columns
        ));
    }
    Some(field)
}

/// Whether the columns from `first` on follow one another, as those of terrain do.
fn is_smooth_across(numbers: &Numbers, first: usize) -> bool {
    let rows = numbers.values.chunks_exact(numbers.columns);
    let threes = rows.flat_map(|row| row[first..].windows(3));
    let threes = threes.filter(|three| three.iter().copied().all(is_height));
    let count = threes.clone().count() as f64;
    let mean = threes.clone().flatten().sum::<f64>() / (3.0 * count);
    let mut bend = 0.0;
    let mut spread = 0.0;
    for three in threes {
        bend += (three[0] - 2.0 * three[1] + three[2]).powi(2);
        spread += three.iter().map(|it| (it - mean).powi(2)).sum::<f64>() / 3.0;
    }
    bend <= ROUGHEST_GRID.powi(2) * spread
}
