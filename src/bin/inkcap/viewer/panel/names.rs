//! The names of the panel's rows, and their tooltips, which come from the help of the flags.

use std::sync::LazyLock;

use clap::{Args, Command};
use egui::Response;

use crate::args::DrawingArgs;

static FLAGS: LazyLock<Command> = LazyLock::new(|| DrawingArgs::augment_args(Command::new("view")));

#[derive(Clone, Copy)]
pub struct Name<'a> {
    pub text: &'a str,
    tooltip: Tooltip,
}

#[derive(Clone, Copy)]
enum Tooltip {
    None,
    Text(&'static str),
    /// A flag's long name.
    HelpOf(&'static str),
}

/// A row that needs no explaining.
pub fn plain(text: &str) -> Name<'_> {
    let tooltip = Tooltip::None;
    Name { text, tooltip }
}

/// A row that sets what no flag does.
pub fn explained<'a>(text: &'a str, meaning: &'static str) -> Name<'a> {
    let tooltip = Tooltip::Text(meaning);
    Name { text, tooltip }
}

/// A row that sets what `--long` does.
pub fn flag<'a>(text: &'a str, long: &'static str) -> Name<'a> {
    let tooltip = Tooltip::HelpOf(long);
    Name { text, tooltip }
}

impl Name<'_> {
    /// Gives a widget of this row its tooltip.
    pub fn explain(self, widget: Response) -> Response {
        match self.tooltip {
            Tooltip::None => widget,
            Tooltip::Text(meaning) => widget.on_hover_text(meaning),
            Tooltip::HelpOf(long) => widget.on_hover_ui(|ui| {
                ui.set_max_width(ui.spacing().tooltip_width);
                ui.label(help_of(long));
                ui.monospace(format!("--{long}"));
            }),
        }
    }
}

fn help_of(long: &str) -> String {
    let arg = FLAGS
        .get_arguments()
        .find(|arg| arg.get_long() == Some(long));
    let help = arg.and_then(|arg| arg.get_help());
    debug_assert!(help.is_some(), "there is no flag --{long}");
    help.cloned().unwrap_or_default().to_string()
}
