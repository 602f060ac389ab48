//! The outline of a stroke whose width varies.

use std::f64::consts::PI;

use glam::DVec2;

use crate::chains::{Brush, Station};

/// A texture is sampled at steps of this many of the stroke's widths, or of so many pixels if that
/// is more.
const TEXTURE_STEP_WIDTHS: f64 = 0.5;
const TEXTURE_STEP_PIXELS: f64 = 1.5;

/// How far, in pixels, the chords of a round end or join may stray from its arc.
const ARC_TOLERANCE: f64 = 0.1;

/// A smaller disc gets the chords of this radius, so that an end is never a single point.
const LEAST_ARC_RADIUS: f64 = 0.3;

/// What the pen covers at one place of a stroke.
#[derive(Clone, Copy)]
struct Disc {
    centre: DVec2,
    radius: f64,
}

/// A polygon up one side of `stretch` and down the other, with round ends and joins. It crosses
/// itself inside bends, which the non-zero rule fills. `width` is the chain's nominal one.
pub(super) fn stroke_outline(stretch: &[Station], brush: Option<&Brush>, width: f64) -> Vec<DVec2> {
    let mut circuit = discs_along(stretch, brush, width);
    let far_end = circuit.len() - 1;
    for index in (1..far_end).rev() {
        circuit.push(circuit[index]);
    }
    let count = circuit.len();
    let mut outline = Vec::new();
    for (index, &disc) in circuit.iter().enumerate() {
        let previous = circuit[(index + count - 1) % count];
        let next = circuit[(index + 1) % count];
        let arriving = (disc.centre - previous.centre).normalize_or(DVec2::X);
        let leaving = (next.centre - disc.centre).normalize_or(DVec2::NEG_X);
        let is_end = index == 0 || index == far_end;
        let turn = if is_end {
            PI
        } else {
            arriving.angle_to(leaving)
        };
        go_round(disc, arriving, turn, &mut outline);
    }
    outline
}

fn discs_along(stretch: &[Station], brush: Option<&Brush>, width: f64) -> Vec<Disc> {
    let first = stretch[0].point;
    let mut discs = vec![Disc {
        centre: first.at(),
        radius: 0.5 * first.width,
    }];
    let texture_step = (TEXTURE_STEP_WIDTHS * width).max(TEXTURE_STEP_PIXELS);
    for pair in stretch.windows(2) {
        let from = pair[0];
        let to = pair[1];
        let Some(across) = (to.point.at() - from.point.at()).perp().try_normalize() else {
            continue;
        };
        let length = to.along - from.along;
        let steps = match brush {
            Some(_) => (length / texture_step).ceil().max(1.0),
            None => 1.0,
        };
        for step in 1..=steps as u32 {
            let share = f64::from(step) / steps;
            let point = from.point.towards(&to.point, share);
            let [ink_offset, ink_width] = match brush {
                Some(brush) => brush.cross_section((from.along + share * length) / width),
                None => [0.0, 1.0],
            };
            discs.push(Disc {
                centre: point.at() + across * ink_offset * point.width,
                radius: 0.5 * ink_width * point.width,
            });
        }
    }
    discs
}

/// Adds the points that take the outline round `disc`, where the stroke turns by `turn` radians.
fn go_round(disc: Disc, arriving: DVec2, turn: f64, outline: &mut Vec<DVec2>) {
    let on_rim = |share: f64| {
        let inward = DVec2::from_angle(share * turn).rotate(arriving.perp());
        disc.centre - disc.radius * inward
    };
    // A chord of angle a strays from its arc by about r a^2 / 8.
    let chord_angle = (8.0 * ARC_TOLERANCE / disc.radius.max(LEAST_ARC_RADIUS)).sqrt();
    let chords = (turn.abs() / chord_angle).round();
    let is_inside_bend = turn < 0.0;
    if chords == 0.0 {
        outline.push(on_rim(0.5));
    } else if is_inside_bend {
        outline.extend([on_rim(0.0), disc.centre, on_rim(1.0)]);
    } else {
        for chord in 0..=chords as u32 {
            outline.push(on_rim(f64::from(chord) / chords));
        }
    }
}
