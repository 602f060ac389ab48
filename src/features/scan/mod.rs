//! The edges and plain faces of a made thing whose mesh does not follow them, as a scan's does not.
//!
//! Its edges are rounded and noisy, and lie anywhere among the triangles. So they are drawn as lines
//! of their own, which hang on nearby vertices.

mod blur;
mod crests;
mod feet;
mod hanger;
mod plains;
mod relief;
mod strands;
mod survey;

use self::crests::{CrestGraph, CrestPoint};
use self::hanger::Hanger;
use self::plains::{MOSTLY_PLAIN, Plains};
use self::relief::Relief;
use self::strands::Strands;
pub(super) use self::survey::Survey;
use super::Finish;
use super::shell::Shell;
use super::shift::Shift;

/// Crests keep this many nodes away from the edges of the mesh that are lines.
const LINE_CLEARANCE: usize = 2;

/// A foot counts as on a plain face if it is within this many nodes of one.
const PLAIN_REACH: usize = 2;

/// On a sculpture, a crest beside one plain face bends by the first of these in radians. Beside none
/// it takes the second, and there are none if more than this share of the shell is shaped.
const CLEAR_BEND: f32 = 0.6;
const SQUARE_BEND: f32 = 0.9;
const MOSTLY_SHAPED: f64 = 0.27;

/// A crest is blurred along its length by so many spacings, and on a sculpture by at least this share
/// of the radius.
const STEADYING: f32 = 1.5;
const SCULPTED_STEADYING: f32 = 0.035;

pub(super) struct Scan {
    /// For each place of the shell.
    pub finishes: Vec<Finish>,
    pub crests: Vec<Shift>,
}

impl Scan {
    /// Crests keep away from the half-edges that are `lines` already.
    pub fn of(shell: &Shell, survey: &Survey, lines: &[u32]) -> Self {
        let relief = Relief::of(shell, survey.noise);
        let feet = feet::find(&relief);
        let mut is_on_line = vec![false; relief.points.len()];
        for half_edge in lines {
            is_on_line[relief.nodes[shell.place(half_edge / 3)] as usize] = true;
        }
        let is_taken = relief.spread(is_on_line.clone(), LINE_CLEARANCE);
        let mut strands = Strands::of(CrestGraph::find(&relief, &feet, &is_taken), relief.spacing);
        let roundings = |strands: &Strands| {
            let mut is_on_crest = is_on_line.clone();
            for point in strands.all().into_iter().flatten() {
                for node in strands.points[point as usize].nodes {
                    is_on_crest[node as usize] = true;
                }
            }
            plains::flanks(&relief, &feet, is_on_crest)
        };

        let mut plains = Plains::find(&relief, &roundings(&strands));
        let mut steadying = STEADYING * relief.spacing;
        if plains.shaped_share >= MOSTLY_PLAIN {
            keep_sculpted_edges(&mut strands, &relief, &plains);
            plains.yield_to_shape(&relief, &roundings(&strands));
            steadying = steadying.max(SCULPTED_STEADYING);
        }
        strands.steady(steadying);
        let hanger = Hanger {
            shell,
            relief: &relief,
            points: &strands.points,
        };
        let finish_at = |&node: &u32| plains.finishes[node as usize];
        Self {
            finishes: relief.nodes.iter().map(finish_at).collect(),
            crests: hanger.hang(&strands.all()),
        }
    }
}

/// Curvature lines show the folds of a sculpture better than its crests do.
fn keep_sculpted_edges(strands: &mut Strands, relief: &Relief, plains: &Plains) {
    let is_plain = plains
        .finishes
        .iter()
        .map(|&finish| finish == Finish::Plain);
    let is_near_plain = relief.spread(is_plain.collect(), PLAIN_REACH);
    let is_clear = |point: &CrestPoint| match point.feet.map(|foot| is_near_plain[foot as usize]) {
        [true, true] => true,
        [false, false] => plains.shaped_share < MOSTLY_SHAPED && point.bend() > SQUARE_BEND,
        _ => point.bend() > CLEAR_BEND,
    };
    strands.keep_clear(is_clear);
}
