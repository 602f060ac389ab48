//! The tables that people read: a few columns of each measured table, beside the paper's.

use super::paper;
use crate::bench::fps::{BARE_SURFACE, PAPER_SETUP};
use crate::bench::methods::METHODS;
use crate::sheet::number::three_digits;
use crate::sheet::table::{Row, Table, plain_text};

/// The method that drawings use.
const DEFAULT_METHOD: &str = "opencl compact adjacency";

pub fn memory(measured: &Table) -> Table {
    let mut rows = Vec::new();
    for own in &measured.rows {
        let input = text(own, "input");
        let paper = paper::figures_for(&input);
        let paper_mesh = match paper {
            Some(figures) if figures.is_same_mesh => "the same",
            Some(_) => "differs",
            None => "-",
        };
        let row = Row::default()
            .text("model", input)
            .count("edges", own.get("edges").as_u64())
            .count("possible caps", own.get("caps").as_u64())
            .number(
                "McGuire-Hughes ÷ shader",
                number(own, "ratio_mcguire_hughes"),
            )
            .number("in the paper", paper::MCGUIRE_HUGHES_RATIO)
            .number("adjacency ÷ shader", number(own, "ratio_adjacency"))
            .number("in the paper", paper.map(|figures| figures.adjacency_ratio))
            .text("the paper's mesh", paper_mesh)
            .number("shader, KiB", kibibytes(own, "bytes_shader"))
            .number(
                "slots adjacency, KiB",
                kibibytes(own, "bytes_slots_adjacency"),
            )
            .number(
                "compact adjacency, KiB",
                kibibytes(own, "bytes_compact_adjacency"),
            );
        rows.push(row);
    }
    Table::of(rows)
}

/// A row for each model and method.
pub fn memory_by_method(measured: &Table) -> Table {
    let mut rows = Vec::new();
    for own in &measured.rows {
        for method in &METHODS {
            let row = Row::default()
                .text("input", text(own, "input"))
                .text("method", method.name())
                .number("kibibytes", kibibytes(own, method.memory_column));
            rows.push(row);
        }
    }
    Table::of(rows)
}

/// The rows of the frame rates that were measured as the paper did.
pub fn in_paper_setup(measured: &Table) -> Table {
    let rows = measured
        .rows
        .iter()
        .filter(|row| row.get("setup") == PAPER_SETUP);
    Table::of(rows.cloned().collect())
}

pub fn fps(measured: &Table) -> Table {
    let mut rows = Vec::new();
    for model in by_model(&in_paper_setup(measured)) {
        let input = text(&model[0], "input");
        let paper = paper::figures_for(&input);
        let row_of = |method: &str| model.iter().find(|row| row.get("method") == method);
        let shader_fps = row_of(paper::METHODS[0]).and_then(|row| number(row, "fps"));
        for method in [&[BARE_SURFACE][..], &paper::METHODS, &[DEFAULT_METHOD]].concat() {
            let Some(own) = row_of(method) else { continue };
            let own_fps = number(own, "fps");
            let column = paper::METHODS.iter().position(|&name| name == method);
            let paper_fps = paper
                .zip(column)
                .map(|(figures, column)| figures.fps[column]);
            let paper_shader_fps = paper.map(|figures| figures.fps[0]);
            let row = Row::default()
                .text("model", &input)
                .text("method", method)
                .number("frames a second", own_fps)
                .text("95% interval", interval(own, "fps_low", "fps_high"))
                .number("in the paper", paper_fps)
                .number("÷ shader", ratio(own_fps, shader_fps))
                .number("in the paper", ratio(paper_fps, paper_shader_fps))
                .text("group", text(own, "group"))
                .text("note", text(own, "note"));
            rows.push(row);
        }
    }
    Table::of(rows)
}

pub fn caps(measured: &Table) -> Table {
    let mut rows = Vec::new();
    for model in by_model(measured) {
        let baseline = model.iter().find(|row| row.get("caps") == "mcguire-hughes");
        let baseline_caps = baseline.and_then(|row| number(row, "caps_emitted"));
        for own in model {
            let row = Row::default()
                .text("model", text(own, "input"))
                .text("caps", text(own, "caps"))
                .number("missed, %", number(own, "missed_percent"))
                .number("spilt, %", number(own, "spilt_percent"))
                .number("overdraw", number(own, "overdraw"))
                .count("caps emitted", own.get("caps_emitted").as_u64())
                .number(
                    "÷ McGuire-Hughes",
                    ratio(number(own, "caps_emitted"), baseline_caps),
                )
                .number("ms for lines", number(own, "lines_ms"))
                .text(
                    "95% interval",
                    interval(own, "lines_low_ms", "lines_high_ms"),
                )
                .text("group", text(own, "group"))
                .text("note", text(own, "note"));
            rows.push(row);
        }
    }
    Table::of(rows)
}

fn by_model(table: &Table) -> impl Iterator<Item = &[Row]> {
    table.rows.chunk_by(|a, b| a.get("input") == b.get("input"))
}

fn text(row: &Row, column: &str) -> String {
    plain_text(row.get(column))
}

fn number(row: &Row, column: &str) -> Option<f64> {
    row.get(column).as_f64()
}

fn kibibytes(row: &Row, column: &str) -> Option<f64> {
    Some(number(row, column)? / 1024.0)
}

fn ratio(above: Option<f64>, below: Option<f64>) -> Option<f64> {
    Some(above? / below?).filter(|ratio| ratio.is_finite())
}

fn interval(row: &Row, low: &str, high: &str) -> String {
    match (number(row, low), number(row, high)) {
        (Some(low), Some(high)) => format!("{} to {}", three_digits(low), three_digits(high)),
        _ => "-".into(),
    }
}
