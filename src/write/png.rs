//! Writes a picture as PNG, and a movie as an animated PNG that loops.

use std::io::{self, Write};

use png::{ColorType, Compression, Encoder};

use crate::draw::Picture;

/// The number of plays that means for ever.
const LOOP_FOR_EVER: u32 = 0;

/// A frame's delay is a ratio of whole numbers, so the rate is given in frames a minute.
const SECONDS_IN_MINUTE: u16 = 60;

/// The file has an alpha channel only if it needs one.
pub(super) fn write_picture(out: &mut dyn Write, picture: &Picture) -> io::Result<()> {
    let pixels = picture.pixels();
    // With no early exit this loop is vectorised.
    let common_alpha = pixels.iter().fold(u8::MAX, |all, pixel| all & pixel[3]);
    if common_alpha != u8::MAX {
        return write_still(out, picture.size(), ColorType::Rgba, pixels.as_flattened());
    }
    let opaque: Vec<_> = pixels
        .iter()
        .map(|&[red, green, blue, _]| [red, green, blue])
        .collect();
    write_still(out, picture.size(), ColorType::Rgb, opaque.as_flattened())
}

/// `frame` gives each of `count` pictures by its number.
pub(super) fn write_movie(
    out: &mut dyn Write,
    size: [u32; 2],
    fps: f64,
    count: u32,
    frame: &mut dyn FnMut(u32) -> io::Result<Picture>,
) -> io::Result<()> {
    let frames_in_minute = (f64::from(SECONDS_IN_MINUTE) * fps).round().max(1.0);
    let mut encoder = new_encoder(out, size, ColorType::Rgba);
    encoder.set_animated(count, LOOP_FOR_EVER)?;
    encoder.set_frame_delay(SECONDS_IN_MINUTE, frames_in_minute as u16)?;
    let mut writer = encoder.write_header()?;
    for number in 0..count {
        writer.write_image_data(frame(number)?.pixels().as_flattened())?;
    }
    Ok(writer.finish()?)
}

fn write_still(
    out: &mut dyn Write,
    size: [u32; 2],
    color: ColorType,
    samples: &[u8],
) -> io::Result<()> {
    let mut writer = new_encoder(out, size, color).write_header()?;
    writer.write_image_data(samples)?;
    Ok(writer.finish()?)
}

fn new_encoder<W: Write>(
    out: W,
    [width, height]: [u32; 2],
    color: ColorType,
) -> Encoder<'static, W> {
    let mut encoder = Encoder::new(out, width, height);
    encoder.set_color(color);
    // Most of a drawing is bare paper, on which this does nearly as well as the slow settings.
    encoder.set_compression(Compression::Fast);
    encoder
}
