//! Cuts segments into pieces that are wholly visible or wholly hidden.

use glam::Vec3;

use super::Setting;
use super::path::{Family, Node, Path};
use crate::settings::view::View;
use crate::settings::{Hidden, LineKind};
use crate::strokes::{Sifted, Stretch};

/// Stretches shorter than this many pixels are rounding, whether hidden or visible.
const SHORTEST: f64 = 0.03;

/// Where a line has faded below this, a pen of one width leaves it out.
const FAINTEST: f32 = 0.2;

pub(super) struct Piece {
    pub path: Path,
    /// At each end that is the segment's own.
    pub joints: [Option<[u32; 2]>; 2],
}

/// The shares at which a segment changes from visible to hidden and back, between 0 and 1.
fn changes(stretches: &[Stretch], length: f64) -> Vec<f64> {
    let slack = (SHORTEST / length).min(0.3);
    let mut hidden: Vec<[f64; 2]> = Vec::new();
    for [from, to] in stretches
        .iter()
        .map(|stretch| stretch.shares.map(f64::from))
    {
        match hidden.last_mut() {
            Some(last) if from <= last[1] + slack => last[1] = last[1].max(to),
            _ => hidden.push([from, to]),
        }
    }
    let snapped = |share: f64| {
        if share < slack || share > 1.0 - slack {
            share.round()
        } else {
            share
        }
    };
    let inner = hidden
        .into_iter()
        .filter(|[from, to]| to - from > slack)
        .flatten()
        .map(snapped);
    [0.0].into_iter().chain(inner).chain([1.0]).collect()
}

/// Each piece, with its segment's number. It keeps the hidden ones only `with_hidden`.
fn cut(sifted: &Sifted, view: &View, with_hidden: bool, mut each: impl FnMut(usize, Piece)) {
    let mut rest = &sifted.stretches[..];
    for (index, (segment, flat)) in sifted.segments.iter().zip(&sifted.flats).enumerate() {
        let own;
        (own, rest) = rest.split_at(
            rest.iter()
                .take_while(|stretch| stretch.segment as usize == index)
                .count(),
        );
        let [a, b] = segment.ends;
        if flat.range[0] >= flat.range[1] || a.strength.max(b.strength) <= FAINTEST {
            continue;
        }
        let [first, last] = flat.range.map(|share| Node {
            strength: a.strength + share * (b.strength - a.strength),
            radial_curvature: flat.extra[0] + share * (flat.extra[1] - flat.extra[0]),
            ..Node::new(Vec3::from(a.position).lerp(b.position.into(), share), view)
        });
        let faint = f64::from((FAINTEST - first.strength) / (last.strength - first.strength));
        let strong = [
            if first.strength < FAINTEST {
                faint
            } else {
                0.0
            },
            if last.strength < FAINTEST { faint } else { 1.0 },
        ];
        for (step, shares) in changes(own, first.at.distance(last.at))
            .windows(2)
            .enumerate()
        {
            let (hidden, from, to) = (
                step % 2 == 1,
                shares[0].max(strong[0]),
                shares[1].min(strong[1]),
            );
            if from < to && (with_hidden || !hidden) && first.strength.max(last.strength) > FAINTEST
            {
                let whole = [
                    from == 0.0 && flat.range[0] == 0.0,
                    to == 1.0 && flat.range[1] == 1.0,
                ];
                let joints = [0, 1].map(|end| {
                    Some(segment.ends[end].joint).filter(|joint| whole[end] && joint[0] != u32::MAX)
                });
                let family = Family {
                    hidden,
                    inner: true,
                    kind: segment.line_kind(),
                    level: segment.kind >> 8,
                };
                let nodes = vec![first.towards(&last, from), first.towards(&last, to)];
                each(
                    index,
                    Piece {
                        path: Path {
                            family,
                            closed: false,
                            nodes,
                        },
                        joints,
                    },
                );
            }
        }
    }
}

pub(super) fn of_lines(sifted: &Sifted, setting: Setting) -> Vec<Piece> {
    let mut pieces = Vec::new();
    cut(
        sifted,
        &setting.sight.view,
        setting.plan.style.hidden != Hidden::Off,
        |_, piece| pieces.push(piece),
    );
    pieces
}

/// The pieces that have nothing outside them, each with the model on its left.
pub(super) fn of_outline(sifted: &Sifted, view: &View) -> Vec<Piece> {
    let mut pieces = Vec::new();
    cut(sifted, view, false, |segment, mut piece| {
        piece.path.family = Family {
            hidden: false,
            inner: false,
            kind: LineKind::Silhouette,
            level: 0,
        };
        piece
            .path
            .nodes
            .iter_mut()
            .for_each(|node| node.radial_curvature = 0.0);
        if sifted.flats[segment].extra[0] < 0.0 {
            piece.path.nodes.reverse();
            piece.joints.reverse();
        }
        pieces.push(piece);
    });
    pieces
}
