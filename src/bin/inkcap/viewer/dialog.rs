//! Asks for a file. It is drawn in the window, so it works the same on every desktop.

use std::path::{MAIN_SEPARATOR, Path, PathBuf};

use egui::{Key, Ui};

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
    folder: PathBuf,
    /// Folders first, each ending in a separator.
    entries: Vec<String>,
    name: String,
    /// The file that the user has been warned would be replaced.
    warned: Option<PathBuf>,
    fresh: bool,
}

impl Dialog {
    pub fn new(purpose: Purpose, folder: &Path, size: [u32; 2]) -> Self {
        let name = ["", "picture.png", "style.toml"][purpose as usize].into();
        let mut dialog = Self {
            purpose,
            size,
            folder: folder.to_owned(),
            entries: Vec::new(),
            name,
            warned: None,
            fresh: true,
        };
        dialog.enter(folder);
        dialog
    }

    fn enter(&mut self, folder: &Path) {
        self.folder = folder.canonicalize().unwrap_or_else(|_| folder.to_owned());
        let found = std::fs::read_dir(&self.folder)
            .into_iter()
            .flatten()
            .flatten();
        let mut found: Vec<_> = found
            .map(|entry| {
                (
                    !entry.path().is_dir(),
                    entry.file_name().to_string_lossy().into_owned(),
                )
            })
            .collect();
        found.retain(|(_, name)| !name.starts_with('.'));
        found.sort_by_cached_key(|(is_file, name)| (*is_file, name.to_lowercase()));
        let label = |(is_file, name)| {
            if is_file {
                name
            } else {
                format!("{name}{MAIN_SEPARATOR}")
            }
        };
        self.entries = [(false, "..".into())]
            .into_iter()
            .chain(found)
            .map(label)
            .collect();
    }

    pub fn show(&mut self, ui: &Ui) -> Answer {
        let modal = egui::Modal::new("dialog".into()).show(ui.ctx(), |ui| self.contents(ui));
        if modal.should_close() {
            Answer::Cancelled
        } else {
            modal.inner
        }
    }

    fn contents(&mut self, ui: &mut Ui) -> Answer {
        ui.set_width(440.0);
        ui.heading(
            [
                "Open a model or a style",
                "Save a picture as PNG or SVG",
                "Save the style",
            ][self.purpose as usize],
        );
        ui.weak(self.folder.display().to_string());
        let mut chosen = self.list(ui);
        ui.separator();
        let mut field = egui::TextEdit::singleline(&mut self.name)
            .hint_text("name or path")
            .desired_width(f32::INFINITY)
            .show(ui);
        chosen |= field.response.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
        if std::mem::take(&mut self.fresh) {
            field.response.request_focus();
            field
                .state
                .cursor
                .set_char_range(Some(egui::text::CCursorRange::select_all(&field.galley)));
            field.state.store(ui.ctx(), field.response.id);
        }
        if self.purpose == Purpose::SavePicture {
            ui.horizontal(|ui| {
                for (side, name) in self.size.iter_mut().zip(["Width", "Height"]) {
                    ui.label(name);
                    ui.add(egui::DragValue::new(side).range(1..=inkcap::limits::PICTURE_SIDE));
                }
                ui.weak("Lines keep their proportions.");
            });
        }
        let mut path = self.folder.join(self.name.trim());
        if self.purpose != Purpose::Open && path.extension().is_none() && !path.is_dir() {
            path.set_extension(if self.purpose == Purpose::SaveStyle {
                "toml"
            } else {
                "png"
            });
        }
        let replacing = self.warned.as_ref() == Some(&path);
        if replacing {
            ui.colored_label(ui.visuals().warn_fg_color, "That file exists. Replace it?");
        }
        let verb = if self.purpose == Purpose::Open {
            "Open"
        } else if replacing {
            "Replace"
        } else {
            "Save"
        };
        let (confirmed, cancelled) = ui
            .horizontal(|ui| (ui.button(verb).clicked(), ui.button("Cancel").clicked()))
            .inner;
        match chosen || confirmed {
            false if cancelled => return Answer::Cancelled,
            false => return Answer::Waiting,
            true if path.is_dir() => {
                self.enter(&path);
                self.name.clear();
            }
            true if self.purpose != Purpose::Open && path.exists() && !replacing => {
                self.warned = Some(path)
            }
            true if self.name.starts_with("shape:") => {
                return Answer::Chosen(self.name.trim().into());
            }
            true => return Answer::Chosen(path),
        }
        self.fresh = true;
        Answer::Waiting
    }

    /// Whether a file was double-clicked.
    fn list(&mut self, ui: &mut Ui) -> bool {
        let (mut clicked, mut chosen) = (None, false);
        let area = egui::ScrollArea::vertical()
            .max_height(260.0)
            .auto_shrink(false);
        area.show_rows(
            ui,
            ui.spacing().interact_size.y,
            self.entries.len(),
            |ui, rows| {
                for entry in &self.entries[rows] {
                    let row = ui.selectable_label(*entry == self.name, entry);
                    chosen |= row.double_clicked() && *entry == self.name;
                    clicked = clicked.take().or(row.clicked().then(|| entry.clone()));
                }
            },
        );
        match clicked {
            Some(folder) if folder.ends_with(MAIN_SEPARATOR) => {
                self.enter(&self.folder.join(folder))
            }
            Some(file) => self.name = file,
            None => {}
        }
        chosen
    }
}
