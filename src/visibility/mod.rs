//! Hidden-line removal from the geometry, at no particular resolution.
//!
//! In: the surface, and lines filed in a grid on the screen. Out: what the faces hide of them.
//! `kernels/visibility/occluders.cl` explains how. Bare segments are tested here, and faired
//! strokes with the same parts in `fairing`.

mod grid;
pub(crate) mod kernels;
mod occluders;
mod stretches;

pub(crate) use self::occluders::Occluders;
pub(crate) use self::stretches::{HiddenLines, Visibility, VisibilityTest};
