//! From files to clean meshes, through the public API and without a device.

mod cad;
mod collada;
mod fbx;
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
mod three_mf;
mod volume_levels;
