//! Writing files, one file to a format.

pub mod export;
mod mesh;
mod movie;
mod obj;
mod ply;
mod png;
mod rows;
mod stl;
mod svg;
