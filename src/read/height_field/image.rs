//! Grey PNG pictures, whose sample values are heights.

use std::io::Cursor;

use super::{HeightField, check_size};
use crate::model::fault::Fault;

/// Deflate cannot pack more than 1032 bytes into one, and a pixel takes at least one bit.
const MOST_PIXELS_PER_BYTE: u64 = 1032 * 8;

/// Fully transparent pixels are holes.
pub(in crate::read) fn read(bytes: &[u8]) -> Result<HeightField, Fault> {
    let damaged = |error| Fault::new(format!("the PNG is damaged or cut short ({error})"));
    let mut decoder = png::Decoder::new(Cursor::new(bytes));
    decoder.set_transformations(png::Transformations::EXPAND);
    let (columns, rows) = decoder.read_header_info().map_err(damaged)?.size();
    check_size(columns.into(), rows.into())?;
    if u64::from(columns) * u64::from(rows) > bytes.len() as u64 * MOST_PIXELS_PER_BYTE {
        return Err(Fault::new(format!(
            "the PNG is too short for the {columns} x {rows} pixels of its header"
        )));
    }
    let mut reader = decoder.read_info().map_err(damaged)?;
    let mut pixels = vec![0; reader.output_buffer_size().unwrap_or_default()];
    let frame = reader.next_frame(&mut pixels).map_err(damaged)?;
    check_size(frame.width.into(), frame.height.into())?;

    let sample_bytes = if frame.bit_depth == png::BitDepth::Sixteen {
        2
    } else {
        1
    };
    let pixel_bytes = frame.color_type.samples() * sample_bytes;
    let mut heights = Vec::with_capacity(frame.buffer_size() / pixel_bytes);
    for pixel in pixels[..frame.buffer_size()].chunks_exact(pixel_bytes) {
        heights.push(height(pixel, sample_bytes)?);
    }
    Ok(HeightField::of_cells(frame.width as usize, heights))
}

/// The height of a pixel of grey, or of red, green and blue, with or without alpha. NaN for a hole.
fn height(pixel: &[u8], sample_bytes: usize) -> Result<f64, Fault> {
    let sample = |channel: usize| match sample_bytes {
        1 => u16::from(pixel[channel]),
        _ => u16::from_be_bytes([pixel[2 * channel], pixel[2 * channel + 1]]),
    };
    let channels = pixel.len() / sample_bytes;
    let has_alpha = matches!(channels, 2 | 4);
    if has_alpha && sample(channels - 1) == 0 {
        return Ok(f64::NAN);
    }
    if channels >= 3 && (sample(1) != sample(0) || sample(2) != sample(0)) {
        return Err(Fault::new(
            "is a colour picture; a height field must be grey, and is best with 16 bits",
        ));
    }
    Ok(sample(0).into())
}
