//! `inkcap bench report`: the device, the self-test and every table of the edge paper, on one page
//! that needs no other file.
//!
//! The page is meant to be sent, and a failure is what we most want to hear of. So what fails on
//! the device is written on the page, and the rest is still measured.

mod html;
mod page;
mod paper;
mod summary;

use std::path::{Path, PathBuf};

use indicatif::ProgressBar;
use inkcap::{Drivers, Error, Picture, Renderer, Result, export};

use super::devices::Survey;
use super::subject::{Experiment, Setup, Subject};
use super::{Args, caps, compare, fps, memory, self_test};
use crate::args::model::Model;
use crate::args::{drivers, output};
use crate::sheet::table::Table;

/// Its few long edges meet at every angle, so its joints show the caps better than the others'.
const SHEET_SHAPE: &str = "shape:knot:5";
const SHEET_SIZE: [u32; 2] = [320, 320];

/// All that the page shows.
#[derive(Default)]
struct Findings {
    devices: String,
    self_test: Table,
    memory: Table,
    fps: Table,
    caps: Table,
    sheet: Option<Sheet>,
    failures: Vec<String>,
}

struct Sheet {
    input: PathBuf,
    picture: Picture,
}

struct Input {
    path: PathBuf,
    model: Model,
}

pub fn run(args: &Args, path: &Path) -> Result<()> {
    let flags = &args.drawing;
    output::check(path, &["html", "htm"], &args.inputs)?;
    flags.camera.check()?;
    let setups = Setups {
        memory: args.set_up(&memory::EXPERIMENT)?,
        fps: args.set_up(&fps::EXPERIMENT)?,
        caps: args.set_up(&caps::EXPERIMENT)?,
    };
    // The user's own mistakes come to light before minutes are spent.
    let mut inputs = Vec::new();
    for path in args.inputs() {
        let model = setups.fps.load(&path)?;
        flags.camera.resolve(&model, setups.fps.size)?;
        inputs.push(Input { path, model });
    }

    let survey = Survey::take(&flags.device);
    let mut findings = Findings {
        devices: survey.as_text(),
        ..Findings::default()
    };
    let measured = match survey.problem {
        Some(problem) => Err(problem),
        None => findings.measure(args, &setups, &inputs),
    };
    findings.note_failure("the drivers", measured);
    export::text(path, &page::html(&findings)?)?;
    match findings.failures.first() {
        None => Ok(()),
        Some(failure) => Err(Error::Device(format!(
            "{failure}; {} holds what could be measured",
            path.display()
        ))),
    }
}

struct Setups<'a> {
    memory: Setup<'a>,
    fps: Setup<'a>,
    caps: Setup<'a>,
}

impl Findings {
    fn measure(&mut self, args: &Args, setups: &Setups, inputs: &[Input]) -> Result<()> {
        let device = &args.drawing.device;
        let progress = output::progress(1);
        progress.set_message("self-test");
        if let Some(table) = self.note_failure("the self-test", self_test::run(device)) {
            self.note_failure("the self-test", self_test::verdict(&table));
            self.self_test = table;
        }
        let mut bench = Bench {
            renderer: drivers::open(device, Drivers::Both)?,
            inputs,
            progress,
        };
        self.memory = self.table(&mut bench, &memory::EXPERIMENT, &setups.memory);
        self.fps = self.table(&mut bench, &fps::EXPERIMENT, &setups.fps);
        self.caps = self.table(&mut bench, &caps::EXPERIMENT, &setups.caps);
        self.sheet = self.note_failure("the sheet of caps", bench.sheet(args, &setups.caps));
        bench.progress.finish_and_clear();
        output::warn_of(&mut bench.renderer);
        Ok(())
    }

    fn table(&mut self, bench: &mut Bench, experiment: &Experiment, setup: &Setup) -> Table {
        let Bench {
            renderer,
            inputs,
            progress,
        } = bench;
        let mut table = experiment.empty_table(renderer, setup);
        progress.reset();
        progress.set_length((inputs.len() * (experiment.steps)(setup)) as u64);
        for Input { path, model } in *inputs {
            let task = format!("{}, {}", experiment.chart.title, path.display());
            progress.set_message(task.clone());
            let subject = Subject::new(setup, path, model, renderer, progress);
            let rows = subject.and_then(|mut subject| (experiment.measure)(&mut subject));
            table
                .rows
                .extend(self.note_failure(&task, rows).unwrap_or_default());
        }
        table
    }

    fn note_failure<T>(&mut self, task: &str, result: Result<T>) -> Option<T> {
        if let Err(error) = &result {
            self.failures.push(format!("{task}: {error}"));
        }
        result.ok()
    }
}

/// What every table is measured with.
struct Bench<'a> {
    renderer: Renderer,
    inputs: &'a [Input],
    progress: ProgressBar,
}

impl Bench<'_> {
    /// What `inkcap compare` draws of the user's first model.
    fn sheet(&mut self, args: &Args, setup: &Setup) -> Result<Sheet> {
        let (input, model) = match self.inputs.first() {
            Some(first) if !args.inputs.is_empty() => (first.path.clone(), first.model.clone()),
            _ => (SHEET_SHAPE.into(), setup.load(SHEET_SHAPE.as_ref())?),
        };
        model.give_to(&mut self.renderer)?;
        let camera = args.drawing.camera.resolve(&model, SHEET_SIZE)?;
        let picture = compare::sheet(&mut self.renderer, camera, &setup.style, SHEET_SIZE)?;
        Ok(Sheet { input, picture })
    }
}
