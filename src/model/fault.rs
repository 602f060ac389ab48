//! What is wrong with an input, before its name is known.

use std::collections::TryReserveError;
use std::io;

use crate::base::error::Error;

/// The cause of a refusal. [`Fault::of`] turns it into an [`Error`].
#[derive(Debug)]
pub(crate) struct Fault {
    line: Option<usize>,
    cause: String,
    past_limit: bool,
}

impl Fault {
    pub fn new(cause: impl Into<String>) -> Self {
        Self {
            line: None,
            cause: cause.into(),
            past_limit: false,
        }
    }

    /// An index out of range, in a format that counts from 0.
    pub fn missing_vertex(face: usize, vertex: i64, count: usize) -> Self {
        Self::new(format!(
            "face {face} names vertex {vertex}, but there are only {count} (both counted from 0)"
        ))
    }

    /// A file that ends before it has delivered what its header counts.
    pub fn cut_short(promised: u64, found: u64, what: &str) -> Self {
        Self::new(format!(
            "the header promises {promised} {what}, but the file holds only {found}; it is cut \
             short, so copy or export it again"
        ))
    }

    /// Says which piece of a file has the fault.
    pub fn within(self, piece: impl std::fmt::Display) -> Self {
        Self {
            cause: format!("{piece}: {}", self.cause),
            ..self
        }
    }

    pub fn with_advice(self, advice: &str) -> Self {
        Self {
            cause: format!("{}; {advice}", self.cause),
            ..self
        }
    }

    /// Passes if `count` of `what` is within `limit`.
    pub fn check_limit(count: u64, limit: usize, what: &str) -> Result<(), Self> {
        if count <= limit as u64 {
            return Ok(());
        }
        Err(Self::past_limit(format!(
            "{count} {what} are past the limit of {limit}"
        )))
    }

    pub fn past_limit(cause: String) -> Self {
        Self {
            line: None,
            cause,
            past_limit: true,
        }
    }

    /// Places the fault on a line of a text file, counted from 1.
    pub fn at(self, line: usize) -> Self {
        Self {
            line: Some(line),
            ..self
        }
    }

    pub fn is_past_limit(&self) -> bool {
        self.past_limit
    }

    pub fn cause(&self) -> &str {
        &self.cause
    }

    /// Names the input that has the fault.
    pub fn of(self, name: &str) -> Error {
        if self.past_limit {
            Error::Limit(format!("{name}: {}", self.cause))
        } else {
            Error::Input {
                name: name.to_owned(),
                line: self.line,
                cause: self.cause,
            }
        }
    }
}

impl From<io::Error> for Fault {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::OutOfMemory => {
                Self::past_limit("there is not enough memory to read it".into())
            }
            _ => Self::new(error.to_string()),
        }
    }
}

impl From<TryReserveError> for Fault {
    fn from(error: TryReserveError) -> Self {
        io::Error::from(error).into()
    }
}
