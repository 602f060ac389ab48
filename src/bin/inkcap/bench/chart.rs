//! A table as an SVG bar chart.

use crate::sheet::number::three_digits;
use crate::sheet::table::{Row, Table, plain_text};

// Lengths are in pixels.
const MARGIN: f64 = 20.0;
const BOTTOM_MARGIN: f64 = 24.0;
const BAR_HEIGHT: f64 = 14.0;
/// How far a bar reaches above the baseline of its label.
const BAR_ASCENT: f64 = 11.0;
const WHISKER_HEIGHT: f64 = 8.0;
const LABEL_GAP: f64 = 8.0;
const VALUE_GAP: f64 = 6.0;
const HEADING_PITCH: f64 = 34.0;
const CAPTION_PITCH: f64 = 16.0;
const BAR_PITCH: f64 = 19.0;

#[derive(Clone, Copy)]
struct Widths {
    whole: f64,
    labels: f64,
    longest_bar: f64,
}

const FILE_WIDTHS: Widths = Widths {
    whole: 900.0,
    labels: 290.0,
    longest_bar: 520.0,
};
const PANEL_WIDTHS: Widths = Widths {
    whole: 570.0,
    labels: 260.0,
    longest_bar: 240.0,
};

/// Which cells of a table to draw.
pub struct Chart {
    pub title: &'static str,
    /// The columns that name a group of bars. Each group has its own scale.
    pub group: &'static [&'static str],
    /// The columns that name a row's bar. With none, each of `values` is named by its own column.
    pub label: &'static [&'static str],
    pub values: &'static [&'static str],
    /// The columns that hold the ends of a bar's confidence interval.
    pub interval: Option<[&'static str; 2]>,
}

struct Group {
    name: String,
    bars: Vec<Bar>,
}

struct Bar {
    label: String,
    value: f64,
    interval: Option<[f64; 2]>,
}

impl Chart {
    /// A file with the title, the table's conditions and every group.
    pub fn svg(&self, table: &Table) -> String {
        let mut svg = Svg::new(FILE_WIDTHS);
        svg.baseline += HEADING_PITCH;
        svg.text(MARGIN, r#"font-size="19""#, self.title);
        for line in table.caption() {
            svg.baseline += CAPTION_PITCH;
            svg.text(MARGIN, r##"font-size="11" fill="#555""##, &line);
        }
        for group in self.groups(table) {
            svg.group(&group);
        }
        svg.finish()
    }

    /// A small picture of each group, for a page that gives the title and the conditions itself.
    pub fn panels(&self, table: &Table) -> Vec<String> {
        let panel = |group: &Group| {
            let mut svg = Svg::new(PANEL_WIDTHS);
            svg.group(group);
            svg.finish()
        };
        self.groups(table).iter().map(panel).collect()
    }

    fn groups(&self, table: &Table) -> Vec<Group> {
        let name_of = |row: &Row| joined_cells(row, self.group);
        let mut groups = Vec::new();
        for rows in table.rows.chunk_by(|a, b| name_of(a) == name_of(b)) {
            groups.push(Group {
                name: name_of(&rows[0]),
                bars: rows.iter().flat_map(|row| self.bars(row)).collect(),
            });
        }
        groups
    }

    fn bars(&self, row: &Row) -> Vec<Bar> {
        let mut bars = Vec::new();
        for &column in self.values {
            let Some(value) = row.get(column).as_f64() else {
                continue;
            };
            let label = match self.label {
                [] => column.to_owned(),
                columns => joined_cells(row, columns),
            };
            let interval = self.interval_of(row);
            bars.push(Bar {
                label,
                value,
                interval,
            });
        }
        bars
    }

    fn interval_of(&self, row: &Row) -> Option<[f64; 2]> {
        let [low, high] = self.interval?;
        Some([row.get(low).as_f64()?, row.get(high).as_f64()?])
    }
}

impl Bar {
    /// The value at which the bar or its whisker ends.
    fn reach(&self) -> f64 {
        match self.interval {
            Some([_, high]) => high.max(self.value),
            None => self.value,
        }
    }
}

fn joined_cells(row: &Row, columns: &[&str]) -> String {
    let cells: Vec<_> = columns
        .iter()
        .map(|column| plain_text(row.get(column)))
        .collect();
    cells.join(", ")
}

/// A chart being written from the top down.
struct Svg {
    widths: Widths,
    body: String,
    baseline: f64,
}

impl Svg {
    fn new(widths: Widths) -> Self {
        Self {
            widths,
            body: String::new(),
            baseline: 0.0,
        }
    }

    fn text(&mut self, x: f64, attributes: &str, words: &str) {
        let y = self.baseline;
        let words = escaped(words);
        self.body += &format!("<text x=\"{x:.1}\" y=\"{y}\" {attributes}>{words}</text>\n");
    }

    fn group(&mut self, group: &Group) {
        self.baseline += HEADING_PITCH;
        self.text(MARGIN, r#"font-weight="bold""#, &group.name);
        let largest = group
            .bars
            .iter()
            .map(Bar::reach)
            .fold(f64::MIN_POSITIVE, f64::max);
        for bar in &group.bars {
            self.baseline += BAR_PITCH;
            self.bar(bar, largest);
        }
    }

    fn bar(&mut self, bar: &Bar, largest: f64) {
        let Widths {
            labels: left,
            longest_bar,
            ..
        } = self.widths;
        let length_of = |value: f64| longest_bar * value.max(0.0) / largest;
        let length = length_of(bar.value);
        let top = self.baseline - BAR_ASCENT;
        self.text(left - LABEL_GAP, r#"text-anchor="end""#, &bar.label);
        self.body += &format!(
            "<rect x=\"{left}\" y=\"{top}\" width=\"{length:.1}\" height=\"{BAR_HEIGHT}\" \
             fill=\"#2e6db0\"/>\n"
        );
        if let Some(interval) = bar.interval {
            self.whisker(
                interval.map(|end| left + length_of(end)),
                top + BAR_HEIGHT / 2.0,
            );
        }
        let end = left + length_of(bar.reach());
        self.text(end + VALUE_GAP, "", &three_digits(bar.value));
    }

    fn whisker(&mut self, [left, right]: [f64; 2], y: f64) {
        let top = y - WHISKER_HEIGHT / 2.0;
        self.body += &format!(
            "<path d=\"M{left:.1} {top}v{WHISKER_HEIGHT}M{left:.1} {y}H{right:.1}\
             M{right:.1} {top}v{WHISKER_HEIGHT}\" stroke=\"#e08a00\" stroke-width=\"1.5\"/>\n"
        );
    }

    fn finish(self) -> String {
        let width = self.widths.whole;
        let height = self.baseline + BOTTOM_MARGIN;
        let body = self.body;
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
             viewBox=\"0 0 {width} {height}\" font-family=\"sans-serif\" font-size=\"13\">\n\
             <rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n{body}</svg>\n"
        )
    }
}

/// `words` as the content of an element of XML or HTML. It is not fit for an attribute.
pub fn escaped(words: &str) -> String {
    words
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace(['\u{fffe}', '\u{ffff}'], " ")
}
