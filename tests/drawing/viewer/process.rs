//! The viewer and its display server as processes, kept apart from the user's own desktop.

use std::fs::{self, File};
use std::process::{Child, Command};
use std::thread::sleep;
use std::time::{Duration, Instant};

use crate::support::*;

const PATIENCE: Duration = Duration::from_secs(120);
const POLL: Duration = Duration::from_millis(60);
const PAGES_TO_A_MEBIBYTE: u64 = 256;

/// A process that ends with the test.
pub struct Running {
    child: Child,
}

impl Running {
    #[track_caller]
    pub fn start(command: &mut Command) -> Self {
        let name = command.get_program().display().to_string();
        let child = command.spawn().expect(&name);
        Self { child }
    }

    pub fn child(&mut self) -> &mut Child {
        &mut self.child
    }

    /// The fields of one of its files under /proc.
    fn fields(&self, file: &str) -> Vec<String> {
        let text = fs::read_to_string(format!("/proc/{}/{file}", self.child.id())).unwrap();
        text.split(' ').map(String::from).collect()
    }

    fn has_ended(&self) -> bool {
        self.fields("stat")[2] == "Z"
    }

    /// Processor time, in hundredths of a second.
    pub fn ticks(&self) -> u64 {
        let user_and_system = &self.fields("stat")[13..15];
        user_and_system
            .iter()
            .map(|ticks| ticks.parse::<u64>().unwrap())
            .sum()
    }

    pub fn resident_mebibytes(&self) -> u64 {
        self.fields("statm")[1].parse::<u64>().unwrap() / PAGES_TO_A_MEBIBYTE
    }

    pub fn has_loaded(&self, library: &str) -> bool {
        self.fields("maps")
            .iter()
            .any(|field| field.contains(library))
    }

    /// Tries until `attempt` gives something, or this process ends, or patience does.
    pub fn wait_for<T>(&self, mut attempt: impl FnMut() -> Option<T>) -> Option<T> {
        let start = Instant::now();
        while start.elapsed() < PATIENCE && !self.has_ended() {
            if let Some(found) = attempt() {
                return Some(found);
            }
            sleep(POLL);
        }
        None
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        if let Ok(None) = self.child.try_wait() {
            // SIGTERM lets a server remove its socket.
            let id = self.child.id().to_string();
            let _ = Command::new("kill").arg(id).status();
        }
        let _ = self.child.wait();
    }
}

/// `inkcap view`, whose settings and recent files are in the shell's folder, and whose messages go
/// to `log` there.
pub fn viewer_command(shell: &Shell, arguments: &str) -> Command {
    let mut command = shell.command(&format!("view --size 800x600 {arguments}"));
    command
        .env_remove("GTK_THEME")
        .env_remove("DBUS_SESSION_BUS_ADDRESS")
        .env_remove("WAYLAND_SOCKET")
        .env("XDG_CONFIG_HOME", shell.path("config"))
        .env("XDG_STATE_HOME", shell.path("state"))
        .envs(shell.env.clone())
        .stderr(File::create(shell.path("log")).unwrap());
    command
}

/// Hides a shared library from the shell's commands, behind an empty file of its name.
pub fn break_library(shell: &mut Shell, name: &str) {
    fs::create_dir_all(shell.path("lib")).unwrap();
    for version in ["", ".0", ".1"] {
        shell.write(&format!("lib/{name}.so{version}"), "");
    }
    let folder = shell.path("lib").display().to_string();
    shell.env.push(("LD_LIBRARY_PATH", folder));
}
