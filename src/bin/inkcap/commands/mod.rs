//! The commands that turn a model into a file or a few lines of text.

pub mod curvature;
pub mod help;
pub mod info;
pub mod learn;
pub mod lines;
pub mod mesh;
pub mod render;
mod surface;
