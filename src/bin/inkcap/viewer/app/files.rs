//! Opens and saves the files that the user names.

use std::path::{Path, PathBuf};

use egui::Ui;
use inkcap::{Error, Result, Style};

use super::App;
use crate::args::output;
use crate::args::parse::has_extension;
use crate::sheet::page;
use crate::viewer::dialog::{self, Answer, Purpose};
use crate::viewer::loader::Source;
use crate::viewer::planes::restyle_keeping_section;
use crate::viewer::restyle::{drawable, magnify};
use crate::viewer::shot::Side;
use crate::viewer::status::Task;
use crate::viewer::worker::Job;

impl App {
    pub(super) fn show_dialog(&mut self, ui: &Ui) {
        let Some(mut dialog) = self.dialog.take() else {
            return;
        };
        let path = match dialog.show(ui) {
            Answer::Waiting => {
                self.dialog = Some(dialog);
                return;
            }
            Answer::Cancelled => return,
            Answer::Chosen(path) => path,
        };
        self.folder = dialog.folder();
        let saved = match dialog.purpose {
            Purpose::Open => return self.open(vec![path]),
            Purpose::SaveStyle => self.save_style(path),
            Purpose::SavePicture => self.start_saving_picture(path, dialog.size),
        };
        if let Err(error) = saved {
            self.status.fail(&error);
        }
    }

    /// Opens styles, a learned model and the files of one scene, in any mixture.
    pub(super) fn open(&mut self, paths: Vec<PathBuf>) {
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

    pub(super) fn load(&self, source: Source) {
        self.loader.load(source, self.state.style.crease_angle);
    }

    pub(super) fn load_style(&mut self, name: &Path) {
        match Style::load(name) {
            Ok(style) => restyle_keeping_section(&mut self.state.style, style),
            Err(error) => self.status.fail(&error),
        }
    }

    fn save_style(&mut self, path: PathBuf) -> Result<()> {
        let path = dialog::completed(path, "toml")?;
        output::check(&path, &["toml"], &[])?;
        self.report_saving(&path, drawable(&self.state.style).save(&path));
        Ok(())
    }

    fn start_saving_picture(&mut self, path: PathBuf, size: [u32; 2]) -> Result<()> {
        let Some(mut shot) = self.state.shot(Side::Left, size) else {
            return Err(Error::Settings(
                "There is no model to draw; open one first.".into(),
            ));
        };
        let path = dialog::completed(path, "png")?;
        // A height field is a picture too.
        output::check(&path, page::EXTENSIONS, &shot.scene.source.inputs)?;
        let [_, shown_height] = self.stage.view_size();
        magnify(
            &mut shot.style,
            f64::from(size[1]) / f64::from(shown_height),
        );
        self.status.begin(Task::Saving, path.display().to_string());
        self.worker.send(Job::Save(path, shot));
        Ok(())
    }

    pub(super) fn report_saving(&mut self, path: &Path, saved: Result<()>) {
        match saved {
            Ok(()) => self.status.note(format!("Saved {}", path.display())),
            Err(error) => self.status.fail(&error),
        }
    }
}
