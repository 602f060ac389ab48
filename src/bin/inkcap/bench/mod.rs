//! The commands that measure this machine: `bench`, `compare` and `devices`.
//!
//! This file holds `inkcap bench`. Each of its tables has a file that measures one [`Subject`].

mod caps;
mod chart;
pub mod compare;
pub mod devices;
mod fps;
mod memory;
mod methods;
mod race;
mod report;
mod rounds;
mod score;
mod self_test;
mod stages;
mod statistics;
mod styles;
mod subject;

use std::path::PathBuf;
use std::time::Duration;

use inkcap::{Drivers, Error, Result, export};

use self::subject::{Experiment, Setup, Subject};
use crate::args::parse::Parsed;
use crate::args::{DrawingArgs, drivers, output};
use crate::sheet::table::Format;

const SHAPES: [&str; 7] = [
    "shape:cube",
    "shape:cylinder",
    "shape:cone",
    "shape:uv-sphere",
    "shape:ico-sphere",
    "shape:torus",
    "shape:mushroom",
];

const SIZE_HELP: &str =
    "The picture's size in pixels [default: 1920x1080 for stages, else 1024x768]";

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Kind {
    /// The edge paper's accounting, beside the bytes really allocated
    Memory,
    /// Frame rates of each method
    Fps,
    /// How close each capping strategy comes to the ideal stroke
    Caps,
    /// Time for each stage of a frame
    Stages,
    /// The device, the self-test, and the tables of memory, frame rates and caps, as one HTML page
    Report,
}

#[derive(clap::Args)]
#[command(mut_arg("size", |arg| arg.help(SIZE_HELP)))]
pub struct Args {
    /// What to measure
    table: Kind,
    /// Models, each measured alone [default: the built-in shapes]
    #[arg(value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    /// The report to write: .html
    #[arg(short, long, value_name = "FILE", required_if_eq("table", "report"))]
    #[arg(conflicts_with_all = ["format", "chart"])]
    output: Option<PathBuf>,
    /// Print JSON
    #[arg(long, group = "format")]
    json: bool,
    /// Print CSV
    #[arg(long, group = "format")]
    csv: bool,
    /// Print Markdown
    #[arg(long, group = "format")]
    markdown: bool,
    /// Also draw a bar chart: .svg
    #[arg(long, value_name = "FILE")]
    chart: Option<PathBuf>,
    /// Frames or views to measure for each row [default: 15, or 8 for caps]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=100_000))]
    frames: Option<u32>,
    /// For fps and caps, go on past --frames until the intervals are narrow or each comparison has
    /// taken this long [default: 20, or 0 if --frames is given]
    #[arg(long, value_name = "S", value_parser = parse_seconds)]
    seconds: Option<Duration>,
    #[command(flatten)]
    drawing: DrawingArgs,
}

fn parse_seconds(text: &str) -> Parsed<Duration> {
    let seconds = text
        .parse()
        .ok()
        .and_then(|it| Duration::try_from_secs_f64(it).ok());
    seconds.ok_or("write a number of seconds, from 0 up")
}

impl Args {
    fn set_up(&self, experiment: &Experiment) -> Result<Setup<'_>> {
        experiment.set_up(&self.drawing, self.frames, self.seconds)
    }

    fn format(&self) -> Format {
        if self.json {
            Format::Json
        } else if self.csv {
            Format::Csv
        } else if self.markdown {
            Format::Markdown
        } else {
            Format::Text
        }
    }

    fn inputs(&self) -> Vec<PathBuf> {
        if self.inputs.is_empty() {
            SHAPES.map(PathBuf::from).into()
        } else {
            self.inputs.clone()
        }
    }
}

pub fn run(args: &Args) -> Result<()> {
    match (args.table, &args.output) {
        (Kind::Memory, None) => print_table(args, &memory::EXPERIMENT),
        (Kind::Fps, None) => print_table(args, &fps::EXPERIMENT),
        (Kind::Caps, None) => print_table(args, &caps::EXPERIMENT),
        (Kind::Stages, None) => print_table(args, &stages::EXPERIMENT),
        (Kind::Report, Some(path)) => report::run(args, path),
        _ => Err(Error::Settings(
            "-o goes with `bench report`, as in `inkcap bench report -o report.html`; the other \
             tables are printed"
                .into(),
        )),
    }
}

fn print_table(args: &Args, experiment: &Experiment) -> Result<()> {
    let flags = &args.drawing;
    if let Some(path) = &args.chart {
        output::check(path, &["svg"], &args.inputs)?;
    }
    flags.camera.check()?;
    let setup = args.set_up(experiment)?;
    let mut renderer = drivers::open(&flags.device, Drivers::Both)?;
    let mut table = experiment.empty_table(&renderer, &setup);
    let inputs = args.inputs();
    let progress = output::progress(inputs.len() * (experiment.steps)(&setup));
    for input in &inputs {
        progress.set_message(input.display().to_string());
        let model = setup.load(input)?;
        let mut subject = Subject::new(&setup, input, &model, &mut renderer, &progress)?;
        table.rows.extend((experiment.measure)(&mut subject)?);
    }
    progress.finish_and_clear();
    output::warn_of(&mut renderer);
    output::print(table.written(args.format()))?;
    if let Some(path) = &args.chart {
        export::text(path, &experiment.chart.svg(&table))?;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use clap::FromArgMatches;

    use super::*;

    /// The least number of rounds, and the seconds that more may take.
    fn budget(line: &str) -> (u32, u64) {
        let command = <Args as clap::Args>::augment_args(clap::Command::new("bench"));
        let matches = command.get_matches_from(line.split(' '));
        let args = Args::from_arg_matches(&matches).unwrap();
        let budget = args.set_up(&caps::EXPERIMENT).unwrap().budget;
        (budget.least_rounds, budget.time.as_secs())
    }

    #[test]
    fn a_number_of_frames_is_kept_to_unless_a_time_is_given_too() {
        assert_eq!(budget("bench caps"), (15, 20));
        assert_eq!(budget("bench caps --frames 3"), (3, 0));
        assert_eq!(budget("bench caps --seconds 60"), (15, 60));
        assert_eq!(budget("bench caps --frames 3 --seconds 2"), (3, 2));
    }
}
