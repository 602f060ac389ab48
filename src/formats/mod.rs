//! Reading and writing files, one file per format.

mod detect;
mod gltf;
mod height_field;
mod load;
mod obj;
mod off;
mod output;
mod ply;
mod save;
mod source;
mod stl;
mod text;

pub use load::LoadOptions;
pub(crate) use output::write_whole;
