//! Frame rates of each method, in the edge paper's set-up and on an orbit.

use glam::DVec3;
use inkcap::{Camera, Result};

use super::chart::Chart;
use super::methods::METHODS;
use super::race::{self, Results, Timing};
use super::statistics::quantile;
use super::styles;
use super::subject::{DEFAULT_FRAMES, DEFAULT_SIZE, Experiment, GOLDEN_ANGLE, Subject};
use crate::args::load::Motion;
use crate::args::model::BoundingBox;
use crate::sheet::table::Row;

pub const BARE_SURFACE: &str = "bare surface";
pub const PAPER_SETUP: &str = "paper";

/// For a mesh that reaches 1 from the origin.
const PAPER_EYE: DVec3 = DVec3::splat(5.0);

pub const EXPERIMENT: Experiment = Experiment {
    style: styles::measured,
    motion: Motion::Still,
    default_size: DEFAULT_SIZE,
    default_frames: DEFAULT_FRAMES,
    measure,
    steps: |_| 2,
    notes: race::notes,
    conditions_after: Some("lines_ms"),
    chart: Chart {
        title: "Frames a second",
        group: &["input", "setup"],
        label: &["method"],
        values: &["fps"],
        interval: Some(["fps_low", "fps_high"]),
    },
};

fn measure(subject: &mut Subject) -> Result<Vec<Row>> {
    let styles = METHODS
        .each_ref()
        .map(|method| styles::by_method(&subject.setup.style, method));
    let camera = paper_camera(subject);
    let paper = race::run(subject, &styles, |_, _| camera)?;
    // However many rounds there are, this step spreads them evenly round the model.
    let orbiting = |subject: &Subject, round| subject.turned(GOLDEN_ANGLE * f64::from(round));
    let orbit = race::run(subject, &styles, orbiting)?;
    Ok([
        rows(subject, PAPER_SETUP, &paper),
        rows(subject, "orbit", &orbit),
    ]
    .concat())
}

fn rows(subject: &Subject, setup: &str, results: &Results) -> Vec<Row> {
    let mut rows = vec![row(subject, setup, BARE_SURFACE, &results.bare)];
    for (method, timing) in METHODS.iter().zip(&results.styles) {
        rows.push(row(subject, setup, &method.name(), timing));
    }
    rows
}

fn row(subject: &Subject, setup: &str, method: &str, timing: &Timing) -> Row {
    let rate = |milliseconds: f64| 1e3 / milliseconds;
    let median = timing.frame.map(|time| time.median);
    let longest = timing.frame.and_then(|time| time.high());
    let shortest = timing.frame.and_then(|time| time.low());
    let row = subject
        .row()
        .text("setup", setup)
        .text("method", method)
        .number("fps", median.map(rate))
        .number("median_ms", median)
        .number("p10_ms", quantile(&timing.samples, 0.1))
        .number("p90_ms", quantile(&timing.samples, 0.9))
        .number("lines_ms", timing.lines.map(|cost| cost.median))
        .number("fps_low", longest.map(rate))
        .number("fps_high", shortest.map(rate));
    timing.finish(row)
}

fn paper_camera(subject: &Subject) -> Camera {
    let bounds = BoundingBox::of(subject.mesh.positions());
    let unit = 0.5 * bounds.size().max_element();
    let eye = bounds.centre() + unit * PAPER_EYE;
    let mut camera = Camera::new(eye.into(), bounds.centre().into());
    camera.up = subject.camera.up;
    camera.fov = subject.camera.fov;
    camera
}
