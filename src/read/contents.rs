//! What a reader is asked for, and what it gives.

use crate::model::animation::Moves;
use crate::model::mesh::Soup;

/// Whether an input's animations are wanted.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Clips {
    Read,
    Skip,
}

/// What an input holds.
pub(super) struct Contents {
    pub soup: Soup,
    /// With terms for the vertices of the soup.
    pub moves: Option<Moves>,
}

impl Contents {
    pub fn still(soup: Soup) -> Self {
        Self { soup, moves: None }
    }
}
