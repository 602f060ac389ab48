//! Time for each stage of a frame, with the camera moving.

use std::collections::HashMap;
use std::time::Instant;

use inkcap::{Profile, Result};

use super::chart::Chart;
use super::statistics::{median, quantile};
use super::subject::{DEFAULT_FRAMES, Experiment, Subject, milliseconds_since};
use crate::args::load::Motion;
use crate::args::slide::Slide;
use crate::args::style::StyleArgs;
use crate::sheet::table::Row;

pub const EXPERIMENT: Experiment = Experiment {
    // This table is about the drawing, so it follows the drawing's defaults.
    style: StyleArgs::resolve,
    motion: Motion::Playing,
    default_size: [1920, 1080],
    default_frames: DEFAULT_FRAMES,
    measure,
    steps: |_| PHASES.len(),
    notes: Vec::new,
    conditions_after: None,
    chart: Chart {
        title: "Milliseconds by stage",
        group: &["input"],
        label: &["stage"],
        values: &["median_ms"],
        interval: None,
    },
};

/// Stages that run once for a model.
const ONCE: &[&str] = &["load", "prepare"];
/// Stages that run when the surface changes.
const ON_CHANGE: &[&str] = &[
    "pose",
    "isosurface",
    "topology",
    "curvature",
    "smoothing",
    "values",
    "intersections",
];
/// Stages that run when the camera moves.
const EACH_FRAME: &[&str] = &[
    "edges",
    "curves",
    "strokes",
    "visibility",
    "fairing",
    "rays",
    "shadows",
    "hatching",
    "chains",
    "draw_surface",
    "shade",
    "draw_hatching",
    "draw_lines",
    "frame",
];

/// With the camera still and the first plane of a section moving: the stage that cuts and the whole
/// frame. Then a frame of the orbit with no section, to compare them with.
const ON_SLIDING: &[&str] = &["section", "sliding_frame", "uncut_frame"];

/// The plane slides through this share of the model, round its middle.
const SLIDING_SHARE: f64 = 0.6;

/// The slow stages are timed at most this often.
const MOST_LOADS: u32 = 3;
const MOST_CHANGES: u32 = 7;

type Phase = fn(&mut Subject, &mut Timings) -> Result<()>;

const PHASES: [Phase; 5] = [
    time_loading,
    time_camera_moves,
    time_whole_frames,
    time_plane_moves,
    time_changes,
];

/// Milliseconds, by stage.
#[derive(Default)]
struct Timings {
    by_stage: HashMap<&'static str, Vec<f64>>,
}

impl Timings {
    fn add(&mut self, stage: &'static str, milliseconds: f64) {
        self.by_stage.entry(stage).or_default().push(milliseconds);
    }

    /// Draws a frame of the orbit, and keeps the times of the `wanted` stages.
    fn add_frame(&mut self, subject: &mut Subject, frame: u32, wanted: &[&str]) -> Result<()> {
        subject.renderer.set_profile(Profile::Stages);
        subject.time_frame(&subject.orbiting(frame), &subject.setup.style)?;
        for &(stage, milliseconds) in &subject.renderer.frame().stages {
            if wanted.contains(&stage) {
                self.add(stage, milliseconds);
            }
        }
        Ok(())
    }
}

fn measure(subject: &mut Subject) -> Result<Vec<Row>> {
    let mut timings = Timings::default();
    // The first frame also builds kernels and shaders, so none of it is kept.
    timings.add_frame(subject, 0, &[])?;
    for phase in PHASES {
        phase(subject, &mut timings)?;
        subject.progress.inc(1);
    }
    let mut rows = Vec::new();
    for stage in [ONCE, ON_CHANGE, EACH_FRAME, ON_SLIDING].concat() {
        let Some(times) = timings.by_stage.get(stage) else {
            continue;
        };
        let row = subject
            .row()
            .text("stage", stage)
            .number("median_ms", median(times))
            .number("p10_ms", quantile(times, 0.1))
            .number("p90_ms", quantile(times, 0.9))
            .count("triangles", subject.mesh.triangles().len() as u64);
        rows.push(row);
    }
    Ok(rows)
}

fn time_loading(subject: &mut Subject, timings: &mut Timings) -> Result<()> {
    for round in 0..subject.setup.frames.min(MOST_LOADS) {
        // Standard input can be read only once.
        if subject.input.as_os_str() != "-" {
            let start = Instant::now();
            let model = subject.setup.load(subject.input)?;
            timings.add("load", milliseconds_since(start));
            drop(model);
        }
        subject.model.give_to(subject.renderer)?;
        timings.add_frame(subject, round, ONCE)?;
    }
    Ok(())
}

fn time_camera_moves(subject: &mut Subject, timings: &mut Timings) -> Result<()> {
    for frame in 0..subject.setup.frames {
        timings.add_frame(subject, MOST_LOADS + frame, EACH_FRAME)?;
    }
    Ok(())
}

/// Frames as a user gets them: not profiled, and with the clip playing if there is one.
fn time_whole_frames(subject: &mut Subject, timings: &mut Timings) -> Result<()> {
    let setup = subject.setup;
    subject.renderer.set_profile(Profile::Off);
    for frame in 0..setup.frames {
        if let Some(duration) = subject.model.duration() {
            let time = duration * (f64::from(frame) + 0.5) / f64::from(setup.frames);
            subject.renderer.set_time(time);
        }
        let camera = subject.orbiting(MOST_LOADS + frame);
        timings.add("frame", subject.time_frame(&camera, &setup.style)?);
    }
    Ok(())
}

fn time_plane_moves(subject: &mut Subject, timings: &mut Timings) -> Result<()> {
    let setup = subject.setup;
    let mut style = setup.style.clone();
    let first_plane = style.section.first();
    let Some(slide) = first_plane.and_then(|plane| Slide::of(plane, subject.model.bounds())) else {
        return Ok(());
    };
    let (low, high) = slide.range().into_inner();
    let camera = subject.camera;
    for profile in [Profile::Stages, Profile::Off] {
        subject.renderer.set_profile(profile);
        for frame in 0..setup.frames {
            let progress = (f64::from(frame) + 0.5) / f64::from(setup.frames);
            let share = 0.5 + SLIDING_SHARE * (progress - 0.5);
            slide.move_to(&mut style.section[0], low + share * (high - low));
            let whole_frame = subject.time_frame(&camera, &style)?;
            let stages = &subject.renderer.frame().stages;
            match stages.iter().find(|(stage, _)| *stage == "section") {
                Some(&(stage, milliseconds)) => timings.add(stage, milliseconds),
                None => timings.add("sliding_frame", whole_frame),
            }
        }
    }
    style.section.clear();
    for frame in 0..setup.frames {
        let camera = subject.orbiting(frame);
        timings.add("uncut_frame", subject.time_frame(&camera, &style)?);
    }
    Ok(())
}

fn time_changes(subject: &mut Subject, timings: &mut Timings) -> Result<()> {
    for frame in 0..subject.setup.frames.min(MOST_CHANGES) {
        subject.renderer.invalidate();
        timings.add_frame(subject, frame, ON_CHANGE)?;
    }
    Ok(())
}
