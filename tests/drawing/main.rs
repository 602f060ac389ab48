//! Lines, curvature and pictures on the real drivers. A missing driver is a failure.

mod benchmarks;
mod caching;
mod cameras;
mod caps;
mod chains;
mod cli;
mod curvature;
mod curves;
mod devices;
mod edges;
mod isosurfaces;
mod normal_maps;
mod pictures;
mod screen;
mod sequences;
mod shading;
mod strokes;
mod styles;
#[path = "../support/mod.rs"]
mod support;
mod svg;
mod tables;
mod viewer;
mod volumes;
