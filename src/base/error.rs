//! The one error type of the library.

use std::path::PathBuf;

/// The result of anything in this library that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why something failed. Each message names the cause and, where there is one, the remedy.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file could not be read or written.
    #[error("{}: {source}", path.display())]
    Io {
        /// The file.
        path: PathBuf,
        /// What the system said.
        source: std::io::Error,
    },
    /// An input does not hold what it should.
    #[error("{name}: {}{cause}", line.map_or(String::new(), |line| format!("line {line}: ")))]
    Input {
        /// The input, as the user named it.
        name: String,
        /// The line of a text file, from 1.
        line: Option<usize>,
        /// What is wrong.
        cause: String,
    },
    /// A setting, or a combination of settings, has no meaning.
    #[error("{0}")]
    Settings(String),
    /// The work is past a stated limit or the device's memory.
    #[error("{0}")]
    Limit(String),
    /// There is no usable OpenCL driver.
    #[error("no OpenCL driver: {0}")]
    NoOpenCl(String),
    /// There is no usable OpenGL driver.
    #[error("no OpenGL driver: {0}")]
    NoOpenGl(String),
    /// A driver refused something.
    #[error("{0}")]
    Device(String),
}
