//! The keyboard's shortcuts, and the help that lists them.

use egui::{Event, Key, KeyboardShortcut, Modifiers, Ui};

use super::action::Action;
use super::dialog::Purpose;
use super::display::FileDrops;
use super::recent;
use crate::args::camera::{NamedView, ViewChoice};

struct Shortcut {
    keys: KeyboardShortcut,
    action: Action,
    meaning: &'static str,
}

const fn look_from(view: NamedView) -> Action {
    Action::View(ViewChoice::Named(view))
}

const fn plain(key: Key, action: Action, meaning: &'static str) -> Shortcut {
    let keys = KeyboardShortcut::new(Modifiers::NONE, key);
    Shortcut {
        keys,
        action,
        meaning,
    }
}

/// With Ctrl, or with Cmd on macOS.
const fn command(key: Key, action: Action, meaning: &'static str) -> Shortcut {
    let keys = KeyboardShortcut::new(Modifiers::COMMAND, key);
    Shortcut {
        keys,
        action,
        meaning,
    }
}

const SHORTCUTS: &[Shortcut] = &[
    command(
        Key::O,
        Action::AskForFile(Purpose::Open),
        "open a model or a style",
    ),
    plain(Key::R, Action::Reload, "load the model again"),
    command(
        Key::S,
        Action::AskForFile(Purpose::SavePicture),
        "save a picture",
    ),
    command(
        Key::E,
        Action::AskForFile(Purpose::SaveStyle),
        "save the style",
    ),
    command(
        Key::C,
        Action::CopyCommand,
        "copy the command that draws this view",
    ),
    plain(Key::F, Action::FitModel, "frame the model"),
    plain(Key::Num1, look_from(NamedView::Front), "front"),
    plain(Key::Num2, look_from(NamedView::Back), "back"),
    plain(Key::Num3, look_from(NamedView::Left), "left"),
    plain(Key::Num4, look_from(NamedView::Right), "right"),
    plain(Key::Num5, look_from(NamedView::Top), "top"),
    plain(Key::Num6, look_from(NamedView::Bottom), "bottom"),
    plain(Key::Num7, look_from(NamedView::Iso), "isometric"),
    plain(Key::Num8, Action::View(ViewChoice::Best), "best view"),
    plain(Key::P, Action::ToggleOrtho, "perspective or orthographic"),
    plain(Key::U, Action::NextUp, "next up axis"),
    plain(Key::T, Action::ToggleTurntable, "turntable"),
    plain(Key::Space, Action::TogglePlaying, "play or pause"),
    plain(Key::C, Action::NextCaps, "next caps"),
    plain(Key::S, Action::NextShading, "next shading"),
    plain(Key::K, Action::ToggleTint, "tint the caps"),
    plain(Key::X, Action::ToggleSection, "section"),
    plain(Key::V, Action::ToggleSplit, "split view"),
    plain(Key::M, Action::ToggleMagnifier, "magnifier"),
    plain(Key::N, Action::TogglePanel, "show or hide the panel"),
    plain(Key::H, Action::ToggleHelp, "this help"),
    plain(Key::Q, Action::Quit, "quit"),
];

const RECENT_KEYS: [Key; recent::MOST_KEPT] = [
    Key::Num1,
    Key::Num2,
    Key::Num3,
    Key::Num4,
    Key::Num5,
    Key::Num6,
    Key::Num7,
    Key::Num8,
    Key::Num9,
];

/// How the shortcut of a recent file is written.
pub fn of_recent(ui: &Ui, index: usize) -> String {
    ui.ctx().format_shortcut(&KeyboardShortcut::new(
        Modifiers::COMMAND,
        RECENT_KEYS[index],
    ))
}

pub fn pressed(input: &egui::InputState) -> Vec<Action> {
    input.events.iter().filter_map(action_of).collect()
}

fn action_of(event: &Event) -> Option<Action> {
    match *event {
        // egui turns this shortcut into an event of its own.
        Event::Copy => Some(Action::CopyCommand),
        Event::Key {
            key,
            pressed: true,
            modifiers,
            ..
        } => action_of_key(key, modifiers),
        _ => None,
    }
}

fn action_of_key(key: Key, held: Modifiers) -> Option<Action> {
    if held.command
        && let Some(index) = RECENT_KEYS.iter().position(|&own| own == key)
    {
        return Some(Action::OpenRecent(index));
    }
    let matches = |shortcut: &&Shortcut| {
        shortcut.keys.logical_key == key && shortcut.keys.modifiers.command == held.command
    };
    match key {
        Key::F1 | Key::Questionmark => Some(Action::ToggleHelp),
        Key::Q => Some(Action::Quit),
        _ => Some(SHORTCUTS.iter().find(matches)?.action.clone()),
    }
}

pub fn help(ui: &mut Ui, drops: FileDrops) {
    egui::Grid::new("help").striped(true).show(ui, |ui| {
        help_row(ui, "Drag", "orbit");
        help_row(ui, "Right or Shift drag", "pan");
        help_row(ui, "Wheel", "zoom to the cursor");
        help_row(ui, "Double-click", "turn round that point");
        if drops == FileDrops::Delivered {
            help_row(ui, "Drop a file", "open it");
        }
        let recent_keys = format!("{} to {}", of_recent(ui, 0), recent::MOST_KEPT);
        help_row(ui, &recent_keys, "open a recent model");
        for shortcut in SHORTCUTS {
            let keys = ui.ctx().format_shortcut(&shortcut.keys);
            help_row(ui, &keys, shortcut.meaning);
        }
    });
}

fn help_row(ui: &mut Ui, input: &str, meaning: &str) {
    ui.strong(input);
    ui.label(meaning);
    ui.end_row();
}
