//! The edges of a sculpted, scanned or coarse shell: those that bend far more than their neighbours.

use rayon::prelude::*;

use super::character::Character;
use super::kinds::{EdgeKind, EdgeKinds};
use super::networks::{drop_ragged, follow_creases};
use super::section::bends_beside;
use super::shells::{Shell, sides_of};
use super::stated::{SQUARE_COSINE, Stated, Statement};

/// The faces that a thread takes at a time.
const TASK_FACES: usize = 1 << 14;

/// The cosine of 20 degrees. A crease may fade below that, but is not looked for there.
const SLIGHT_COSINE: f64 = 0.94;

/// In radians. A bend above `CLEAR` is sharp if it is more than the next bends on both sides
/// together, and a slighter one if it is `STANDING_OUT` times as much.
const CLEAR: f64 = 0.7;
const STANDING_OUT: f64 = 4.0;

/// On a coarse shell, only what is folded back by this much is sharp, and furrows of this depth.
const COARSE_FOLD: f64 = 1.85;
const COARSE_FURROW: f64 = 1.05;

/// The length that a crease needs for each loose end, as a share of the shell's radius.
const SHORTEST_CREASE: f64 = 0.06;

/// A crease is followed until it bends by less than this many radians.
const FAINTEST_CREASE: f64 = 0.1;

/// A shell with this many creases that are too short is rough.
const LEAST_SPECKS: usize = 8;

/// Says whether the shell is rough.
pub(super) fn find_edges(
    shell: &Shell,
    character: Character,
    stated: &Stated,
    kinds: &mut EdgeKinds,
) -> bool {
    mark_edges(shell, character, stated, kinds);
    let specks = drop_ragged(
        shell,
        kinds,
        EdgeKind::Sharp,
        SHORTEST_CREASE * shell.radius,
    );
    follow_creases(shell, kinds, FAINTEST_CREASE, |half_edge, _| {
        stated.at(half_edge) != Statement::Smooth
    });
    specks >= LEAST_SPECKS
}

fn mark_edges(shell: &Shell, character: Character, stated: &Stated, kinds: &mut EdgeKinds) {
    let is_sharp = |&half_edge: &u32| {
        shell.twin(half_edge).is_some_and(|twin| half_edge < twin)
            && shell.bend_cosine(half_edge) < SLIGHT_COSINE
            && !shell.is_diagonal(half_edge)
            && is_sharp(shell, character, stated, half_edge)
    };
    let faces = shell.faces.par_iter().with_min_len(TASK_FACES);
    let half_edges = faces.flat_map_iter(|&face| sides_of(face));
    let sharp: Vec<u32> = half_edges.filter(is_sharp).collect();
    for half_edge in sharp {
        kinds.set(half_edge, EdgeKind::Sharp);
    }
}

fn is_sharp(shell: &Shell, character: Character, stated: &Stated, half_edge: u32) -> bool {
    let bend = shell.bend(half_edge);
    match (stated.at(half_edge), character) {
        (Statement::Sharp, _) => true,
        (_, Character::Coarse) => !(-COARSE_FURROW..=COARSE_FOLD).contains(&bend),
        (Statement::Smooth, _) => false,
        (Statement::None, _) if shell.bend_cosine(half_edge) < SQUARE_COSINE => true,
        (Statement::None, _) => {
            let beside = bends_beside(shell, half_edge);
            let factor = if bend.abs() > CLEAR {
                1.0
            } else {
                STANDING_OUT
            };
            bend.abs() > factor * (beside[0] + beside[1])
        }
    }
}
