//! What the tests have in common.

use std::cell::RefCell;
use std::io::Write;
use std::ops::{Deref, DerefMut};
use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::sync::{Mutex, MutexGuard, PoisonError};

use clap::{Args, FromArgMatches};
pub use glam::{DVec2, DVec3};
pub use inkcap::*;

/// A renderer with a model. Tests take turns, since drivers that run on the CPU use every core anyway.
pub struct Bench {
    renderer: Renderer,
    pub mesh: Mesh,
    _turn: MutexGuard<'static, ()>,
}

impl Bench {
    pub fn new(input: impl AsRef<Path>) -> Self {
        Self::of(Mesh::load(input).unwrap())
    }

    pub fn of(mesh: Mesh) -> Self {
        static TURN: Mutex<()> = Mutex::new(());
        let _turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);
        let mut renderer = Renderer::new(&DeviceOptions::default()).unwrap();
        renderer.set_mesh(mesh.clone());
        Self {
            renderer,
            mesh,
            _turn,
        }
    }

    pub fn load(&mut self, input: impl AsRef<Path>) {
        self.set(Mesh::load(input).unwrap());
    }

    pub fn set(&mut self, mesh: Mesh) {
        self.renderer.set_mesh(mesh.clone());
        self.mesh = mesh;
    }

    pub fn lines(&mut self, eye: [f64; 3], flags: &str) -> Vec<Segment> {
        self.renderer
            .segments(&Camera::new(eye, [0.0; 3]), &style(flags))
            .unwrap()
    }

    pub fn framed(&mut self, flags: &str) -> Picture {
        self.renderer
            .render(&Camera::framing(&self.mesh, SIZE), &style(flags), SIZE)
            .unwrap()
    }

    pub fn seen(&mut self, camera: &Camera, flags: &str) -> Picture {
        self.renderer.render(camera, &style(flags), SIZE).unwrap()
    }
}

impl Deref for Bench {
    type Target = Renderer;

    fn deref(&self) -> &Renderer {
        &self.renderer
    }
}

impl DerefMut for Bench {
    fn deref_mut(&mut self) -> &mut Renderer {
        &mut self.renderer
    }
}

pub const SIZE: [u32; 2] = [400, 300];

pub fn style(flags: &str) -> Style {
    let command = Style::augment_args_for_update(clap::Command::new("style"))
        .no_binary_name(true)
        .args_override_self(true);
    let mut style = Style::default();
    style
        .update_from_arg_matches(
            &command
                .try_get_matches_from(flags.split_whitespace())
                .unwrap(),
        )
        .unwrap();
    style
}

pub fn ortho(eye: [f64; 3]) -> Camera {
    let mut camera = Camera::new(eye, [0.0; 3]);
    camera.ortho = true;
    camera
}

pub fn moved(mesh: &Mesh, how: impl Fn(DVec3) -> DVec3) -> Mesh {
    let positions: Vec<[f64; 3]> = mesh
        .positions()
        .iter()
        .map(|&point| how(point.into()).into())
        .collect();
    Mesh::from_triangles(&positions, mesh.triangles()).unwrap()
}

pub fn length(segments: &[Segment]) -> f64 {
    segments
        .iter()
        .map(|segment| DVec3::from(segment.a).distance(segment.b.into()))
        .sum()
}

pub fn ends(segments: &[Segment]) -> impl Iterator<Item = DVec3> {
    segments
        .iter()
        .flat_map(|segment| [segment.a.into(), segment.b.into()])
}

pub fn quantile(values: impl IntoIterator<Item = f64>, share: f64) -> f64 {
    let mut values: Vec<f64> = values.into_iter().map(f64::abs).collect();
    assert!(values.iter().all(|value| value.is_finite()));
    values.sort_by(f64::total_cmp);
    values[(share * (values.len() - 1) as f64) as usize]
}

/// Seeded numbers from -1 to 1.
pub fn random(seed: u64) -> impl Fn() -> f64 {
    let state = RefCell::new(seed);
    move || {
        let next = state.replace_with(|state| state.wrapping_add(0x9e37_79b9_7f4a_7c15));
        let mixed = (next ^ next >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        ((mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb) >> 11) as f64
            / (1_u64 << 52) as f64
            - 1.0
    }
}

pub fn pixel(picture: &Picture, [x, y]: [f64; 2]) -> [u8; 4] {
    picture.pixels()[y as usize * picture.size()[0] as usize + x as usize]
}

pub fn pixel_at(picture: &Picture, camera: &Camera, point: impl Into<[f64; 3]>) -> [u8; 4] {
    let [x, y, _] = camera.project(point.into(), picture.size());
    pixel(picture, [x, y])
}

/// The area of black on white, in pixels.
pub fn ink(picture: &Picture) -> f64 {
    picture
        .pixels()
        .iter()
        .map(|pixel| 1.0 - f64::from(pixel[1]) / 255.0)
        .sum()
}

/// Holds two pictures to differing in at most `share` of the inked pixels, and keeps both and their difference if not.
#[track_caller]
pub fn assert_alike(expected: &Picture, actual: &Picture, share: f64, what: &str) {
    assert_eq!(expected.size(), actual.size(), "{what}");
    let mut difference = Picture::filled(expected.size(), [255; 4]);
    for ((a, b), out) in expected
        .pixels()
        .iter()
        .zip(actual.pixels())
        .zip(difference.pixels_mut())
    {
        if (0..4).any(|channel| a[channel].abs_diff(b[channel]) > 48) {
            *out = [255, 0, 0, 255];
        }
    }
    let inked = expected
        .pixels()
        .iter()
        .filter(|&pixel| *pixel != expected.pixels()[0])
        .count();
    let differing = difference
        .pixels()
        .iter()
        .filter(|pixel| pixel[1] == 0)
        .count();
    if inked < 50 || differing as f64 > share * inked as f64 {
        let stem = format!(
            "{}/{}",
            env!("CARGO_TARGET_TMPDIR"),
            what.replace(|letter: char| !letter.is_alphanumeric(), "-")
        );
        for (name, picture) in [
            ("expected", expected),
            ("actual", actual),
            ("difference", &difference),
        ] {
            picture.save(format!("{stem}-{name}.png")).unwrap();
        }
        panic!("{what}: {differing} of {inked} inked pixels differ; see {stem}-difference.png");
    }
}

pub fn read_png(path: impl AsRef<Path>) -> Picture {
    let mut decoder = png::Decoder::new(std::io::Cursor::new(std::fs::read(path).unwrap()));
    decoder.set_transformations(png::Transformations::ALPHA);
    let mut reader = decoder.read_info().unwrap();
    let mut picture = Picture::filled([reader.info().width, reader.info().height], [0; 4]);
    reader
        .next_frame(picture.pixels_mut().as_flattened_mut())
        .unwrap();
    picture
}

pub fn in_project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// A path in `../shared`, if that folder is there.
pub fn shared(path: &str) -> Option<PathBuf> {
    let folder = Some(in_project("../shared")).filter(|folder| folder.is_dir())?;
    // The test harness would swallow `eprintln!`.
    std::io::stderr().write_all(b"shared data: used\n").unwrap();
    Some(folder.join(path))
}

/// The command line, run in an empty folder.
pub struct Shell {
    pub folder: tempfile::TempDir,
    pub env: Vec<(&'static str, String)>,
}

impl Shell {
    pub fn new() -> Self {
        Self {
            folder: tempfile::tempdir().unwrap(),
            env: Vec::new(),
        }
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), contents).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_inkcap"));
        command
            .args(line.split_whitespace())
            .current_dir(self.folder.path())
            .envs(self.env.clone());
        command.env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY");
        command
    }

    /// Standard output and standard error of a command that succeeds.
    #[track_caller]
    pub fn run(&self, line: &str) -> (String, String) {
        let Output {
            status,
            stdout,
            stderr,
        } = self.command(line).output().unwrap();
        let stderr = String::from_utf8(stderr).unwrap();
        assert!(status.success(), "`{line}` ended with {status}: {stderr}");
        (String::from_utf8(stdout).unwrap(), stderr)
    }

    #[track_caller]
    pub fn json(&self, line: &str) -> serde_json::Value {
        serde_json::from_str(&self.run(line).0).unwrap()
    }

    #[track_caller]
    pub fn render(&self, line: &str) -> Picture {
        self.run(&format!("render --size 400x300 {line} -o out.png"));
        read_png(self.path("out.png"))
    }

    /// Holds a command to failing with `code`, saying `words`, and leaving no file behind.
    #[track_caller]
    pub fn refuses(&self, line: &str, code: i32, words: &str) {
        let files = || std::fs::read_dir(self.folder.path()).unwrap().count();
        let before = files();
        let output = self.command(line).output().unwrap();
        let stderr = String::from_utf8_lossy(&output.stderr);
        assert!(
            output.status.code() == Some(code) && stderr.contains(words),
            "`{line}` ended with {}: {stderr}",
            output.status
        );
        assert_eq!(files(), before, "`{line}` left a file");
    }
}
