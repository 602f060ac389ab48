//! What the tables have in common: how one is described and set up, and the model being measured.

use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};

use indicatif::ProgressBar;
use inkcap::{Camera, Error, Mesh, Renderer, Result, Style};

use super::chart::Chart;
use super::race::Budget;
use crate::args::load::{Motion, Purpose, Request};
use crate::args::model::Model;
use crate::args::style::StyleArgs;
use crate::args::{DrawingArgs, output};
use crate::sheet::table::{Row, Table};

pub const DEFAULT_SIZE: [u32; 2] = [1024, 768];
pub const DEFAULT_FRAMES: u32 = 15;
const DEFAULT_TIME: Duration = Duration::from_secs(20);
/// In degrees. Steps of this size never come back to where they have been.
pub const GOLDEN_ANGLE: f64 = 137.508;

/// One table of `inkcap bench`.
pub struct Experiment {
    pub style: fn(&StyleArgs) -> Result<Style>,
    pub motion: Motion,
    pub default_size: [u32; 2],
    pub default_frames: u32,
    /// The rows of one model.
    pub measure: fn(&mut Subject) -> Result<Vec<Row>>,
    /// How far `measure` moves the progress bar.
    pub steps: fn(&Setup) -> usize,
    /// How to read the table.
    pub notes: fn() -> Vec<String>,
    /// As in [`Table`].
    pub conditions_after: Option<&'static str>,
    pub chart: Chart,
}

/// An experiment's defaults with the user's flags over them.
pub struct Setup<'a> {
    flags: &'a DrawingArgs,
    motion: Motion,
    pub style: Style,
    pub size: [u32; 2],
    pub frames: u32,
    pub budget: Budget,
}

impl Experiment {
    pub fn set_up<'a>(
        &self,
        flags: &'a DrawingArgs,
        frames: Option<u32>,
        time: Option<Duration>,
    ) -> Result<Setup<'a>> {
        // A user who gives a number of frames and no time gets that number.
        let default_time = match frames {
            Some(_) => Duration::ZERO,
            None => DEFAULT_TIME,
        };
        Ok(Setup {
            flags,
            motion: self.motion,
            style: (self.style)(&flags.style)?,
            size: flags.camera.size.unwrap_or(self.default_size),
            frames: frames.unwrap_or(self.default_frames),
            budget: Budget {
                least_rounds: frames.unwrap_or(DEFAULT_FRAMES),
                time: time.unwrap_or(default_time),
            },
        })
    }

    pub fn empty_table(&self, renderer: &Renderer, setup: &Setup) -> Table {
        Table {
            rows: Vec::new(),
            conditions: conditions(renderer, setup.size),
            conditions_after: self.conditions_after,
            notes: (self.notes)(),
        }
    }
}

impl Setup<'_> {
    pub fn load(&self, input: &Path) -> Result<Model> {
        let request = Request {
            inputs: &[input.to_owned()],
            options: &self.flags.model,
            style: &self.style,
            motion: self.motion,
            purpose: Purpose::Measuring,
        };
        request.load_quietly()
    }
}

/// One model, in the renderer that measures it.
pub struct Subject<'a> {
    pub setup: &'a Setup<'a>,
    pub input: &'a Path,
    pub model: &'a Model,
    /// The model's surface at its first moment.
    pub mesh: Arc<Mesh>,
    pub camera: Camera,
    pub renderer: &'a mut Renderer,
    pub progress: &'a ProgressBar,
}

impl<'a> Subject<'a> {
    pub fn new(
        setup: &'a Setup,
        input: &'a Path,
        model: &'a Model,
        renderer: &'a mut Renderer,
        progress: &'a ProgressBar,
    ) -> Result<Self> {
        let camera = setup.flags.camera.resolve(model, setup.size)?;
        model.give_to(renderer)?;
        Ok(Self {
            setup,
            input,
            model,
            mesh: model.surface_in(renderer)?,
            camera,
            renderer,
            progress,
        })
    }

    /// The start of a row about this model.
    pub fn row(&self) -> Row {
        Row::default().text("input", self.input.display())
    }

    /// The camera of a frame, on an orbit that comes round once in the frames measured.
    pub fn orbiting(&self, frame: u32) -> Camera {
        self.turned(360.0 * f64::from(frame) / f64::from(self.setup.frames.max(2)))
    }

    /// The camera, moved round the model by `degrees`.
    pub fn turned(&self, degrees: f64) -> Camera {
        let [azimuth, elevation] = self.camera.angles();
        self.camera.orbited_to([azimuth + degrees, elevation])
    }

    /// Milliseconds for a finished frame.
    pub fn time_frame(&mut self, camera: &Camera, style: &Style) -> Result<f64> {
        self.time_frame_at(camera, style, self.setup.size)
    }

    pub fn time_frame_at(&mut self, camera: &Camera, style: &Style, size: [u32; 2]) -> Result<f64> {
        let start = Instant::now();
        self.renderer.draw(camera, style, size)?;
        self.renderer.finish()?;
        Ok(milliseconds_since(start))
    }

    /// A method that cannot draw this model or style gives a gap in the table, and a warning.
    pub fn unless_refused<T>(&self, result: Result<T>) -> Result<Option<T>> {
        match result {
            Ok(value) => Ok(Some(value)),
            Err(refusal @ (Error::Limit(_) | Error::Settings(_))) => {
                let warning = format!("{}: {refusal}", self.input.display());
                self.progress.suspend(|| output::warn(warning));
                Ok(None)
            }
            Err(error) => Err(error),
        }
    }
}

pub fn milliseconds_since(start: Instant) -> f64 {
    1e3 * start.elapsed().as_secs_f64()
}

/// What a table was measured on.
fn conditions(renderer: &Renderer, [width, height]: [u32; 2]) -> Row {
    let report = renderer.report();
    let mut device = String::new();
    let mut driver = String::new();
    if let Some(compute) = report.compute {
        device = compute.name;
        driver = format!("{} {}", compute.platform, compute.driver);
    }
    let gl_renderer = report.gl_renderer.unwrap_or_default();
    let gl_version = report.gl_version.unwrap_or_default();
    Row::default()
        .text("device", device)
        .text("driver", driver)
        .text("gl_renderer", format!("{gl_renderer}, {gl_version}"))
        .text("route", report.route.unwrap_or_default())
        .text("size", format!("{width}x{height}"))
}
