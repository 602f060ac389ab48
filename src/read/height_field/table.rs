//! Tables of numbers: a plain grid of heights, or rows of x, y and z.

use glam::{DVec2, DVec3};

use super::{HeightField, Placement, check_size};
use crate::model::mesh::Fault;
use crate::read::text::{self, Lines, Words};

/// Cells that mean "no data", besides NaN.
const BLANKS: &[&str] = &["", "na", "n/a", "#n/a", "null", "none", "-"];

/// Cells that start like a comment, but whose rows must not be passed over in silence.
const SPREADSHEET_ERRORS: &[&str] = &[
    "#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!", "#ERROR!",
];

/// The rows from which the separator is worked out.
const SAMPLED_ROWS: usize = 100;

/// Three columns with more rows than this are points even if they form no grid.
const LONGEST_NARROW_GRID: usize = 8;

/// Whether some line of the text could be a row of a table.
pub(in crate::read) fn has_numbers(text: &str) -> bool {
    content(text).any(|(_, line)| is_mostly_numbers(line))
}

/// The lines that are neither comments nor empty rows.
fn content(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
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
fn is_mostly_numbers(line: &str) -> bool {
    let numbers = pieces(line).filter(|piece| height(piece).is_ok()).count();
    let has_number = pieces(line).any(|piece| text::number(piece).is_some());
    has_number
        && 2 * numbers > pieces(line).count()
        && line.trim().contains([' ', '\t', ',', ';', '|'])
}

fn height(cell: &str) -> Result<f64, Fault> {
    match text::number(cell) {
        Some(value) if !value.is_infinite() => Ok(value),
        None if BLANKS.iter().any(|blank| blank.eq_ignore_ascii_case(cell)) => Ok(f64::NAN),
        _ => Err(text::not_finite(cell)),
    }
}

/// The character between cells, or `None` for any run of spaces and tabs.
fn separator(rows: &[&str]) -> Option<char> {
    if let Some(mark) = [';', '|'].into_iter().find(|&mark| {
        rows.iter()
            .any(|row| row.trim_end().trim_end_matches(mark).contains(mark))
    }) {
        return Some(mark);
    }
    // In `1,5 2,5` the commas are decimal marks. In `1,5,2` and `1, 5` they cannot be.
    let has_decimal_commas = |row: &&str| {
        let is_number = |word: &str| {
            !word.starts_with(',') && !word.ends_with(',') && word.matches(',').count() <= 1
        };
        Words::new(row).nth(1).is_some() && Words::new(row).all(is_number)
    };
    if rows
        .iter()
        .any(|row| row.contains(',') && !has_decimal_commas(row))
    {
        return Some(',');
    }
    // Tabs can mark empty cells only where every row has as many, and one value between each two.
    let tabs = |row: &str| row.matches('\t').count();
    let is_tabbed = |row: &&str| {
        tabs(row) == tabs(rows[0]) && row.split('\t').all(|cell| Words::new(cell).count() <= 1)
    };
    let is_ragged = rows
        .iter()
        .any(|row| Words::new(row).count() != Words::new(rows[0]).count());
    (is_ragged && rows.iter().all(is_tabbed)).then_some('\t')
}

/// Splits a line, leaving separators inside quotes alone.
fn cells(line: &str, separator: Option<char>) -> impl Iterator<Item = &str> {
    let mut in_quotes = false;
    let ends_cell = move |character: char| {
        in_quotes ^= character == '"';
        !in_quotes && separator.map_or(character <= ' ', |separator| character == separator)
    };
    let cells = line
        .split(ends_cell)
        .filter(move |cell| separator.is_some() || !cell.is_empty());
    cells.map(|cell| {
        cell.trim_matches(|character| character <= ' ' || character == '"' || character == '\'')
    })
}

pub(in crate::read) fn read(text: &str) -> Result<HeightField, Fault> {
    let titles: Vec<_> = content(text)
        .take_while(|(_, line)| !is_mostly_numbers(line))
        .collect();
    let data = content(text).skip(titles.len());
    let separator = separator(
        &data
            .clone()
            .take(SAMPLED_ROWS)
            .map(|(_, line)| line)
            .collect::<Vec<_>>(),
    );

    // A row of units may come between the names and the data.
    let mut headers = titles
        .iter()
        .rev()
        .map(|(_, line)| named_axes(&cells(line, separator).collect::<Vec<_>>()));
    let axes = headers.find(|[x, y, _]| x.is_some() && y.is_some());
    if let Some([Some(x), Some(y), Some(z)]) = axes {
        let point = |(number, line): (usize, &str)| {
            let value =
                |column: usize| height(cells(line, separator).nth(column).unwrap_or_default());
            let point = || located(DVec3::new(value(x)?, value(y)?, value(z)?));
            point().map_err(|fault: Fault| fault.at(number))
        };
        return lattice(&data.map(point).collect::<Result<Vec<_>, _>>()?);
    }

    let (mut heights, mut columns) = (Vec::new(), None);
    for (number, line) in data {
        let start = heights.len();
        for cell in cells(line, separator) {
            heights.push(height(cell).map_err(|fault| fault.at(number))?);
        }
        let (found, expected) = (
            heights.len() - start,
            *columns.get_or_insert(heights.len() - start),
        );
        if found != expected {
            return Err(Fault::new(format!(
                "has {found} values, but the first row has {expected}"
            ))
            .at(number));
        }
    }
    let (heights, columns) = trim(heights, columns.unwrap_or(0));
    let rows = heights.len() / columns.max(1);
    if columns == 3 {
        let points: Vec<_> = heights
            .as_chunks()
            .0
            .iter()
            .copied()
            .map(DVec3::from)
            .collect();
        let field = lattice(&points);
        if field.is_ok() || rows > LONGEST_NARROW_GRID || axes.is_some() {
            return field;
        }
    } else if axes.is_some() {
        return Err(Fault::new(
            "has columns x and y, but none named z, height or elevation; name the heights so",
        ));
    }
    check_size(columns as u64, rows as u64)?;
    Ok(HeightField {
        columns,
        heights,
        placement: Placement::UNIT_CELLS,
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

/// Drops what spreadsheets and data frames put round a grid: empty columns, and numbered rows and
/// columns.
fn trim(heights: Vec<f64>, columns: usize) -> (Vec<f64>, usize) {
    if columns == 0 {
        return (heights, 0);
    }
    let column = |index: usize| heights[index..].iter().step_by(columns).copied();
    let has_data = |index: &usize| column(*index).any(|height| !height.is_nan());
    let counts_up = |values: Vec<f64>| {
        values.len() > 1
            && (values[0] == 0.0 || values[0] == 1.0)
            && values.windows(2).all(|at| at[1] == at[0] + 1.0)
    };
    let is_labelled = heights[0].is_nan()
        && counts_up(heights[1..columns].to_vec())
        && counts_up(column(0).skip(1).collect());
    let first = (0..columns).find(has_data).unwrap_or(0) + usize::from(is_labelled);
    let end = (0..columns).rfind(has_data).map_or(0, |last| last + 1);
    let rows = heights.chunks_exact(columns).skip(usize::from(is_labelled));
    (
        rows.flat_map(|row| &row[first..end]).copied().collect(),
        end - first,
    )
}

fn located(point: DVec3) -> Result<DVec3, Fault> {
    if point.truncate().is_nan() {
        Err(Fault::new("a row lacks its x or its y"))
    } else {
        Ok(point)
    }
}

/// Arranges points, in any order, on the grid of their distinct x and y. Missing points are holes.
fn lattice(points: &[DVec3]) -> Result<HeightField, Fault> {
    let scattered = || {
        Fault::new(format!(
            "holds {} x y z points that lie on no grid; grid them first, with `gdal_grid` for one, or make a mesh of them",
            points.len()
        ))
    };
    points
        .iter()
        .try_for_each(|&point| located(point).map(drop))?;
    let [xs, ys] = [0, 1].map(|axis| {
        let mut values: Vec<_> = points.iter().map(|point| point[axis]).collect();
        values.sort_unstable_by(f64::total_cmp);
        values.dedup();
        values
    });
    // Scattered points have as many distinct x and y as there are points, and would leave the grid
    // nearly empty.
    let emptiest = if points.len() > 100 { 16 } else { 2 };
    if xs.len() < 2
        || ys.len() < 2
        || xs.len() as u64 * ys.len() as u64 > emptiest * points.len() as u64
    {
        return Err(scattered());
    }
    check_size(xs.len() as u64, ys.len() as u64)?;
    let mut heights = vec![f64::NAN; xs.len() * ys.len()];
    let mut places = vec![(DVec2::ZERO, 0); heights.len()];
    for (point, number) in points.iter().zip(0..) {
        let (column, row) = (
            xs.partition_point(|&x| x < point.x),
            ys.len() - ys.partition_point(|&y| y <= point.y),
        );
        let sample = row * xs.len() + column;
        if !heights[sample].is_nan() && heights[sample] != point.z {
            return Err(Fault::new(format!(
                "holds two heights for x {}, y {}, so it is no height field",
                point.x, point.y
            )));
        }
        (heights[sample], places[sample]) = (point.z, (point.truncate(), number));
    }
    Ok(HeightField {
        columns: xs.len(),
        heights,
        placement: Placement::Points(places),
    })
}
