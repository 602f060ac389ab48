//! Ties the viewer together: lays the window out, and does what each action asks.

mod files;
mod replies;

use std::path::PathBuf;

use egui::Ui;
use inkcap::{DeviceReport, Style};

use super::action::Action;
use super::dialog::Dialog;
use super::display::FileDrops;
use super::loader::{Loader, Source};
use super::offscreen::SharedContext;
use super::orbit::Orbit;
use super::recent::Recent;
use super::restyle::cycle;
use super::shot::Side;
use super::stage::Stage;
use super::state::State;
use super::status::Status;
use super::worker::{Job, Worker};
use super::{command, keys, panel};
use crate::args::DrawingArgs;
use crate::args::camera::CameraArgs;

const SAMPLE: &str = "shape:mushroom";
/// After a pause, motion goes on by at most this many seconds.
const LONGEST_STEP: f32 = 0.25;

/// What the command line asked for.
pub struct Launch<'a> {
    pub inputs: &'a [PathBuf],
    pub flags: &'a DrawingArgs,
    pub style: Style,
}

pub struct App {
    state: State,
    stage: Stage,
    status: Status,
    worker: Worker,
    loader: Loader,
    /// `None` until the drivers have started.
    drivers: Option<DeviceReport>,
    /// For the first model only.
    camera_args: CameraArgs,
    dialog: Option<Dialog>,
    /// Where the next dialog opens.
    folder: PathBuf,
    recent: Recent,
    drops: FileDrops,
    panel_shown: bool,
    help_shown: bool,
    quitting: bool,
}

impl App {
    pub fn new(
        launch: &Launch,
        egui: &egui::Context,
        context: SharedContext,
        drops: FileDrops,
    ) -> Self {
        let Launch { flags, style, .. } = launch;
        let app = Self {
            state: State::new(style.clone()),
            stage: Stage::default(),
            status: Status::default(),
            worker: Worker::start(context, flags.device.clone(), style.clone(), egui.clone()),
            loader: Loader::start(egui.clone()),
            drivers: None,
            camera_args: flags.camera.clone(),
            dialog: None,
            folder: ".".into(),
            recent: Recent::of_this_user(),
            drops,
            panel_shown: true,
            help_shown: false,
            quitting: false,
        };
        let inputs = match launch.inputs {
            [] => vec![SAMPLE.into()],
            inputs => inputs.to_vec(),
        };
        let options = flags.model.clone();
        app.load(Source { inputs, options });
        app
    }

    pub fn is_quitting(&self) -> bool {
        self.quitting
    }

    /// Handles the input of one repaint, and lays the window out.
    pub fn update(&mut self, ui: &mut Ui) {
        let mut actions = Vec::new();
        // An open dialog has the keys and the dropped files to itself.
        if self.dialog.is_none() {
            if !ui.ctx().text_edit_focused() {
                actions = ui.input(keys::pressed);
            }
            self.open(ui.input(dropped_files));
        }
        egui::Panel::bottom("status").show(ui, |ui| {
            ui.horizontal(|ui| self.status.show(ui, self.drops))
        });
        panel::moment::show(ui, &mut self.state, &mut actions);
        if self.panel_shown {
            let drivers = self.drivers.as_ref();
            panel::show(
                ui,
                &mut self.state,
                &self.stage,
                drivers,
                &self.recent,
                &mut actions,
            );
        }
        for action in actions {
            self.act(ui, action);
            ui.ctx().request_repaint();
        }
        egui::CentralPanel::default()
            .frame(egui::Frame::NONE)
            .show(ui, |ui| self.show_stage(ui));
        self.show_help(ui);
        self.show_dialog(ui);
    }

    fn show_stage(&mut self, ui: &mut Ui) {
        let response = self.stage.lay_out(ui, self.state.sides().len());
        if self.drivers.is_none() {
            return;
        }
        if self.state.orbit.is_none() {
            self.place_camera();
        }
        let size = self.stage.view_size();
        self.state.adapt_to_views(size);
        if let Some(pixel) = self.stage.double_click(ui, &response)
            && let Some(shot) = self.state.shot(Side::Left, size)
        {
            self.worker.send(Job::Pick(shot, pixel));
        }
        self.state
            .move_camera(|orbit| self.stage.steer(ui, &response, orbit));
        self.state
            .advance(ui.input(|input| input.unstable_dt.min(LONGEST_STEP)));
        for job in self.stage.show(ui, &self.state) {
            self.worker.send(job);
        }
        if self.panel_shown {
            self.state
                .move_camera(|orbit| self.stage.show_gizmo(ui, orbit));
            self.stage.show_handles(ui, &mut self.state);
        }
    }

    fn place_camera(&mut self) {
        let Some(scene) = &self.state.scene else {
            return;
        };
        let size = self.stage.size();
        let flags = std::mem::take(&mut self.camera_args).or_best();
        let mut camera = flags.resolve(&scene.model, size);
        if let Err(error) = &camera {
            self.status.fail(error);
            camera = CameraArgs::default().or_best().resolve(&scene.model, size);
        }
        if let Ok(camera) = camera {
            self.state.orbit = Some(Orbit::new(camera, scene.model.bounds()));
        }
    }

    fn show_help(&mut self, ui: &Ui) {
        if ui.input(|input| input.key_pressed(egui::Key::Escape)) {
            self.help_shown = false;
        }
        egui::Window::new("Mouse and keys")
            .open(&mut self.help_shown)
            .collapsible(false)
            .resizable(false)
            .show(ui.ctx(), |ui| keys::help(ui, self.drops));
    }

    fn act(&mut self, ui: &Ui, action: Action) {
        let view_size = self.stage.view_size();
        let stage_size = self.stage.size();
        let state = &mut self.state;
        match action {
            Action::AskForFile(purpose) => {
                self.dialog = Some(Dialog::new(purpose, &self.folder, view_size));
            }
            Action::Load(source) => self.load(*source),
            Action::LoadStyle(name) => self.load_style(&name),
            Action::OpenRecent(index) => {
                if let Some(entry) = self.recent.entries().get(index) {
                    self.load(Source::new(entry.inputs.clone()));
                }
            }
            Action::Reload => {
                if let Some(scene) = &self.state.scene {
                    self.load(scene.source.clone());
                }
            }
            Action::CopyCommand => {
                if let Some(shot) = state.shot(Side::Left, view_size) {
                    let command = command::render_command(&shot);
                    self.status.note(format!("Copied: {command}"));
                    ui.ctx().copy_text(command);
                }
            }
            Action::FitModel => state.fit_model(stage_size),
            Action::View(view) => state.turn_to(view, stage_size),
            Action::NextUp => {
                state.move_camera(Orbit::next_up);
                state.fit_model(stage_size);
            }
            Action::NextCaps => {
                let now = state.style.caps_drawn();
                cycle(&mut state.style, now, |style, caps| style.caps = Some(caps));
                self.status
                    .note(format!("Caps: {}", state.style.caps_drawn()));
            }
            Action::NextShading => {
                let now = state.style.shading;
                cycle(&mut state.style, now, |style, next| style.shading = next);
                self.status
                    .note(format!("Shading: {}", state.style.shading));
            }
            Action::ToggleOrtho => state.move_camera(|orbit| toggle(&mut orbit.camera.ortho)),
            Action::ToggleTurntable => toggle(&mut state.turntable),
            Action::TogglePlaying => toggle(&mut state.playing),
            Action::ToggleSection => state.toggle_section(),
            Action::ToggleTint => toggle(&mut state.style.tint_caps),
            Action::ToggleSplit => state.toggle_split(),
            Action::ToggleMagnifier => toggle(&mut state.magnifier),
            Action::TogglePanel => toggle(&mut self.panel_shown),
            Action::ToggleHelp => toggle(&mut self.help_shown),
            Action::Quit => self.quitting = true,
        }
    }
}

fn dropped_files(input: &egui::InputState) -> Vec<PathBuf> {
    let files = input.raw.dropped_files.iter();
    files.filter_map(|file| file.path.clone()).collect()
}

fn toggle(switch: &mut bool) {
    *switch = !*switch;
}
