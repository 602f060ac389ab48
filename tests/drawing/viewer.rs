//! The real window, under Xvfb and driven by xdotool.
#![cfg(target_os = "linux")]

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::thread::sleep;
use std::time::{Duration, Instant};

use crate::support::*;

/// A process that ends with the test.
struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        // SIGTERM lets Xvfb remove its socket.
        let _ = self.0.try_wait().map(|status| {
            status
                .is_none()
                .then(|| Command::new("kill").arg(self.0.id().to_string()).status())
        });
        let _ = self.0.wait();
    }
}

struct Desktop {
    viewer: Running,
    _server: Running,
    shell: Shell,
    display: String,
    window: String,
}

/// The part of a window of 800x600 that shows the model, less a margin.
const STAGE: [u32; 2] = [470, 540];

impl Desktop {
    fn open(shell: Shell, arguments: &str) -> Self {
        let mut server = Command::new("Xvfb");
        // Left to itself the server resets whenever its last client leaves, as xdotool does at each try, and drops a
        // viewer that is still connecting.
        server
            .args([
                "-noreset",
                "-displayfd",
                "1",
                "-nolisten",
                "tcp",
                "-screen",
                "0",
                "1200x900x24",
                "-fbdir",
            ])
            .arg(shell.folder.path());
        let mut server = Running(
            server
                .stdout(Stdio::piped())
                .stderr(Stdio::null())
                .spawn()
                .expect("Xvfb is not installed"),
        );
        let display = format!(
            ":{}",
            BufReader::new(server.0.stdout.take().unwrap())
                .lines()
                .next()
                .unwrap()
                .unwrap()
        );
        let mut viewer = shell.command(&format!("view --size 800x600 {arguments}"));
        let log = std::fs::File::create(shell.path("log")).unwrap();
        let viewer = Running(viewer.env("DISPLAY", &display).stderr(log).spawn().unwrap());
        let mut desktop = Self {
            viewer,
            _server: server,
            shell,
            display,
            window: String::new(),
        };
        desktop.window = desktop.until("the window opens", || {
            Some(desktop.tool("xdotool", "search --name inkcap")).filter(|id| !id.is_empty())
        });
        desktop.send(&format!("windowfocus {} mousemove 240 300", desktop.window));
        desktop
    }

    fn tool(&self, name: &str, line: &str) -> String {
        let output = Command::new(name)
            .args(line.split(' '))
            .env("DISPLAY", &self.display)
            .output()
            .expect(name);
        String::from_utf8(output.stdout).unwrap().trim().to_owned()
    }

    fn send(&self, line: &str) {
        self.tool("xdotool", line);
    }

    #[track_caller]
    fn until<T>(&self, what: &str, mut attempt: impl FnMut() -> Option<T>) -> T {
        let start = Instant::now();
        while start.elapsed() < Duration::from_secs(120) {
            if let Some(found) = attempt() {
                return found;
            }
            let ended = self.process_file("stat").split(' ').nth(2) == Some("Z");
            assert!(
                !ended,
                "the viewer ended before {what}: {}",
                self.shell.read("log")
            );
            sleep(Duration::from_millis(60));
        }
        self.screen([1200, 900])
            .save(format!("{}/screen.png", env!("CARGO_TARGET_TMPDIR")))
            .unwrap();
        panic!(
            "gave up waiting until {what}; see screen.png in {}; {}",
            env!("CARGO_TARGET_TMPDIR"),
            self.shell.read("log")
        );
    }

    /// The top left of the screen, from the XWD file in which Xvfb keeps it.
    fn screen(&self, size: [u32; 2]) -> Picture {
        let dump = std::fs::read(self.shell.path("Xvfb_screen0")).unwrap();
        let rows = dump[dump.len() - 1200 * 900 * 4..].chunks(1200 * 4);
        let mut picture = Picture::filled(size, [0; 4]);
        for (row, from) in picture.pixels_mut().chunks_mut(size[0] as usize).zip(rows) {
            row.iter_mut()
                .zip(from.chunks(4))
                .for_each(|(pixel, from)| *pixel = [from[2], from[1], from[0], 255]);
        }
        picture
    }

    /// The stage, once it has ink on white, differs from `before`, and has stopped changing.
    #[track_caller]
    fn settled(&self, before: Option<&Picture>) -> Picture {
        let mut recent = (self.screen(STAGE), Instant::now());
        self.until("the picture changes", || {
            let now = self.screen(STAGE);
            if now != recent.0 {
                recent = (now.clone(), Instant::now());
            }
            let drawn = (200.0..100_000.0).contains(&ink(&now)) && now.pixels()[0] == [255; 4];
            (drawn && Some(&now) != before && recent.1.elapsed() > Duration::from_millis(600))
                .then_some(now)
        })
    }

    fn copied_command(&self) -> String {
        let mut clearing = Command::new("xclip");
        clearing
            .args(["-selection", "clipboard", "/dev/null"])
            .env("DISPLAY", &self.display)
            .stderr(Stdio::null())
            .status()
            .unwrap();
        self.until("a command is copied", || {
            self.send("key ctrl+c sleep 0.3");
            Some(self.tool("xclip", "-o -selection clipboard"))
                .filter(|text| text.starts_with("inkcap render"))
        })
    }

    /// Runs the copied command in a shell, and waits for the window to show the very same pixels.
    #[track_caller]
    fn assert_reproduced(&self) -> (String, Picture) {
        self.until("the window shows what the copied command draws", || {
            let command = self.copied_command();
            let script = command.replacen("inkcap", env!("CARGO_BIN_EXE_inkcap"), 1);
            assert!(
                Command::new("sh")
                    .args(["-c", &script])
                    .current_dir(self.shell.folder.path())
                    .status()
                    .unwrap()
                    .success()
            );
            let drawn = read_png(self.shell.path("picture.png"));
            (self.screen(drawn.size()) == drawn).then_some((command, drawn))
        })
    }

    fn answer_dialog(&self, keys: &str, name: &str) {
        self.send(&format!("key {keys}"));
        self.until("the dialog opens", || {
            (self.screen([1, 1]).pixels()[0][0] < 250).then_some(())
        });
        self.send(&format!("sleep 0.5 type {name}"));
        self.send("sleep 0.3 key Return");
        self.until("the dialog closes", || {
            (self.screen([1, 1]).pixels()[0][0] == 255).then_some(())
        });
    }

    fn process_file(&self, name: &str) -> String {
        std::fs::read_to_string(format!("/proc/{}/{name}", self.viewer.0.id())).unwrap()
    }

    fn resident_mebibytes(&self) -> u64 {
        self.process_file("statm")
            .split(' ')
            .nth(1)
            .unwrap()
            .parse::<u64>()
            .unwrap()
            / 256
    }
}

fn count(picture: &Picture, wanted: impl Fn([u8; 4]) -> bool) -> usize {
    picture
        .pixels()
        .iter()
        .filter(|&&pixel| wanted(pixel))
        .count()
}

#[test]
fn a_user_drags_zooms_switches_caps_resizes_saves_opens_a_bad_file_and_quits() {
    let shell = Shell::new();
    Mesh::load("shape:cone:5")
        .unwrap()
        .save(shell.path("it's.obj"))
        .unwrap();
    shell.write("bad.obj", "v 0 0 0\nf 1 2 3\n");
    let mut desktop = Desktop::open(shell, "it's.obj --width 14 --pen crease,color=#003");
    let first = desktop.settled(None);

    desktop.send(
        "mousedown 1 sleep 0.2 mousemove 270 310 sleep 0.2 mousemove 300 330 sleep 0.2 mouseup 1",
    );
    let turned = desktop.settled(Some(&first));
    desktop.send("click 5 click 5");
    let smaller = desktop.settled(Some(&turned));
    assert!(ink(&smaller) < 0.9 * ink(&turned));
    desktop.send("key c");
    desktop.settled(Some(&smaller));
    let (command, _) = desktop.assert_reproduced();
    assert!(command.contains("--caps=mcguire-hughes"), "{command}");

    let whole = desktop.screen(STAGE);
    desktop.send("key k key v key m");
    let split = desktop.settled(Some(&whole));
    assert!(count(&split, |pixel| pixel[0] > 200 && pixel[2] < 60) > 50);
    desktop.send("key k key v key m");
    desktop.until("the single view is back", || {
        (desktop.screen(STAGE) == whole).then_some(())
    });

    desktop.send(&format!("windowsize {} 1100 800", desktop.window));
    let larger = desktop.until("the picture grows", || {
        Some(desktop.assert_reproduced().1).filter(|drawn| drawn.size()[0] == 780)
    });
    desktop.answer_dialog("ctrl+s", "saved");
    desktop.until("the picture is saved", || {
        desktop.shell.path("saved.png").exists().then_some(())
    });
    assert!(read_png(desktop.shell.path("saved.png")) == larger);
    desktop.answer_dialog("ctrl+e", "own.toml");
    let style = desktop.until("the style is saved", || {
        Style::load(desktop.shell.path("own.toml")).ok()
    });
    assert_eq!((style.width, style.caps), (14.0, Some(Caps::McguireHughes)));

    desktop.answer_dialog("ctrl+o", "bad.obj");
    desktop.until("the error is shown", || {
        (count(&desktop.screen([1100, 800]), |pixel| {
            pixel[0] > 190 && pixel[1] < 130
        }) > 100)
            .then_some(())
    });
    assert!(
        desktop.shell.read("log").contains("bad.obj: line 2")
            && desktop.assert_reproduced().1 == larger
    );

    let (camera, before) = (desktop.copied_command(), desktop.screen(STAGE));
    Mesh::load("shape:cube")
        .unwrap()
        .save(desktop.shell.path("it's.obj"))
        .unwrap();
    desktop.settled(Some(&before));
    assert_eq!(desktop.assert_reproduced().0, camera);

    desktop.send("key q");
    assert!(desktop.viewer.0.wait().unwrap().success());
}

#[test]
fn an_idle_viewer_sleeps_and_a_busy_one_keeps_its_memory() {
    let desktop = Desktop::open(Shell::new(), "");
    let picture = desktop.settled(None);
    let ticks = || {
        desktop
            .process_file("stat")
            .split(' ')
            .skip(13)
            .take(2)
            .map(|field| field.parse::<u64>().unwrap())
            .sum::<u64>()
    };
    desktop.until(
        "three seconds pass with under a hundredth of them used",
        || {
            let before = ticks();
            sleep(Duration::from_secs(3));
            (ticks() - before < 3).then_some(())
        },
    );

    // Each reload and each step of the drag replaces the buffers or the picture, which take megabytes.
    let exercise = || {
        (0..25).for_each(|_| {
            desktop.send("key r sleep 0.1 mousedown 1 mousemove 300 320 sleep 0.03 mousemove 240 300 mouseup 1")
        });
        desktop.send("key 1");
        desktop.settled(Some(&picture));
        desktop.resident_mebibytes()
    };
    let (warm, later) = (exercise(), exercise());
    assert!(later < warm + 20, "{warm} MiB grew to {later}");
}

#[test]
fn without_a_display_the_viewer_says_why_and_points_to_render() {
    let shell = Shell::new();
    shell.refuses("view shape:cube", 1, "nor DISPLAY is set); `inkcap render");
    let output = shell
        .command("view shape:cube")
        .env("WAYLAND_DISPLAY", shell.path("absent"))
        .output()
        .unwrap();
    let message = String::from_utf8(output.stderr).unwrap();
    assert!(
        message.contains("(Could not find wayland compositor)") && !message.contains(".rs"),
        "{message}"
    );
}

#[test]
fn a_clip_plays_and_a_level_is_dragged() {
    let shell = Shell::new();
    let cone = Mesh::load("shape:cone:5").unwrap();
    for frame in 0..40 {
        moved(&cone, |at| at + DVec3::X * at.y * 0.03 * f64::from(frame))
            .save(shell.path(&format!("{frame}.obj")))
            .unwrap();
    }
    crate::volumes::write_ball(&shell, "ball.nrrd");
    let desktop = Desktop::open(shell, "%d.obj");
    let first = desktop.settled(None);
    desktop.send("key space sleep 0.7 key space");
    desktop.settled(Some(&first));
    assert!(!desktop.assert_reproduced().0.contains("--time=0 "));

    let before = desktop.screen(STAGE);
    desktop.answer_dialog("ctrl+o", "ball.nrrd");
    let ball = desktop.settled(Some(&before));
    desktop.send(
        "mousemove 560 566 sleep 0.2 mousedown 1 sleep 0.2 mousemove 600 566 sleep 0.2 mouseup 1",
    );
    assert!(ink(&desktop.settled(Some(&ball))) < 0.8 * ink(&ball));
    assert!(desktop.assert_reproduced().0.contains("--iso="));
}
