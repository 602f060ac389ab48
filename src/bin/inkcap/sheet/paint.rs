//! Lettering and rectangles on a picture. Places are in pixels from its top left corner, and what
//! falls outside it is left out.

use std::sync::LazyLock;

use ab_glyph::{Font, FontRef, ScaleFont, point};
use inkcap::{Color, Picture};

static FONT: LazyLock<FontRef> = LazyLock::new(|| {
    FontRef::try_from_slice(epaint_default_fonts::UBUNTU_LIGHT).expect("the built-in font is valid")
});

/// The face is a light one, and this power of the coverage keeps its thin strokes from going pale.
const COVERAGE_GAMMA: f32 = 0.7;

#[derive(Clone, Copy)]
pub struct Rect {
    pub left: i64,
    pub top: i64,
    pub width: i64,
    pub height: i64,
}

impl Rect {
    pub fn new([left, top]: [i64; 2], [width, height]: [i64; 2]) -> Self {
        Self {
            left,
            top,
            width,
            height,
        }
    }
}

/// Which part of a text stands at the place given.
#[derive(Clone, Copy)]
pub enum Align {
    Left,
    Centre,
    Right,
}

#[derive(Clone, Copy)]
pub struct Lettering {
    /// In pixels.
    pub height: f32,
    pub color: Color,
}

/// Lays `color` over a pixel.
pub fn blend(picture: &mut Picture, [x, y]: [i64; 2], Color(color): Color, opacity: f32) {
    let [width, height] = picture.size().map(i64::from);
    let is_inside = (0..width).contains(&x) && (0..height).contains(&y);
    if is_inside && opacity > 0.0 {
        let pixel = &mut picture.pixels_mut()[(y * width + x) as usize];
        let over = opacity.min(1.0);
        let under = f32::from(pixel[3]) / 255.0 * (1.0 - over);
        for (channel, new) in pixel.iter_mut().zip(color) {
            let sum = f32::from(new) * over + f32::from(*channel) * under;
            *channel = (sum / (over + under)).round() as u8;
        }
        pixel[3] = (255.0 * (over + under)).round() as u8;
    }
}

pub fn fill(picture: &mut Picture, rect: Rect, color: Color) {
    for y in rect.top..rect.top + rect.height {
        for x in rect.left..rect.left + rect.width {
            blend(picture, [x, y], color, 1.0);
        }
    }
}

/// Paints the outermost pixels of `rect`.
pub fn outline(picture: &mut Picture, rect: Rect, color: Color) {
    let right = rect.left + rect.width - 1;
    let bottom = rect.top + rect.height - 1;
    for y in [rect.top, bottom] {
        fill(picture, Rect::new([rect.left, y], [rect.width, 1]), color);
    }
    for x in [rect.left, right] {
        fill(picture, Rect::new([x, rect.top], [1, rect.height]), color);
    }
}

pub fn paste(picture: &mut Picture, [left, top]: [i64; 2], part: &Picture) {
    let rows = part.pixels().chunks(part.size()[0] as usize);
    for (y, row) in (top..).zip(rows) {
        for (x, &[red, green, blue, alpha]) in (left..).zip(row) {
            let opacity = f32::from(alpha) / 255.0;
            blend(picture, [x, y], Color([red, green, blue]), opacity);
        }
    }
}

impl Lettering {
    /// Writes one line of text, on the baseline through `at`.
    pub fn write(self, picture: &mut Picture, at: [i64; 2], align: Align, text: &str) {
        let font = FONT.as_scaled(self.height);
        let glyphs: Vec<_> = text.chars().map(|letter| font.glyph_id(letter)).collect();
        let width: f32 = glyphs.iter().map(|&glyph| font.h_advance(glyph)).sum();
        let indent = match align {
            Align::Left => 0.0,
            Align::Centre => width / 2.0,
            Align::Right => width,
        };
        let mut pen = point(at[0] as f32 - indent.round(), at[1] as f32);
        for glyph in glyphs {
            let placed = glyph.with_scale_and_position(self.height, pen);
            if let Some(outline) = font.outline_glyph(placed) {
                let corner = outline.px_bounds().min;
                outline.draw(|x, y, coverage| {
                    let pixel = [
                        corner.x as i64 + i64::from(x),
                        corner.y as i64 + i64::from(y),
                    ];
                    blend(picture, pixel, self.color, coverage.powf(COVERAGE_GAMMA));
                });
            }
            pen.x += font.h_advance(glyph);
        }
    }
}
