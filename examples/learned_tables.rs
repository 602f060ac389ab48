//! Measures learned curvature for the tables of `docs/learned.md`, which has the commands.
//!
//! Each run trains a model and prints a row of Markdown, from frames that training never saw.

use std::error::Error;
use std::f64::consts::FRAC_1_SQRT_2;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Instant;

use clap::Parser;
use inkcap::{
    Animation, Assessment, DeviceOptions, LearnOptions, LearnReport, Learned, LoadOptions,
    Misclassified, Renderer, Style,
};

const TEST_FRAMES: u32 = 16;

/// A crease angle that no edge exceeds.
const NO_CREASES: f32 = 180.0;

/// As a share of all faces.
const NEXT_TO_NO_FACES: f64 = 5e-5;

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

fn main() -> Result<(), Box<dyn Error>> {
    let args = Args::parse();
    let animation = load(&args.input, args.subdivide)?;
    let tested = match &args.test_input {
        Some(input) => load(input, args.subdivide)?,
        None => Arc::clone(&animation),
    };
    let mut options = args.options;
    options.clips = (0..animation.clips().len()).collect();
    options.clips.retain(|&clip| Some(clip) != args.test_clip);
    let mut style = Style::default();
    style.crease_angle = NO_CREASES.into();
    style.smooth = args.smooth;

    let mut renderer = Renderer::new(&DeviceOptions::default())?;
    let start = Instant::now();
    let quietly = |_: &str, _, _| ();
    let (learned, report) = Learned::train(&mut renderer, &animation, &style, &options, quietly)?;
    let seconds = start.elapsed().as_secs_f64();
    let megabytes = file_megabytes(&learned)?;
    let moments = test_moments(&tested, args.test_clip.unwrap_or(0))?;
    let assessment = learned.assess(&mut renderer, &tested, &moments, &style)?;
    print_details(&learned, &report, &assessment);

    let basis = format!("{:?}", options.basis).to_uppercase();
    let frames = report.clip_frames + report.sampled_frames;
    print!("| {basis} | {frames} | {} |", options.variance);
    for kind in &assessment.misclassified {
        print!(" {} |", share_of_the_means_errors(kind));
    }
    print!(
        " {:.2} / {:.2} |",
        assessment.learned_ms, assessment.direct_ms
    );
    println!(" {megabytes:.1} | {seconds:.0} |");
    Ok(())
}

fn load(input: &Path, levels: u32) -> inkcap::Result<Arc<Animation>> {
    let coarse = Animation::load(&[input.into()], &LoadOptions::default())?;
    Ok(Arc::new(coarse.subdivided(levels, NO_CREASES)?))
}

fn file_megabytes(learned: &Learned) -> Result<f64, Box<dyn Error>> {
    let file = tempfile::NamedTempFile::new()?;
    learned.save(file.path())?;
    Ok(file.path().metadata()?.len() as f64 / 1e6)
}

/// Times spread evenly over a clip. An irrational offset keeps them off those of training.
fn test_moments(animation: &Animation, clip: usize) -> Result<Vec<(usize, f64)>, Box<dyn Error>> {
    let clips = animation.clips();
    let duration = clips.get(clip).ok_or("there is no such clip")?.duration;
    let time = |frame: u32| duration * (f64::from(frame) + FRAC_1_SQRT_2) / f64::from(TEST_FRAMES);
    Ok((0..TEST_FRAMES).map(|frame| (clip, time(frame))).collect())
}

/// The figures that are not in the row, on standard error.
fn print_details(learned: &Learned, report: &LearnReport, assessment: &Assessment) {
    eprintln!(
        "{} vertices, {} steps, {} components",
        report.vertices,
        learned.smoothing(),
        report.components
    );
    eprintln!(
        "pose {:.2} ms, curvature without smoothing {:.2} ms",
        assessment.pose_ms, assessment.unsmoothed_ms
    );
    let kinds = assessment.misclassified.iter();
    let percentages: Vec<f64> = kinds.map(|kind| 100.0 * kind.mean).collect();
    eprintln!("the mean misclassifies {percentages:.2?} percent of faces");
}

/// A kind that has next to no lines has no such share, and shows the model's own errors.
fn share_of_the_means_errors(kind: &Misclassified) -> String {
    if kind.mean < NEXT_TO_NO_FACES {
        format!("({:.3}%)", 100.0 * kind.learned)
    } else {
        format!("{:.2}", kind.learned / kind.mean)
    }
}
