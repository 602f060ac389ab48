//! Volumes: NRRD files, and files of bare samples.
//!
//! In: a file, with a [`RawLayout`] if it has no header. Out: a volume of `f32` samples.
//!
//! The device reads one type of sample, so every stored type is converted here.

mod nrrd;
mod nrrd_header;
mod raw;
mod samples;

pub use self::raw::RawLayout;
pub use self::samples::SampleType;
