//! Lines, curvature and pictures on the real drivers. A missing driver is a failure.

mod caps;
mod chains;
mod cli;
mod curvature;
mod curves;
mod devices;
mod edges;
mod pictures;
mod screen;
mod sequences;
mod shading;
mod shared;
mod styles;
#[path = "../support/mod.rs"]
mod support;
mod viewer;
mod volumes;
