//! What a reader is asked for, and what it gives.

use crate::model::animation::Moves;
use crate::model::fault::Fault;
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

    /// Also gives the soup its drifts. A fault becomes a warning, since the model can be drawn
    /// without its animation.
    pub fn set_moves(&mut self, outcome: Result<Option<Moves>, Fault>) {
        if let Err(fault) = self.try_to_set_moves(outcome) {
            let warning = format!("the animation was skipped: {}", fault.cause());
            self.soup.warnings.push(warning);
        }
    }

    fn try_to_set_moves(&mut self, outcome: Result<Option<Moves>, Fault>) -> Result<(), Fault> {
        if let Some(moves) = outcome? {
            self.soup.drifts = moves.drifts()?;
            self.moves = Some(moves);
        }
        Ok(())
    }
}
