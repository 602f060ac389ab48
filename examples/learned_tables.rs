//! Measures learned curvature for the tables of `docs/learned.md`, which has the commands.
//!
//! Each run trains a model and prints a row of Markdown, from frames that training never saw.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Instant;

use clap::Parser;
use inkcap::{
    Animation, DeviceOptions, LearnOptions, Learned, LoadOptions, Misclassified, Renderer, Style,
};

const TEST_FRAMES: usize = 16;

#[derive(Parser)]
struct Args {
    input: PathBuf,
    #[arg(long, default_value_t = 0)]
    subdivide: u32,
    #[arg(long)]
    smooth: Option<u32>,
    /// Test on this clip, and train on the others
    #[arg(long)]
    test_clip: Option<usize>,
    /// Test on another animation of the same mesh
    #[arg(long)]
    test_input: Option<PathBuf>,
    #[command(flatten)]
    options: LearnOptions,
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let Args {
        input,
        subdivide,
        smooth,
        test_clip,
        test_input,
        mut options,
    } = Args::parse();
    let load = |input| {
        Animation::load(&[input], &LoadOptions::default())?
            .subdivided(subdivide, 180.0)
            .map(Arc::new)
    };
    let animation = load(input)?;
    let tested = test_input.map_or(Ok(Arc::clone(&animation)), load)?;
    options.clips = (0..animation.clips().len())
        .filter(|&clip| Some(clip) != test_clip)
        .collect();
    let mut style = Style::default();
    (style.crease_angle, style.smooth) = (180.0, smooth);

    let (mut renderer, start) = (Renderer::new(&DeviceOptions::default())?, Instant::now());
    let (learned, report) =
        Learned::train(&mut renderer, &animation, &style, &options, |_, _, _| ())?;
    let (seconds, file) = (
        start.elapsed().as_secs_f64(),
        tempfile::NamedTempFile::new()?,
    );
    learned.save(file.path())?;
    eprintln!(
        "{} vertices, {} steps, {} components",
        report.vertices,
        learned.smoothing(),
        report.components
    );

    // An irrational offset keeps these times off those of training.
    let clip = test_clip.unwrap_or(0);
    let duration = tested
        .clips()
        .get(clip)
        .ok_or("there is no such clip")?
        .duration;
    let moment = |frame: usize| {
        (
            clip,
            duration * (frame as f64 + 0.5_f64.sqrt()) / TEST_FRAMES as f64,
        )
    };
    let test = learned.assess(
        &mut renderer,
        &tested,
        &(0..TEST_FRAMES).map(moment).collect::<Vec<_>>(),
        &style,
    )?;
    eprintln!(
        "pose {:.2} ms, curvature without smoothing {:.2} ms",
        test.pose_ms, test.unsmoothed_ms
    );
    let frames = report.clip_frames + report.sampled_frames;
    print!(
        "| {} | {frames} | {} |",
        format!("{:?}", options.basis).to_uppercase(),
        options.variance
    );
    let percent =
        |of: fn(&Misclassified) -> f64| test.misclassified.iter().map(move |row| 100.0 * of(row));
    eprintln!(
        "the mean misclassifies {:.2?} percent of faces",
        percent(|row| row.mean).collect::<Vec<_>>()
    );
    for (learned, mean) in percent(|row| row.learned).zip(percent(|row| row.mean)) {
        // A kind that has next to no lines has no ratio either.
        if mean < 0.005 {
            print!(" ({learned:.3}%) |")
        } else {
            print!(" {:.2} |", learned / mean)
        }
    }
    let megabytes = file.path().metadata()?.len() as f64 / 1e6;
    println!(
        " {:.2} / {:.2} | {megabytes:.1} | {seconds:.0} |",
        test.learned_ms, test.direct_ms
    );
    Ok(())
}
