//! `inkcap curvature`.

mod against;
mod quantity;
mod reference;

use std::path::PathBuf;

use inkcap::{Drivers, Estimator, Result, export};

use self::against::AgainstArgs;
use crate::args::input::InputArgs;
use crate::args::load::{Motion, NO_CREASES, Purpose, Request};
use crate::args::parse::has_extension;
use crate::args::{DrawingArgs, drivers, output};

const SMOOTH_HELP: &str = "Steps of curvature smoothing [default: 0, the raw estimate]";
const CREASE_HELP: &str = "Estimate each side of a crease apart [default: creases are ignored]";

#[derive(clap::Args)]
#[command(mut_arg("smooth", |arg| arg.help(SMOOTH_HELP)))]
#[command(mut_arg("crease_angle", |arg| arg.help(CREASE_HELP)))]
pub struct Args {
    /// The file to write: .csv or .ply; .npy for --estimator screen; or .png for the difference
    /// that --against finds
    #[arg(short, long, value_name = "FILE", required_unless_present = "against")]
    output: Option<PathBuf>,
    #[command(flatten)]
    comparison: AgainstArgs,
    #[command(flatten)]
    input: InputArgs,
    #[command(flatten)]
    drawing: DrawingArgs,
}

impl Args {
    fn check_output(&self, estimator: Estimator) -> Result<()> {
        let Some(path) = &self.output else {
            return Ok(());
        };
        let mut inputs = self.input.paths.clone();
        let extensions: &[_] = match &self.comparison.against {
            Some(reference) => {
                inputs.push(reference.clone());
                &["csv", "ply", "png"]
            }
            None if estimator == Estimator::Screen => &["npy"],
            None => &["csv", "ply"],
        };
        output::check(path, extensions, &inputs)
    }

    fn output_with(&self, extensions: &[&str]) -> Option<&PathBuf> {
        self.output
            .as_ref()
            .filter(|path| has_extension(path, extensions))
    }
}

pub fn run(args: &Args) -> Result<()> {
    let flags = &args.drawing;
    let mut style = flags.style.resolve()?.as_measurement();
    args.check_output(style.estimator)?;
    flags.camera.check()?;
    let request = Request {
        inputs: &args.input.paths,
        options: &flags.model,
        style: &style,
        motion: Motion::Still,
        purpose: Purpose::Measuring,
    };
    let (model, mut renderer) = request.load_into(|| match args.output_with(&["png", "npy"]) {
        Some(_) => drivers::open(&flags.device, Drivers::Both),
        None => drivers::open_for_geometry(&flags.device),
    })?;
    // Subdivision has kept the usual creases, which the estimate ignores unless it is asked not to.
    if !flags.style.has("crease_angle") {
        style.crease_angle = NO_CREASES;
    }
    let default_smoothing = match &model.learned {
        Some(learned) => learned.smoothing(),
        None => 0,
    };
    style.smooth.get_or_insert(default_smoothing);

    let size = flags.camera.size();
    if let Some(path) = args.output_with(&["npy"]) {
        let camera = flags.camera.resolve(&model, size)?;
        let pixels = renderer.screen_curvature(&camera, &style, size)?;
        return export::screen_curvature(path, size, &pixels);
    }
    let mesh = model.surface_in(&mut renderer)?;
    let vertices = renderer.curvature(&style)?;
    output::warn_of(&mut renderer);
    let errors = args
        .comparison
        .compare(&mut renderer, &mesh, &style, &vertices)?;
    if let Some(path) = args.output_with(&["png"])
        && let Some(errors) = errors
    {
        let camera = flags.camera.resolve(&model, size)?;
        return against::draw(&mut renderer, &camera, &style, size, &errors)?.save(path);
    }
    match &args.output {
        Some(path) => export::curvature(path, &mesh, &vertices),
        None => Ok(()),
    }
}
