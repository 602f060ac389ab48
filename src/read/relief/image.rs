//! Decodes a normal map from PNG or JPEG.

use std::io::Cursor;

use crate::base::limits;
use crate::model::mesh::Fault;

pub(crate) struct Image {
    pub size: [u32; 2],
    /// From the top left, with 16 bits a channel: curvature is a difference of these.
    pub texels: Vec<[u16; 4]>,
    pub repeats: bool,
    /// The change of normal from one texel to the next that most texels stay within.
    pub bend: f64,
}

fn check_size(size: [u32; 2]) -> Result<[u32; 2], Fault> {
    Fault::check_limit(
        size[0].max(size[1]).into(),
        limits::NORMAL_MAP_SIDE,
        "pixels along a side",
    )
    .map(|()| size)
}

fn damaged(error: impl std::fmt::Display) -> Fault {
    Fault::new(format!(
        "the image is damaged ({})",
        error.to_string().trim()
    ))
}

impl Image {
    pub fn decode(bytes: &[u8]) -> Result<Self, Fault> {
        let (size, values): (_, Vec<u16>) = if bytes.starts_with(b"\x89PNG") {
            let mut decoder = png::Decoder::new(Cursor::new(bytes));
            decoder.set_transformations(png::Transformations::EXPAND);
            let mut reader = decoder.read_info().map_err(damaged)?;
            let size = check_size([reader.info().width, reader.info().height])?;
            let mut decoded = vec![0; reader.output_buffer_size().unwrap_or(0)];
            let wide = reader.next_frame(&mut decoded).map_err(damaged)?.bit_depth
                == png::BitDepth::Sixteen;
            (
                size,
                decoded
                    .chunks_exact(1 + usize::from(wide))
                    .map(|value| u16::from_be_bytes([value[0], value[value.len() - 1]]))
                    .collect(),
            )
        } else if bytes.starts_with(b"\xff\xd8") {
            let mut decoder = zune_jpeg::JpegDecoder::new(Cursor::new(bytes));
            decoder.decode_headers().map_err(damaged)?;
            let size = check_size(
                decoder
                    .info()
                    .map_or([0; 2], |info| [info.width.into(), info.height.into()]),
            )?;
            (
                size,
                decoder
                    .decode()
                    .map_err(damaged)?
                    .into_iter()
                    .map(|value| 257 * u16::from(value))
                    .collect(),
            )
        } else {
            return Err(Fault::new(
                "is neither PNG nor JPEG; save the normal map as one of those",
            ));
        };
        let channels = values.len() / (size[0] as usize * size[1] as usize).max(1);
        if channels < 3
            || values
                .chunks_exact(channels)
                .all(|texel| texel[0] == texel[1] && texel[1] == texel[2])
        {
            return Err(Fault::new(
                "is grey, so it holds heights and no normals; bake a normal map from it",
            ));
        }
        let texels: Vec<_> = values
            .chunks_exact(channels)
            .map(|texel| [texel[0], texel[1], texel[2], u16::MAX])
            .collect();
        let pairs = texels.windows(5).step_by(texels.len() >> 16 | 1);
        let mut changes: Vec<_> = pairs
            .map(|row| row[0][0].abs_diff(row[4][0]))
            .filter(|&change| change > 0)
            .collect();
        changes.sort_unstable();
        let bend = changes
            .get(changes.len() * 95 / 100)
            .map_or(0.0, |&change| f64::from(change) / (4.0 * 32768.0));
        Ok(Self {
            size,
            texels,
            repeats: false,
            bend,
        })
    }
}
