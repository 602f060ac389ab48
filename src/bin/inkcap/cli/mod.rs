//! The commands, and how their results become messages and exit codes.

mod against;
pub mod camera;
mod check;
mod compare;
mod devices;
mod export;
pub mod input;
mod learn;
pub mod model;
pub mod output;
pub mod page;
pub mod render;
mod sequence;
pub mod style;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};
use inkcap::Error;

const EXAMPLES: &str = "\
Examples:
  inkcap view model.obj
  inkcap render model.obj -o model.png
  inkcap render part.stl -o part.png --style technical --view iso --ortho
  inkcap render shape:knot -o knot.png --lines contour,apparent-ridge --shading toon
  inkcap render fox.glb -o run.gif --clip Run --subdivide 2 --size 480x360
  inkcap curvature model.ply -o curvature.csv
  inkcap bench fps model.obj

Exit status: 0 on success, 1 on failure, 2 on misuse.";

/// Line drawings of 3D models, computed in OpenCL and drawn in OpenGL
#[derive(Parser)]
#[command(name = "inkcap", version, after_help = EXAMPLES, max_term_width = 120, args_override_self = true)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Draw a model; needs no display
    Render(render::Args),
    /// Open the viewer
    View(crate::viewer::Args),
    /// Write every segment in 3D, hidden ones too, as JSON or OBJ
    Lines(export::LinesArgs),
    /// Write the curvature at each vertex as CSV or PLY
    Curvature(export::CurvatureArgs),
    /// Write the cleaned or subdivided surface as PLY, OBJ or STL
    Mesh(export::MeshArgs),
    /// Count a model's parts, and say what was repaired
    Info(export::InfoArgs),
    /// Draw the capping strategies side by side
    Compare(compare::Args),
    /// Measure memory, frame rates, caps or stages
    Bench(crate::bench::Args),
    /// Train a model that predicts the curvature of an animation
    Learn(learn::Args),
    /// List the OpenCL devices, the OpenGL renderer and how they share buffers
    Devices(devices::Args),
    /// Print completions for a shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// Print the manual page, in roff
    Man,
}

pub fn run() -> ExitCode {
    let result = match Cli::parse().command {
        Command::Render(args) => render::run(&args),
        Command::View(args) => crate::viewer::run(&args),
        Command::Lines(args) => export::lines(&args),
        Command::Curvature(args) => export::curvature(&args),
        Command::Mesh(args) => export::mesh(&args),
        Command::Info(args) => export::info(&args),
        Command::Compare(args) => compare::run(&args),
        Command::Bench(args) => crate::bench::run(&args),
        Command::Learn(args) => learn::run(&args),
        Command::Devices(args) => devices::run(&args),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "inkcap", &mut script);
            output::print(String::from_utf8_lossy(&script))
        }
        Command::Man => manual()
            .map_err(|source| Error::Io {
                path: "the manual".into(),
                source,
            })
            .and_then(output::print),
    };
    result.map_or_else(
        |error| {
            output::tell(format_args!("error: {error}"));
            ExitCode::from(if matches!(error, Error::Settings(_)) {
                2
            } else {
                1
            })
        },
        |()| ExitCode::SUCCESS,
    )
}

/// One page, with the options of `render`. The other commands share most of them.
fn manual() -> std::io::Result<String> {
    let (command, mut page) = (Cli::command(), Vec::new());
    clap_mangen::Man::new(command.clone()).render(&mut page)?;
    for own in command
        .get_subcommands()
        .filter(|own| own.get_name() == "render")
    {
        clap_mangen::Man::new(own.clone()).render_options_section(&mut page)?;
    }
    Ok(String::from_utf8_lossy(&page).into_owned())
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_arguments_are_consistent() {
        <super::Cli as clap::CommandFactory>::command().debug_assert();
    }
}
