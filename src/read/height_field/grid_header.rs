//! The header of an ASCII grid, as ESRI or GRASS writes it.

use glam::DVec2;

use super::Spacing;
use crate::model::fault::Fault;
use crate::read::text::{self, quote};

/// The marker of a hole in ESRI's format, unless the header names another.
const USUAL_NO_DATA: &str = "-9999";

/// Keys that say nothing of the surface.
const HARMLESS: &[&str] = &["byteorder", "type", "zone", "proj"];

/// Whether some lines of the text give the size of a grid.
pub(in crate::read) fn is_in(text: &str) -> bool {
    let has = |wanted: &str| {
        let mut entries = text::Lines::new(text).filter_map(|(_, line)| Entry::parse(line));
        entries.any(|entry| entry.key == wanted)
    };
    has("ncols") || has("nrows") || (has("rows") && has("cols") && has("north"))
}

/// A line such as `ncols 4`, `ncols = 4` or `cols: 4`.
pub(super) struct Entry<'a> {
    /// In lower case.
    key: String,
    value: &'a str,
}

impl<'a> Entry<'a> {
    pub fn parse(line: &'a str) -> Option<Self> {
        let is_separator = |it: char| it <= ' ' || matches!(it, ':' | '=');
        let line = text::Words::before_comment(line).rest().trim();
        let (key, rest) = line.split_once(is_separator).unwrap_or((line, ""));
        let value = text::Words::new(rest.trim_start_matches(is_separator)).next();
        key.starts_with(char::is_alphabetic).then(|| Self {
            key: key.to_ascii_lowercase(),
            value: value.unwrap_or_default(),
        })
    }

    pub fn key(&self) -> &str {
        &self.key
    }
}

#[derive(Default)]
pub(super) struct Header<'a> {
    columns: Option<u64>,
    rows: Option<u64>,
    x: Axis,
    y: Axis,
    /// As it is written, since it need not be a number.
    no_data: Option<&'a str>,
    multiplier: Option<f64>,
    pub warnings: Vec<String>,
}

#[derive(Default)]
struct Axis {
    low: f64,
    /// Half a cell if `low` is the edge of a cell, and not its centre.
    inset: f64,
    /// The far edge.
    high: Option<f64>,
    cell: Option<f64>,
}

impl Axis {
    fn set_low_edge(&mut self, low: f64) {
        self.low = low;
        self.inset = 0.5;
    }

    fn cell_size(&self, count: u64) -> Option<f64> {
        let from_edges = self.high.map(|high| (high - self.low) / count as f64);
        self.cell.or(from_edges)
    }
}

impl<'a> Header<'a> {
    pub fn add(&mut self, entry: &Entry<'a>) -> Result<(), Fault> {
        let count = |what| text::count(Some(entry.value), what);
        let number = || angle(entry.value).map_or_else(|| text::coordinate(entry.value), Ok);
        let cell = || match number()? {
            size if size > 0.0 => Ok(Some(size)),
            _ => Err(Fault::new("the cell size must be above 0")),
        };
        match entry.key() {
            "ncols" | "cols" => self.columns = Some(count("columns")?),
            "nrows" | "rows" => self.rows = Some(count("rows")?),
            "xllcorner" | "west" => self.x.set_low_edge(number()?),
            "yllcorner" | "south" => self.y.set_low_edge(number()?),
            "xllcenter" | "xllcentre" => self.x.low = number()?,
            "yllcenter" | "yllcentre" => self.y.low = number()?,
            "east" => self.x.high = Some(number()?),
            "north" => self.y.high = Some(number()?),
            "cellsize" | "cell_size" => {
                self.x.cell = cell()?;
                self.y.cell = cell()?;
            }
            "dx" | "xdim" | "xcellsize" => self.x.cell = cell()?,
            "dy" | "ydim" | "ycellsize" => self.y.cell = cell()?,
            "nodata_value" | "nodata" | "null" => self.no_data = Some(entry.value),
            "multiplier" => self.multiplier = Some(number()?),
            key if HARMLESS.contains(&key) => {}
            key => self
                .warnings
                .push(format!("ignored the header's {}", quote(key))),
        }
        Ok(())
    }

    /// The columns and the rows.
    pub fn size(&self) -> Result<[u64; 2], Fault> {
        match (self.columns, self.rows) {
            (Some(columns), Some(rows)) => Ok([columns, rows]),
            _ => Err(Fault::new("the header needs both `ncols` and `nrows`")),
        }
    }

    pub fn states_cell_size(&self) -> bool {
        self.x.cell_size(1).is_some()
    }

    pub fn spacing(&self) -> Result<Spacing, Fault> {
        let [columns, rows] = self.size()?;
        let size = DVec2::new(
            self.x.cell_size(columns).unwrap_or(1.0),
            self.y.cell_size(rows).unwrap_or(1.0),
        );
        if size.min_element() <= 0.0 {
            return Err(Fault::new(
                "`north` and `east` must be above `south` and `west`",
            ));
        }
        Ok(Spacing::Cells {
            origin: DVec2::new(self.x.low, self.y.low),
            size,
            inset: DVec2::new(self.x.inset, self.y.inset),
        })
    }

    pub fn no_data(&self) -> &'a str {
        self.no_data.unwrap_or(USUAL_NO_DATA)
    }

    pub fn multiplier(&self) -> f64 {
        self.multiplier.unwrap_or(1.0)
    }
}

/// Degrees as GRASS writes them: `39N`, `104:20W` or `39:30:21.5N`.
fn angle(word: &str) -> Option<f64> {
    let digits = word.strip_suffix(['N', 'S', 'E', 'W'])?;
    let mut degrees = 0.0;
    for (part, per_degree) in digits.split(':').zip([1.0, 60.0, 3600.0]) {
        degrees += text::coordinate(part).ok()? / per_degree;
    }
    Some(if word.ends_with(['S', 'W']) {
        -degrees
    } else {
        degrees
    })
}
