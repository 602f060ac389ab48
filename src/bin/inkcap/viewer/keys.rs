//! What the user can ask for, and the keys that ask for it.

use egui::{Event, Key, Modifiers};

use super::dialog::Purpose;
use crate::cli::camera::NamedView;

#[derive(Clone, Copy, PartialEq)]
pub enum Action {
    Ask(Purpose),
    Reload,
    CopyCommand,
    Frame,
    View(NamedView),
    Ortho,
    NextUp,
    Turntable,
    Play,
    NextCaps,
    NextShading,
    TintCaps,
    Split,
    Magnifier,
    Panel,
    Help,
    Quit,
}

const PLAIN: Modifiers = Modifiers::NONE;
const COMMAND: Modifiers = Modifiers::COMMAND;

const SHORTCUTS: &[(Modifiers, Key, Action, &str)] = &[
    (
        COMMAND,
        Key::O,
        Action::Ask(Purpose::Open),
        "open a model or a style",
    ),
    (PLAIN, Key::R, Action::Reload, "load the model again"),
    (
        COMMAND,
        Key::S,
        Action::Ask(Purpose::SavePicture),
        "save a picture",
    ),
    (
        COMMAND,
        Key::E,
        Action::Ask(Purpose::SaveStyle),
        "save the style",
    ),
    (
        COMMAND,
        Key::C,
        Action::CopyCommand,
        "copy the command that draws this view",
    ),
    (PLAIN, Key::F, Action::Frame, "frame the model"),
    (PLAIN, Key::Num1, Action::View(NamedView::Front), "front"),
    (PLAIN, Key::Num2, Action::View(NamedView::Back), "back"),
    (PLAIN, Key::Num3, Action::View(NamedView::Left), "left"),
    (PLAIN, Key::Num4, Action::View(NamedView::Right), "right"),
    (PLAIN, Key::Num5, Action::View(NamedView::Top), "top"),
    (PLAIN, Key::Num6, Action::View(NamedView::Bottom), "bottom"),
    (PLAIN, Key::Num7, Action::View(NamedView::Iso), "isometric"),
    (PLAIN, Key::P, Action::Ortho, "perspective or orthographic"),
    (PLAIN, Key::U, Action::NextUp, "next up axis"),
    (PLAIN, Key::T, Action::Turntable, "turntable"),
    (PLAIN, Key::Space, Action::Play, "play or pause"),
    (PLAIN, Key::C, Action::NextCaps, "next caps"),
    (PLAIN, Key::S, Action::NextShading, "next shading"),
    (PLAIN, Key::K, Action::TintCaps, "tint the caps"),
    (PLAIN, Key::V, Action::Split, "split view"),
    (PLAIN, Key::M, Action::Magnifier, "magnifier"),
    (PLAIN, Key::N, Action::Panel, "show or hide the panel"),
    (PLAIN, Key::H, Action::Help, "this help"),
    (PLAIN, Key::Q, Action::Quit, "quit"),
];

pub fn pressed(input: &egui::InputState) -> Vec<Action> {
    let action = |event: &Event| match *event {
        // egui turns this shortcut into an event of its own.
        Event::Copy => Some(Action::CopyCommand),
        Event::Key {
            key: Key::F1 | Key::Questionmark,
            pressed: true,
            ..
        } => Some(Action::Help),
        Event::Key {
            key: Key::Q,
            pressed: true,
            ..
        } => Some(Action::Quit),
        Event::Key {
            key,
            pressed: true,
            modifiers,
            ..
        } => SHORTCUTS
            .iter()
            .find(|(held, own, ..)| *own == key && held.command == modifiers.command)
            .map(|shortcut| shortcut.2),
        _ => None,
    };
    input.events.iter().filter_map(action).collect()
}

pub fn help(ui: &mut egui::Ui) {
    let mouse = [
        ("Drag", "orbit"),
        ("Right or Shift drag", "pan"),
        ("Wheel", "zoom to the cursor"),
        ("Drop a file", "open it"),
    ];
    let name = |modifiers, key| {
        ui.ctx()
            .format_shortcut(&egui::KeyboardShortcut::new(modifiers, key))
    };
    let keys: Vec<_> = SHORTCUTS
        .iter()
        .map(|&(modifiers, key, _, meaning)| (name(modifiers, key), meaning))
        .collect();
    egui::Grid::new("help").striped(true).show(ui, |ui| {
        for (input, meaning) in mouse
            .map(|(input, meaning)| (input.to_owned(), meaning))
            .into_iter()
            .chain(keys)
        {
            ui.strong(input);
            ui.label(meaning);
            ui.end_row();
        }
    });
}
