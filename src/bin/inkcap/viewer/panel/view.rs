//! The sections that are no part of the style: the model, the camera and the split view.

use clap::ValueEnum;
use egui::Ui;

use super::names::{explained, flag, plain};
use super::widgets::{choice, row, slider, switch};
use crate::args::camera::ViewChoice;
use crate::viewer::action::Action;
use crate::viewer::orbit::UP_AXES;
use crate::viewer::shot::Side;
use crate::viewer::state::{Split, State};

const MOST_SUBDIVISIONS: u32 = 4;
const VIEWS_TO_A_ROW: usize = 4;

pub fn model(ui: &mut Ui, state: &mut State, actions: &mut Vec<Action>) {
    let Some(scene) = &state.scene else { return };
    let Some(mesh) = scene.model.rest() else {
        ui.weak("A volume; its level is set below.");
        return;
    };
    let triangles = mesh.triangles().len();
    row(ui, plain("Triangles"), |ui| ui.label(triangles.to_string()));
    if scene.model.learned.is_some() {
        switch(
            ui,
            flag("Learned curvature", "learned"),
            &mut state.left_is_learned,
        );
    }
    let mut source = scene.source.clone();
    row(ui, flag("Subdivision", "subdivide"), |ui| {
        for level in 0..=MOST_SUBDIVISIONS {
            ui.selectable_value(&mut source.options.subdivide, level, level.to_string());
        }
    });
    if source != scene.source {
        actions.push(Action::Load(source.into()));
    }
}

pub fn camera(ui: &mut Ui, state: &mut State, actions: &mut Vec<Action>) {
    let Some(orbit) = &mut state.orbit else {
        return;
    };
    let (first_views, other_views) = ViewChoice::value_variants().split_at(VIEWS_TO_A_ROW);
    row(ui, flag("View", "view"), |ui| {
        view_buttons(ui, first_views, actions)
    });
    row(ui, plain(""), |ui| view_buttons(ui, other_views, actions));
    if row(ui, plain(""), |ui| ui.button("Frame the model").clicked()) {
        actions.push(Action::FitModel);
    }
    let mut up = orbit.camera.up;
    row(ui, flag("Up", "up"), |ui| {
        for axis in UP_AXES {
            ui.selectable_value(&mut up, axis.direction, axis.name);
        }
    });
    if up != orbit.camera.up {
        orbit.set_up(up);
        actions.push(Action::FitModel);
    }
    switch(ui, flag("Orthographic", "ortho"), &mut orbit.camera.ortho);
    slider(
        ui,
        flag("Field of view", "fov"),
        &mut orbit.camera.fov,
        5.0..=120.0,
    );
    switch(
        ui,
        explained("Turntable", "Keep turning the model about its up axis"),
        &mut state.turntable,
    );
}

fn view_buttons(ui: &mut Ui, views: &[ViewChoice], actions: &mut Vec<Action>) {
    for &view in views {
        if ui.button(view.name()).clicked() {
            actions.push(Action::View(view));
        }
    }
}

pub fn compare(ui: &mut Ui, state: &mut State) {
    if switch(
        ui,
        explained("Split view", "Compare caps or curvature side by side"),
        &mut state.split.is_some(),
    ) {
        state.toggle_split();
    }
    if state.split.is_some() {
        right_side(ui, state);
    }
    switch(
        ui,
        explained("Magnifier", "Enlarge what is under the cursor"),
        &mut state.magnifier,
    );
    switch(
        ui,
        flag("Tint caps", "tint-caps"),
        &mut state.style.tint_caps,
    );
}

fn right_side(ui: &mut Ui, state: &mut State) {
    let now = state.style_of(Side::Right);
    let mut right = now.clone();
    choice(
        ui,
        flag("Right caps", "caps"),
        &mut right,
        now.caps_drawn(),
        |style, caps| style.caps = Some(caps),
    );
    choice(
        ui,
        flag("Right estimator", "estimator"),
        &mut right,
        now.estimator,
        |style, it| style.estimator = it,
    );
    if state.has_learned_model() {
        switch(
            ui,
            flag("Right learned", "learned"),
            &mut state.right_is_learned,
        );
    }
    state.split = Some(Split {
        caps: right.caps,
        estimator: right.estimator,
    });
}
