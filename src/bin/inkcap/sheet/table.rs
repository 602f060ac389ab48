//! Tables of results, as aligned text, Markdown, CSV or JSON.

use serde_json::Value;

use super::number::three_digits;

#[derive(Clone, Copy)]
pub enum Format {
    Text,
    Markdown,
    Csv,
    Json,
}

#[derive(Clone)]
pub struct Cell {
    pub column: &'static str,
    pub value: Value,
}

#[derive(Clone, Default)]
pub struct Row {
    pub cells: Vec<Cell>,
}

impl Row {
    fn with(mut self, column: &'static str, value: impl Into<Value>) -> Self {
        let value = value.into();
        self.cells.push(Cell { column, value });
        self
    }

    pub fn text(self, column: &'static str, text: impl ToString) -> Self {
        self.with(column, text.to_string())
    }

    /// `None` is a figure that could not be had.
    pub fn count(self, column: &'static str, count: impl Into<Option<u64>>) -> Self {
        self.with(column, count.into())
    }

    /// `None` is a figure that could not be had.
    pub fn number(self, column: &'static str, number: impl Into<Option<f64>>) -> Self {
        self.with(column, number.into().and_then(six_digits))
    }

    pub fn get(&self, column: &str) -> &Value {
        match self.cells.iter().find(|cell| cell.column == column) {
            Some(cell) => &cell.value,
            None => &Value::Null,
        }
    }
}

/// Six digits are more than any measurement here has.
fn six_digits(number: f64) -> Option<f64> {
    format!("{number:.5e}").parse().ok()
}

#[derive(Default)]
pub struct Table {
    pub rows: Vec<Row>,
    /// What all rows have in common: above the table for people, and in every row for programs.
    pub conditions: Row,
    /// The column that the conditions follow for programs, if not the last. Columns that are added
    /// to a table come after them, so that the older ones keep their places in CSV.
    pub conditions_after: Option<&'static str>,
    /// Below the table, for people.
    pub notes: Vec<String>,
}

impl Table {
    pub fn of(rows: Vec<Row>) -> Self {
        Self {
            rows,
            ..Self::default()
        }
    }

    pub fn written(&self, format: Format) -> String {
        match format {
            Format::Text => self.text(),
            Format::Markdown => self.markdown(),
            Format::Csv => self.csv(),
            Format::Json => self.json(),
        }
    }

    /// The conditions, a line to each.
    pub fn caption(&self) -> Vec<String> {
        let line = |cell: &Cell| format!("{}: {}", cell.column, plain_text(&cell.value));
        self.conditions.cells.iter().map(line).collect()
    }

    /// The cells of `row` that a program reads.
    fn record<'a>(&'a self, row: &'a Row) -> impl Iterator<Item = &'a Cell> {
        let is_anchor = |cell: &Cell| Some(cell.column) == self.conditions_after;
        let split = match row.cells.iter().position(is_anchor) {
            Some(anchor) => anchor + 1,
            None => row.cells.len(),
        };
        let (before, after) = row.cells.split_at(split);
        before.iter().chain(&self.conditions.cells).chain(after)
    }

    /// Written by hand, so that the keys keep their order and a row is a line.
    fn json(&self) -> String {
        let mut objects = Vec::new();
        for row in &self.rows {
            let pair = |cell: &Cell| format!("\"{}\": {}", cell.column, cell.value);
            let pairs: Vec<_> = self.record(row).map(pair).collect();
            objects.push(format!("  {{{}}}", pairs.join(", ")));
        }
        format!("{{\"rows\": [\n{}\n]}}", objects.join(",\n"))
    }

    fn csv(&self) -> String {
        let mut lines = Vec::new();
        if let Some(first) = self.rows.first() {
            let columns: Vec<_> = self.record(first).map(|cell| cell.column).collect();
            lines.push(columns.join(","));
        }
        for row in &self.rows {
            let fields: Vec<_> = self.record(row).map(|cell| csv_text(&cell.value)).collect();
            lines.push(fields.join(","));
        }
        lines.join("\n")
    }

    fn text(&self) -> String {
        let mut lines = self.caption();
        if !lines.is_empty() {
            lines.push(String::new());
        }
        for cells in self.padded(self.grid(plain_text)) {
            lines.push(cells.join("  ").trim_end().to_owned());
        }
        self.with_notes(lines)
    }

    fn markdown(&self) -> String {
        let mut lines = Vec::new();
        for cell in &self.conditions.cells {
            lines.push(format!("- {}: {}", cell.column, markdown_text(&cell.value)));
        }
        if !lines.is_empty() {
            lines.push(String::new());
        }
        let mut grid = self.grid(markdown_text);
        if let Some(first) = self.rows.first() {
            let rule = |cell: &Cell| if cell.value.is_string() { "---" } else { "--:" };
            grid.insert(1, first.cells.iter().map(rule).map(String::from).collect());
        }
        for cells in self.padded(grid) {
            lines.push(format!("| {} |", cells.join(" | ")));
        }
        self.with_notes(lines)
    }

    fn with_notes(&self, mut lines: Vec<String>) -> String {
        if !self.notes.is_empty() {
            lines.push(String::new());
            lines.extend_from_slice(&self.notes);
        }
        lines.join("\n")
    }

    /// The names of the columns, then each row.
    fn grid(&self, write: fn(&Value) -> String) -> Vec<Vec<String>> {
        let mut grid = Vec::new();
        if let Some(first) = self.rows.first() {
            grid.push(first.cells.iter().map(|cell| cell.column.into()).collect());
        }
        for row in &self.rows {
            grid.push(row.cells.iter().map(|cell| write(&cell.value)).collect());
        }
        grid
    }

    /// Gives each column one width, with text to the left and numbers to the right.
    fn padded(&self, mut grid: Vec<Vec<String>>) -> Vec<Vec<String>> {
        let Some(first) = self.rows.first() else {
            return grid;
        };
        for (column, cell) in first.cells.iter().enumerate() {
            let widths = grid.iter().map(|line| line[column].chars().count());
            let width = widths.max().unwrap_or(0);
            for line in &mut grid {
                let text = &line[column];
                line[column] = if cell.value.is_string() {
                    format!("{text:<width$}")
                } else {
                    format!("{text:>width$}")
                };
            }
        }
        grid
    }
}

/// A value on one line, for people.
pub fn plain_text(value: &Value) -> String {
    match value {
        Value::String(text) => text.replace(char::is_control, " "),
        Value::Null => "-".into(),
        _ => match value.as_f64() {
            Some(number) if value.is_f64() => three_digits(number),
            _ => value.to_string(),
        },
    }
}

fn markdown_text(value: &Value) -> String {
    let mut escaped = String::new();
    for letter in plain_text(value).chars() {
        if "\\|*`<>[]&".contains(letter) {
            escaped.push('\\');
        }
        escaped.push(letter);
    }
    escaped
}

fn csv_text(value: &Value) -> String {
    let mut text = match value {
        Value::String(text) => text.clone(),
        Value::Null => return String::new(),
        number => return number.to_string(),
    };
    // A spreadsheet would run a name that begins like a formula.
    if text.starts_with(['=', '+', '-', '@', '\t', '\r']) {
        text.insert(0, '\'');
    }
    if text.contains([',', '"', '\n', '\r']) {
        text = format!("\"{}\"", text.replace('"', "\"\""));
    }
    text
}
