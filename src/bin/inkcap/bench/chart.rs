//! A table as an SVG bar chart.

use std::fmt::Write;

use super::table::{Row, Table, plain_cell};
use crate::sheet::figure;

/// Which cells of a table to draw.
pub struct Chart {
    pub title: &'static str,
    /// The columns that name a group of bars. Each group has its own scale.
    pub group: &'static [&'static str],
    /// The columns that name a row's bar. With none, each of `values` is named by its own column.
    pub label: &'static [&'static str],
    pub values: &'static [&'static str],
}

impl Chart {
    pub fn svg(&self, table: &Table) -> String {
        const LEFT: f64 = 290.0;
        const LONGEST: f64 = 520.0;
        let name = |row: &Row, columns: &[&str]| {
            columns
                .iter()
                .map(|column| plain_cell(row.get(column)))
                .collect::<Vec<_>>()
                .join(", ")
        };
        let (mut body, mut y) = (String::new(), 34.0);
        let text = |body: &mut String, x: f64, y: f64, style: &str, words: &str| {
            let words = words
                .replace('&', "&amp;")
                .replace('<', "&lt;")
                .replace('>', "&gt;")
                .replace(['\u{fffe}', '\u{ffff}'], " ");
            let _ = writeln!(body, r#"<text x="{x:.1}" y="{y}" {style}>{words}</text>"#);
        };
        text(&mut body, 20.0, y, r#"font-size="19""#, self.title);
        for line in table.caption("", plain_cell).trim_end().lines() {
            y += 16.0;
            text(&mut body, 20.0, y, r##"font-size="11" fill="#555""##, line);
        }
        for rows in table
            .rows
            .chunk_by(|a, b| name(a, self.group) == name(b, self.group))
        {
            y += 34.0;
            text(
                &mut body,
                20.0,
                y,
                r#"font-weight="bold""#,
                &name(&rows[0], self.group),
            );
            let bar = |row: &Row, column: &str| {
                let label = if self.label.is_empty() {
                    column.to_owned()
                } else {
                    name(row, self.label)
                };
                row.get(column).as_f64().map(|value| (label, value))
            };
            let bars: Vec<_> = rows
                .iter()
                .flat_map(|row| {
                    self.values
                        .iter()
                        .filter_map(move |column| bar(row, column))
                })
                .collect();
            let most = bars
                .iter()
                .map(|(_, value)| *value)
                .fold(f64::MIN_POSITIVE, f64::max);
            for (label, value) in bars {
                y += 19.0;
                let length = LONGEST * value.max(0.0) / most;
                text(&mut body, LEFT - 8.0, y, r#"text-anchor="end""#, &label);
                let _ = writeln!(
                    body,
                    r##"<rect x="{LEFT}" y="{}" width="{length:.1}" height="14" fill="#2e6db0"/>"##,
                    y - 11.0
                );
                text(&mut body, LEFT + length + 6.0, y, "", &figure(value));
            }
        }
        let height = y + 24.0;
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"900\" height=\"{height}\" viewBox=\"0 0 900 {height}\" \
             font-family=\"sans-serif\" font-size=\"13\">\n<rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n{body}</svg>\n"
        )
    }
}
