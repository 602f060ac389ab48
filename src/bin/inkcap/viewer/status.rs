//! The line at the foot of the window: what the viewer is waiting for, or what last happened.

use std::time::{Duration, Instant};

use egui::{Color32, Label, ProgressBar, RichText, Ui};
use inkcap::Error;

use super::display::FileDrops;
use crate::args::output;

/// A spinner would repaint flat out, and take the processor from the work that it waits for.
const PROGRESS_TICK: Duration = Duration::from_millis(120);
const RED_ON_LIGHT: Color32 = Color32::from_rgb(200, 0, 0);
const RED_ON_DARK: Color32 = Color32::from_rgb(255, 110, 110);

#[derive(Clone, Copy, PartialEq)]
pub enum Task {
    Loading,
    /// From the end of loading to the first picture.
    Preparing,
    Saving,
}

struct Waiting {
    task: Task,
    file: String,
    since: Instant,
}

#[derive(Default)]
enum Message {
    #[default]
    Hint,
    Note(String),
    Failure(String),
    /// Lasts only until a picture is drawn again.
    CannotDraw(String),
}

#[derive(Default)]
pub struct Status {
    /// Hides the message while it lasts.
    waiting: Option<Waiting>,
    message: Message,
}

impl Status {
    pub fn begin(&mut self, task: Task, file: String) {
        let since = Instant::now();
        self.waiting = Some(Waiting { task, file, since });
    }

    pub fn end(&mut self, task: Task) {
        self.waiting.take_if(|waiting| waiting.task == task);
    }

    pub fn clear(&mut self) {
        self.message = Message::Hint;
    }

    pub fn note(&mut self, text: impl Into<String>) {
        self.message = Message::Note(text.into());
    }

    /// Also tells the terminal, where the message can be copied.
    pub fn fail(&mut self, error: &Error) {
        output::error(error);
        self.message = Message::Failure(error.to_string());
    }

    pub fn cannot_draw(&mut self, error: &Error) {
        self.message = Message::CannotDraw(error.to_string());
    }

    pub fn can_draw(&mut self) {
        if let Message::CannotDraw(_) = self.message {
            self.clear();
        }
    }

    pub fn show(&self, ui: &mut Ui, drops: FileDrops) {
        if let Some(waiting) = &self.waiting {
            return waiting.show(ui);
        }
        match &self.message {
            Message::Hint => ui.add(Label::new(RichText::new(hint(drops)).weak()).truncate()),
            Message::Note(text) => ui.add(Label::new(text).truncate()),
            Message::Failure(text) | Message::CannotDraw(text) => {
                let red = if ui.visuals().dark_mode {
                    RED_ON_DARK
                } else {
                    RED_ON_LIGHT
                };
                ui.add(Label::new(RichText::new(text).color(red)).wrap())
            }
        };
    }
}

fn hint(drops: FileDrops) -> String {
    let opening = match drops {
        FileDrops::Delivered => ", drop a file to open it",
        FileDrops::Lost => "",
    };
    let mouse = "Drag to orbit, right-drag to pan, scroll to zoom, double-click to pivot";
    format!("{mouse}{opening}. H for help.")
}

impl Waiting {
    fn show(&self, ui: &mut Ui) {
        let verb = match self.task {
            Task::Loading => "Loading",
            Task::Preparing => "Preparing",
            Task::Saving => "Saving",
        };
        let seconds = self.since.elapsed().as_secs_f32();
        // Nobody knows how long it will take, so the bar slows down and never arrives.
        let share = 1.0 - 1.0 / (1.0 + seconds);
        ui.add(
            ProgressBar::new(share)
                .desired_width(120.0)
                .desired_height(8.0),
        );
        ui.label(format!("{verb} {}: {seconds:.1} s", self.file));
        ui.ctx().request_repaint_after(PROGRESS_TICK);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::viewer::keys;
    use crate::viewer::testing::texts_shown;

    #[test]
    fn a_drop_is_invited_only_where_it_is_delivered() {
        let invitations = |drops| {
            let texts = texts_shown(|ui| {
                Status::default().show(ui, drops);
                keys::help(ui, drops);
            });
            texts
                .iter()
                .filter(|text| text.contains("rop a file"))
                .count()
        };
        assert_eq!(invitations(FileDrops::Delivered), 2);
        assert_eq!(invitations(FileDrops::Lost), 0);
    }
}
