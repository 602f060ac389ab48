//! Finds OpenCASCADE's command interpreter, and runs a script in it.

use std::env;
use std::fs::{self, File};
use std::io::{ErrorKind, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use crate::base::environment;
use crate::model::fault::Fault;

/// Its name in Debian, and everywhere else.
const NAMES: [&str; 2] = ["occt-draw", "DRAWEXE"];

const PROGRAM_VARIABLE: &str = "INKCAP_OCCT";
const SECONDS_VARIABLE: &str = "INKCAP_OCCT_SECONDS";

/// The time that it may take: so many seconds, and more for each mebibyte of input.
const LEAST_SECONDS: u64 = 120;
const SECONDS_A_MEBIBYTE: u64 = 30;

const POLL: Duration = Duration::from_millis(10);

/// As much of the start and of the end of its output is read.
const LOG_BYTES: u64 = 1 << 16;

/// The plug-ins are loaded by names that only the second of these packages has.
pub(super) const INSTALL: &str = if cfg!(target_os = "macos") {
    "install it with `brew install opencascade`"
} else if cfg!(windows) {
    "install it with `conda install -c conda-forge occt`"
} else {
    "install it with `sudo apt install occt-draw libocct-draw-dev`"
};

/// Runs `script` in `folder`, and returns what it printed.
pub(super) fn run(script: &str, folder: &Path, input_bytes: usize) -> Result<String, Fault> {
    const SCRIPT_FILE: &str = "inkcap-convert.tcl";
    fs::write(folder.join(SCRIPT_FILE), script)?;
    let alone = environment::lock();
    let mut log = tempfile::tempfile_in(folder)?;
    let seconds = allowed_seconds(input_bytes)?;
    let mut child = start(&["-b", "-f", SCRIPT_FILE], folder, &log)?;
    drop(alone);
    let Some(status) = wait(&mut child, Duration::from_secs(seconds))? else {
        return Err(Fault::past_limit(format!(
            "OpenCASCADE did not finish in {seconds} s; set {SECONDS_VARIABLE} to allow it more"
        )));
    };
    if !status.success() {
        return Err(Fault::new(format!(
            "OpenCASCADE crashed on it ({status}); export it again, or as a mesh"
        )));
    }
    Ok(start_and_end(&mut log)?)
}

fn allowed_seconds(input_bytes: usize) -> Result<u64, Fault> {
    match env::var(SECONDS_VARIABLE) {
        Ok(seconds) => seconds
            .parse()
            .map_err(|_| Fault::new(format!("{SECONDS_VARIABLE} must be a whole number"))),
        Err(_) => Ok(LEAST_SECONDS + SECONDS_A_MEBIBYTE * (input_bytes as u64 >> 20)),
    }
}

fn start(arguments: &[&str], folder: &Path, log: &File) -> Result<Child, Fault> {
    let candidates = match env::var_os(PROGRAM_VARIABLE).map(PathBuf::from) {
        // It runs in another folder.
        Some(path) if path.components().count() > 1 => vec![std::path::absolute(path)?],
        Some(name) => vec![name],
        None => NAMES.map(PathBuf::from).into(),
    };
    for program in &candidates {
        let mut command = Command::new(program);
        command.args(arguments).current_dir(folder);
        command
            .stdin(Stdio::null())
            .stdout(log.try_clone()?)
            .stderr(log.try_clone()?);
        match command.spawn() {
            Ok(child) => return Ok(child),
            Err(error) if error.kind() == ErrorKind::NotFound => {}
            Err(error) => {
                return Err(
                    Fault::from(error).within(format_args!("{} did not start", program.display()))
                );
            }
        }
    }
    Err(Fault::new(format!(
        "reading it takes OpenCASCADE, and `{}` was not found; {INSTALL}, or set \
         {PROGRAM_VARIABLE} to its path",
        candidates[0].display()
    )))
}

/// `None` if it had to be ended.
fn wait(child: &mut Child, allowed: Duration) -> std::io::Result<Option<ExitStatus>> {
    let started = Instant::now();
    while started.elapsed() < allowed {
        if let Some(status) = child.try_wait()? {
            return Ok(Some(status));
        }
        std::thread::sleep(POLL);
    }
    child.kill()?;
    child.wait()?;
    Ok(None)
}

/// Complaints about the file come first, and the script's verdict last.
fn start_and_end(log: &mut File) -> std::io::Result<String> {
    let length = log.metadata()?.len();
    let mut bytes = Vec::new();
    for start in [0, length.saturating_sub(LOG_BYTES).max(LOG_BYTES)] {
        log.seek(SeekFrom::Start(start))?;
        log.take(LOG_BYTES).read_to_end(&mut bytes)?;
    }
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}
