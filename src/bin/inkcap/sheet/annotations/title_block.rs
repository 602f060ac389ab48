//! One row of boxes in the bottom right corner: the title, scale, unit and projection.

use std::f64::consts::TAU;

use glam::DVec2;
use inkcap::export::{Annotation, Text};

use super::measure::Scale;
use super::{Pen, ProjectionAngle, polyline, rectangle};
use crate::args::output;

/// The block takes at most this share of the footer, which leaves the rest to the scale bar.
const WIDEST_SHARE: f64 = 0.66;

// In heights of a capital.
const WIDEST: f64 = 48.0;
const SCALE_WIDTH: f64 = 6.0;
const UNIT_WIDTH: f64 = 4.0;
const SYMBOL_WIDTH: f64 = 7.0;
const PADDING: f64 = 0.6;
const CAPTION_HEIGHT: f64 = 0.55;
const TITLE_HEIGHT: f64 = 1.4;
const BASELINE_RISE: f64 = 0.9;
/// Of the wide end of the symbol's cone.
const SYMBOL_RADIUS: f64 = 1.0;

/// Text leaves this share of its box free, for a viewer that shows it in a wider face.
const SLACK: f64 = 0.1;

const CIRCLE_SIDES: u32 = 48;

/// `footer` is the top left and bottom right of the strip that it stands in.
pub fn layer(
    title: &str,
    scale: Option<&Scale>,
    angle: Option<ProjectionAngle>,
    [low, high]: [DVec2; 2],
    pen: Pen,
) -> Annotation {
    let width = (WIDEST_SHARE * (high.x - low.x)).min(WIDEST * pen.capital);
    let low = low.with_x(high.x - width);
    let mut block = Block {
        layer: pen.layer("title"),
        low,
        high,
        // On a narrow page the boxes shrink, so that the title has one too.
        capital: pen
            .capital
            .min(0.6 * width / (SCALE_WIDTH + UNIT_WIDTH + SYMBOL_WIDTH)),
    };
    block.layer.lines.push(rectangle(low, high));
    if let Some(angle) = angle {
        let [low, high] = block.take_box(SYMBOL_WIDTH);
        block.add_symbol(angle, low.midpoint(high));
    }
    if let Some(unit) = scale.and_then(|scale| scale.unit) {
        let corners = block.take_box(UNIT_WIDTH);
        block.add_field(corners, "UNIT", unit, 1.0);
    }
    if let Some(ratio) = scale.and_then(|scale| scale.ratio.as_ref()) {
        let corners = block.take_box(SCALE_WIDTH);
        block.add_field(corners, "SCALE", ratio, 1.0);
    }
    block.add_field([block.low, block.high], "TITLE", title, TITLE_HEIGHT);
    if let Some(letter) = block.layer.texts.iter().find_map(Text::missing_letter) {
        output::warn(format!(
            "the built-in face has no `{letter}`, so PNG, PDF and plots show a box for it; SVG \
             and DXF leave it to their viewer"
        ));
    }
    block.layer
}

struct Block {
    layer: Annotation,
    /// The corners of what no box has taken yet.
    low: DVec2,
    high: DVec2,
    capital: f64,
}

impl Block {
    /// From the right.
    fn take_box(&mut self, width: f64) -> [DVec2; 2] {
        let high = self.high;
        self.high.x -= width * self.capital;
        let low = self.low.with_x(self.high.x);
        self.layer.lines.push(polyline([low, self.high]));
        [low, high]
    }

    /// A value that is too long for its box is written smaller.
    fn add_field(&mut self, [low, high]: [DVec2; 2], caption: &str, value: &str, height: f64) {
        let padding = PADDING * self.capital;
        let caption_height = CAPTION_HEIGHT * self.capital;
        let at = low + DVec2::new(padding, 0.7 * padding + caption_height);
        self.layer
            .texts
            .push(Text::new(caption, at.into(), caption_height));

        let at = [low.x + padding, high.y - BASELINE_RISE * self.capital];
        let mut text = Text::new(value, at, height * self.capital);
        let room = (1.0 - SLACK) * (high.x - low.x - 2.0 * padding);
        if text.width() > room {
            text.height *= room / text.width();
        }
        self.layer.texts.push(text);
    }

    /// A cone that narrows to the left, with its view from there where the projection puts it.
    fn add_symbol(&mut self, angle: ProjectionAngle, middle: DVec2) {
        let radius = SYMBOL_RADIUS * self.capital;
        let place = |x: f64, y: f64| middle + radius * DVec2::new(x, y);
        let end_view = match angle {
            ProjectionAngle::First => 1.4,
            ProjectionAngle::Third => -1.4,
        };
        let narrow = -end_view - 1.0;
        let wide = -end_view + 1.0;
        let lines = &mut self.layer.lines;
        lines.push(polyline([
            place(narrow, -0.5),
            place(wide, -1.0),
            place(wide, 1.0),
            place(narrow, 0.5),
            place(narrow, -0.5),
        ]));
        for size in [0.5, 1.0] {
            let on_circle = |side: u32| {
                let turn = f64::from(side % CIRCLE_SIDES) / f64::from(CIRCLE_SIDES);
                (place(end_view, 0.0) + size * radius * DVec2::from_angle(TAU * turn)).into()
            };
            lines.push((0..=CIRCLE_SIDES).map(on_circle).collect());
        }
        lines.push(polyline([place(-2.8, 0.0), place(2.8, 0.0)]));
        lines.push(polyline([place(end_view, -1.3), place(end_view, 1.3)]));
    }
}
