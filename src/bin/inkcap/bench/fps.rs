//! Frame rates of each method, in the edge paper's set-up and on an orbit.

use glam::DVec3;
use inkcap::{Camera, Result, Style};

use super::chart::Chart;
use super::methods::METHODS;
use super::statistics::{median, quantile};
use super::styles;
use super::subject::{DEFAULT_FRAMES, DEFAULT_SIZE, Experiment, Subject};
use crate::args::load::Motion;
use crate::args::model::BoundingBox;
use crate::sheet::table::Row;

pub const EXPERIMENT: Experiment = Experiment {
    style: styles::measured,
    motion: Motion::Still,
    default_size: DEFAULT_SIZE,
    default_frames: DEFAULT_FRAMES,
    measure,
    steps: |_| 2 * (METHODS.len() + 1),
    chart: Chart {
        title: "Frames a second",
        group: &["input", "setup"],
        label: &["method"],
        values: &["fps"],
    },
};

const WARM_UP: u32 = 2;

/// Milliseconds for each frame, and for each less a frame of the bare surface drawn just before it.
#[derive(Default)]
struct Times {
    whole: Vec<f64>,
    lines: Vec<f64>,
}

fn measure(subject: &mut Subject) -> Result<Vec<Row>> {
    let style = &subject.setup.style;
    let frames = 0..WARM_UP + subject.setup.frames;
    let paper: Vec<_> = frames
        .clone()
        .map(|frame| paper_camera(subject, frame))
        .collect();
    let orbit: Vec<_> = frames.map(|frame| subject.orbiting(frame)).collect();
    let mut rows = Vec::new();
    for (path, cameras) in [("paper", paper), ("orbit", orbit)] {
        let mut bare = time_unless_refused(subject, &cameras, &styles::bare_surface(style))?;
        bare.lines.clear();
        rows.push(row(subject, path, "bare surface", &bare));
        for method in &METHODS {
            let times = time_unless_refused(subject, &cameras, &styles::by_method(style, method))?;
            rows.push(row(subject, path, &method.name(), &times));
        }
    }
    Ok(rows)
}

fn row(subject: &Subject, path: &str, method: &str, times: &Times) -> Row {
    let frame = median(&times.whole);
    subject
        .row()
        .text("setup", path)
        .text("method", method)
        .number("fps", frame.map(|milliseconds| 1e3 / milliseconds))
        .number("median_ms", frame)
        .number("p10_ms", quantile(&times.whole, 0.1))
        .number("p90_ms", quantile(&times.whole, 0.9))
        .number("lines_ms", median(&times.lines))
}

/// The eye is at 5,5,5 from a mesh that reaches 1 from the origin. It trembles, or a frame would
/// reuse the last one's edges.
fn paper_camera(subject: &Subject, frame: u32) -> Camera {
    let bounds = BoundingBox::of(subject.mesh.positions());
    let unit = 0.5 * bounds.size().max_element();
    let offset = DVec3::new(5.0 + 1e-4 * f64::from(frame % 2), 5.0, 5.0);
    let mut camera = Camera::new(
        (bounds.centre() + unit * offset).into(),
        bounds.centre().into(),
    );
    camera.up = subject.camera.up;
    camera.fov = subject.camera.fov;
    camera
}

fn time_unless_refused(subject: &mut Subject, cameras: &[Camera], style: &Style) -> Result<Times> {
    let times = time(subject, cameras, style);
    subject.progress.inc(1);
    Ok(subject.unless_refused(times)?.unwrap_or_default())
}

fn time(subject: &mut Subject, cameras: &[Camera], style: &Style) -> Result<Times> {
    let bare = styles::bare_surface(style);
    let mut times = Times::default();
    for (frame, camera) in (0..).zip(cameras) {
        let surface = subject.time_frame(camera, &bare)?;
        let whole = subject.time_frame(camera, style)?;
        if frame >= WARM_UP {
            times.whole.push(whole);
            times.lines.push(whole - surface);
        }
    }
    Ok(times)
}
