//! Ties the viewer together: what each action, and each message from another thread, does to it.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use egui::Ui;
use glutin::context::NotCurrentContext;
use inkcap::{DeviceReport, Error, Result, Style};

use super::action::Action;
use super::dialog::{Answer, Dialog, Purpose};
use super::loader::{Loader, Progress, Scene, Source};
use super::orbit::Orbit;
use super::restyle::{cycle, drawable, magnify};
use super::shot::{PaneId, Side};
use super::stage::Stage;
use super::state::State;
use super::status::{Status, Task};
use super::window::Window;
use super::worker::{Drawn, Job, Reply, Started, Worker};
use super::{command, keys, panel};
use crate::args::camera::CameraArgs;
use crate::args::parse::has_extension;
use crate::args::{DrawingArgs, output};
use crate::sheet::page;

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
    panel_shown: bool,
    help_shown: bool,
    quitting: bool,
}

impl App {
    pub fn new(launch: &Launch, egui: &egui::Context, context: NotCurrentContext) -> Self {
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

    /// Takes in what the other threads have done. Only drivers that cannot start end the viewer.
    pub fn receive(&mut self, window: &mut Window) -> Result<()> {
        while let Some(progress) = self.loader.next_progress() {
            match progress {
                Progress::Loading { name } => self.status.begin(Task::Loading, name),
                Progress::Loaded(scene) => self.take_scene(scene, window),
            }
        }
        while let Some(reply) = self.worker.next_reply() {
            match reply {
                Reply::Started(started) => self.take_drivers(*started?),
                Reply::Drawn(pane, drawn) => self.take_picture(pane, drawn, window),
                Reply::Saved(path, saved) => {
                    self.status.end(Task::Saving);
                    self.report_saving(&path, saved);
                }
            }
        }
        Ok(())
    }

    fn take_scene(&mut self, scene: Result<Arc<Scene>>, window: &Window) {
        self.status.end(Task::Loading);
        let scene = match scene {
            Ok(scene) => scene,
            Err(error) => return self.status.fail(&error),
        };
        match scene.model.warnings.first() {
            Some(warning) => self.status.note(warning),
            None => self.status.clear(),
        }
        let name = scene.source.name();
        window.set_title(&format!("{name} - inkcap"));
        self.status.begin(Task::Preparing, name);
        self.state.set_scene(scene);
    }

    fn take_drivers(&mut self, Started { report, style }: Started) {
        if report.compute.is_none() {
            self.state.style = style;
            self.status
                .note("There is no OpenCL, so only edges are drawn.");
        }
        self.drivers = Some(report);
    }

    fn take_picture(&mut self, id: PaneId, drawn: Result<Drawn>, window: &mut Window) {
        self.status.end(Task::Preparing);
        let pane = self.stage.pane_mut(id);
        pane.busy = false;
        let drawn = match drawn {
            Ok(drawn) => drawn,
            Err(error) => return self.status.cannot_draw(&error),
        };
        pane.texture = Some(window.adopt(drawn.texture, pane.texture));
        pane.frame = drawn.frame;
        pane.milliseconds = Some(drawn.milliseconds);
        if let Some(warning) = drawn.warnings.first() {
            self.status.note(warning);
        }
        if id == PaneId::View(Side::Left) {
            self.status.can_draw();
        }
    }

    /// Handles the input of one repaint, and lays the window out.
    pub fn update(&mut self, ui: &mut Ui) {
        let mut actions = Vec::new();
        if self.dialog.is_none() && !ui.ctx().text_edit_focused() {
            actions = ui.input(keys::pressed);
        }
        self.open(ui.input(dropped_files));
        egui::Panel::bottom("status").show(ui, |ui| ui.horizontal(|ui| self.status.show(ui)));
        panel::moment::show(ui, &mut self.state, &mut actions);
        if self.panel_shown {
            let drivers = self.drivers.as_ref();
            panel::show(ui, &mut self.state, &self.stage, drivers, &mut actions);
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
        if let Some(orbit) = &mut self.state.orbit {
            self.stage.steer(ui, &response, orbit);
        }
        self.state
            .advance(ui.input(|input| input.unstable_dt.min(LONGEST_STEP)));
        for job in self.stage.show(ui, &self.state) {
            self.worker.send(job);
        }
    }

    fn place_camera(&mut self) {
        let Some(scene) = &self.state.scene else {
            return;
        };
        let size = self.stage.view_size();
        let mut camera = std::mem::take(&mut self.camera_args).resolve(&scene.model, size);
        if let Err(error) = &camera {
            self.status.fail(error);
            camera = CameraArgs::default().resolve(&scene.model, size);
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
            .show(ui.ctx(), keys::help);
    }

    fn act(&mut self, ui: &Ui, action: Action) {
        let size = self.stage.view_size();
        let state = &mut self.state;
        match action {
            Action::AskForFile(purpose) => {
                self.dialog = Some(Dialog::new(purpose, &self.folder, size));
            }
            Action::Load(source) => self.load(*source),
            Action::LoadStyle(name) => self.load_style(&name),
            Action::Reload => {
                if let Some(scene) = &self.state.scene {
                    self.load(scene.source.clone());
                }
            }
            Action::CopyCommand => {
                if let Some(shot) = state.shot(Side::Left, size) {
                    let command = command::render_command(&shot);
                    self.status.note(format!("Copied: {command}"));
                    ui.ctx().copy_text(command);
                }
            }
            Action::FitModel => state.fit_model(size),
            Action::View(view) => {
                state.move_camera(|orbit| orbit.camera = orbit.camera.orbited_to(view.angles()));
                state.fit_model(size);
            }
            Action::NextUp => {
                state.move_camera(Orbit::next_up);
                state.fit_model(size);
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
            Action::ToggleTint => toggle(&mut state.style.tint_caps),
            Action::ToggleSplit => state.toggle_split(),
            Action::ToggleMagnifier => toggle(&mut state.magnifier),
            Action::TogglePanel => toggle(&mut self.panel_shown),
            Action::ToggleHelp => toggle(&mut self.help_shown),
            Action::Quit => self.quitting = true,
        }
    }

    fn show_dialog(&mut self, ui: &Ui) {
        let Some(mut dialog) = self.dialog.take() else {
            return;
        };
        let path = match dialog.show(ui) {
            Answer::Waiting => return self.dialog = Some(dialog),
            Answer::Cancelled => return,
            Answer::Chosen(path) => path,
        };
        if let Some(folder) = path.parent()
            && folder.is_dir()
        {
            self.folder = folder.to_owned();
        }
        match dialog.purpose {
            Purpose::Open => self.open(vec![path]),
            Purpose::SaveStyle => self.report_saving(&path, self.save_style(&path)),
            Purpose::SavePicture => {
                if let Err(error) = self.start_saving_picture(path, dialog.size) {
                    self.status.fail(&error);
                }
            }
        }
    }

    /// Opens styles, a learned model and the files of one scene, in any mixture.
    fn open(&mut self, paths: Vec<PathBuf>) {
        let mut learned = None;
        let mut inputs = Vec::new();
        for path in paths {
            if has_extension(&path, &["toml"]) {
                self.load_style(&path);
            } else if has_extension(&path, &["inkcap"]) {
                learned = Some(path);
            } else {
                inputs.push(path);
            }
        }
        let mut source = match &self.state.scene {
            _ if !inputs.is_empty() => Source::new(inputs),
            Some(scene) if learned.is_some() => scene.source.clone(),
            _ => return,
        };
        source.options.learned = learned;
        self.load(source);
    }

    fn load(&self, source: Source) {
        self.loader.load(source, self.state.style.crease_angle);
    }

    fn load_style(&mut self, name: &Path) {
        match Style::load(name) {
            Ok(style) => self.state.style = style,
            Err(error) => self.status.fail(&error),
        }
    }

    fn save_style(&self, path: &Path) -> Result<()> {
        output::check(path, &["toml"], &[])?;
        drawable(&self.state.style).save(path)
    }

    fn start_saving_picture(&mut self, path: PathBuf, size: [u32; 2]) -> Result<()> {
        let Some(mut shot) = self.state.shot(Side::Left, size) else {
            return Err(Error::Settings(
                "There is no model to draw; open one first.".into(),
            ));
        };
        output::check(&path, page::EXTENSIONS, &[])?;
        let [_, shown_height] = self.stage.view_size();
        magnify(
            &mut shot.style,
            f64::from(size[1]) / f64::from(shown_height),
        );
        self.status.begin(Task::Saving, path.display().to_string());
        self.worker.send(Job::Save(path, shot));
        Ok(())
    }

    fn report_saving(&mut self, path: &Path, saved: Result<()>) {
        match saved {
            Ok(()) => self.status.note(format!("Saved {}", path.display())),
            Err(error) => self.status.fail(&error),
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
