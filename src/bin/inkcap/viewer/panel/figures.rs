//! The section that says what the last frame drew and what it cost, for each side.

use egui::{Label, Ui};
use inkcap::DeviceReport;

use super::names::plain;
use super::widgets::row;
use crate::sheet::number::three_digits;
use crate::viewer::stage::Stage;
use crate::viewer::stage::pane::Pane;
use crate::viewer::state::State;

/// In points. It is fixed, so that the panel does not shift as the figures change.
const VALUE_WIDTH: f32 = 170.0;
const MEBIBYTE: f64 = 1_048_576.0;

pub fn show(ui: &mut Ui, state: &State, stage: &Stage, drivers: Option<&DeviceReport>) {
    let panes: Vec<&Pane> = state.sides().iter().map(|&side| stage.view(side)).collect();
    let rate = |pane: &Pane| pane.frames_a_second().map(three_digits);
    figure(ui, "Frames a second", &panes, rate);
    figure(ui, "Edges", &panes, |pane| pane.frame.edges);
    figure(ui, "All segments", &panes, |pane| pane.frame.segments);
    figure(ui, "Caps", &panes, |pane| pane.frame.caps);
    figure(ui, "Memory for lines", &panes, |pane| {
        Some(mebibytes(pane.frame.line_bytes))
    });
    figure(ui, "Memory for surface", &panes, |pane| {
        Some(mebibytes(pane.frame.surface_bytes))
    });
    if let Some(drivers) = drivers {
        name_drivers(ui, drivers);
    }
    for (name, _) in &panes[0].frame.stages {
        figure(ui, &name.replace('_', " "), &panes, |pane| {
            stage_time(pane, name)
        });
    }
}

fn name_drivers(ui: &mut Ui, drivers: &DeviceReport) {
    let device = drivers.compute.as_ref().map(|device| device.name.as_str());
    let route = drivers.route.map(|route| route.to_string());
    line(ui, "OpenCL", device.unwrap_or("none"));
    line(
        ui,
        "OpenGL",
        drivers.gl_renderer.as_deref().unwrap_or_default(),
    );
    line(ui, "Sharing route", route.as_deref().unwrap_or("none"));
}

fn mebibytes(bytes: u64) -> String {
    format!("{} MiB", three_digits(bytes as f64 / MEBIBYTE))
}

fn stage_time(pane: &Pane, stage: &str) -> Option<String> {
    let (_, milliseconds) = pane.frame.stages.iter().find(|(name, _)| *name == stage)?;
    Some(format!("{milliseconds:.2} ms"))
}

/// A row with a value for each pane, or a dash where it has none.
fn figure<T: ToString>(
    ui: &mut Ui,
    name: &str,
    panes: &[&Pane],
    value: impl Fn(&Pane) -> Option<T>,
) {
    let mut values = Vec::new();
    for pane in panes {
        values.push(match value(pane) {
            Some(value) => value.to_string(),
            None => "-".into(),
        });
    }
    line(ui, name, &values.join("  |  "));
}

fn line(ui: &mut Ui, name: &str, text: &str) {
    row(ui, plain(name), |ui| {
        ui.set_width(VALUE_WIDTH);
        ui.add(Label::new(text).truncate());
    });
}
