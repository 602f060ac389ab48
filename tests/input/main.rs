//! From files to clean meshes, through the public API and without a device.

mod formats;
mod gltf;
mod height_fields;
mod limits;
mod nifti;
mod nrrd;
mod obj;
mod parts;
mod properties;
mod refusals;
mod repairs;
mod shapes;
#[path = "../support/mod.rs"]
mod support;
mod tables;
mod text;
mod volume_levels;
