//! Stanford PLY.

mod writer;

pub(super) use writer::write;
