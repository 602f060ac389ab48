//! Where results and messages go.

use std::fmt::Display;
use std::io::{self, ErrorKind, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use inkcap::{Error, Renderer, Result};

use super::parse::has_extension;

/// Writes a result. A reader that has had enough, such as `head`, is no failure.
pub fn print(text: impl Display) -> Result<()> {
    match writeln!(io::stdout(), "{text}") {
        Err(source) if source.kind() != ErrorKind::BrokenPipe => Err(stdout_error(source)),
        _ => Ok(()),
    }
}

pub fn print_json(value: &impl serde::Serialize) -> Result<()> {
    match serde_json::to_string_pretty(value) {
        Ok(text) => print(text),
        Err(error) => Err(stdout_error(error.into())),
    }
}

fn stdout_error(source: io::Error) -> Error {
    Error::Io {
        path: "standard output".into(),
        source,
    }
}

/// Writes a message. There is nowhere to report that this failed.
pub fn tell(message: impl Display) {
    let _ = writeln!(io::stderr(), "inkcap: {message}");
}

pub fn warn(message: impl Display) {
    tell(format_args!("warning: {message}"));
}

pub fn error(error: &Error) {
    tell(format_args!("error: {error}"));
}

/// Passes on what the renderer has to say about its last frames.
pub fn warn_of(renderer: &mut Renderer) {
    for warning in renderer.take_warnings() {
        warn(warning);
    }
}

/// A shorter wait needs no word.
const PATIENCE: Duration = Duration::from_secs(2);

pub const DRAWING: &str =
    "drawing; on a first run the driver compiles each kernel, and keeps it for later runs";

/// Ends a wait when it is dropped.
pub struct Waiting {
    _end: Sender<()>,
}

/// On a terminal, says what is being waited for if that takes long.
pub fn waiting(what: &'static str) -> Waiting {
    let (_end, ended) = mpsc::channel();
    if io::stderr().is_terminal() {
        std::thread::spawn(move || {
            if ended.recv_timeout(PATIENCE) == Err(RecvTimeoutError::Timeout) {
                tell(what);
            }
        });
    }
    Waiting { _end }
}

/// A bar on stderr, shown only on a terminal.
pub fn progress(steps: usize) -> ProgressBar {
    let style = ProgressStyle::with_template("{bar:30} {pos}/{len} {eta:>4} {wide_msg}")
        .unwrap_or_else(|_| ProgressStyle::default_bar());
    ProgressBar::new(steps as u64)
        .with_finish(ProgressFinish::AndClear)
        .with_style(style)
}

/// Finds, before the work starts, what would stop `path` being written or would make it replace one
/// of the `inputs`.
pub fn check(path: &Path, extensions: &[&str], inputs: &[PathBuf]) -> Result<()> {
    if !has_extension(path, extensions) {
        return Err(Error::Settings(format!(
            "{}: this command cannot write that extension; use .{}",
            path.display(),
            extensions.join(" or .")
        )));
    }
    if let Err(source) = check_place(path) {
        let path = path.to_owned();
        return Err(Error::Io { path, source });
    }
    if is_among(path, inputs) {
        return Err(Error::Settings(format!(
            "{} is an input, and would be lost; choose another name",
            path.display()
        )));
    }
    Ok(())
}

fn check_place(path: &Path) -> io::Result<()> {
    let folder = match path.parent() {
        Some(folder) if !folder.as_os_str().is_empty() => folder,
        _ => Path::new("."),
    };
    if !folder.is_dir() {
        let cause = format!(
            "the folder {} does not exist; create it first",
            folder.display()
        );
        return Err(io::Error::new(ErrorKind::NotFound, cause));
    }
    if path.is_dir() {
        let cause = "this is a folder; name a file";
        return Err(io::Error::new(ErrorKind::IsADirectory, cause));
    }
    Ok(())
}

fn is_among(path: &Path, others: &[PathBuf]) -> bool {
    let Ok(file) = path.canonicalize() else {
        return false;
    };
    others
        .iter()
        .any(|other| other.canonicalize().is_ok_and(|other| other == file))
}
