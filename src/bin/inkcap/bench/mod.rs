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
mod score;
mod self_test;
mod stages;
mod statistics;
mod styles;
mod subject;

use std::path::PathBuf;

use inkcap::{Drivers, Result, export};

use self::subject::{Experiment, Subject, conditions};
use crate::args::{DrawingArgs, drivers, output};
use crate::sheet::table::{Format, Table};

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
}

#[derive(clap::Args)]
#[command(mut_arg("size", |arg| arg.help(SIZE_HELP)))]
pub struct Args {
    /// What to measure
    table: Kind,
    /// Models, each measured alone [default: the built-in shapes]
    #[arg(value_name = "INPUT")]
    inputs: Vec<PathBuf>,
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
    #[command(flatten)]
    drawing: DrawingArgs,
}

impl Args {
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
    match args.table {
        Kind::Memory => print_table(args, &memory::EXPERIMENT),
        Kind::Fps => print_table(args, &fps::EXPERIMENT),
        Kind::Caps => print_table(args, &caps::EXPERIMENT),
        Kind::Stages => print_table(args, &stages::EXPERIMENT),
    }
}

fn print_table(args: &Args, experiment: &Experiment) -> Result<()> {
    let flags = &args.drawing;
    if let Some(path) = &args.chart {
        output::check(path, &["svg"], &args.inputs)?;
    }
    flags.camera.check()?;
    let setup = experiment.set_up(flags, args.frames)?;
    let mut renderer = drivers::open(&flags.device, Drivers::Both)?;
    let mut table = Table {
        conditions: conditions(&renderer, setup.size),
        ..Table::default()
    };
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
