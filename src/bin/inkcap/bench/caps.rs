//! The quality and cost of each capping strategy, seen from all sides.

use inkcap::{Backend, Camera, Result};

use super::chart::Chart;
use super::score::{IdealStroke, Score};
use super::statistics::median;
use super::styles;
use super::subject::{DEFAULT_SIZE, Experiment, Subject};
use crate::args::load::Motion;
use crate::sheet::table::Row;

const FIRST_AZIMUTH: f64 = 20.0;
const GOLDEN_ANGLE: f64 = 137.508;

pub const EXPERIMENT: Experiment = Experiment {
    style: styles::wide_strokes,
    motion: Motion::Still,
    default_size: DEFAULT_SIZE,
    default_frames: 8,
    measure,
    steps: |setup| setup.frames as usize,
    chart: Chart {
        title: "Percent of the ideal stroke missed",
        group: &["input"],
        label: &["caps"],
        values: &["missed_percent"],
    },
};

fn measure(subject: &mut Subject) -> Result<Vec<Row>> {
    let setup = subject.setup;
    let strategies = styles::with_each_strategy(&setup.style);
    let mut scores = vec![Score::default(); strategies.len()];
    let mut costs = vec![Vec::new(); strategies.len()];
    for view in 0..setup.frames {
        let camera = on_spiral(subject, view);
        let ideal = IdealStroke::new(subject.renderer, camera, &setup.style, setup.size)?;
        for (index, style) in strategies.iter().enumerate() {
            scores[index].add(ideal.score(subject.renderer, style)?);
            subject.time_frame(&subject.orbiting(view), style)?;
            let whole = subject.time_frame(&camera, style)?;
            let surface = subject.time_frame(&camera, &styles::bare_surface(style))?;
            costs[index].push(whole - surface);
        }
        subject.progress.inc(1);
    }
    let views = u64::from(setup.frames);
    let mut rows = Vec::new();
    for (index, style) in strategies.iter().enumerate() {
        let score = scores[index];
        // The shader back end cannot count what it draws.
        let caps_emitted = (style.backend == Backend::Opencl).then_some(score.caps / views);
        let row = subject
            .row()
            .text("caps", style.caps_drawn())
            .number("width", style.width)
            .count("views", views)
            .number("missed_percent", score.missed_percent())
            .number("spilt_percent", score.spilt_percent())
            .number("overdraw", score.overdraw())
            .count("caps_emitted", caps_emitted)
            .number("lines_ms", median(&costs[index]));
        rows.push(row);
    }
    Ok(rows)
}

/// A Fibonacci spiral spreads the views evenly over the sphere.
fn on_spiral(subject: &Subject, view: u32) -> Camera {
    let height = 1.0 - (2.0 * f64::from(view) + 1.0) / f64::from(subject.setup.frames);
    let azimuth = FIRST_AZIMUTH + GOLDEN_ANGLE * f64::from(view);
    let turned = subject
        .camera
        .orbited_to([azimuth, height.asin().to_degrees()]);
    turned.fitted(subject.mesh.positions(), subject.setup.size)
}
