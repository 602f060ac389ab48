//! The arguments that make `render` write many frames. A frame depends on its number alone.

use std::f64::consts::TAU;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use glam::{DQuat, DVec3};
use inkcap::{Camera, Error, Result};

use super::model::Model;

const USUAL_TURN: u32 = 72;
const LAST_FRAME: u32 = 9_999_999;

#[derive(Clone, clap::Args)]
#[command(next_help_heading = "Sequence")]
pub struct SequenceArgs {
    /// The frames to write, both ends included [default: one pass of the clip or the turntable]
    #[arg(long, value_name = "A..B", value_parser = range)]
    frames: Option<RangeInclusive<u32>>,
    /// Frames a second [default: 24]
    #[arg(long, value_name = "N", value_parser = rate)]
    fps: Option<f64>,
    /// Turn the model once round in this many frames
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=i64::from(LAST_FRAME)))]
    turntable: Option<u32>,
    /// Leave files that are there already
    #[arg(long)]
    pub skip_existing: bool,
}

/// Which frames to draw, and what each shows.
pub struct Sequence {
    pub frames: RangeInclusive<u32>,
    pub fps: f64,
    /// The frames in a turn, and the point that the axis runs through.
    turntable: Option<(u32, DVec3)>,
    start: f64,
    duration: Option<f64>,
}

impl SequenceArgs {
    pub fn is_wanted(&self, output: &Path) -> bool {
        self.frames.is_some()
            || self.fps.is_some()
            || self.turntable.is_some()
            || is_movie(output)
            || placeholder(output).is_some()
    }

    /// Whether a clip runs. On a turntable it does only if its frames or their rate are given.
    pub fn plays(&self, output: &Path) -> bool {
        self.is_wanted(output) && (self.turntable.is_none() || self.fps.is_some())
    }

    pub fn resolve(&self, model: &Model, output: &Path) -> Result<Sequence> {
        let (fps, duration) = (
            self.fps.unwrap_or(24.0),
            model.duration().filter(|_| self.plays(output)),
        );
        if duration.is_none() && self.turntable.is_none() && !is_movie(output) {
            return Err(Error::Settings(
                "the model has no animation, so its frames would all be alike; add --turntable N"
                    .into(),
            ));
        }
        let turn = self.turntable.or(duration.is_none().then_some(USUAL_TURN));
        let last = turn.map_or_else(
            || ((duration.unwrap_or(0.0) - model.moment) * fps + 1e-3) as u32,
            |turn| turn - 1,
        );
        let (low, high) = model.bounds();
        let turntable = turn.map(|turn| (turn, low.midpoint(high)));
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
        let time = self.start + f64::from(frame) / self.fps;
        self.duration.map_or(self.start, |duration| {
            if time <= duration + 1e-3 / self.fps {
                time
            } else {
                time % duration.max(1e-9)
            }
        })
    }

    pub fn turned(&self, mut camera: Camera, frame: u32) -> Camera {
        if let Some((turn, centre)) = self.turntable {
            let rotation = DQuat::from_axis_angle(
                DVec3::from(camera.up).normalize(),
                TAU * f64::from(frame % turn) / f64::from(turn),
            );
            [camera.eye, camera.target] = [camera.eye, camera.target]
                .map(|at| (centre + rotation * (DVec3::from(at) - centre)).into());
        }
        camera
    }

    /// Points whose hull holds `points` all through the turn.
    pub fn swept(&self, points: &[[f64; 3]], up: [f64; 3]) -> Vec<[f64; 3]> {
        const BANDS: usize = 200;
        let (Some((_, centre)), up) = (self.turntable, DVec3::from(up).normalize()) else {
            return points.into();
        };
        let offsets = || points.iter().map(|&point| DVec3::from(point) - centre);
        let reach = offsets()
            .map(|offset| offset.dot(up).abs())
            .fold(f64::MIN_POSITIVE, f64::max);
        let mut widest: [Option<DVec3>; BANDS + 1] = [None; _];
        for offset in offsets() {
            let band = &mut widest[((0.5 + 0.5 * offset.dot(up) / reach) * BANDS as f64) as usize];
            *band = band
                .filter(|other| other.cross(up).length() >= offset.cross(up).length())
                .or(Some(offset));
        }
        let circle = |offset: DVec3| {
            (0..48).map(move |step| {
                (centre + DQuat::from_axis_angle(up, TAU * f64::from(step) / 48.0) * offset).into()
            })
        };
        widest.into_iter().flatten().flat_map(circle).collect()
    }
}

pub fn is_movie(path: &Path) -> bool {
    path.extension().is_some_and(|extension| {
        extension.eq_ignore_ascii_case("gif") || extension.eq_ignore_ascii_case("apng")
    })
}

/// The parts of a file's name round `%d` or `%04d`, and the digits that it asks for.
fn placeholder(path: &Path) -> Option<(&str, usize, &str)> {
    let (before, rest) = path.file_name()?.to_str()?.rsplit_once('%')?;
    let (digits, after) = rest.split_once('d')?;
    Some((
        before,
        if digits.is_empty() {
            0
        } else {
            digits.parse().ok().filter(|&digits| digits <= 20)?
        },
        after,
    ))
}

/// The file of one frame. A name without a placeholder gets four digits before its extension.
pub fn numbered(path: &Path, frame: u32) -> PathBuf {
    let Some((before, digits, after)) = placeholder(path) else {
        let mut name = path.file_stem().unwrap_or_default().to_owned();
        name.push(format!(
            "_{frame:04}.{}",
            path.extension().unwrap_or_default().display()
        ));
        return path.with_file_name(name);
    };
    path.with_file_name(format!("{before}{frame:0digits$}{after}"))
}

fn range(text: &str) -> Result<RangeInclusive<u32>, &'static str> {
    let (first, last) = text.split_once("..").unwrap_or((text, text));
    let frames = first
        .trim()
        .parse()
        .ok()
        .zip(last.trim_start_matches('=').trim().parse().ok())
        .map(|(first, last)| first..=last);
    frames
        .filter(|frames| !frames.is_empty() && *frames.end() <= LAST_FRAME)
        .ok_or("write a first and a last frame from 0 to 9999999, such as 0..47")
}

fn rate(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|rate| (0.01..=1000.0).contains(rate))
        .ok_or("write a rate from 0.01 to 1000")
}
