//! The quality and cost of each capping strategy, seen from all sides.

use inkcap::{Backend, Camera, Result};

use super::chart::Chart;
use super::race;
use super::score::{IdealStroke, Score};

use super::styles;
use super::subject::{DEFAULT_SIZE, Experiment, GOLDEN_ANGLE, Subject};
use crate::args::load::Motion;
use crate::sheet::table::Row;

const FIRST_AZIMUTH: f64 = 20.0;

pub const EXPERIMENT: Experiment = Experiment {
    style: styles::wide_strokes,
    motion: Motion::Still,
    default_size: DEFAULT_SIZE,
    default_frames: 8,
    measure,
    steps: |setup| setup.frames as usize + 1,
    notes: race::notes,
    conditions_after: Some("lines_ms"),
    chart: Chart {
        title: "Percent of the ideal stroke missed",
        group: &["input"],
        label: &["caps"],
        values: &["missed_percent"],
        interval: None,
    },
};

fn measure(subject: &mut Subject) -> Result<Vec<Row>> {
    let setup = subject.setup;
    let strategies = styles::with_each_strategy(&setup.style);
    let cameras: Vec<_> = (0..setup.frames)
        .map(|view| on_spiral(subject, view))
        .collect();
    let mut scores = vec![Score::default(); strategies.len()];
    for &camera in &cameras {
        let ideal = IdealStroke::new(subject.renderer, camera, &setup.style, setup.size)?;
        for (style, total) in strategies.iter().zip(&mut scores) {
            total.add(ideal.score(subject.renderer, style)?);
        }
        subject.progress.inc(1);
    }
    let in_turn = |_: &Subject, round| cameras[round as usize % cameras.len()];
    let timings = race::run(subject, &strategies, in_turn)?.styles;

    let views = u64::from(setup.frames);
    let mut rows = Vec::new();
    for ((style, score), timing) in strategies.iter().zip(scores).zip(timings) {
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
            .number("lines_ms", timing.lines.map(|cost| cost.median));
        rows.push(timing.finish(row));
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
