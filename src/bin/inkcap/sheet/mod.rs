//! Lays results out for people: pages of views, lettering and legends on pictures, and tables.

pub mod legend;
pub mod number;
pub mod page;
pub mod paint;
pub mod table;
