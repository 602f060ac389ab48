//! Writes pictures as an animated GIF or PNG that loops.

use std::io::{self, Write};

use crate::draw::Picture;

pub(super) type Frames<'a> = &'a mut dyn Iterator<Item = io::Result<Picture>>;

pub(super) fn write_gif(
    out: &mut dyn Write,
    [width, height]: [u16; 2],
    fps: f64,
    frames: Frames,
) -> io::Result<()> {
    let mut encoder = gif::Encoder::new(out, width, height, &[]).map_err(io::Error::other)?;
    encoder
        .set_repeat(gif::Repeat::Infinite)
        .map_err(io::Error::other)?;
    // Delays are whole hundredths of a second, so each is rounded from the start to keep the rate. Viewers slow down any under 2.
    let start = |index: u32| (100.0 * f64::from(index) / fps).round();
    for (index, picture) in (0..).zip(frames) {
        let mut picture = picture?;
        picture
            .pixels_mut()
            .iter_mut()
            .for_each(|pixel| pixel[3] = if pixel[3] < 128 { 0 } else { 255 });
        let mut frame =
            gif::Frame::from_rgba_speed(width, height, picture.pixels_mut().as_flattened_mut(), 10);
        (frame.delay, frame.dispose) = (
            ((start(index + 1) - start(index)) as u16).max(2),
            gif::DisposalMethod::Background,
        );
        encoder.write_frame(&frame).map_err(io::Error::other)?;
    }
    encoder.into_inner().map(drop).map_err(io::Error::other)
}

pub(super) fn write_apng(
    out: &mut dyn Write,
    [width, height]: [u32; 2],
    fps: f64,
    count: u32,
    frames: Frames,
) -> io::Result<()> {
    let mut encoder = png::Encoder::new(out, width, height);
    encoder.set_color(png::ColorType::Rgba);
    encoder.set_compression(png::Compression::Fast);
    encoder.set_animated(count, 0)?;
    encoder.set_frame_delay(60, (60.0 * fps).round().max(1.0) as u16)?;
    let mut writer = encoder.write_header()?;
    for picture in frames {
        writer.write_image_data(picture?.pixels().as_flattened())?;
    }
    Ok(writer.finish()?)
}
