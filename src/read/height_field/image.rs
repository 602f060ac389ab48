//! Grey PNG pictures, whose sample values are heights.

use std::io::Cursor;

use super::{HeightField, Placement, check_size};
use crate::model::mesh::Fault;

/// Fully transparent pixels are holes.
pub(in crate::read) fn read(bytes: &[u8]) -> Result<HeightField, Fault> {
    let damaged = |error| Fault::new(format!("the PNG is damaged or cut short ({error})"));
    let mut decoder = png::Decoder::new(Cursor::new(bytes));
    decoder.set_transformations(png::Transformations::EXPAND);
    let (columns, rows) = decoder.read_header_info().map_err(damaged)?.size();
    check_size(columns.into(), rows.into())?;
    // Deflate cannot pack more than 1032 bytes into one, and a pixel takes at least one bit.
    let most = bytes.len() as u64 * 1032 * 8;
    if u64::from(columns) * u64::from(rows) > most {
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
    let channels = frame.color_type.samples();
    let height = |pixel: &[u8]| {
        let sample = |channel: usize| {
            pixel[channel * sample_bytes..][..sample_bytes]
                .iter()
                .fold(0, |value, &byte| value << 8 | u32::from(byte))
        };
        if channels % 2 == 0 && sample(channels - 1) == 0 {
            Ok(f64::NAN)
        } else if channels >= 3 && (sample(1) != sample(0) || sample(2) != sample(0)) {
            Err(Fault::new(
                "is a colour picture; a height field must be grey, and is best with 16 bits",
            ))
        } else {
            Ok(sample(0).into())
        }
    };
    let heights = pixels[..frame.buffer_size()]
        .chunks_exact(channels * sample_bytes)
        .map(height);
    let heights = heights.collect::<Result<_, _>>()?;
    Ok(HeightField {
        columns: frame.width as usize,
        heights,
        placement: Placement::UNIT_CELLS,
    })
}
