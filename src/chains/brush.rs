//! The texture of a stroke: how much ink lies at each place along and across it.

use crate::base::error::{Error, Result};
use crate::base::limits;

pub(crate) struct Brush {
    /// As the style gives it.
    pub name: String,
    /// Along and across.
    pub size: [u32; 2],
    /// Row by row, from none to full.
    pub ink: Vec<u8>,
}

/// Smooth noise from 0 to 1, on a lattice that repeats after `period` steps along.
fn noise(along: f32, across: f32, period: u32) -> f32 {
    let corner = |x: u32, y: u32| {
        let mixed = ((x % period).wrapping_mul(0x9e37_79b1) ^ y.wrapping_mul(0x85eb_ca6b) ^ period)
            .wrapping_mul(0xc2b2_ae35);
        ((mixed ^ mixed >> 15).wrapping_mul(0x27d4_eb2f) >> 8) as f32 / (1 << 24) as f32
    };
    let mix = |a: f32, b: f32, share: f32| a + (b - a) * share * share * (3.0 - 2.0 * share);
    let (x, y, along) = (
        (along * period as f32) as u32,
        across as u32,
        (along * period as f32).fract(),
    );
    mix(
        mix(corner(x, y), corner(x + 1, y), along),
        mix(corner(x, y + 1), corner(x + 1, y + 1), along),
        across.fract(),
    )
}

impl Brush {
    pub const BUILT_IN: [&str; 2] = ["pencil", "brush"];

    pub fn load(name: &str) -> Result<Self> {
        let ink_at: fn(f32, f32) -> f32 = match name {
            // Grain, under a pressure that comes and goes.
            "pencil" => |u, v| {
                let body = 1.0
                    - (2.0 * (v - 0.5 + 0.2 * (noise(u, 0.0, 7) - 0.5)))
                        .abs()
                        .powi(3);
                let grain = 0.6 * noise(u, 7.0 * v, 380) + 0.4 * noise(u, 3.0 * v, 150);
                (body * (0.85 + 0.5 * noise(u, 9.0, 9)) - 1.3 * grain + 0.4).min(0.92)
            },
            // Bristles that run dry here and there, inside a wavering edge.
            "brush" => |u, v| {
                let edge =
                    0.3 + 0.2 * noise(u, if v < 0.5 { 0.0 } else { 5.0 }, 11) - (v - 0.5).abs();
                let wet = 0.55 + 0.6 * noise(u, 20.0, 4) - noise(u, 14.0 * v, 9);
                (14.0 * edge).min(5.0 * wet)
            },
            _ => return Self::from_png(name),
        };
        let size = [2048, 32];
        let texels = (0..size[1]).flat_map(|y| {
            (0..size[0])
                .map(move |x| [x as f32 / size[0] as f32, (y as f32 + 0.5) / size[1] as f32])
        });
        Ok(Self {
            name: name.into(),
            size,
            ink: texels.map(|[u, v]| (255.0 * ink_at(u, v)) as u8).collect(),
        })
    }

    /// Dark is ink, unless the picture's only marks are light ones on a transparent ground.
    fn from_png(name: &str) -> Result<Self> {
        let refusal = |cause: String| Error::Input {
            name: name.into(),
            line: None,
            cause,
        };
        let unreadable = |error| {
            refusal(format!(
                "a texture is pencil, brush or a PNG file, and this is none ({error})"
            ))
        };
        let file = std::fs::File::open(name).map_err(|source| Error::Io {
            path: name.into(),
            source,
        })?;
        let mut decoder = png::Decoder::new(std::io::BufReader::new(file));
        decoder.set_transformations(png::Transformations::ALPHA | png::Transformations::STRIP_16);
        let mut reader = decoder.read_info().map_err(unreadable)?;
        let (size, limit) = (
            [reader.info().width, reader.info().height],
            limits::TEXTURE_SIDE,
        );
        if size.iter().any(|&side| side > limit) {
            return Err(Error::Limit(format!(
                "{name}: a texture of {}x{} is past the limit of {limit} pixels a side",
                size[0], size[1]
            )));
        }
        let mut bytes = vec![0; reader.output_buffer_size().unwrap_or(0)];
        let channels = reader
            .next_frame(&mut bytes)
            .map_err(unreadable)?
            .color_type
            .samples();
        let ink = |pixel: &[u8]| {
            let light = pixel[..channels - 1]
                .iter()
                .map(|&value| usize::from(value))
                .sum::<usize>()
                / (channels - 1);
            ((255 - light) * usize::from(pixel[channels - 1]) / 255) as u8
        };
        let mut ink: Vec<u8> = bytes.chunks_exact(channels).map(ink).collect();
        if ink.iter().all(|&ink| ink < 16) {
            ink = bytes
                .chunks_exact(channels)
                .map(|pixel| pixel[channels - 1])
                .collect();
        }
        Ok(Self {
            name: name.into(),
            size,
            ink,
        })
    }

    /// The texture's length, in widths of the stroke.
    pub fn aspect(&self) -> f64 {
        f64::from(self.size[0]) / f64::from(self.size[1])
    }

    /// Where the ink lies across the stroke, `along` widths from its start: its middle and its width, as shares of the
    /// stroke's. An outline can show no more than that.
    pub fn section(&self, along: f64) -> [f64; 2] {
        let [length, rows] = self.size.map(|side| side as usize);
        let column = self
            .ink
            .iter()
            .skip((along * rows as f64) as usize % length)
            .step_by(length);
        let weighed = column.zip(0..).map(|(&ink, row)| {
            [
                f64::from(ink) * ((f64::from(row) + 0.5) / rows as f64 - 0.5),
                f64::from(ink),
            ]
        });
        let [moment, total] =
            weighed.fold([0.0; 2], |sum, part| [sum[0] + part[0], sum[1] + part[1]]);
        [moment / total.max(1.0), total / (255.0 * rows as f64)]
    }
}
