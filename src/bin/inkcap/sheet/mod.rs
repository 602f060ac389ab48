//! Lays results out for people: pages of views and their annotations, lettering and legends on
//! pictures, and tables.

pub mod annotations;
pub mod legend;
pub mod number;
pub mod page;
pub mod paint;
mod raster;
mod sections;
pub mod table;
