//! `inkcap mesh`.

use std::path::PathBuf;

use inkcap::{Mesh, Result};

use super::surface::SurfaceArgs;
use crate::args::load::Motion;
use crate::args::output;

#[derive(clap::Args)]
pub struct Args {
    /// The file to write: .ply, .obj or .stl
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    #[command(flatten)]
    surface: SurfaceArgs,
}

pub fn run(args: &Args) -> Result<()> {
    output::check(
        &args.output,
        Mesh::SAVE_EXTENSIONS,
        &args.surface.input.paths,
    )?;
    let model = args.surface.load(Motion::Still)?;
    model.surface(&args.surface.device)?.save(&args.output)
}
