//! Reading and writing files, one file per format.

mod load;
mod obj;
mod output;
mod ply;
mod save;
mod stl;
mod text;

pub use load::LoadOptions;
pub(crate) use output::write_whole;
