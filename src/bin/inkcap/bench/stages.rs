//! Time for each stage of a frame, each run to completion with the camera moving.

use std::time::Instant;

use inkcap::{Profile, Result};

use super::chart::Chart;
use super::{Row, Subject, quantile};

pub const CHART: Chart = Chart {
    title: "Milliseconds by stage",
    group: &["input"],
    label: &["stage"],
    values: &["median_ms"],
};

/// Stages that run once for a model, those that run when it moves, and those that run when the camera does.
const ONCE: [&str; 2] = ["load", "prepare"];
const ON_CHANGE: [&str; 7] = [
    "pose",
    "isosurface",
    "topology",
    "curvature",
    "smoothing",
    "values",
    "intersections",
];
const EACH_FRAME: [&str; 9] = [
    "edges",
    "curves",
    "strokes",
    "visibility",
    "chains",
    "draw_surface",
    "shade",
    "draw_lines",
    "frame",
];

pub(super) fn measure(subject: &mut Subject) -> Result<Vec<Row>> {
    let (style, mut times) = (subject.style, Vec::new());
    let note = |subject: &Subject, times: &mut Vec<_>, wanted: &[&str]| {
        times.extend(
            subject
                .renderer
                .frame()
                .stages
                .iter()
                .filter(|(stage, _)| wanted.contains(stage)),
        );
    };
    subject.renderer.set_profile(Profile::Stages);
    // The first frame also builds kernels and shaders.
    subject.time_frame(&subject.orbiting(0), style)?;
    for round in 0..subject.frames.min(3) {
        // Standard input can be read only once.
        if subject.input.as_os_str() != "-" {
            let start = Instant::now();
            let model = subject
                .args
                .model
                .load(&[subject.input.to_owned()], style, true)?;
            times.push(("load", 1e3 * start.elapsed().as_secs_f64()));
            drop(model);
        }
        subject.model.give_to(subject.renderer)?;
        subject.time_frame(&subject.orbiting(round), style)?;
        note(subject, &mut times, &ONCE);
    }
    subject.progress.inc(1);
    for frame in 0..subject.frames {
        subject.time_frame(&subject.orbiting(frame + 3), style)?;
        note(subject, &mut times, &EACH_FRAME);
    }
    subject.progress.inc(1);
    subject.renderer.set_profile(Profile::Off);
    for frame in 0..subject.frames {
        if let Some(duration) = subject.model.duration() {
            subject
                .renderer
                .set_time(duration * (f64::from(frame) + 0.5) / f64::from(subject.frames));
        }
        times.push((
            "frame",
            subject.time_frame(&subject.orbiting(frame + 3), style)?,
        ));
    }
    subject.progress.inc(1);
    subject.renderer.set_profile(Profile::Stages);
    for frame in 0..subject.frames.min(7) {
        subject.renderer.invalidate();
        subject.time_frame(&subject.orbiting(frame), style)?;
        note(subject, &mut times, &ON_CHANGE);
    }
    subject.progress.inc(1);

    let row = |stage: &&str| {
        let own: Vec<f64> = times
            .iter()
            .filter(|(name, _)| name == stage)
            .map(|&(_, time)| time)
            .collect();
        let row = subject
            .row()
            .text("stage", stage)
            .number("median_ms", quantile(&own, 0.5)?);
        let spread = row
            .number("p10_ms", quantile(&own, 0.1))
            .number("p90_ms", quantile(&own, 0.9));
        Some(spread.count("triangles", subject.mesh.triangles().len() as u64))
    };
    Ok(ONCE
        .iter()
        .chain(&ON_CHANGE)
        .chain(&EACH_FRAME)
        .filter_map(row)
        .collect())
}
