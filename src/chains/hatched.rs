//! Joins the pieces of hatching into chains. Pieces of one stroke end at the very same points.

use glam::{DVec3, Vec3};
use rustc_hash::FxHashMap;

use super::simplify::without_collinear;
use super::{Chain, ChainContext, ChainPoint};
use crate::hatching::kernels::HatchPiece;
use crate::settings::{LineKind, PartPen};

/// In spacings. A shorter stroke is a speck, and not worth lifting a pen for.
const SHORTEST: f64 = 0.4;

pub(crate) fn hatched_chains(pieces: &[HatchPiece], context: ChainContext) -> Vec<Chain> {
    let shortest = SHORTEST * context.plan.style.hatch_spacing;
    let end = |end: usize| pieces[end / 2].ends[end % 2];
    let mut chains = Vec::new();
    for entries in strokes(pieces) {
        let mut points = vec![chain_point(end(entries[0]), context)];
        points.extend(entries.iter().map(|it| chain_point(end(it ^ 1), context)));
        let length: f64 = points
            .windows(2)
            .map(|pair| pair[0].at().distance(pair[1].at()))
            .sum();
        if length < shortest {
            continue;
        }
        let shape: Vec<DVec3> = points.iter().map(|it| it.at().extend(it.width)).collect();
        let kept = without_collinear(&shape, (0..points.len()).collect());
        chains.push(Chain {
            kind: LineKind::Hatching,
            visible: true,
            part_pen: PartPen::default(),
            closed: points[0].position == points[points.len() - 1].position,
            points: kept.into_iter().map(|index| points[index]).collect(),
        });
    }
    chains
}

fn chain_point([x, y, z, width]: [f32; 4], context: ChainContext) -> ChainPoint {
    let view = &context.viewpoint.view;
    let (at, _) = view.project(Vec3::new(x, y, z));
    let half_size = view.half_size();
    ChainPoint {
        position: context.space.to_file([x, y, z]).into(),
        pixel: [half_size.x + at.x, half_size.y - at.y],
        width: width.into(),
    }
}

/// Each stroke as the ends at which it enters its pieces. End `2 p + i` is end `i` of piece `p`.
fn strokes(pieces: &[HatchPiece]) -> Vec<Vec<usize>> {
    let mut partners = vec![None; 2 * pieces.len()];
    let mut waiting = FxHashMap::default();
    for end in 0..partners.len() {
        let [x, y, z, _] = pieces[end / 2].ends[end % 2].map(f32::to_bits);
        if let Some(other) = waiting.remove(&[x, y, z]) {
            partners[end] = Some(other);
            partners[other] = Some(end);
        } else {
            waiting.insert([x, y, z], end);
        }
    }
    super::faired::follow(&partners)
}
