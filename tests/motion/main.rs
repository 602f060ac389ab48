//! Animated meshes and learned curvature, on the real drivers.

mod fixtures;
mod frames;
mod learned;
mod oracle;
mod poses;
mod sequences;
#[allow(dead_code, unused_imports)]
#[path = "../drawing/support.rs"]
mod support;
