//! Writes the elements of a page. All text passes through here and is escaped, and none of it goes
//! into an attribute.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use inkcap::{Error, Picture, Result};

use crate::bench::chart::{Chart, escaped};
use crate::sheet::table::{Cell, Row, Table, plain_text};

const STYLE_SHEET: &str = include_str!("report.css");

#[derive(Default)]
pub struct Html {
    body: String,
}

impl Html {
    pub fn element(&mut self, tag: &'static str, text: &str) {
        self.body += &format!("<{tag}>{}</{tag}>\n", escaped(text));
    }

    /// A paragraph of one of the style sheet's classes.
    pub fn remark(&mut self, class: &'static str, text: &str) {
        self.body += &format!("<p class=\"{class}\">{}</p>\n", escaped(text));
    }

    /// What `contents` writes is hidden until `title` is clicked.
    pub fn folded(&mut self, title: &str, contents: impl FnOnce(&mut Self)) {
        self.body += "<details>\n";
        self.element("summary", title);
        contents(self);
        self.body += "</details>\n";
    }

    /// Rows that begin alike are a block, which names its first cell once.
    pub fn table(&mut self, table: &Table) {
        let Some(first) = table.rows.first() else {
            return;
        };
        self.body += "<div class=\"scrolls\"><table>\n<thead><tr>";
        for cell in &first.cells {
            self.cell("th", cell, cell.column);
        }
        self.body += "</tr></thead>\n";
        for block in table
            .rows
            .chunk_by(|a, b| a.cells[0].value == b.cells[0].value)
        {
            self.block(block);
        }
        self.body += "</table></div>\n";
    }

    fn block(&mut self, rows: &[Row]) {
        self.body += "<tbody>\n";
        for (line, row) in rows.iter().enumerate() {
            self.body += "<tr>";
            for (column, cell) in row.cells.iter().enumerate() {
                let repeats = column == 0 && line > 0;
                let text = if repeats {
                    String::new()
                } else {
                    plain_text(&cell.value)
                };
                self.cell("td", cell, &text);
            }
            self.body += "</tr>\n";
        }
        self.body += "</tbody>\n";
    }

    fn cell(&mut self, tag: &'static str, cell: &Cell, text: &str) {
        let class = if cell.value.is_string() {
            ""
        } else {
            " class=\"number\""
        };
        self.body += &format!("<{tag}{class}>{}</{tag}>", escaped(text));
    }

    pub fn charts(&mut self, chart: &Chart, table: &Table) {
        self.element("h3", chart.title);
        self.body += "<div class=\"charts\">\n";
        self.body.extend(chart.panels(table));
        self.body += "</div>\n";
    }

    pub fn picture(&mut self, picture: &Picture, description: &'static str) -> Result<()> {
        let png = as_png(picture).map_err(|error| Error::Io {
            path: "the report's picture".into(),
            source: error.into(),
        })?;
        let data = STANDARD.encode(png);
        self.body += &format!("<img alt=\"{description}\" src=\"data:image/png;base64,{data}\">\n");
        Ok(())
    }

    pub fn finish(self, title: &str) -> String {
        let title = escaped(title);
        let body = self.body;
        format!(
            "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
             <title>{title}</title>\n<style>\n{STYLE_SHEET}</style>\n</head>\n\
             <body>\n{body}</body>\n</html>\n"
        )
    }
}

fn as_png(picture: &Picture) -> Result<Vec<u8>, png::EncodingError> {
    let [width, height] = picture.size();
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, width, height);
    encoder.set_color(png::ColorType::Rgba);
    let mut writer = encoder.write_header()?;
    writer.write_image_data(picture.pixels().as_flattened())?;
    writer.finish()?;
    Ok(bytes)
}
