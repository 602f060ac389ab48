//! What a key or a button can ask for.

use std::path::PathBuf;

use super::dialog::Purpose;
use super::loader::Source;
use crate::args::camera::ViewChoice;

#[derive(Clone)]
pub enum Action {
    AskForFile(Purpose),
    Load(Box<Source>),
    /// A style file, or the name of a preset.
    LoadStyle(PathBuf),
    /// Counted from 0 for the latest.
    OpenRecent(usize),
    Reload,
    CopyCommand,
    FitModel,
    View(ViewChoice),
    NextUp,
    NextCaps,
    NextShading,
    ToggleOrtho,
    ToggleTurntable,
    TogglePlaying,
    ToggleSection,
    ToggleTint,
    ToggleSplit,
    ToggleMagnifier,
    TogglePanel,
    ToggleHelp,
    Quit,
}
