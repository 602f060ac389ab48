//! The command line, the viewer and the benchmarks. They use only the library's public API.

mod bench;
mod cli;
mod sheet;
mod viewer;

fn main() -> std::process::ExitCode {
    cli::run()
}
