//! Writes a movie as a GIF that loops.

use std::io::{self, Write};

use gif::{DisposalMethod, Encoder, Frame, Repeat};

use crate::base::error::{Error, Result};
use crate::draw::Picture;

/// A frame's delay is a whole number of these ticks.
const TICKS_IN_SECOND: f64 = 100.0;

/// Viewers slow down a frame whose delay is shorter.
const SHORTEST_DELAY: u16 = 2;

/// A GIF's pixel is either clear or opaque.
const LEAST_OPAQUE_ALPHA: u8 = 128;

/// From 1, which makes the best palette, to 30.
const PALETTE_SPEED: i32 = 10;

pub(super) fn check_size(size: [u32; 2]) -> Result<()> {
    if size.iter().any(|&side| side > u16::MAX.into()) {
        return Err(Error::Limit("a GIF is at most 65535 pixels a side".into()));
    }
    Ok(())
}

/// `frame` gives each of `count` pictures by its number. `size` has passed [`check_size`].
pub(super) fn write_movie(
    out: &mut dyn Write,
    size: [u32; 2],
    fps: f64,
    count: u32,
    frame: &mut dyn FnMut(u32) -> io::Result<Picture>,
) -> io::Result<()> {
    let [width, height] = size.map(|side| side as u16);
    let mut encoder = Encoder::new(out, width, height, &[]).map_err(io::Error::other)?;
    encoder
        .set_repeat(Repeat::Infinite)
        .map_err(io::Error::other)?;
    for number in 0..count {
        let mut picture = frame(number)?;
        let pixels = picture.pixels_mut();
        for [.., alpha] in pixels.iter_mut() {
            *alpha = if *alpha < LEAST_OPAQUE_ALPHA {
                0
            } else {
                u8::MAX
            };
        }
        let mut indexed =
            Frame::from_rgba_speed(width, height, pixels.as_flattened_mut(), PALETTE_SPEED);
        indexed.delay = delay(number, fps);
        indexed.dispose = DisposalMethod::Background;
        encoder.write_frame(&indexed).map_err(io::Error::other)?;
    }
    encoder.into_inner().map_err(io::Error::other)?;
    Ok(())
}

/// Rounding when each frame starts, and not how long it lasts, keeps the rate.
fn delay(frame: u32, fps: f64) -> u16 {
    let start = |frame: u32| (TICKS_IN_SECOND * f64::from(frame) / fps).round();
    let ticks = start(frame + 1) - start(frame);
    (ticks as u16).max(SHORTEST_DELAY)
}
