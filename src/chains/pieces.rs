//! Cuts segments into pieces that are wholly visible or wholly hidden.

use glam::Vec3;

use super::path::{Family, Node, Path};
use crate::device::kernels::NONE;
use crate::lines::DeviceSegment;
use crate::settings::view::View;
use crate::settings::{LineKind, PartPen};
use crate::visibility::HiddenLines;
use crate::visibility::kernels::{ProjectedSegment, Stretch};

/// Stretches shorter than this many pixels are rounding, whether hidden or visible, unless they are
/// over this share of their segment.
const SHORTEST: f64 = 0.03;
const MOST_ROUNDED_SHARE: f64 = 0.3;

/// Where a line has faded below this, a pen of one width leaves it out.
const FAINTEST: f32 = 0.2;

pub(super) struct Piece {
    pub path: Path,
    /// At each end that is the segment's own.
    pub joints: [Option<[u32; 2]>; 2],
    /// Whether the faces of a rim lie to its right.
    faces_right: bool,
}

/// 0, the shares at which a segment changes from visible to hidden and back, and 1.
fn changes(stretches: &[Stretch], length: f64) -> Vec<f64> {
    let slack = (SHORTEST / length).min(MOST_ROUNDED_SHARE);
    let mut hidden: Vec<[f64; 2]> = Vec::new();
    for [from, to] in stretches
        .iter()
        .map(|stretch| stretch.shares.map(f64::from))
    {
        match hidden.last_mut() {
            Some([_, end]) if from <= *end + slack => *end = end.max(to),
            _ => hidden.push([from, to]),
        }
    }
    hidden.retain(|[from, to]| to - from > slack);
    let mut changes = vec![0.0];
    for share in hidden.into_iter().flatten() {
        let is_at_end = share < slack || share > 1.0 - slack;
        changes.push(if is_at_end { share.round() } else { share });
    }
    changes.push(1.0);
    changes
}

fn cut(
    segment: &DeviceSegment,
    projected: &ProjectedSegment,
    stretches: &[Stretch],
    view: &View,
    with_hidden: bool,
    pieces: &mut Vec<Piece>,
) {
    let [a, b] = segment.ends;
    let [start_curvature, end_curvature] = projected.radial_curvature;
    if projected.range[0] >= projected.range[1] {
        return;
    }
    let [first, last] = projected.range.map(|share| Node {
        strength: a.strength + share * (b.strength - a.strength),
        radial_curvature: start_curvature + share * (end_curvature - start_curvature),
        ..Node::new(Vec3::from(a.position).lerp(b.position.into(), share), view)
    });
    if first.strength.max(last.strength) <= FAINTEST {
        return;
    }
    let fades_at = f64::from((FAINTEST - first.strength) / (last.strength - first.strength));
    let strong_from = if first.strength < FAINTEST {
        fades_at
    } else {
        0.0
    };
    let strong_to = if last.strength < FAINTEST {
        fades_at
    } else {
        1.0
    };

    let changes = changes(stretches, first.at.distance(last.at));
    for (step, shares) in changes.windows(2).enumerate() {
        let hidden = step % 2 == 1;
        let from = shares[0].max(strong_from);
        let to = shares[1].min(strong_to);
        if from >= to || (hidden && !with_hidden) {
            continue;
        }
        let joint =
            |joint: [u32; 2], is_uncut: bool| (is_uncut && joint[0] != NONE).then_some(joint);
        pieces.push(Piece {
            path: Path {
                family: Family {
                    hidden,
                    inner: true,
                    kind: segment.line_kind(),
                    level: segment.level(),
                    part_pen: PartPen::default(),
                },
                closed: false,
                nodes: vec![first.towards(&last, from), first.towards(&last, to)],
            },
            joints: [
                joint(a.joint, from == 0.0 && projected.range[0] == 0.0),
                joint(b.joint, to == 1.0 && projected.range[1] == 1.0),
            ],
            faces_right: projected.inner_side < 0.0,
        });
    }
}

pub(super) fn of_lines(lines: &HiddenLines, view: &View, with_hidden: bool) -> Vec<Piece> {
    let mut pieces = Vec::new();
    let mut stretches = &lines.stretches[..];
    for (index, (segment, projected)) in (0..).zip(lines.segments.iter().zip(&lines.projected)) {
        let count = stretches
            .iter()
            .take_while(|stretch| stretch.segment == index)
            .count();
        cut(
            segment,
            projected,
            &stretches[..count],
            view,
            with_hidden && segment.line_kind() != LineKind::SectionHatch,
            &mut pieces,
        );
        stretches = &stretches[count..];
    }
    pieces
}

/// The pieces that have nothing outside them, each with the model on its left.
pub(super) fn of_outline(rims: &HiddenLines, view: &View) -> Vec<Piece> {
    let mut pieces = of_lines(rims, view, false);
    for piece in &mut pieces {
        piece.path.family = Family {
            hidden: false,
            inner: false,
            kind: LineKind::Silhouette,
            level: 0,
            part_pen: PartPen::default(),
        };
        if piece.faces_right {
            piece.path.nodes.reverse();
            piece.joints.reverse();
        }
    }
    pieces
}
