//! Asks for a file. The dialog is drawn in the window, so it works the same on every desktop.

use std::path::{Path, PathBuf};

use egui::{Align2, DragValue, Grid, Key, TextEdit, Theme, Ui, Vec2};
use egui_file_dialog::{DialogState, FileDialog, Filter};
use inkcap::limits::PICTURE_SIDE;
use inkcap::{Error, Result};

use crate::args::parse::has_extension;

const MESHES: &[&str] = &[
    "obj", "stl", "ply", "off", "gltf", "glb", "fbx", "dae", "3mf", "step", "stp", "iges", "igs",
];
const VOLUMES: &[&str] = &["nrrd", "nhdr", "nii", "gz"];
const HEIGHT_FIELDS: &[&str] = &["asc", "png", "csv", "xyz", "txt"];
const STYLES: &[&str] = &["toml"];
const LEARNED_MODELS: &[&str] = &["inkcap"];
/// Most pictures and text files are no height fields, so only ESRI's grids are listed at first.
const LISTED_AT_FIRST: &[&[&str]] = &[MESHES, VOLUMES, &["asc"], STYLES, LEARNED_MODELS];
const FIRST_FILTER: &str = "Models and styles";

// In points.
const SIZE: Vec2 = Vec2::new(740.0, 400.0);
const SIDE_PANEL_WIDTH: f32 = 150.0;

#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    Open,
    SavePicture,
    SaveStyle,
}

pub enum Answer {
    Waiting,
    Cancelled,
    Chosen(PathBuf),
}

pub struct Dialog {
    pub purpose: Purpose,
    /// Of the picture to save.
    pub size: [u32; 2],
    /// An input that no list of files can show: a shape, or a pattern of numbered frames.
    typed_input: String,
    files: FileDialog,
}

impl Dialog {
    pub fn new(purpose: Purpose, folder: &Path, size: [u32; 2]) -> Self {
        let plain = FileDialog::new()
            .initial_directory(folder.to_owned())
            .default_size(SIZE)
            .anchor(Align2::CENTER_CENTER, Vec2::ZERO)
            // Nothing would keep the pins.
            .show_pinned_folders(false);
        let mut files = match purpose {
            Purpose::Open => with_filters(plain.title("Open a model or a style")),
            Purpose::SavePicture => plain
                .title("Save a picture")
                .default_file_name("picture")
                .add_save_extension("PNG", "png")
                .add_save_extension("SVG", "svg")
                .add_save_extension("PDF", "pdf")
                .add_save_extension("DXF", "dxf")
                .default_save_extension("PNG"),
            Purpose::SaveStyle => plain
                .title("Save the style")
                .default_file_name("style")
                .add_save_extension("Style", "toml")
                .default_save_extension("Style"),
        };
        files.set_right_panel_width(SIDE_PANEL_WIDTH);
        match purpose {
            Purpose::Open => files.pick_file(),
            Purpose::SavePicture | Purpose::SaveStyle => files.save_file(),
        }
        Self {
            purpose,
            size,
            typed_input: String::new(),
            files,
        }
    }

    /// The crate paints its text fields black in any theme, so the dialog is always dark.
    pub fn show(&mut self, ui: &Ui) -> Answer {
        let egui = ui.ctx();
        let own_style = egui.global_style();
        egui.set_global_style(egui.style_of(Theme::Dark));
        let answer = self.show_files(egui);
        egui.set_global_style(own_style);
        answer
    }

    fn show_files(&mut self, egui: &egui::Context) -> Answer {
        let mut typed = None;
        match self.purpose {
            Purpose::Open => self.files.update_with_right_panel_ui(egui, &mut |ui, _| {
                typed = ask_for_input(ui, &mut self.typed_input);
            }),
            Purpose::SavePicture => self.files.update_with_right_panel_ui(egui, &mut |ui, _| {
                ask_for_size(ui, &mut self.size);
            }),
            Purpose::SaveStyle => self.files.update(egui),
        };
        match (typed, self.files.state()) {
            (Some(name), _) if name.starts_with("shape:") => Answer::Chosen(name.into()),
            (Some(name), _) => Answer::Chosen(self.folder().join(name)),
            (None, DialogState::Open) => Answer::Waiting,
            (None, DialogState::Picked(path)) => Answer::Chosen(path.clone()),
            (None, _) => Answer::Cancelled,
        }
    }

    /// The folder that is on show.
    pub fn folder(&mut self) -> PathBuf {
        match self.files.storage_mut().last_visited_dir.clone() {
            Some(folder) => folder,
            None => self.files.config_mut().initial_directory.clone(),
        }
    }
}

/// A name with no extension gets `extension`, unless that would replace a file which the dialog has
/// not asked about.
pub fn completed(mut path: PathBuf, extension: &str) -> Result<PathBuf> {
    if path.extension().is_none() {
        path.set_extension(extension);
        if path.exists() {
            return Err(Error::Settings(format!(
                "{} exists; give its whole name to replace it",
                path.display()
            )));
        }
    }
    Ok(path)
}

fn with_filters(dialog: FileDialog) -> FileDialog {
    let filter = |kinds: &'static [&[&str]]| Filter::new(move |path: &Path| is_listed(path, kinds));
    dialog
        .add_file_filter(FIRST_FILTER, filter(LISTED_AT_FIRST))
        .add_file_filter("Meshes", filter(&[MESHES]))
        .add_file_filter("Volumes", filter(&[VOLUMES]))
        .add_file_filter("Height fields", filter(&[HEIGHT_FIELDS]))
        .add_file_filter("Styles", filter(&[STYLES]))
        .add_file_filter("Learned models", filter(&[LEARNED_MODELS]))
        .default_file_filter(FIRST_FILTER)
}

/// Whether `path` has an extension of one of these kinds, before any `.gz`.
fn is_listed(path: &Path, kinds: &[&[&str]]) -> bool {
    let unpacked = if has_extension(path, &["gz"]) {
        path.with_extension("")
    } else {
        path.to_owned()
    };
    kinds
        .iter()
        .any(|extensions| has_extension(&unpacked, extensions))
}

/// The text, once it is entered.
fn ask_for_input(ui: &mut Ui, text: &mut String) -> Option<String> {
    ui.add_space(ui.spacing().item_spacing.y);
    ui.strong("By name");
    let field = ui.add(TextEdit::singleline(text).hint_text("shape:knot"));
    ui.weak("A built-in shape, or numbered frames such as flag_%04d.obj");
    let is_entered = field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
    let name = text.trim();
    (is_entered && !name.is_empty()).then(|| name.to_owned())
}

fn ask_for_size(ui: &mut Ui, size: &mut [u32; 2]) {
    ui.add_space(ui.spacing().item_spacing.y);
    ui.set_min_width(SIDE_PANEL_WIDTH);
    ui.strong("Size in pixels");
    Grid::new("picture size").show(ui, |ui| {
        for (name, side) in ["Width", "Height"].into_iter().zip(size) {
            ui.label(name);
            ui.add(DragValue::new(side).range(1..=PICTURE_SIDE));
            ui.end_row();
        }
    });
    ui.weak("Lines keep their proportions.");
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn at_first_the_dialog_lists_what_can_be_opened_and_nothing_else() {
        let folder = tempfile::tempdir().unwrap();
        let wanted = ["a.obj", "B.STL", "c.ply.gz", "d.nhdr", "e.toml"];
        let unwanted = ["notes.txt", "photo.png", "a.mtl", "backup.tar.gz"];
        for name in wanted.iter().chain(&unwanted) {
            std::fs::write(folder.path().join(name), "").unwrap();
        }
        let mut dialog = Dialog::new(Purpose::Open, folder.path(), [1, 1]);
        dialog.files.config_mut().load_via_thread = false;
        dialog.files.pick_file();
        let texts = crate::viewer::testing::texts_shown(|ui| drop(dialog.show(ui)));
        let is_shown = |name: &&str| texts.iter().any(|text| text.ends_with(name));
        assert!(wanted.iter().all(is_shown), "{texts:?}");
        assert!(!unwanted.iter().any(is_shown), "{texts:?}");
    }

    #[test]
    fn an_extension_is_added_only_if_that_replaces_no_file() {
        let folder = tempfile::tempdir().unwrap();
        let path = |name| folder.path().join(name);
        std::fs::write(path("old.png"), "").unwrap();
        assert_eq!(completed(path("new"), "png").unwrap(), path("new.png"));
        assert_eq!(completed(path("old.png"), "png").unwrap(), path("old.png"));
        assert!(completed(path("old"), "png").is_err());
    }
}
