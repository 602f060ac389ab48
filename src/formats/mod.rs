//! Reading and writing files, one file per format.

mod detect;
pub mod export;
mod gltf;
mod height_field;
mod load;
mod movie;
mod nrrd;
mod numbers;
mod obj;
mod off;
mod output;
mod ply;
mod png;
mod relief;
mod samples;
mod save;
mod sequence;
mod source;
mod stl;
mod svg;
mod text;

pub use load::LoadOptions;
pub use numbers::read_numbers;
pub(crate) use output::write_whole;
pub use relief::NormalMaps;
pub(crate) use relief::ReliefCorner;
pub use samples::{RawLayout, SampleType};
pub(crate) use text::decode_verbatim as decode_text;
