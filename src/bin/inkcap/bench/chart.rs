//! A table as an SVG bar chart.

use crate::sheet::number::three_digits;
use crate::sheet::table::{Row, Table, plain_text};

// Lengths are in pixels.
const WIDTH: f64 = 900.0;
const MARGIN: f64 = 20.0;
const BOTTOM_MARGIN: f64 = 24.0;
const BARS_LEFT: f64 = 290.0;
const LONGEST_BAR: f64 = 520.0;
const BAR_HEIGHT: f64 = 14.0;
/// How far a bar reaches above the baseline of its label.
const BAR_ASCENT: f64 = 11.0;
const LABEL_GAP: f64 = 8.0;
const VALUE_GAP: f64 = 6.0;
const HEADING_PITCH: f64 = 34.0;
const CAPTION_PITCH: f64 = 16.0;
const BAR_PITCH: f64 = 19.0;

/// Which cells of a table to draw.
pub struct Chart {
    pub title: &'static str,
    /// The columns that name a group of bars. Each group has its own scale.
    pub group: &'static [&'static str],
    /// The columns that name a row's bar. With none, each of `values` is named by its own column.
    pub label: &'static [&'static str],
    pub values: &'static [&'static str],
}

struct Bar {
    label: String,
    value: f64,
}

impl Chart {
    pub fn svg(&self, table: &Table) -> String {
        let mut svg = Svg::default();
        svg.baseline += HEADING_PITCH;
        svg.text(MARGIN, r#"font-size="19""#, self.title);
        for line in table.caption() {
            svg.baseline += CAPTION_PITCH;
            svg.text(MARGIN, r##"font-size="11" fill="#555""##, &line);
        }
        let group_of = |row: &Row| joined_cells(row, self.group);
        for rows in table.rows.chunk_by(|a, b| group_of(a) == group_of(b)) {
            svg.baseline += HEADING_PITCH;
            svg.text(MARGIN, r#"font-weight="bold""#, &group_of(&rows[0]));
            svg.bars(&self.bars(rows));
        }
        svg.finish()
    }

    fn bars(&self, rows: &[Row]) -> Vec<Bar> {
        let mut bars = Vec::new();
        for row in rows {
            for &column in self.values {
                let Some(value) = row.get(column).as_f64() else {
                    continue;
                };
                let label = match self.label {
                    [] => column.to_owned(),
                    columns => joined_cells(row, columns),
                };
                bars.push(Bar { label, value });
            }
        }
        bars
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
#[derive(Default)]
struct Svg {
    body: String,
    baseline: f64,
}

impl Svg {
    fn text(&mut self, x: f64, attributes: &str, words: &str) {
        let y = self.baseline;
        let words = escaped(words);
        self.body += &format!("<text x=\"{x:.1}\" y=\"{y}\" {attributes}>{words}</text>\n");
    }

    fn bars(&mut self, bars: &[Bar]) {
        let largest = bars
            .iter()
            .map(|bar| bar.value)
            .fold(f64::MIN_POSITIVE, f64::max);
        for bar in bars {
            self.baseline += BAR_PITCH;
            let length = LONGEST_BAR * bar.value.max(0.0) / largest;
            let top = self.baseline - BAR_ASCENT;
            self.text(BARS_LEFT - LABEL_GAP, r#"text-anchor="end""#, &bar.label);
            self.body += &format!(
                "<rect x=\"{BARS_LEFT}\" y=\"{top}\" width=\"{length:.1}\" \
                 height=\"{BAR_HEIGHT}\" fill=\"#2e6db0\"/>\n"
            );
            self.text(BARS_LEFT + length + VALUE_GAP, "", &three_digits(bar.value));
        }
    }

    fn finish(self) -> String {
        let height = self.baseline + BOTTOM_MARGIN;
        let body = self.body;
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{WIDTH}\" height=\"{height}\" \
             viewBox=\"0 0 {WIDTH} {height}\" font-family=\"sans-serif\" font-size=\"13\">\n\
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
