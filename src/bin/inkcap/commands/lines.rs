//! `inkcap lines`.

use std::path::PathBuf;

use inkcap::{Result, export};

use crate::args::input::InputArgs;
use crate::args::load::{Motion, Purpose, Request};
use crate::args::{DrawingArgs, drivers, output};

#[derive(clap::Args)]
pub struct Args {
    /// The file to write: .json or .obj
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// Write the visible chains as polylines, and with --hidden the others too
    #[arg(long, alias = "visible")]
    chains: bool,
    #[command(flatten)]
    input: InputArgs,
    #[command(flatten)]
    drawing: DrawingArgs,
}

pub fn run(args: &Args) -> Result<()> {
    let flags = &args.drawing;
    output::check(&args.output, &["json", "obj"], &args.input.paths)?;
    flags.camera.check()?;
    let mut style = flags.style.resolve()?.as_measurement();
    if !args.chains {
        style.despeckle.get_or_insert(false);
    }
    let request = Request {
        inputs: &args.input.paths,
        options: &flags.model,
        style: &style,
        motion: Motion::Still,
        purpose: Purpose::Measuring,
    };
    let (model, mut renderer) = request.load_into(|| drivers::open_for_geometry(&flags.device))?;
    let size = flags.camera.size();
    let camera = flags.camera.resolve(&model, size)?;
    let written = if args.chains {
        let drawing = renderer.drawing(&camera, &style, size)?;
        export::chains(&args.output, &drawing.chains)
    } else {
        let segments = renderer.segments(&camera, &style)?;
        export::segments(&args.output, &segments)
    };
    output::warn_of(&mut renderer);
    written
}
