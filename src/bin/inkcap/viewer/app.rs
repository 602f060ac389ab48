//! The viewer's state, and what each action and each piece of news does to it.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use egui::{Ui, vec2};
use glutin::context::NotCurrentContext;
use inkcap::{Backend, Caps, DeviceReport, Layout, Result, Style};

use super::dialog::{Answer, Dialog, Purpose};
use super::keys::{self, Action};
use super::loader::{Loader, News, Scene, Source};
use super::orbit::Orbit;
use super::stage::{Stage, magnify};
use super::widgets::cycle;
use super::window::Window;
use super::worker::{Job, Reply, Shot, Worker};
use super::{Args, command};
use crate::cli::camera::CameraArgs;
use crate::cli::model::Model;
use crate::cli::{output, render};

const SAMPLE: &str = "shape:mushroom";
const TURNTABLE_DEGREES_A_SECOND: f32 = 30.0;
pub const UP_AXES: [(&str, [f64; 3]); 6] = [
    ("Y", [0.0, 1.0, 0.0]),
    ("Z", [0.0, 0.0, 1.0]),
    ("X", [1.0, 0.0, 0.0]),
    ("-Y", [0.0, -1.0, 0.0]),
    ("-Z", [0.0, 0.0, -1.0]),
    ("-X", [-1.0, 0.0, 0.0]),
];

enum Status {
    Hint,
    Note(String),
    Failure(String),
    /// Lasts only until a picture is drawn again.
    CannotDraw(String),
}

pub struct App {
    pub style: Style,
    /// What the right side of a split view takes its caps and estimator from.
    pub rival: Option<Style>,
    pub scene: Option<Arc<Scene>>,
    /// `None` until the stage's size is known for a new model.
    pub orbit: Option<Orbit>,
    pub stage: Stage,
    pub report: Option<DeviceReport>,
    pub actions: Vec<Action>,
    pub turntable: bool,
    /// The time of a clip, or the level of a volume.
    pub moment: f64,
    pub playing: bool,
    /// Whether the left and the right view use the learned model.
    pub learned: [bool; 2],
    pub quitting: bool,
    /// For the first model.
    camera_args: CameraArgs,
    worker: Worker,
    loader: Loader,
    /// What is being waited for, and since when.
    waiting: Option<(String, Instant)>,
    status: Status,
    dialog: Option<Dialog>,
    folder: PathBuf,
    panel_shown: bool,
    help_shown: bool,
}

/// `style` without the lines that its method cannot draw. The panel keeps them, for when the method changes back.
pub fn drawable(style: &Style) -> Style {
    let mut style = style.clone();
    if style.backend == Backend::Shader || style.layout != Layout::Compact {
        style.lines = style
            .lines
            .map(|lines| lines.iter().filter(|kind| kind.is_edge()).collect());
    }
    style
}

impl App {
    pub fn new(args: &Args, style: Style, ui: &egui::Context, context: NotCurrentContext) -> Self {
        let mut app = Self {
            worker: Worker::start(context, args.device.clone(), style.clone(), ui.clone()),
            loader: Loader::start(ui.clone()),
            style,
            rival: None,
            scene: None,
            orbit: None,
            stage: Stage::default(),
            report: None,
            actions: Vec::new(),
            turntable: false,
            moment: 0.0,
            playing: false,
            learned: [true, false],
            quitting: false,
            camera_args: args.camera.clone(),
            waiting: None,
            status: Status::Hint,
            dialog: None,
            folder: ".".into(),
            panel_shown: true,
            help_shown: false,
        };
        let inputs = if args.inputs.is_empty() {
            vec![SAMPLE.into()]
        } else {
            args.inputs.clone()
        };
        app.load(Source {
            inputs,
            options: args.model.clone(),
            crease_angle: 0.0,
        });
        app
    }

    pub fn load(&mut self, source: Source) {
        self.loader.load(Source {
            crease_angle: self.style.crease_angle,
            ..source
        });
    }

    pub fn load_style(&mut self, name: &Path) {
        match Style::load(name) {
            Ok(style) => self.style = style,
            Err(error) => self.fail(&error),
        }
    }

    fn open(&mut self, paths: Vec<PathBuf>) {
        let has = |path: &PathBuf, wanted: &str| {
            path.extension()
                .is_some_and(|own| own.eq_ignore_ascii_case(wanted))
        };
        let (styles, rest): (Vec<_>, Vec<_>) =
            paths.into_iter().partition(|path| has(path, "toml"));
        let (mut learned, inputs): (Vec<_>, Vec<_>) =
            rest.into_iter().partition(|path| has(path, "inkcap"));
        styles.iter().for_each(|path| self.load_style(path));
        let source = match inputs.is_empty() {
            true => self
                .scene
                .as_ref()
                .filter(|_| !learned.is_empty())
                .map(|scene| scene.source.clone()),
            false => Some(Source {
                inputs,
                options: Default::default(),
                crease_angle: 0.0,
            }),
        };
        if let Some(mut source) = source {
            source.options.learned = learned.pop();
            self.load(source);
        }
    }

    fn fail(&mut self, error: &inkcap::Error) {
        output::tell(format_args!("error: {error}"));
        self.status = Status::Failure(error.to_string());
    }

    /// Takes in what the other threads have done. Only drivers that cannot start end the viewer.
    pub fn receive(&mut self, window: &mut Window) -> Result<()> {
        while let Ok(news) = self.loader.news.try_recv() {
            self.waiting = None;
            match news {
                News::Loading(name) => {
                    self.waiting = Some((format!("Loading {name}"), Instant::now()))
                }
                News::Loaded(Err(error)) => self.fail(&error),
                News::Loaded(Ok(scene)) => {
                    let reloaded = self
                        .scene
                        .as_ref()
                        .is_some_and(|old| old.source.inputs == scene.source.inputs);
                    self.orbit = self
                        .orbit
                        .take()
                        .filter(|_| reloaded)
                        .map(|orbit| Orbit::new(orbit.camera, scene.model.bounds()));
                    self.moment = if reloaded {
                        self.moment
                    } else {
                        scene.model.moment
                    };
                    self.status = scene
                        .model
                        .warnings
                        .first()
                        .map_or(Status::Hint, |warning| Status::Note(warning.clone()));
                    self.waiting =
                        Some((format!("Preparing {}", scene.source.name()), Instant::now()));
                    window.set_title(&format!("{} - inkcap", scene.source.name()));
                    self.scene = Some(scene);
                }
            }
        }
        while let Ok(reply) = self.worker.replies.try_recv() {
            match reply {
                Reply::Started(started) => {
                    let (report, style) = *started?;
                    if report.compute.is_none() {
                        (self.style, self.status) = (
                            style,
                            Status::Note("There is no OpenCL, so only edges are drawn.".into()),
                        );
                    }
                    self.report = Some(report);
                }
                Reply::Saved(saved) => {
                    self.waiting = None;
                    self.note_saved(saved);
                }
                Reply::Drawn(index, drawn) => {
                    self.waiting
                        .take_if(|(what, _)| what.starts_with("Preparing"));
                    let pane = &mut self.stage.panes[index];
                    pane.busy = false;
                    match drawn {
                        Ok(drawn) => {
                            pane.texture = Some(window.adopt(drawn.texture, pane.texture));
                            (pane.frame, pane.milliseconds) = (drawn.frame, drawn.milliseconds);
                            if let Some(warning) = drawn.warnings.into_iter().next() {
                                self.status = Status::Note(warning);
                            }
                            if index == 0 && matches!(self.status, Status::CannotDraw(_)) {
                                self.status = Status::Hint;
                            }
                        }
                        Err(error) => self.status = Status::CannotDraw(error.to_string()),
                    }
                }
            }
        }
        Ok(())
    }

    fn note_saved(&mut self, saved: Result<PathBuf>) {
        match saved {
            Ok(path) => self.status = Status::Note(format!("Saved {}", path.display())),
            Err(error) => self.fail(&error),
        }
    }

    pub fn update(&mut self, ui: &mut Ui) {
        if self.dialog.is_none() && !ui.ctx().text_edit_focused() {
            self.actions.extend(ui.input(keys::pressed));
        }
        self.open(ui.input(|input| {
            input
                .raw
                .dropped_files
                .iter()
                .filter_map(|file| file.path.clone())
                .collect()
        }));
        egui::Panel::bottom("status").show(ui, |ui| ui.horizontal(|ui| self.status_line(ui)));
        if self
            .scene
            .as_ref()
            .is_some_and(|scene| scene.model.duration().is_some() || scene.model.rest().is_none())
        {
            egui::Panel::bottom("moment").show(ui, |ui| ui.horizontal(|ui| self.moment_bar(ui)));
        }
        if self.panel_shown {
            egui::Panel::right("panel")
                .exact_size(320.0)
                .resizable(false)
                .show(ui, |ui| self.panel(ui));
        }
        for action in std::mem::take(&mut self.actions) {
            self.act(ui, action);
            ui.ctx().request_repaint();
        }
        egui::CentralPanel::default()
            .frame(egui::Frame::NONE)
            .show(ui, |ui| self.show_stage(ui));
        self.help_shown &= !ui.input(|input| input.key_pressed(egui::Key::Escape));
        egui::Window::new("Mouse and keys")
            .open(&mut self.help_shown)
            .collapsible(false)
            .resizable(false)
            .show(ui.ctx(), keys::help);
        if let Some(mut dialog) = self.dialog.take() {
            match dialog.show(ui) {
                Answer::Waiting => self.dialog = Some(dialog),
                Answer::Cancelled => {}
                Answer::Chosen(path) => self.answered(&dialog, path),
            }
        }
    }

    fn status_line(&self, ui: &mut Ui) {
        match (&self.waiting, &self.status) {
            (Some((what, since)), _) => {
                // A spinner would repaint flat out, and take the processor from the work that it waits for.
                let seconds = since.elapsed().as_secs_f32();
                ui.add(egui::ProgressBar::new(1.0 - 1.0 / (1.0 + seconds)).desired_width(120.0).desired_height(8.0));
                ui.label(format!("{what}: {seconds:.1} s"));
                ui.ctx().request_repaint_after(Duration::from_millis(120));
            }
            (_, Status::Hint) => {
                drop(ui.weak("Drag to orbit, right-drag to pan, scroll to zoom, drop a file to open it. H for help."))
            }
            (_, Status::Note(text)) => drop(ui.add(egui::Label::new(text).truncate())),
            (_, Status::Failure(text) | Status::CannotDraw(text)) => {
                ui.add(egui::Label::new(egui::RichText::new(text).color(egui::Color32::from_rgb(200, 0, 0))).wrap());
            }
        }
    }

    fn show_stage(&mut self, ui: &mut Ui) {
        let response = self
            .stage
            .lay_out(ui, 1 + usize::from(self.rival.is_some()));
        let Some(scene) = self.scene.clone().filter(|_| self.report.is_some()) else {
            return;
        };
        if self.orbit.is_none() {
            let (args, size) = (std::mem::take(&mut self.camera_args), self.stage.size);
            let camera = args
                .resolve(&scene.model, size)
                .inspect_err(|error| self.fail(error));
            let camera = camera.or_else(|_| CameraArgs::default().resolve(&scene.model, size));
            self.orbit = camera
                .ok()
                .map(|camera| Orbit::new(camera, scene.model.bounds()));
        }
        if let Some(duration) = scene
            .model
            .duration()
            .filter(|&duration| self.playing && duration > 0.0)
        {
            self.moment =
                (self.moment + f64::from(ui.input(|input| input.unstable_dt.min(0.25)))) % duration;
        }
        if let Some(orbit) = &mut self.orbit {
            self.stage.steer(ui, &response, orbit);
            if self.turntable {
                orbit.turn(vec2(
                    -TURNTABLE_DEGREES_A_SECOND * ui.input(|input| input.unstable_dt.min(0.25)),
                    0.0,
                ));
            }
        }
        let titled = |(style, learned): (Style, bool)| {
            let source = if learned && scene.model.learned.is_some() {
                "learned".into()
            } else {
                style.estimator.to_string()
            };
            let title = format!("{} caps, {source} curvature", style.caps_drawn());
            Some((
                Shot {
                    style,
                    learned,
                    ..self.shot()?
                },
                title,
            ))
        };
        let styles = [Some(drawable(&self.style)), self.right_style()]
            .into_iter()
            .flatten();
        let shots = styles.zip(self.learned).filter_map(titled).collect();
        self.stage.show(ui, shots, &self.worker);
    }

    /// What the left view shows.
    fn shot(&self) -> Option<Shot> {
        let (scene, camera, size) = (
            self.scene.clone()?,
            self.orbit.as_ref()?.shown(),
            self.stage.size,
        );
        Some(Shot {
            scene,
            moment: self.moment,
            learned: self.learned[0],
            camera,
            style: drawable(&self.style),
            size,
            part: [[0, 0], size],
        })
    }

    pub fn right_style(&self) -> Option<Style> {
        let (rival, mut style) = (self.rival.as_ref()?, drawable(&self.style));
        (style.caps, style.estimator) = (rival.caps, rival.estimator);
        style.caps = style.caps.filter(|_| style.check().is_ok());
        Some(style)
    }

    fn act(&mut self, ui: &Ui, action: Action) {
        let (caps, shading) = (self.style.caps_drawn(), self.style.shading);
        match action {
            Action::Ask(purpose) => {
                self.dialog = Some(Dialog::new(purpose, &self.folder, self.stage.size))
            }
            Action::Reload => self
                .scene
                .clone()
                .into_iter()
                .for_each(|scene| self.load(scene.source.clone())),
            Action::CopyCommand => {
                if let Some(command) = self.shot().as_ref().map(command::render_command) {
                    ui.ctx().copy_text(command.clone());
                    self.status = Status::Note(format!("Copied: {command}"));
                }
            }
            Action::Turntable => self.turntable ^= true,
            Action::Play => self.playing ^= true,
            Action::NextCaps => {
                cycle(&mut self.style, caps, |style, caps| style.caps = Some(caps));
                self.status = Status::Note(format!("Caps: {}", self.style.caps_drawn()));
            }
            Action::NextShading => {
                cycle(&mut self.style, shading, |style, shading| {
                    style.shading = shading
                });
                self.status = Status::Note(format!("Shading: {}", self.style.shading));
            }
            Action::TintCaps => self.style.tint_caps ^= true,
            Action::Split => {
                let mut rival = self.style.clone();
                // With a learned model, that is what there is to compare.
                if self
                    .scene
                    .as_ref()
                    .is_none_or(|scene| scene.model.learned.is_none())
                {
                    rival.caps = Some(if caps == Caps::McguireHughes {
                        Caps::Adjacency
                    } else {
                        Caps::McguireHughes
                    });
                }
                self.rival = self.rival.take().xor(Some(rival));
            }
            Action::Magnifier => self.stage.magnifier ^= true,
            Action::Panel => self.panel_shown ^= true,
            Action::Help => self.help_shown ^= true,
            Action::Quit => self.quitting = true,
            Action::Frame | Action::View(_) | Action::Ortho | Action::NextUp => {
                self.move_camera(action)
            }
        }
    }

    fn move_camera(&mut self, action: Action) {
        let (Some(orbit), Some(scene)) = (&mut self.orbit, &self.scene) else {
            return;
        };
        let camera = &mut orbit.camera;
        match action {
            Action::Ortho => return camera.ortho ^= true,
            Action::View(view) => *camera = camera.orbited_to(view.angles()),
            Action::NextUp => {
                let now = UP_AXES.iter().position(|(_, axis)| *axis == camera.up);
                camera.up = UP_AXES[now.map_or(0, |now| (now + 1) % 3)].1;
                *camera = camera.orbited_to(camera.usual_angles());
            }
            _ => {}
        }
        let now = Model {
            moment: self.moment,
            ..scene.model.clone()
        };
        *camera = camera.fitted(&now.points(), self.stage.size);
    }

    fn answered(&mut self, dialog: &Dialog, path: PathBuf) {
        self.folder = path
            .parent()
            .filter(|folder| folder.is_dir())
            .unwrap_or(&self.folder)
            .to_owned();
        match (dialog.purpose, self.shot()) {
            (Purpose::Open, _) => self.open(vec![path]),
            (Purpose::SaveStyle, _) => {
                let saved =
                    output::check(&path, &["toml"]).and_then(|_| drawable(&self.style).save(&path));
                self.note_saved(saved.map(|()| path));
            }
            (Purpose::SavePicture, Some(mut shot)) => {
                match output::check(&path, render::STILL_EXTENSIONS) {
                    Ok(_) => {
                        magnify(
                            &mut shot.style,
                            f64::from(dialog.size[1]) / f64::from(shot.size[1]),
                        );
                        self.waiting = Some((format!("Saving {}", path.display()), Instant::now()));
                        self.worker.send(Job::Save(
                            path,
                            Shot {
                                size: dialog.size,
                                ..shot
                            },
                        ));
                    }
                    Err(error) => self.fail(&error),
                }
            }
            (Purpose::SavePicture, None) => {
                self.status = Status::Failure("There is no model to draw; open one first.".into())
            }
        }
    }
}
