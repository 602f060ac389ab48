//! The arguments that make `render` write many frames. A frame depends on its number alone.

use std::f64::consts::TAU;
use std::ops::RangeInclusive;
use std::path::Path;

use glam::{DQuat, DVec3};
use inkcap::{Error, Result};

use super::file_names::{is_movie, is_pattern};
use crate::args::load::Motion;
use crate::args::model::{BoundingBox, Model};
use crate::args::parse::Parsed;
use crate::sheet::page::Page;

const DEFAULT_FPS: f64 = 24.0;
const DEFAULT_FRAMES_A_TURN: u32 = 72;
const LAST_FRAME: u32 = 9_999_999;
/// A frame that passes the end of a clip by this share of a frame still counts as its end.
const FRAME_TOLERANCE: f64 = 1e-3;
/// A clip of no length is taken to last this many seconds, so that time can wrap round in it.
const SHORTEST_CLIP: f64 = 1e-9;
/// What a turntable sweeps is bounded by a circle in each of this many bands along its axis.
const SWEEP_BANDS: usize = 200;
const POINTS_TO_A_CIRCLE: u32 = 48;

#[derive(Clone, clap::Args)]
#[command(next_help_heading = "Sequence")]
pub struct SequenceArgs {
    /// The frames to write, both ends included [default: one pass of the clip or the turntable]
    #[arg(long, value_name = "A..B", value_parser = parse_frames)]
    frames: Option<RangeInclusive<u32>>,
    /// Frames a second [default: 24]
    #[arg(long, value_name = "N", value_parser = parse_rate)]
    fps: Option<f64>,
    /// Turn the model once round in this many frames
    #[arg(long, value_name = "N")]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=i64::from(LAST_FRAME)))]
    turntable: Option<u32>,
    /// Leave files that are there already
    #[arg(long)]
    pub skip_existing: bool,
}

/// Which frames to draw, and what each shows.
pub struct Sequence {
    pub frames: RangeInclusive<u32>,
    pub fps: f64,
    turntable: Option<Turntable>,
    /// The moment of frame 0.
    start: f64,
    /// Of the clip, if one plays.
    duration: Option<f64>,
}

#[derive(Clone, Copy)]
struct Turntable {
    frames_a_turn: u32,
    /// The point that the axis runs through.
    centre: DVec3,
}

impl SequenceArgs {
    pub fn is_wanted(&self, output: &Path) -> bool {
        let has_flag = self.frames.is_some() || self.fps.is_some() || self.turntable.is_some();
        has_flag || is_movie(output) || is_pattern(output)
    }

    /// On a turntable, a clip plays only if its rate is given.
    pub fn motion(&self, output: &Path) -> Motion {
        let only_turns = self.turntable.is_some() && self.fps.is_none();
        if self.is_wanted(output) && !only_turns {
            Motion::Playing
        } else {
            Motion::Still
        }
    }

    /// A turntable turns about the middle of `points`.
    pub fn resolve(&self, model: &Model, points: &[[f64; 3]], output: &Path) -> Result<Sequence> {
        let fps = self.fps.unwrap_or(DEFAULT_FPS);
        let duration = match self.motion(output) {
            Motion::Playing => model.duration(),
            Motion::Still => None,
        };
        let turntable_of = |frames_a_turn| Turntable {
            frames_a_turn,
            centre: BoundingBox::of(points).centre(),
        };
        let turntable = match (self.turntable, duration) {
            (Some(frames), _) => Some(turntable_of(frames)),
            (None, Some(_)) => None,
            (None, None) if is_movie(output) => Some(turntable_of(DEFAULT_FRAMES_A_TURN)),
            (None, None) => {
                return Err(Error::Settings(
                    "the model has no animation, so its frames would all be alike; \
                     add --turntable N"
                        .into(),
                ));
            }
        };
        let seconds_left = duration.unwrap_or(0.0) - model.moment;
        let last = match turntable {
            Some(turntable) => turntable.frames_a_turn - 1,
            None => (seconds_left * fps + FRAME_TOLERANCE) as u32,
        };
        Ok(Sequence {
            frames: self.frames.clone().unwrap_or(0..=last.min(LAST_FRAME)),
            fps,
            turntable,
            start: model.moment,
            duration,
        })
    }
}

impl Sequence {
    /// Past its end a clip starts again.
    pub fn moment(&self, frame: u32) -> f64 {
        let Some(duration) = self.duration else {
            return self.start;
        };
        let time = self.start + f64::from(frame) / self.fps;
        if time <= duration + FRAME_TOLERANCE / self.fps {
            time
        } else {
            time % duration.max(SHORTEST_CLIP)
        }
    }

    /// `page` with its cameras where the turntable has them in `frame`.
    pub fn turned(&self, page: &Page, frame: u32) -> Page {
        let mut page = page.clone();
        let Some(Turntable {
            frames_a_turn,
            centre,
        }) = self.turntable
        else {
            return page;
        };
        let angle = TAU * f64::from(frame % frames_a_turn) / f64::from(frames_a_turn);
        for view in &mut page.views {
            let camera = &mut view.camera;
            let rotation = DQuat::from_axis_angle(DVec3::from(camera.up).normalize(), angle);
            for point in [&mut camera.eye, &mut camera.target] {
                *point = (centre + rotation * (DVec3::from(*point) - centre)).into();
            }
        }
        page
    }

    /// Points whose hull holds `points` all through the turn.
    pub fn swept(&self, points: &[[f64; 3]], up: [f64; 3]) -> Vec<[f64; 3]> {
        let Some(Turntable { centre, .. }) = self.turntable else {
            return points.into();
        };
        let axis = DVec3::from(up).normalize();
        let mut circles = Vec::new();
        for offset in widest_in_each_band(points, centre, axis) {
            for step in 0..POINTS_TO_A_CIRCLE {
                let angle = TAU * f64::from(step) / f64::from(POINTS_TO_A_CIRCLE);
                circles.push((centre + DQuat::from_axis_angle(axis, angle) * offset).into());
            }
        }
        circles
    }
}

/// The offset from `centre` of the point that is farthest from the axis, for each band with any.
fn widest_in_each_band(points: &[[f64; 3]], centre: DVec3, axis: DVec3) -> Vec<DVec3> {
    let offsets = points.iter().map(|&point| DVec3::from(point) - centre);
    let heights = offsets.clone().map(|offset| offset.dot(axis).abs());
    let half_height = heights.fold(f64::MIN_POSITIVE, f64::max);
    let radius = |offset: DVec3| offset.cross(axis).length();
    let mut widest: [Option<DVec3>; SWEEP_BANDS + 1] = [None; _];
    for offset in offsets {
        let share = 0.5 + 0.5 * offset.dot(axis) / half_height;
        let band = &mut widest[(share * SWEEP_BANDS as f64) as usize];
        if band.is_none_or(|other| radius(offset) > radius(other)) {
            *band = Some(offset);
        }
    }
    widest.into_iter().flatten().collect()
}

fn parse_frames(text: &str) -> Parsed<RangeInclusive<u32>> {
    let (first, last) = text.split_once("..").unwrap_or((text, text));
    if let Ok(first) = first.trim().parse()
        && let Ok(last) = last.trim_start_matches('=').trim().parse()
        && first <= last
        && last <= LAST_FRAME
    {
        return Ok(first..=last);
    }
    Err("write a first and a last frame from 0 to 9999999, such as 0..47")
}

fn parse_rate(text: &str) -> Parsed<f64> {
    match text.parse() {
        Ok(rate) if (0.01..=1000.0).contains(&rate) => Ok(rate),
        _ => Err("write a rate from 0.01 to 1000"),
    }
}
