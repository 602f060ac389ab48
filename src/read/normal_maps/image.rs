//! Decodes a normal map from PNG or JPEG.

use std::io::Cursor;

use crate::base::limits;
use crate::model::fault::Fault;

/// About as many places of an image are looked at for its change per texel.
const SAMPLED: usize = 1 << 16;

/// The change is measured across this many texels, which evens out the steps of 8-bit values.
const SPAN: usize = 4;

/// The percentile of the changes that stands for the image.
const PERCENTILE: usize = 95;

/// The steps of a 16-bit channel for a change of 1 in a normal.
const STEPS_PER_UNIT: f64 = 32768.0;

pub(crate) struct Image {
    pub size: [u32; 2],
    /// From the top left, with 16 bits a channel: curvature is a difference of these.
    pub texels: Vec<[u16; 4]>,
    pub repeats: bool,
    /// The change of normal from one texel to the next that most texels stay within.
    pub change_per_texel: f64,
}

/// The channels of an image, texel by texel.
struct Decoded {
    size: [u32; 2],
    values: Vec<u16>,
}

impl Image {
    pub fn decode(bytes: &[u8]) -> Result<Self, Fault> {
        let Decoded { size, values } = if bytes.starts_with(b"\x89PNG") {
            decode_png(bytes)?
        } else if bytes.starts_with(b"\xff\xd8") {
            decode_jpeg(bytes)?
        } else {
            return Err(Fault::new(
                "is neither PNG nor JPEG; save the normal map as one of those",
            ));
        };
        let channels = values.len() / (size[0] as usize * size[1] as usize).max(1);
        let is_grey = |texel: &[u16]| texel[0] == texel[1] && texel[1] == texel[2];
        if channels < 3 || values.chunks_exact(channels).all(is_grey) {
            return Err(Fault::new(
                "is grey, so it holds heights and no normals; bake a normal map from it",
            ));
        }
        let texels: Vec<_> = values
            .chunks_exact(channels)
            .map(|texel| [texel[0], texel[1], texel[2], u16::MAX])
            .collect();
        Ok(Self {
            size,
            change_per_texel: change_per_texel(&texels),
            texels,
            repeats: false,
        })
    }
}

fn decode_png(bytes: &[u8]) -> Result<Decoded, Fault> {
    let mut decoder = png::Decoder::new(Cursor::new(bytes));
    decoder.set_transformations(png::Transformations::EXPAND);
    let mut reader = decoder.read_info().map_err(damaged)?;
    let size = [reader.info().width, reader.info().height];
    check_size(size)?;
    let mut stored = vec![0; reader.output_buffer_size().unwrap_or(0)];
    let frame = reader.next_frame(&mut stored).map_err(damaged)?;
    let values = if frame.bit_depth == png::BitDepth::Sixteen {
        let (pairs, _) = stored.as_chunks();
        pairs.iter().copied().map(u16::from_be_bytes).collect()
    } else {
        stored.into_iter().map(widen).collect()
    };
    Ok(Decoded { size, values })
}

fn decode_jpeg(bytes: &[u8]) -> Result<Decoded, Fault> {
    let mut decoder = zune_jpeg::JpegDecoder::new(Cursor::new(bytes));
    decoder.decode_headers().map_err(damaged)?;
    let size = match decoder.info() {
        Some(info) => [info.width.into(), info.height.into()],
        None => [0; 2],
    };
    check_size(size)?;
    let stored = decoder.decode().map_err(damaged)?;
    Ok(Decoded {
        size,
        values: stored.into_iter().map(widen).collect(),
    })
}

/// From 8 bits to 16, so that white stays white.
fn widen(value: u8) -> u16 {
    u16::from_be_bytes([value; 2])
}

fn check_size([width, height]: [u32; 2]) -> Result<(), Fault> {
    let side = width.max(height).into();
    Fault::check_limit(side, limits::NORMAL_MAP_SIDE, "pixels along a side")
}

fn damaged(error: impl std::fmt::Display) -> Fault {
    Fault::new(format!(
        "the image is damaged ({})",
        error.to_string().trim()
    ))
}

/// Goes by the red channel along rows, and leaves out where the map is flat.
fn change_per_texel(texels: &[[u16; 4]]) -> f64 {
    // An odd step does not keep to the same columns of an image whose width is a power of two.
    let spans = texels
        .windows(SPAN + 1)
        .step_by((texels.len() / SAMPLED) | 1);
    let mut changes: Vec<u16> = spans
        .map(|span| span[0][0].abs_diff(span[SPAN][0]))
        .filter(|&change| change > 0)
        .collect();
    changes.sort_unstable();
    match changes.get(changes.len() * PERCENTILE / 100) {
        Some(&change) => f64::from(change) / (SPAN as f64 * STEPS_PER_UNIT),
        None => 0.0,
    }
}
