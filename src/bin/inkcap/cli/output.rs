//! Where results and messages go.

use std::fmt::Display;
use std::io::{self, Write};
use std::path::Path;

use indicatif::{ProgressBar, ProgressStyle};
use inkcap::{Error, Result};

/// Writes a result. A reader that has had enough, such as `head`, is no failure.
pub fn print(text: impl Display) -> Result<()> {
    match writeln!(io::stdout(), "{text}") {
        Err(source) if source.kind() != io::ErrorKind::BrokenPipe => Err(Error::Io {
            path: "standard output".into(),
            source,
        }),
        _ => Ok(()),
    }
}

pub fn print_json(value: &impl serde::Serialize) -> Result<()> {
    print(
        serde_json::to_string_pretty(value).map_err(|error| Error::Io {
            path: "standard output".into(),
            source: error.into(),
        })?,
    )
}

/// Writes a message. There is nowhere to report that this failed.
pub fn tell(message: impl Display) {
    let _ = writeln!(io::stderr(), "inkcap: {message}");
}

pub fn warn(message: impl Display) {
    tell(format_args!("warning: {message}"));
}

/// A bar on stderr, shown only on a terminal.
pub fn progress(steps: usize) -> ProgressBar {
    let style = ProgressStyle::with_template("{bar:30} {pos}/{len} {eta:>4} {wide_msg}");
    let bar = ProgressBar::new(steps as u64).with_finish(indicatif::ProgressFinish::AndClear);
    bar.with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
}

/// Finds what would stop `path` being written before the work starts, and gives its extension.
pub fn check<'a>(path: &Path, extensions: &[&'a str]) -> Result<&'a str> {
    let own = path.extension().unwrap_or_default();
    let Some(extension) = extensions
        .iter()
        .find(|known| own.eq_ignore_ascii_case(known))
    else {
        let (path, known) = (path.display(), extensions.join(" or ."));
        return Err(Error::Settings(format!(
            "{path}: this command cannot write that extension; use .{known}"
        )));
    };
    let folder = path
        .parent()
        .filter(|folder| !folder.as_os_str().is_empty())
        .unwrap_or(Path::new("."));
    let refusal = |kind, cause: String| {
        Err(Error::Io {
            path: path.to_owned(),
            source: io::Error::new(kind, cause),
        })
    };
    if !folder.is_dir() {
        return refusal(
            io::ErrorKind::NotFound,
            format!(
                "the folder {} does not exist; create it first",
                folder.display()
            ),
        );
    }
    if path.is_dir() {
        return refusal(
            io::ErrorKind::IsADirectory,
            "this is a folder; name a file".into(),
        );
    }
    Ok(extension)
}

/// Refuses to write over a file that is being read.
pub fn check_not_input(path: &Path, inputs: &[std::path::PathBuf]) -> Result<()> {
    match path.canonicalize() {
        Ok(output)
            if inputs
                .iter()
                .any(|input| input.canonicalize().is_ok_and(|input| input == output)) =>
        {
            Err(Error::Settings(format!(
                "{} is an input, and would be lost; choose another name",
                path.display()
            )))
        }
        _ => Ok(()),
    }
}

/// Passes on what the renderer has to say about its last frames.
pub fn warn_of(renderer: &mut inkcap::Renderer) {
    renderer.take_warnings().iter().for_each(warn);
}
