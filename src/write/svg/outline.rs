//! The outline of a stroke whose width varies.

use std::f64::consts::PI;

use glam::DVec2;

use crate::chains::{Brush, Station};

/// A polygon up one side and down the other, with round ends and joins. It crosses itself inside bends, which the
/// non-zero rule fills. `stretch` has each point's distance along its chain, and `width` is the chain's nominal one.
pub(super) fn round(stretch: &[Station], brush: Option<&Brush>, width: f64) -> Vec<DVec2> {
    let mut discs = vec![(stretch[0].point.at(), 0.5 * stretch[0].point.width)];
    for pair in stretch.windows(2) {
        let Station {
            point: a,
            along: from,
        } = pair[0];
        let Station {
            point: b,
            along: to,
        } = pair[1];
        let Some(across) = (b.at() - a.at()).perp().try_normalize() else {
            continue;
        };
        let steps = if brush.is_some() {
            ((to - from) / (0.5 * width).max(1.5)).ceil().max(1.0)
        } else {
            1.0
        };
        discs.extend(
            (1..=steps as u32)
                .map(|step| f64::from(step) / steps)
                .map(|share| {
                    let point = a.towards(&b, share);
                    let [middle, inked] = brush.map_or([0.0, 1.0], |brush| {
                        brush.cross_section((from + share * (to - from)) / width)
                    });
                    (
                        point.at() + across * middle * point.width,
                        0.5 * inked * point.width,
                    )
                }),
        );
    }
    let there_and_back: Vec<_> = discs
        .iter()
        .chain(discs[1..].iter().rev().skip(1))
        .collect();
    let (count, mut outline) = (there_and_back.len(), Vec::new());
    for (index, &&(centre, radius)) in there_and_back.iter().enumerate() {
        let arriving =
            (centre - there_and_back[(index + count - 1) % count].0).normalize_or(DVec2::X);
        let leaving = (there_and_back[(index + 1) % count].0 - centre).normalize_or(DVec2::NEG_X);
        let turn = if index == 0 || index == discs.len() - 1 {
            PI
        } else {
            arriving.angle_to(leaving)
        };
        let spoke =
            |share: f64| centre - radius * DVec2::from_angle(share * turn).rotate(arriving.perp());
        // Chords of this angle stay within a tenth of a pixel of the arc.
        match (turn.abs() / (0.8 / radius.max(0.3)).sqrt()).round() {
            0.0 => outline.push(spoke(0.5)),
            _ if turn < 0.0 => outline.extend([spoke(0.0), centre, spoke(1.0)]),
            steps => outline.extend((0..=steps as u32).map(|step| spoke(f64::from(step) / steps))),
        }
    }
    outline
}
