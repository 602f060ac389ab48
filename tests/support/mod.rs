//! What the test targets have in common. Each includes this folder as its module `support`.
#![allow(
    dead_code,
    unused_imports,
    reason = "no target uses all of the helpers"
)]

mod bench;
mod folders;
mod measures;
mod meshes;
mod pictures;
mod random;
mod shell;

pub use glam::{DVec2, DVec3};
pub use inkcap::*;

pub use self::bench::{Bench, SIZE, ortho, style};
pub use self::folders::{files_in, in_project, shared};
pub use self::measures::{ends, length, quantile};
pub use self::meshes::moved;
pub use self::pictures::{assert_alike, ink, pixel, pixel_at, read_png};
pub use self::random::random;
pub use self::shell::Shell;
