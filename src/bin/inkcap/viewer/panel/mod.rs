//! The panel of settings and figures. It changes the state itself, and asks for anything else as an
//! action.

mod figures;
mod lines;
pub mod moment;
mod shading;
mod view;
mod widgets;

use egui::Ui;
use inkcap::{DeviceReport, Style};

use self::widgets::Starts::{Closed, Open};
use self::widgets::section;
use super::action::Action;
use super::dialog::Purpose;
use super::stage::Stage;
use super::state::State;

/// In points.
const WIDTH: f32 = 320.0;

pub fn show(
    ui: &mut Ui,
    state: &mut State,
    stage: &Stage,
    drivers: Option<&DeviceReport>,
    actions: &mut Vec<Action>,
) {
    let panel = egui::Panel::right("panel")
        .exact_size(WIDTH)
        .resizable(false);
    panel.show(ui, |ui| {
        ui.add_space(4.0);
        ui.horizontal_wrapped(|ui| buttons(ui, &mut state.style, actions));
        ui.separator();
        egui::ScrollArea::vertical()
            .auto_shrink(false)
            .show(ui, |ui| {
                settings(ui, state, actions);
                section(ui, "Figures", Open, |ui| {
                    figures::show(ui, state, stage, drivers)
                });
            });
    });
}

fn settings(ui: &mut Ui, state: &mut State, actions: &mut Vec<Action>) {
    section(ui, "Model", Closed, |ui| view::model(ui, state, actions));
    section(ui, "Camera", Closed, |ui| view::camera(ui, state, actions));
    let style = &mut state.style;
    section(ui, "Lines", Open, |ui| lines::default_kinds(ui, style));
    section(ui, "More lines", Closed, |ui| lines::other_kinds(ui, style));
    section(ui, "Strokes", Open, |ui| lines::strokes(ui, style));
    section(ui, "Chains", Closed, |ui| lines::chains(ui, style));
    section(ui, "Shading", Open, |ui| shading::show(ui, style));
    section(ui, "Compare", Closed, |ui| view::compare(ui, state));
}

fn buttons(ui: &mut Ui, style: &mut Style, actions: &mut Vec<Action>) {
    for (label, action) in [
        ("Open…", Action::AskForFile(Purpose::Open)),
        ("Save picture…", Action::AskForFile(Purpose::SavePicture)),
        ("Copy command", Action::CopyCommand),
        ("Save style…", Action::AskForFile(Purpose::SaveStyle)),
    ] {
        if ui.button(label).clicked() {
            actions.push(action);
        }
    }
    ui.menu_button("Presets", |ui| {
        if ui.button("default").clicked() {
            *style = Style::default();
        }
        for preset in Style::presets() {
            if ui.button(preset).clicked() {
                actions.push(Action::LoadStyle(preset.into()));
            }
        }
    });
    if ui.button("Help").clicked() {
        actions.push(Action::ToggleHelp);
    }
}
