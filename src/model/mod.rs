//! Meshes, their clips and volumes, on the host. Nothing here touches a device or a file.

pub(crate) mod animation;
pub(crate) mod mesh;
pub(crate) mod unit_space;
pub(crate) mod volume;
