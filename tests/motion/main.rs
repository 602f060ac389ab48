//! Animated meshes and learned curvature, on the real drivers.

mod fixtures;
mod frames;
mod learned;
mod oracle;
mod poses;
mod sequences;
#[path = "../support/mod.rs"]
mod support;
