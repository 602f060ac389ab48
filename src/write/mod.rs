//! Writes files, one file to a format.
//!
//! In: meshes, pictures and the results of stages. Out: bytes. A format's file writes to any
//! stream; `export.rs` and `save.rs` are the public functions, which choose a format by the path's
//! extension and make the file appear whole or not at all. SVG, PDF and DXF all write one
//! description of a page, which `page/` composes.

mod csv;
mod curvature_columns;
mod curves;
mod dxf;
pub mod export;
mod extension;
mod gif;
mod json;
mod layers;
mod lettering;
mod npy;
mod obj;
mod page;
mod pdf;
mod ply;
mod png;
mod rows;
mod save;
mod sheet;
mod stl;
mod stroke_outline;
mod svg;
mod travel;
