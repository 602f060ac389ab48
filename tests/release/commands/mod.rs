//! The command line: every command, flag and value, and the form of what each command writes.
//!
//! Set `INKCAP_BINARY` to a build of the release to check these tests against it.

mod flags;
mod forms;
mod geometry;
mod inputs;
mod pictures;
mod reports;
mod vector;
