//! `inkcap compare`: the capping strategies side by side.

mod gaps;
mod layout;
mod study;

use std::ops::RangeInclusive;
use std::path::PathBuf;

use inkcap::{Camera, Drivers, Error, Picture, Renderer, Result, Style};

use self::study::Study;
use super::styles;
use crate::args::input::InputArgs;
use crate::args::load::{Motion, Purpose, Request};
use crate::args::{DrawingArgs, drivers, output};

/// Of each strategy's picture.
const DEFAULT_SIZE: [u32; 2] = [480, 480];
const SIDES: RangeInclusive<u32> = 64..=2048;

const SIZE_HELP: &str = "The size of each strategy's picture [default: 480x480]";
const WIDTH_HELP: &str = "Full width of a line in pixels [default: 10]";

#[derive(clap::Args)]
#[command(mut_arg("size", |arg| arg.help(SIZE_HELP)))]
#[command(mut_arg("width", |arg| arg.help(WIDTH_HELP)))]
pub struct Args {
    /// The sheet to write: .png
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    #[command(flatten)]
    input: InputArgs,
    #[command(flatten)]
    drawing: DrawingArgs,
}

pub fn run(args: &Args) -> Result<()> {
    let flags = &args.drawing;
    output::check(&args.output, &["png"], &args.input.paths)?;
    flags.camera.check()?;
    let size = flags.camera.size.unwrap_or(DEFAULT_SIZE);
    if size.iter().any(|side| !SIDES.contains(side)) {
        return Err(Error::Settings(format!(
            "--size is that of each strategy's picture here, and must be from {} to {} a side",
            SIDES.start(),
            SIDES.end()
        )));
    }
    let style = styles::wide_strokes(&flags.style)?;
    let request = Request {
        inputs: &args.input.paths,
        options: &flags.model,
        style: &style,
        motion: Motion::Still,
        purpose: Purpose::Drawing,
    };
    let (model, mut renderer) =
        request.load_into(|| drivers::open(&flags.device, Drivers::Both))?;
    let camera = flags.camera.resolve(&model, size)?;
    let sheet = sheet(&mut renderer, camera, &style, size)?;
    output::warn_of(&mut renderer);
    sheet.save(&args.output)
}

/// A column for each strategy, with a picture of `size`, of the model that `renderer` has.
pub fn sheet(
    renderer: &mut Renderer,
    camera: Camera,
    style: &Style,
    size: [u32; 2],
) -> Result<Picture> {
    Ok(layout::sheet(&Study::new(renderer, camera, style, size)?))
}
