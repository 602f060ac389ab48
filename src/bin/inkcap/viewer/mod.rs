//! `inkcap view`. The window's thread only handles input and the panel. One thread loads models,
//! and another draws them into textures that the window shows.
//!
//! The keys and the panel change the [`state`], or ask the [`app`] for an [`action`]. The [`stage`]
//! then asks the [`worker`] for each [`shot`] that differs from the one that it shows.

mod action;
mod app;
mod command;
mod dialog;
mod display;
mod event_loop;
mod keys;
mod loader;
mod offscreen;
mod orbit;
mod panel;
mod pick;
mod planes;
mod recent;
mod restyle;
mod shot;
mod stage;
mod state;
mod status;
#[cfg(test)]
mod testing;
mod theme;
mod window;
mod worker;

use std::path::PathBuf;

use inkcap::Result;

use self::app::Launch;
use crate::args::DrawingArgs;

#[derive(clap::Args)]
#[command(mut_arg("size", |arg| arg.help("The window's size [default: 1280x860]")))]
pub struct Args {
    /// Files of one scene, or shape:NAME [default: the sample]
    #[arg(value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    #[command(flatten)]
    drawing: DrawingArgs,
}

pub fn run(args: &Args) -> Result<()> {
    args.drawing.camera.check()?;
    event_loop::run(&Launch {
        inputs: &args.inputs,
        flags: &args.drawing,
        style: args.drawing.style.resolve()?,
    })
}
