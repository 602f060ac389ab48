//! The library, as a user's crate sees it. Most of this passes by compiling, which it must do with
//! and without the default features.

mod constants;
mod enums;
mod fields;
mod functions;
mod text;
mod traits;
