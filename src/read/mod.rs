//! Reading files, one file or folder to a format.

mod detect;
mod gltf;
mod height_field;
mod load;
mod nrrd;
mod numbers;
mod obj;
mod off;
mod ply;
mod relief;
mod samples;
mod sequence;
mod source;
mod stl;
mod text;

pub use load::LoadOptions;
pub use numbers::read_numbers;
pub use relief::NormalMaps;
pub(crate) use relief::ReliefCorner;
pub use samples::{RawLayout, SampleType};
pub(crate) use text::decode_verbatim as decode_text;
