//! `inkcap learn`.

use std::path::PathBuf;
use std::sync::Arc;

use inkcap::{
    Animation, DeviceOptions, Error, LearnOptions, LearnReport, Learned, LoadOptions, Result, Style,
};

use super::{input, output};

#[derive(clap::Args)]
pub struct Args {
    /// A glTF file with animations, or numbered frames such as flag_%04d.obj; several inputs are one scene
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
    options: LearnOptions,
    #[command(flatten)]
    device: DeviceOptions,
}

fn clip_number(animation: &Animation, wanted: &str) -> Result<usize> {
    let names: Vec<&str> = animation
        .clips()
        .iter()
        .map(|clip| clip.name.as_str())
        .collect();
    let named = names
        .iter()
        .position(|name| name.eq_ignore_ascii_case(wanted));
    named
        .or(wanted.parse().ok().filter(|&number| number < names.len()))
        .ok_or_else(|| {
            let known = if names.is_empty() {
                "none".into()
            } else {
                names.join(", ")
            };
            Error::Settings(format!(
                "there is no clip `{wanted}`; the model has {known}"
            ))
        })
}

pub fn run(args: &Args) -> Result<()> {
    let mut style = Style::default();
    (style.crease_angle, style.smooth) = (args.crease_angle, args.smooth);
    style.check()?;
    output::check(&args.output, &["inkcap"])?;
    output::check_not_input(&args.output, &args.inputs)?;
    let animation = Animation::load(&args.inputs, &LoadOptions::default())?;
    animation.rest().warnings().iter().for_each(output::warn);
    let mut options = args.options.clone();
    options.clips = args
        .clip
        .iter()
        .map(|clip| clip_number(&animation, clip))
        .collect::<Result<_>>()?;
    let animation = Arc::new(animation.subdivided(args.subdivide, args.crease_angle as f32)?);

    let mut renderer = input::open(&args.device, input::for_geometry(&args.device))?;
    let bar = output::progress(1);
    let (learned, report) = Learned::train(
        &mut renderer,
        &animation,
        &style,
        &options,
        |task, done, all| {
            bar.set_length(all as u64);
            bar.set_position(done as u64);
            bar.set_message(task.to_owned());
        },
    )?;
    drop(bar);
    learned.save(&args.output)?;
    let bytes = args.output.metadata().map_or(0, |file| file.len());
    if args.json {
        let mut json = serde_json::json!(report);
        (json["smoothing"], json["bytes"]) = (learned.smoothing().into(), bytes.into());
        return output::print_json(&json);
    }
    output::print(describe(&report, learned.smoothing(), bytes).join("\n"))
}

fn describe(report: &LearnReport, smoothing: u32, bytes: u64) -> Vec<String> {
    let mut lines = vec![
        format!(
            "method      {}, with {} inputs",
            report.method, report.inputs
        ),
        format!(
            "frames      {} from clips, {} sampled",
            report.clip_frames, report.sampled_frames
        ),
        format!(
            "vertices    {}, of which {} are rigid",
            report.vertices, report.rigid_vertices
        ),
        format!("smoothing   {smoothing} steps"),
        format!(
            "size        {} components, {:.2} MB",
            report.components,
            bytes as f64 / 1e6
        ),
    ];
    let Some(test) = &report.held_out else {
        return lines;
    };
    lines.push(format!(
        "time        {:.2} ms a frame, against {:.2} ms for the direct estimate",
        test.learned_ms, test.direct_ms
    ));
    lines.push(format!(
        "\nfaces misclassified in {} unseen frames   learned    mean",
        test.frames
    ));
    lines.extend(test.misclassified.iter().map(|row| {
        format!(
            "{:39}{:7.2}%{:7.2}%",
            row.kind.to_string(),
            100.0 * row.learned,
            100.0 * row.mean
        )
    }));
    if test.learned_ms >= test.direct_ms {
        lines.push("\nThe direct estimate is as fast here, so this model does not pay.".into());
    }
    lines
}
