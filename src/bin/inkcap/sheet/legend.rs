//! The colour bar of a curvature shading.

use inkcap::{Color, Legend, LineKind, Picture, Style};

use super::number::three_digits;
use super::paint::{self, Align, Lettering, Rect};

/// The shorter side of the picture is this many lines of text high.
const LINES_TO_A_SIDE: i64 = 48;
const SMALLEST_TEXT: i64 = 11;
/// The bar's length, in heights of the text.
const BAR_LENGTH: i64 = 12;

/// Draws the bar in the bottom right corner.
pub fn draw(picture: &mut Picture, legend: &Legend, style: &Style) {
    let [width, height] = picture.size().map(i64::from);
    let em = (width.min(height) / LINES_TO_A_SIDE).max(SMALLEST_TEXT);
    let length = (BAR_LENGTH * em).min(width / 2);
    let thickness = 2 * em / 3;
    let left = width - length - em;
    let top = height - 2 * em - thickness;
    for x in 0..length {
        let color = color_at(legend, (x as f32 + 0.5) / length as f32);
        paint::fill(picture, Rect::new([left + x, top], [1, thickness]), color);
    }
    let (ink, ..) = style.pen_drawn(LineKind::Contour);
    paint::outline(picture, Rect::new([left, top], [length, thickness]), ink);

    let lettering = Lettering {
        height: em as f32,
        color: ink,
    };
    let middle = left + length / 2;
    lettering.write(picture, [middle, top - em / 2], Align::Centre, legend.title);
    let baseline = top + thickness + em;
    for (x, align, value) in [
        (left, Align::Left, -legend.range),
        (middle, Align::Centre, 0.0),
        (left + length, Align::Right, legend.range),
    ] {
        lettering.write(picture, [x, baseline], align, &three_digits(value));
    }
}

/// The colour at `share` of the way along the bar, which is below 1.
fn color_at(legend: &Legend, share: f32) -> Color {
    let place = share * (legend.colors.len() - 1) as f32;
    let Color(below) = legend.colors[place as usize];
    let Color(above) = legend.colors[place as usize + 1];
    Color(std::array::from_fn(|channel| {
        let from = f32::from(below[channel]);
        let to = f32::from(above[channel]);
        (from + place.fract() * (to - from)) as u8
    }))
}
