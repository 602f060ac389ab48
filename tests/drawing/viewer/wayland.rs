//! The viewer on headless Weston, and what it does when a library for its display is missing.

use std::fs;
use std::process::{Command, Stdio};

use super::desktop::{Desktop, start_xvfb};
use super::process::{Running, break_library, viewer_command};
use crate::support::*;

const SOCKET: &str = "wayland-test";

/// A compositor with its socket in the shell's folder. The shell's commands will connect to it.
fn start_weston(shell: &mut Shell) -> Running {
    let folder = shell.folder.path().display().to_string();
    shell.env.push(("XDG_RUNTIME_DIR", folder));
    shell.env.push(("WAYLAND_DISPLAY", SOCKET.into()));
    // These are Weston 10's spellings. Screenshots need --debug.
    let flags = format!(
        "--backend=headless-backend.so --use-pixman --no-config --debug --width=1000 --height=800 \
         --socket={SOCKET} --log=weston.log"
    );
    let weston = Running::start(in_shell(shell, "weston").args(flags.split(' ')));
    let started = weston.wait_for(|| shell.path(SOCKET).exists().then_some(()));
    assert!(started.is_some(), "{}", shell.read("weston.log"));
    weston
}

fn in_shell(shell: &Shell, program: &str) -> Command {
    let mut command = Command::new(program);
    command
        .current_dir(shell.folder.path())
        .envs(shell.env.clone())
        .env_remove("WAYLAND_SOCKET")
        .env("XDG_PICTURES_DIR", shell.folder.path())
        .stderr(Stdio::null());
    command
}

fn screenshot(shell: &Shell) -> Option<Picture> {
    let status = in_shell(shell, "weston-screenshooter").status();
    status.expect("weston-screenshooter");
    let mut files = files_in(shell.folder.path()).into_iter();
    let file = files.find(|file| file.to_string_lossy().contains("wayland-screenshot"))?;
    let picture = read_png(&file);
    fs::remove_file(file).unwrap();
    Some(picture)
}

#[test]
fn on_wayland_the_viewer_draws_the_model() {
    let mut shell = Shell::new();
    let _weston = start_weston(&mut shell);
    // The panel has a swatch of every pen that it lists at first, and this one is not among them.
    let flags = "shape:cube --view front --ortho --width 10 --depth-scale off \
                 --lines silhouette --pen silhouette,color=#f0f";
    let viewer = Running::start(&mut viewer_command(&shell, flags));
    let inked = viewer.wait_for(|| {
        let inked = places_where(&screenshot(&shell)?, |pixel| pixel == [255, 0, 255, 255]);
        (!inked.is_empty()).then_some(inked)
    });
    let inked = inked.unwrap_or_else(|| panic!("nothing was drawn: {}", shell.read("log")));
    let [width, height] = [0, 1].map(|axis| {
        let places = inked.iter().map(|place| place[axis]);
        places.clone().max().unwrap() - places.min().unwrap()
    });
    assert!(
        width > 400 && width.abs_diff(height) <= 2,
        "{width} by {height}"
    );
    // Of the ten pixels across each side, the outer two are only partly inked.
    let thickness = inked.len() as f64 / f64::from(4 * width);
    assert!((8.0..=10.0).contains(&thickness), "{thickness}");
}

#[test]
fn without_waylands_egl_library_the_viewer_says_so_or_uses_x11() {
    let mut shell = Shell::new();
    let _weston = start_weston(&mut shell);
    break_library(&mut shell, "libwayland-egl");
    let status = viewer_command(&shell, "").status().unwrap();
    let message = shell.read("log");
    assert_eq!(status.code(), Some(1), "{message}");
    assert!(message.contains("install libwayland-egl1"), "{message}");

    let desktop = Desktop::open(shell, "shape:cube");
    desktop.settled(None);
    assert!(desktop.log().contains("using X11"));
}

#[test]
fn without_x11s_keyboard_library_the_viewer_says_so() {
    let mut shell = Shell::new();
    let (_server, display) = start_xvfb(&shell);
    break_library(&mut shell, "libxkbcommon-x11");
    let status = viewer_command(&shell, "").env("DISPLAY", display).status();
    let message = shell.read("log");
    assert_eq!(status.unwrap().code(), Some(1), "{message}");
    assert!(message.contains("install libxkbcommon-x11-0"), "{message}");
}
