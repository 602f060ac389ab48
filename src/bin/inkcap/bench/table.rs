//! Tables of results, as aligned text, Markdown, CSV or JSON.

use serde_json::Value;

use crate::sheet::figure;

#[derive(Clone, Copy)]
pub enum Format {
    Text,
    Markdown,
    Csv,
    Json,
}

/// Named cells, in order.
#[derive(Clone, Default)]
pub struct Row(Vec<(&'static str, Value)>);

impl Row {
    fn with(mut self, name: &'static str, value: impl Into<Value>) -> Self {
        self.0.push((name, value.into()));
        self
    }

    pub fn text(self, name: &'static str, text: impl ToString) -> Self {
        self.with(name, text.to_string())
    }

    /// `None` is a figure that could not be had.
    pub fn count(self, name: &'static str, count: impl Into<Option<u64>>) -> Self {
        self.with(name, count.into())
    }

    pub fn number(self, name: &'static str, number: impl Into<Option<f64>>) -> Self {
        // Six digits are more than any measurement here has.
        self.with(
            name,
            number
                .into()
                .and_then(|number| format!("{number:.5e}").parse::<f64>().ok()),
        )
    }

    pub fn get(&self, name: &str) -> &Value {
        self.0
            .iter()
            .find(|(own, _)| *own == name)
            .map_or(&Value::Null, |(_, value)| value)
    }
}

#[derive(Default)]
pub struct Table {
    pub rows: Vec<Row>,
    /// What all rows have in common: above the table for people, and in every row for programs.
    pub setting: Row,
}

impl Table {
    pub fn written(&self, format: Format) -> String {
        let whole = |row: &Row| [&row.0[..], &self.setting.0[..]].concat();
        match format {
            Format::Json => {
                let object = |row| {
                    whole(row)
                        .iter()
                        .map(|(name, value)| format!("\"{name}\": {value}"))
                        .collect::<Vec<_>>()
                        .join(", ")
                };
                let rows: Vec<_> = self
                    .rows
                    .iter()
                    .map(|row| format!("  {{{}}}", object(row)))
                    .collect();
                format!("{{\"rows\": [\n{}\n]}}", rows.join(",\n"))
            }
            Format::Csv => {
                let names = self.rows.first().map(|row| {
                    whole(row)
                        .iter()
                        .map(|(name, _)| *name)
                        .collect::<Vec<_>>()
                        .join(",")
                });
                let rows = self.rows.iter().map(|row| {
                    whole(row)
                        .iter()
                        .map(|(_, value)| csv_cell(value))
                        .collect::<Vec<_>>()
                        .join(",")
                });
                names.into_iter().chain(rows).collect::<Vec<_>>().join("\n")
            }
            Format::Text => self.caption("", plain_cell) + &self.aligned(false),
            Format::Markdown => self.caption("- ", markdown_cell) + &self.aligned(true),
        }
    }

    pub fn caption(&self, bullet: &str, cell: fn(&Value) -> String) -> String {
        let lines: String = self
            .setting
            .0
            .iter()
            .map(|(name, value)| format!("{bullet}{name}: {}\n", cell(value)))
            .collect();
        if lines.is_empty() {
            lines
        } else {
            lines + "\n"
        }
    }

    fn aligned(&self, markdown: bool) -> String {
        let Some(first) = self.rows.first() else {
            return String::new();
        };
        let cell = if markdown { markdown_cell } else { plain_cell };
        let mut lines: Vec<Vec<String>> =
            vec![first.0.iter().map(|(name, _)| (*name).into()).collect()];
        if markdown {
            lines.push(
                first
                    .0
                    .iter()
                    .map(|(_, value)| if value.is_string() { "---" } else { "--:" }.into())
                    .collect(),
            );
        }
        lines.extend(
            self.rows
                .iter()
                .map(|row| row.0.iter().map(|(_, value)| cell(value)).collect()),
        );
        let width = |column: usize| {
            lines
                .iter()
                .map(|line| line[column].chars().count())
                .max()
                .unwrap_or(0)
        };
        let padded =
            |(column, text): (usize, &String)| match (first.0[column].1.is_string(), width(column))
            {
                (true, width) => format!("{text:<width$}"),
                (false, width) => format!("{text:>width$}"),
            };
        let joined = |line: &Vec<String>| {
            let cells: Vec<_> = line.iter().enumerate().map(padded).collect();
            if markdown {
                format!("| {} |", cells.join(" | "))
            } else {
                cells.join("  ").trim_end().to_owned()
            }
        };
        lines.iter().map(joined).collect::<Vec<_>>().join("\n")
    }
}

pub fn plain_cell(value: &Value) -> String {
    match value {
        Value::String(text) => text.replace(char::is_control, " "),
        Value::Null => "-".into(),
        _ => value
            .as_f64()
            .filter(|_| value.is_f64())
            .map_or_else(|| value.to_string(), figure),
    }
}

fn markdown_cell(value: &Value) -> String {
    let escaped = |letter| {
        "\\|*`<>[]&"
            .contains(letter)
            .then_some('\\')
            .into_iter()
            .chain([letter])
    };
    plain_cell(value).chars().flat_map(escaped).collect()
}

fn csv_cell(value: &Value) -> String {
    let Value::String(text) = value else {
        return if value.is_null() {
            String::new()
        } else {
            value.to_string()
        };
    };
    // A spreadsheet would run a name that begins like a formula.
    let text = if text.starts_with(['=', '+', '-', '@', '\t', '\r']) {
        format!("'{text}")
    } else {
        text.clone()
    };
    if text.contains([',', '"', '\n', '\r']) {
        format!("\"{}\"", text.replace('"', "\"\""))
    } else {
        text
    }
}
