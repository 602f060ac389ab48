//! What the report says, section by section.

use inkcap::Result;

use super::html::Html;
use super::{Findings, summary};
use crate::bench::chart::Chart;
use crate::bench::devices::build_name;
use crate::bench::{caps, fps};
use crate::sheet::table::{Format, Table, plain_text};

const TITLE: &str = "inkcap benchmark report";

const MEMORY_CHART: Chart = Chart {
    title: "KiB held for edges and caps",
    group: &["input"],
    label: &["method"],
    values: &["kibibytes"],
    interval: None,
};

pub fn html(findings: &Findings) -> Result<String> {
    let mut html = Html::default();
    html.element("h1", TITLE);
    html.remark("note", &build_name());
    for failure in &findings.failures {
        html.remark("failure", failure);
    }
    html.element(
        "p",
        "\"The paper\" is the study of object-space edge detection in OpenCL that proposed \
         adjacency caps, and measured them against McGuire and Hughes's shader.",
    );
    html.element("h2", "Device");
    html.element("pre", &findings.devices);
    section(&mut html, "Self-test", &findings.self_test, Html::table);
    section(&mut html, "Memory", &findings.memory, memory);
    section(&mut html, "Frame rates", &findings.fps, frame_rates);
    section(&mut html, "Caps", &findings.caps, cap_quality);
    if let Some(sheet) = &findings.sheet {
        html.element("h2", "The strategies side by side");
        html.element("p", &format!("The model is {}.", sheet.input.display()));
        html.picture(
            &sheet.picture,
            "Each capping strategy, with its worst joints magnified",
        )?;
    }
    Ok(html.finish(TITLE))
}

/// Leaves out a section of which nothing could be measured.
fn section(html: &mut Html, title: &str, measured: &Table, contents: fn(&mut Html, &Table)) {
    if !measured.rows.is_empty() {
        html.element("h2", title);
        contents(html, measured);
    }
}

fn memory(html: &mut Html, measured: &Table) {
    html.element(
        "p",
        "The ratios follow the paper's accounting, which depends on the mesh alone. The KiB are \
         the buffers that each method really holds on this device.",
    );
    html.table(&summary::memory(measured));
    html.charts(&MEMORY_CHART, &summary::memory_by_method(measured));
    every_figure(html, measured);
}

fn frame_rates(html: &mut Html, measured: &Table) {
    let size = plain_text(measured.conditions.get("size"));
    let introduction = format!(
        "Pictures are {size}. As in the paper, the eye is at 5,5,5 from a mesh of unit size. The \
         paper's rates are from its own GPU, so only the ratios compare. The charts add every \
         other method, and an orbit on which the model fills the picture."
    );
    html.element("p", &introduction);
    html.table(&summary::fps(measured));
    notes(html, measured);
    html.charts(&fps::EXPERIMENT.chart, measured);
    every_figure(html, measured);
}

fn cap_quality(html: &mut Html, measured: &Table) {
    html.element(
        "p",
        "Each strategy is compared with the ideal stroke, which is every pixel within half a width \
         of a segment. The paper has no table of this. It says that adjacency caps fill every gap, \
         and that there are usually about half as many of them as of McGuire and Hughes's.",
    );
    html.table(&summary::caps(measured));
    notes(html, measured);
    html.charts(&caps::EXPERIMENT.chart, measured);
    every_figure(html, measured);
}

fn notes(html: &mut Html, measured: &Table) {
    for note in &measured.notes {
        html.remark("note", note);
    }
}

fn every_figure(html: &mut Html, measured: &Table) {
    html.folded("Every figure", |html| html.table(measured));
    html.folded("As CSV", |html| {
        html.element("pre", &measured.written(Format::Csv))
    });
}
