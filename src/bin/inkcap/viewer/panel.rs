//! The panel of settings and figures.

use clap::ValueEnum;
use egui::Ui;
use inkcap::{Estimator, LineKind, Style};

use super::app::{App, UP_AXES, drawable};
use super::dialog::Purpose;
use super::keys::Action;
use super::widgets::{automatic, choice, meaning, row, section, slider, swatch, switch};
use crate::cli::camera::NamedView;
use crate::cli::model::Content;
use crate::sheet::figure;

impl App {
    pub(super) fn panel(&mut self, ui: &mut Ui) {
        ui.add_space(4.0);
        self.buttons(ui);
        ui.separator();
        egui::ScrollArea::vertical()
            .auto_shrink(false)
            .show(ui, |ui| {
                section(ui, "Model", false, |ui| self.model(ui));
                section(ui, "Camera", false, |ui| self.camera(ui));
                let usual = Style::default().lines_drawn();
                section(ui, "Lines", true, |ui| {
                    kinds(ui, &mut self.style, |kind| usual.contains(kind))
                });
                section(ui, "More lines", false, |ui| {
                    kinds(ui, &mut self.style, |kind| !usual.contains(kind))
                });
                section(ui, "Strokes", true, |ui| strokes(ui, &mut self.style));
                section(ui, "Chains", false, |ui| chains(ui, &mut self.style));
                section(ui, "Shading", true, |ui| shading(ui, &mut self.style));
                section(ui, "Compare", false, |ui| self.compare(ui));
                section(ui, "Figures", true, |ui| self.figures(ui));
            });
    }

    fn buttons(&mut self, ui: &mut Ui) {
        ui.horizontal_wrapped(|ui| {
            for (label, action) in [
                ("Open…", Action::Ask(Purpose::Open)),
                ("Save picture…", Action::Ask(Purpose::SavePicture)),
                ("Copy command", Action::CopyCommand),
                ("Save style…", Action::Ask(Purpose::SaveStyle)),
            ] {
                self.actions
                    .extend(ui.button(label).clicked().then_some(action));
            }
            ui.menu_button("Presets", |ui| {
                if ui.button("default").clicked() {
                    self.style = Style::default();
                }
                for preset in Style::presets().filter(|preset| ui.button(*preset).clicked()) {
                    self.load_style(preset.as_ref());
                }
            });
            self.actions
                .extend(ui.button("Help").clicked().then_some(Action::Help));
        });
    }

    fn model(&mut self, ui: &mut Ui) {
        let Some(scene) = &self.scene else { return };
        let Some(mesh) = scene.model.rest() else {
            return drop(ui.weak("A volume; its level is set below."));
        };
        row(ui, "Triangles", |ui| {
            ui.label(mesh.triangles().len().to_string())
        });
        if scene.model.learned.is_some() {
            switch(ui, "Learned curvature", &mut self.learned[0]);
        }
        let mut source = scene.source.clone();
        row(ui, "Subdivision", |ui| {
            (0..=4).for_each(|level| {
                drop(ui.selectable_value(&mut source.options.subdivide, level, level.to_string()))
            });
        });
        if source != scene.source {
            self.load(source);
        }
    }

    /// The clip and its time, or the level of a volume.
    pub(super) fn moment_bar(&mut self, ui: &mut Ui) {
        let Some(scene) = self.scene.clone() else {
            return;
        };
        let range = match &scene.model.content {
            Content::Still(_) => return,
            Content::Volume(volume) => {
                ui.label("Level");
                let [low, high] = volume.range();
                low + 1e-3 * (high - low)..=high - 1e-3 * (high - low)
            }
            Content::Clip(animation, clip) => {
                self.playing ^= ui
                    .add_sized(
                        [50.0, 18.0],
                        egui::Button::new(if self.playing { "Pause" } else { "Play" }),
                    )
                    .clicked();
                let (clips, mut chosen) = (animation.clips(), *clip);
                egui::ComboBox::from_id_salt("clip").show_index(
                    ui,
                    &mut chosen,
                    clips.len(),
                    |index| &clips[index].name,
                );
                if chosen != *clip {
                    let mut source = scene.source.clone();
                    (source.options.clip, self.moment) = (Some(chosen.to_string()), 0.0);
                    self.load(source);
                }
                0.0..=clips[*clip].duration
            }
        };
        ui.spacing_mut().slider_width = (ui.available_width() - 90.0).max(40.0);
        self.playing &= !ui
            .add(egui::Slider::new(&mut self.moment, range).clamping(egui::SliderClamping::Edits))
            .dragged();
    }

    fn camera(&mut self, ui: &mut Ui) {
        let Some(orbit) = &mut self.orbit else { return };
        for (name, views) in ["View", ""]
            .into_iter()
            .zip(NamedView::value_variants().chunks(4))
        {
            row(ui, name, |ui| {
                let clicked = views.iter().filter(|view| ui.button(view.name()).clicked());
                self.actions.extend(clicked.map(|&view| Action::View(view)));
            });
        }
        self.actions.extend(
            row(ui, "", |ui| ui.button("Frame the model").clicked()).then_some(Action::Frame),
        );
        row(ui, "Up", |ui| {
            for (name, axis) in UP_AXES {
                if ui
                    .selectable_value(&mut orbit.camera.up, axis, name)
                    .changed()
                {
                    orbit.camera = orbit.camera.orbited_to(orbit.camera.usual_angles());
                    self.actions.push(Action::Frame);
                }
            }
        });
        switch(ui, "Orthographic", &mut orbit.camera.ortho);
        slider(ui, "Field of view", &mut orbit.camera.fov, 5.0..=120.0);
        switch(ui, "Turntable", &mut self.turntable);
    }

    fn compare(&mut self, ui: &mut Ui) {
        self.actions
            .extend(switch(ui, "Split view", &mut self.rival.is_some()).then_some(Action::Split));
        if let Some(mut right) = self.right_style() {
            let (caps, estimator) = (right.caps_drawn(), right.estimator);
            choice(ui, "Right caps", &mut right, caps, |style, caps| {
                style.caps = Some(caps)
            });
            choice(
                ui,
                "Right estimator",
                &mut right,
                estimator,
                |style, estimator| style.estimator = estimator,
            );
            if self
                .scene
                .as_ref()
                .is_some_and(|scene| scene.model.learned.is_some())
            {
                switch(ui, "Right learned", &mut self.learned[1]);
            }
            self.rival = Some(right);
        }
        switch(ui, "Magnifier", &mut self.stage.magnifier);
        switch(ui, "Tint caps", &mut self.style.tint_caps);
    }

    fn figures(&self, ui: &mut Ui) {
        let panes = &self.stage.panes[..1 + usize::from(self.rival.is_some())];
        let mut line = |name: &str, text: String| {
            row(ui, name, |ui| {
                ui.set_width(170.0);
                ui.add(egui::Label::new(text).truncate());
            })
        };
        let each = |text: &dyn Fn(&super::stage::Pane) -> Option<String>| {
            panes
                .iter()
                .map(|pane| text(pane).unwrap_or_else(|| "-".into()))
                .collect::<Vec<_>>()
                .join("  |  ")
        };
        line(
            "Frames a second",
            each(&|pane| (pane.milliseconds > 0.0).then(|| figure(1e3 / pane.milliseconds))),
        );
        line("Edges", each(&|pane| Some(pane.frame.edges?.to_string())));
        line(
            "All segments",
            each(&|pane| Some(pane.frame.segments?.to_string())),
        );
        line("Caps", each(&|pane| Some(pane.frame.caps?.to_string())));
        let mebibytes = |bytes: u64| Some(format!("{} MiB", figure(bytes as f64 / 1_048_576.0)));
        line(
            "Memory for lines",
            each(&|pane| mebibytes(pane.frame.line_bytes)),
        );
        line(
            "Memory for surface",
            each(&|pane| mebibytes(pane.frame.surface_bytes)),
        );
        if let Some(report) = &self.report {
            line(
                "OpenCL",
                report
                    .compute
                    .as_ref()
                    .map_or("none".into(), |device| device.name.clone()),
            );
            line("OpenGL", report.gl_renderer.clone().unwrap_or_default());
            line(
                "Sharing route",
                report
                    .route
                    .map_or("none".into(), |route| route.to_string()),
            );
        }
        for (stage, _) in &panes[0].frame.stages {
            let time = |pane: &super::stage::Pane| {
                pane.frame
                    .stages
                    .iter()
                    .find(|(own, _)| own == stage)
                    .map(|(_, time)| *time)
            };
            line(
                &stage.replace('_', " "),
                each(&|pane| Some(format!("{:.2} ms", time(pane)?))),
            );
        }
    }
}

fn kinds(ui: &mut Ui, style: &mut Style, listed: impl Fn(LineKind) -> bool) {
    ["", "", "width", "threshold"]
        .into_iter()
        .for_each(|title| drop(ui.weak(title)));
    ui.end_row();
    for &kind in LineKind::all().iter().filter(|&&kind| listed(kind)) {
        let (lines, mut with_kind) = (style.lines_drawn(), style.clone());
        with_kind.lines = Some([kind].into_iter().collect());
        let mut shown = drawable(style).lines_drawn().contains(kind);
        let tick = ui.add_enabled(
            with_kind.check().is_ok(),
            egui::Checkbox::new(&mut shown, kind.to_string()),
        );
        if tick
            .on_hover_text(meaning(&kind))
            .on_disabled_hover_text("This needs the opencl back end and the compact layout")
            .changed()
        {
            style.lines = Some(
                lines
                    .iter()
                    .filter(|&other| other != kind)
                    .chain(shown.then_some(kind))
                    .collect(),
            );
        }
        let (color, mut width, mut threshold) = style.pen_drawn(kind);
        if let Some(color) = swatch(ui, color) {
            style.pens.entry(kind).or_default().color = Some(color);
        }
        if ui
            .add(
                egui::DragValue::new(&mut width)
                    .range(0.01..=10.0)
                    .speed(0.02),
            )
            .changed()
        {
            style.pens.entry(kind).or_default().width = Some(width);
        }
        if kind.has_threshold()
            && ui
                .add(
                    egui::DragValue::new(&mut threshold)
                        .range(0.0..=10_000.0)
                        .speed(0.03),
                )
                .changed()
        {
            style.pens.entry(kind).or_default().threshold = Some(threshold);
        }
        ui.end_row();
    }
}

fn strokes(ui: &mut Ui, style: &mut Style) {
    slider(ui, "Width", &mut style.width, 0.25..=60.0);
    switch(ui, "Depth scaling", &mut style.depth_scale);
    slider(ui, "Crease angle", &mut style.crease_angle, 0.0..=180.0);
    automatic(ui, "Smoothing", &mut style.smooth, 4, 0..=1000);
    let mut despeckle = style.despeckles();
    if switch(ui, "Despeckle", &mut despeckle) {
        style.despeckle = Some(despeckle);
    }
    if style
        .lines_drawn()
        .iter()
        .any(|kind| matches!(kind, LineKind::Level | LineKind::Isophote))
    {
        slider(ui, "Levels", &mut style.levels, 1..=50);
    }
    let now = style.clone();
    choice(ui, "Hidden lines", style, now.hidden, |style, hidden| {
        style.hidden = hidden
    });
    choice(ui, "Caps", style, now.caps_drawn(), |style, caps| {
        style.caps = Some(caps)
    });
    // Caps that the new choice cannot have give way to its own.
    let settle =
        |style: &mut Style| style.caps = style.caps.filter(|_| drawable(style).check().is_ok());
    choice(ui, "Edge shape", style, now.edge_shape, |style, shape| {
        style.edge_shape = shape;
        settle(style);
    });
    choice(ui, "Layout", style, now.layout, |style, layout| {
        style.layout = layout;
        settle(style);
    });
    choice(ui, "Back end", style, now.backend, |style, backend| {
        style.backend = backend;
        settle(style);
    });
}

fn chains(ui: &mut Ui, style: &mut Style) {
    let now = style.clone();
    slider(ui, "Taper", &mut style.taper, 0.0..=200.0);
    choice(ui, "Width follows", style, now.width_from, |style, what| {
        style.width_from = what
    });
    row(ui, "Dashes", |ui| {
        if ui.checkbox(&mut now.dashes.is_some(), "").changed() {
            style.dashes = now.dashes.xor(Some([12.0, 6.0]));
        }
        style
            .dashes
            .iter_mut()
            .flatten()
            .for_each(|length| drop(ui.add(egui::DragValue::new(length).range(0.5..=500.0))));
    });
    row(ui, "Texture", |ui| {
        for name in [None, Some("pencil"), Some("brush")] {
            ui.selectable_value(
                &mut style.texture,
                name.map(Into::into),
                name.unwrap_or("none"),
            );
        }
    });
    slider(ui, "Tolerance", &mut style.tolerance, 0.02..=5.0);
}

fn shading(ui: &mut Ui, style: &mut Style) {
    let now = style.clone();
    choice(ui, "Shading", style, now.shading, |style, shading| {
        style.shading = shading
    });
    row(ui, "Ink, paper, surface", |ui| {
        style.ink = swatch(ui, now.pen_drawn(LineKind::Contour).0).or(style.ink);
        style.background = swatch(ui, now.background).unwrap_or(now.background);
        style.surface = swatch(ui, now.surface_drawn().unwrap_or(now.background)).or(style.surface);
    });
    switch(ui, "Save transparent", &mut style.transparent);
    slider(ui, "Occlusion", &mut style.occlusion, 0.0..=0.5);
    let lit = now
        .lines_drawn()
        .iter()
        .any(|kind| matches!(kind, LineKind::Isophote | LineKind::LightContour));
    if lit || now.shading != inkcap::Shading::None {
        let ([mut azimuth, mut elevation], frame) = now.light_drawn();
        if slider(ui, "Light azimuth", &mut azimuth, -180.0..=180.0)
            | slider(ui, "Light elevation", &mut elevation, -90.0..=90.0)
        {
            style.light = Some([azimuth, elevation]);
        }
        choice(ui, "Light follows", style, frame, |style, frame| {
            style.light_frame = Some(frame)
        });
    }
    choice(ui, "Estimator", style, now.estimator, |style, estimator| {
        style.estimator = estimator
    });
    if matches!(now.estimator, Estimator::Triangle | Estimator::Screen) {
        choice(ui, "Edges fitted", style, now.fit_edges, |style, edges| {
            style.fit_edges = edges
        });
    }
    if now.estimator == Estimator::Screen {
        switch(ui, "Level of detail", &mut style.screen_lod);
    }
    if now.shading.uses_curvature() || now.occlusion > 0.0 {
        choice(
            ui,
            "Colours",
            style,
            now.colormap_drawn(),
            |style, colormap| style.colormap = Some(colormap),
        );
        automatic(ui, "Range", &mut style.range, 1.0, 1e-12..=1e12);
        switch(ui, "Legend", &mut style.legend);
    }
    if now.shading.is_snow() {
        slider(ui, "Backscatter", &mut style.snow_backscatter[0], 0.0..=2.0);
        slider(ui, "Ambient loss", &mut style.snow_ambient[0], 0.0..=1.0);
        slider(
            ui,
            "Subsurface width",
            &mut style.snow_subsurface[1],
            0.001..=1.0,
        );
    }
}
