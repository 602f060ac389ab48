//! `inkcap bench`: tables of memory, frame rates, cap quality and time by stage.

pub mod caps;
mod chart;
mod fps;
mod memory;
mod stages;
mod table;

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Instant;

use indicatif::ProgressBar;
use inkcap::{
    Backend, Camera, Caps, DeviceOptions, Drivers, Error, Layout, Mesh, Renderer, Result, Style,
    export,
};

pub use self::table::{Format, Row, Table};
use crate::cli::camera::CameraArgs;
use crate::cli::input::{self, ModelArgs};
use crate::cli::model::Model;
use crate::cli::output;
use crate::cli::style::StyleArgs;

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
#[command(mut_arg("size", |arg| arg.help("The picture's size in pixels [default: 1920x1080 for stages, else 1024x768]")))]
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
    model: ModelArgs,
    #[command(flatten)]
    camera: CameraArgs,
    #[command(flatten)]
    style: StyleArgs,
    #[command(flatten)]
    device: DeviceOptions,
}

/// One model on the bench.
struct Subject<'a> {
    args: &'a Args,
    input: &'a Path,
    model: Model,
    /// The model's surface at its first moment.
    mesh: Arc<Mesh>,
    renderer: &'a mut Renderer,
    style: &'a Style,
    camera: Camera,
    size: [u32; 2],
    frames: u32,
    progress: &'a ProgressBar,
}

type Measure = fn(&mut Subject) -> Result<Vec<Row>>;

const SHAPES: [&str; 7] = [
    "cube",
    "cylinder",
    "cone",
    "uv-sphere",
    "ico-sphere",
    "torus",
    "mushroom",
];

pub fn run(args: &Args) -> Result<()> {
    args.chart
        .iter()
        .try_for_each(|path| output::check(path, &["svg"]).map(drop))?;
    args.camera.check()?;
    let style = if args.table == Kind::Caps {
        caps::plain(&args.style)?
    } else {
        args.style.resolve()?
    };
    let (measure, steps, chart): (Measure, _, _) = match args.table {
        Kind::Memory => (memory::measure, METHODS.len(), memory::CHART),
        Kind::Fps => (fps::measure, 2 * (METHODS.len() + 1), fps::CHART),
        Kind::Caps => (
            caps::measure,
            args.frames.unwrap_or(8) as usize,
            caps::CHART,
        ),
        Kind::Stages => (stages::measure, 4, stages::CHART),
    };
    let size = args.camera.size.unwrap_or(if args.table == Kind::Stages {
        [1920, 1080]
    } else {
        [1024, 768]
    });
    let frames = args
        .frames
        .unwrap_or(if args.table == Kind::Caps { 8 } else { 15 });
    let shapes = SHAPES.map(|shape| PathBuf::from(format!("shape:{shape}")));
    let inputs = if args.inputs.is_empty() {
        &shapes[..]
    } else {
        &args.inputs
    };

    let renderer = &mut input::open(&args.device, Drivers::Both)?;
    let mut table = Table {
        setting: setting(renderer, size),
        ..Table::default()
    };
    let progress = &output::progress(inputs.len() * steps);
    for input in inputs {
        progress.set_message(input.display().to_string());
        let model = args.model.load(
            std::slice::from_ref(input),
            &style,
            args.table == Kind::Stages,
        )?;
        let camera = args.camera.resolve(&model, size)?;
        model.give_to(renderer)?;
        let mesh = model.mesh(renderer)?;
        table.rows.extend(measure(&mut Subject {
            args,
            input,
            model,
            mesh,
            renderer,
            style: &style,
            camera,
            size,
            frames,
            progress,
        })?);
    }
    progress.finish_and_clear();
    output::warn_of(renderer);
    let formats = [
        (args.json, Format::Json),
        (args.csv, Format::Csv),
        (args.markdown, Format::Markdown),
    ];
    output::print(
        table.written(
            formats
                .into_iter()
                .find(|(wanted, _)| *wanted)
                .map_or(Format::Text, |(_, format)| format),
        ),
    )?;
    args.chart
        .iter()
        .try_for_each(|path| export::text(path, &chart.svg(&table)))
}

fn setting(renderer: &Renderer, [width, height]: [u32; 2]) -> Row {
    let report = renderer.report();
    let (device, driver) = report
        .compute
        .map(|it| (it.name, format!("{} {}", it.platform, it.driver)))
        .unwrap_or_default();
    let gl = format!(
        "{}, {}",
        report.gl_renderer.unwrap_or_default(),
        report.gl_version.unwrap_or_default()
    );
    let row = Row::default()
        .text("device", device)
        .text("driver", driver)
        .text("gl_renderer", gl);
    row.text("route", report.route.unwrap_or_default())
        .text("size", format!("{width}x{height}"))
}

/// A way to find and cap edges.
struct Method {
    backend: Backend,
    layout: Layout,
    caps: Caps,
    /// Its column in the memory table.
    bytes: &'static str,
}

/// The first is the baseline.
const METHODS: [Method; 10] = {
    use Backend::{Opencl, Shader};
    use Caps::{Adjacency, McguireHughes};
    use Layout::{Compact, Slots};
    [
        Method {
            backend: Shader,
            layout: Compact,
            caps: McguireHughes,
            bytes: "bytes_shader",
        },
        Method {
            backend: Shader,
            layout: Compact,
            caps: Adjacency,
            bytes: "bytes_shader_adjacency",
        },
        Method {
            backend: Opencl,
            layout: Layout::Duplicated,
            caps: McguireHughes,
            bytes: "bytes_duplicated",
        },
        Method {
            backend: Opencl,
            layout: Slots,
            caps: McguireHughes,
            bytes: "bytes_slots_mcguire_hughes",
        },
        Method {
            backend: Opencl,
            layout: Slots,
            caps: Adjacency,
            bytes: "bytes_slots_adjacency",
        },
        Method {
            backend: Opencl,
            layout: Slots,
            caps: Caps::Ring,
            bytes: "bytes_slots_ring",
        },
        Method {
            backend: Opencl,
            layout: Compact,
            caps: McguireHughes,
            bytes: "bytes_compact_mcguire_hughes",
        },
        Method {
            backend: Opencl,
            layout: Compact,
            caps: Adjacency,
            bytes: "bytes_compact_adjacency",
        },
        Method {
            backend: Opencl,
            layout: Compact,
            caps: Caps::Ring,
            bytes: "bytes_compact_ring",
        },
        Method {
            backend: Opencl,
            layout: Compact,
            caps: Caps::Round,
            bytes: "bytes_compact_round",
        },
    ]
};

impl Method {
    /// `style` by this method, with only the lines that every method can draw.
    fn style(&self, style: &Style) -> Style {
        let mut own = style.clone();
        own.lines = Some(
            style
                .lines_drawn()
                .iter()
                .filter(|kind| kind.is_edge())
                .collect(),
        );
        (own.backend, own.layout, own.caps) = (self.backend, self.layout, Some(self.caps));
        own
    }
}

impl Subject<'_> {
    fn row(&self) -> Row {
        Row::default().text("input", self.input.display())
    }

    /// The camera of a frame, on an orbit that comes round once in the frames measured.
    fn orbiting(&self, frame: u32) -> Camera {
        let [azimuth, elevation] = self.camera.angles();
        self.camera.orbited_to([
            azimuth + 360.0 * f64::from(frame) / f64::from(self.frames.max(2)),
            elevation,
        ])
    }

    /// Milliseconds for a finished frame.
    fn time_frame(&mut self, camera: &Camera, style: &Style) -> Result<f64> {
        let start = Instant::now();
        self.renderer.draw(camera, style, self.size)?;
        self.renderer.finish()?;
        Ok(1e3 * start.elapsed().as_secs_f64())
    }

    /// A method that cannot draw this model or style gives a gap in the table, and a warning.
    fn unless_refused<T>(&self, result: Result<T>) -> Result<Option<T>> {
        match result {
            Err(refusal @ (Error::Limit(_) | Error::Settings(_))) => {
                self.progress
                    .suspend(|| output::warn(format_args!("{}: {refusal}", self.input.display())));
                Ok(None)
            }
            result => result.map(Some),
        }
    }
}

/// The value that `share` of `values` lie below.
fn quantile(values: &[f64], share: f64) -> Option<f64> {
    let mut sorted = values.to_vec();
    sorted.sort_by(f64::total_cmp);
    sorted
        .get((share * (values.len().checked_sub(1)? as f64)).round() as usize)
        .copied()
}
