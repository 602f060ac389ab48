//! A graduated bar, which stays right when the page is printed at another size.

use glam::DVec2;
use inkcap::export::{Annotation, Text};

use super::measure::{Scale, to_digits};
use super::{Pen, polyline};
use crate::sheet::number::round_below;

/// The bar takes at most this share of the footer, and so many heights of a capital.
const WIDEST_SHARE: f64 = 0.24;
const WIDEST: f64 = 18.0;
const DIVISIONS: u32 = 10;

// In heights of a capital.
const INDENT: f64 = 2.0;
const RISE: f64 = 1.2;
const TICK: f64 = 0.7;
const NUMBER_HEIGHT: f64 = 0.7;

/// `footer` is the top left and bottom right of the strip that it stands in.
pub fn layer(scale: &Scale, [low, high]: [DVec2; 2], names_ratio: bool, pen: Pen) -> Annotation {
    let room = (WIDEST_SHARE * (high.x - low.x)).min(WIDEST * pen.capital);
    let length = round_below(room / scale.pixels);
    let start = low.with_y(high.y) + pen.capital * DVec2::new(INDENT, -RISE);
    let end = start + length * scale.pixels * DVec2::X;
    let tick = -TICK * pen.capital * DVec2::Y;

    let mut layer = pen.layer("scale");
    layer
        .lines
        .push(polyline([start + tick, start, end, end + tick]));
    for division in 1..DIVISIONS {
        let foot = start.lerp(end, f64::from(division) / f64::from(DIVISIONS));
        let share = if 2 * division == DIVISIONS { 1.0 } else { 0.5 };
        layer.lines.push(polyline([foot, foot + share * tick]));
    }
    for (at, number) in [
        (start, "0".into()),
        (end, scale.with_unit(to_digits(length, 1))),
    ] {
        let mut text = pen.centred(number, at + 1.5 * tick);
        text.height *= NUMBER_HEIGHT;
        layer.texts.push(text);
    }
    if names_ratio && let Some(ratio) = &scale.ratio {
        let at = end + 2.0 * INDENT * pen.capital * DVec2::X;
        layer
            .texts
            .push(Text::new(format!("SCALE {ratio}"), at.into(), pen.capital));
    }
    layer
}
