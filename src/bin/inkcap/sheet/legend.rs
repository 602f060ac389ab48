//! The colour bar of a curvature shading.

use inkcap::{Color, Legend, LineKind, Picture, Style};

use super::{Align, fill, outline, write};

/// Draws the bar in the bottom right corner.
pub fn legend(picture: &mut Picture, legend: &Legend, style: &Style) {
    let [width, height] = picture.size().map(i64::from);
    let size = (width.min(height) / 48).max(11);
    let (long, thick) = ((12 * size).min(width / 2), 2 * size / 3);
    let (left, top) = (width - long - size, height - 2 * size - thick);
    for x in 0..long {
        let along = (x as f32 + 0.5) / long as f32 * (legend.colors.len() - 1) as f32;
        let (Color(below), Color(above)) = (
            legend.colors[along as usize],
            legend.colors[along as usize + 1],
        );
        let mixed = [0, 1, 2].map(|c| {
            (f32::from(below[c]) + along.fract() * (f32::from(above[c]) - f32::from(below[c])))
                as u8
        });
        fill(picture, [left + x, top, 1, thick], Color(mixed));
    }
    let ink = style.pen_drawn(LineKind::Contour).0;
    outline(picture, [left, top, long, thick], ink);
    write(
        picture,
        [left + long / 2, top - size / 2],
        Align::Centre,
        size as f32,
        ink,
        legend.title,
    );
    let labels = [
        (0, Align::Left, -legend.range),
        (long / 2, Align::Centre, 0.0),
        (long, Align::Right, legend.range),
    ];
    for (x, align, value) in labels {
        write(
            picture,
            [left + x, top + thick + size],
            align,
            size as f32,
            ink,
            &figure(value),
        );
    }
}

/// A number to three significant digits.
pub fn figure(value: f64) -> String {
    match value.abs() {
        0.0 => "0".into(),
        size if (1e-3..1e6).contains(&size) => {
            format!("{value:.*}", (2.0 - size.log10().floor()).max(0.0) as usize)
        }
        _ => format!("{value:.2e}"),
    }
}
