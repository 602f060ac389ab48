//! `inkcap learn`.

use std::path::PathBuf;
use std::sync::Arc;

use inkcap::{
    Animation, Assessment, DeviceOptions, Error, LearnOptions, LearnReport, Learned, Result, Style,
};

use crate::args::input::PartArgs;
use crate::args::{drivers, load, output};

#[derive(clap::Args)]
pub struct Args {
    /// A glTF or FBX file with animations, or numbered frames such as flag_%04d.obj; several
    /// inputs are one scene
    #[arg(value_name = "INPUT", required = true)]
    inputs: Vec<PathBuf>,
    /// The model to write, such as fox.inkcap
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// Levels of Loop subdivision; the model can be used only with the same
    #[arg(long, value_name = "N", default_value_t = 0)]
    subdivide: u32,
    /// Least angle between the normals of the faces at a crease
    #[arg(long, value_name = "DEG", default_value_t = Style::default().crease_angle)]
    crease_angle: f64,
    /// Steps of curvature smoothing to learn [default: as for drawing]
    #[arg(long, value_name = "N")]
    smooth: Option<u32>,
    /// The clips to learn from, by name or by number from 0 [default: all]
    #[arg(long, value_name = "CLIP,...", value_delimiter = ',')]
    clip: Vec<String>,
    /// Print the report as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    parts: PartArgs,
    #[command(flatten)]
    options: LearnOptions,
    #[command(flatten)]
    device: DeviceOptions,
}

pub fn run(args: &Args) -> Result<()> {
    let mut style = Style::default();
    style.crease_angle = args.crease_angle;
    style.smooth = args.smooth;
    style.check()?;
    output::check(&args.output, &["inkcap"], &args.inputs)?;

    let animation = Animation::load(&args.inputs, &args.parts.load_options())?;
    for warning in animation.rest().warnings() {
        output::warn(warning);
    }
    let mut options = args.options.clone();
    options.clips = clip_numbers(&animation, &args.clip)?;
    let animation = Arc::new(animation.subdivided(args.subdivide, args.crease_angle as f32)?);

    let (learned, report) = train(&animation, &style, &options, &args.device)?;
    learned.save(&args.output)?;
    let bytes = args.output.metadata().map_or(0, |file| file.len());
    if args.json {
        let mut json = serde_json::json!(report);
        json["smoothing"] = learned.smoothing().into();
        json["bytes"] = bytes.into();
        output::print_json(&json)
    } else {
        output::print(describe(&report, learned.smoothing(), bytes).join("\n"))
    }
}

fn clip_numbers(animation: &Animation, names: &[String]) -> Result<Vec<usize>> {
    let mut numbers = Vec::new();
    for name in names {
        let Some(number) = load::clip_by_name_or_number(animation, name) else {
            let known = load::clip_names(animation);
            return Err(Error::Settings(format!(
                "there is no clip `{name}`; the model has {known}"
            )));
        };
        numbers.push(number);
    }
    Ok(numbers)
}

fn train(
    animation: &Arc<Animation>,
    style: &Style,
    options: &LearnOptions,
    device: &DeviceOptions,
) -> Result<(Arc<Learned>, LearnReport)> {
    let mut renderer = drivers::open_for_geometry(device)?;
    let bar = output::progress(1);
    let show_progress = |task: &str, done: usize, all: usize| {
        bar.set_length(all as u64);
        bar.set_position(done as u64);
        bar.set_message(task.to_owned());
    };
    Learned::train(&mut renderer, animation, style, options, show_progress)
}

fn describe(report: &LearnReport, smoothing: u32, bytes: u64) -> Vec<String> {
    let LearnReport {
        method,
        inputs,
        clip_frames,
        sampled_frames,
        vertices,
        rigid_vertices,
        components,
        ..
    } = report;
    let megabytes = bytes as f64 / 1e6;
    let mut lines = vec![
        format!("method      {method}, with {inputs} inputs"),
        format!("frames      {clip_frames} from clips, {sampled_frames} sampled"),
        format!("vertices    {vertices}, of which {rigid_vertices} are rigid"),
        format!("smoothing   {smoothing} steps"),
        format!("size        {components} components, {megabytes:.2} MB"),
    ];
    if let Some(test) = &report.held_out {
        lines.extend(describe_test(test));
    }
    lines
}

fn describe_test(test: &Assessment) -> Vec<String> {
    let Assessment {
        learned_ms,
        direct_ms,
        frames,
        ..
    } = test;
    let mut lines = vec![
        format!(
            "time        {learned_ms:.2} ms a frame, against {direct_ms:.2} ms for the direct \
             estimate"
        ),
        format!("\nfaces misclassified in {frames} unseen frames   learned    mean"),
    ];
    for row in &test.misclassified {
        let kind = row.kind.to_string();
        let learned = 100.0 * row.learned;
        let mean = 100.0 * row.mean;
        lines.push(format!("{kind:39}{learned:7.2}%{mean:7.2}%"));
    }
    if learned_ms >= direct_ms {
        lines.push("\nThe direct estimate is as fast here, so this model does not pay.".into());
    }
    lines
}
