//! Lettering and simple shapes on a picture, for legends and comparison sheets.

mod legend;

use std::sync::LazyLock;

use ab_glyph::{Font, FontRef, ScaleFont, point};
use inkcap::{Color, Picture};

pub use self::legend::{figure, legend};

static FONT: LazyLock<FontRef> = LazyLock::new(|| {
    FontRef::try_from_slice(epaint_default_fonts::UBUNTU_LIGHT).expect("the built-in font is valid")
});

/// Which part of a text stands at the place given.
#[derive(Clone, Copy)]
pub enum Align {
    Left,
    Centre,
    Right,
}

/// Lays `color` over a pixel, if the picture has one there.
pub fn blend(picture: &mut Picture, [x, y]: [i64; 2], Color(color): Color, opacity: f32) {
    let [width, height] = picture.size().map(i64::from);
    if (0..width).contains(&x) && (0..height).contains(&y) && opacity > 0.0 {
        let pixel = &mut picture.pixels_mut()[(y * width + x) as usize];
        let (over, under) = (
            opacity.min(1.0),
            f32::from(pixel[3]) / 255.0 * (1.0 - opacity.min(1.0)),
        );
        for (channel, new) in pixel.iter_mut().zip(color) {
            *channel = ((f32::from(new) * over + f32::from(*channel) * under) / (over + under))
                .round() as u8;
        }
        pixel[3] = (255.0 * (over + under)).round() as u8;
    }
}

pub fn fill(picture: &mut Picture, [left, top, width, height]: [i64; 4], color: Color) {
    (top..top + height)
        .for_each(|y| (left..left + width).for_each(|x| blend(picture, [x, y], color, 1.0)));
}

pub fn outline(picture: &mut Picture, [left, top, width, height]: [i64; 4], color: Color) {
    let sides = [
        [left, top, width, 1],
        [left, top + height - 1, width, 1],
        [left, top, 1, height],
        [left + width - 1, top, 1, height],
    ];
    sides
        .into_iter()
        .for_each(|side| fill(picture, side, color));
}

pub fn paste(picture: &mut Picture, [left, top]: [i64; 2], part: &Picture) {
    for (y, row) in (top..).zip(part.pixels().chunks(part.size()[0] as usize)) {
        for (x, &[red, green, blue, alpha]) in (left..).zip(row) {
            blend(
                picture,
                [x, y],
                Color([red, green, blue]),
                f32::from(alpha) / 255.0,
            );
        }
    }
}

/// Writes one line of text, `size` pixels high, on the baseline through `at`.
pub fn write(
    picture: &mut Picture,
    at: [i64; 2],
    align: Align,
    size: f32,
    color: Color,
    text: &str,
) {
    let font = FONT.as_scaled(size);
    let width: f32 = text
        .chars()
        .map(|letter| font.h_advance(font.glyph_id(letter)))
        .sum();
    let mut x = at[0] as f32 - (width * f32::from(align as u8) / 2.0).round();
    for id in text.chars().map(|letter| font.glyph_id(letter)) {
        if let Some(glyph) =
            font.outline_glyph(id.with_scale_and_position(size, point(x, at[1] as f32)))
        {
            let corner = glyph.px_bounds().min;
            // The face is a light one, and the root keeps its thin strokes from going pale.
            glyph.draw(|x, y, coverage| {
                blend(
                    picture,
                    [
                        corner.x as i64 + i64::from(x),
                        corner.y as i64 + i64::from(y),
                    ],
                    color,
                    coverage.powf(0.7),
                );
            });
        }
        x += font.h_advance(id);
    }
}
