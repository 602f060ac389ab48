//! The texture of a stroke: how much ink lies at each place along and across it.

use crate::base::error::{Error, Result};
use crate::base::limits::TEXTURE_SIDE;

/// Texels along and across a built-in texture.
const BUILT_IN_SIZE: [u32; 2] = [2048, 32];

/// A picture with no more ink than this anywhere has no dark marks.
const FAINTEST_INK: u8 = 16;

pub(crate) struct Brush {
    /// Along and across.
    pub size: [u32; 2],
    /// Row by row, from none to full.
    pub ink: Vec<u8>,
}

/// Smooth noise from 0 to 1, on a lattice that repeats after `period` steps along.
fn noise(along: f32, across: f32, period: u32) -> f32 {
    let corner = |x: u32, y: u32| {
        let seed = (x % period).wrapping_mul(0x9e37_79b1) ^ y.wrapping_mul(0x85eb_ca6b) ^ period;
        let mixed = seed.wrapping_mul(0xc2b2_ae35);
        ((mixed ^ mixed >> 15).wrapping_mul(0x27d4_eb2f) >> 8) as f32 / (1 << 24) as f32
    };
    let ease = |a: f32, b: f32, share: f32| a + (b - a) * share * share * (3.0 - 2.0 * share);
    let steps = along * period as f32;
    let x = steps as u32;
    let y = across as u32;
    let row = |y: u32| ease(corner(x, y), corner(x + 1, y), steps.fract());
    ease(row(y), row(y + 1), across.fract())
}

/// Grain, under a pressure that comes and goes. `u` runs along and `v` across, from 0 to 1.
fn pencil(u: f32, v: f32) -> f32 {
    let body = 1.0
        - (2.0 * (v - 0.5 + 0.2 * (noise(u, 0.0, 7) - 0.5)))
            .abs()
            .powi(3);
    let pressure = 0.85 + 0.5 * noise(u, 9.0, 9);
    let grain = 0.6 * noise(u, 7.0 * v, 380) + 0.4 * noise(u, 3.0 * v, 150);
    (body * pressure - 1.3 * grain + 0.4).min(0.92)
}

/// Bristles that run dry here and there, inside a wavering edge.
fn bristles(u: f32, v: f32) -> f32 {
    let side = if v < 0.5 { 0.0 } else { 5.0 };
    let edge = 0.3 + 0.2 * noise(u, side, 11) - (v - 0.5).abs();
    let wetness = 0.55 + 0.6 * noise(u, 20.0, 4) - noise(u, 14.0 * v, 9);
    (14.0 * edge).min(5.0 * wetness)
}

impl Brush {
    /// The built-in texture of this name, or else the PNG file.
    pub fn load(name: &str) -> Result<Self> {
        match name {
            "pencil" => Ok(Self::sampled(pencil)),
            "brush" => Ok(Self::sampled(bristles)),
            _ => Self::from_png(name),
        }
    }

    fn sampled(ink_at: fn(f32, f32) -> f32) -> Self {
        let [length, rows] = BUILT_IN_SIZE;
        let mut ink = Vec::new();
        for row in 0..rows {
            let v = (row as f32 + 0.5) / rows as f32;
            ink.extend((0..length).map(|x| (255.0 * ink_at(x as f32 / length as f32, v)) as u8));
        }
        Self {
            size: BUILT_IN_SIZE,
            ink,
        }
    }

    /// Dark is ink, unless the picture's only marks are light ones on a transparent ground.
    fn from_png(name: &str) -> Result<Self> {
        let unreadable = |error| Error::Input {
            name: name.into(),
            line: None,
            cause: format!("a texture is pencil, brush or a PNG file, and this is none ({error})"),
        };
        let file = std::fs::File::open(name).map_err(|source| Error::Io {
            path: name.into(),
            source,
        })?;
        let mut decoder = png::Decoder::new(std::io::BufReader::new(file));
        decoder.set_transformations(png::Transformations::ALPHA | png::Transformations::STRIP_16);
        let mut reader = decoder.read_info().map_err(unreadable)?;
        let (width, height) = reader.info().size();
        if width.max(height) > TEXTURE_SIDE {
            return Err(Error::Limit(format!(
                "{name}: a texture of {width}x{height} is past the limit of {TEXTURE_SIDE} pixels \
                 a side"
            )));
        }
        let mut bytes = vec![0; reader.output_buffer_size().unwrap_or(0)];
        let channels = reader
            .next_frame(&mut bytes)
            .map_err(unreadable)?
            .color_type
            .samples();
        let colors = channels - 1;
        let darkness = |pixel: &[u8]| {
            let light = pixel[..colors]
                .iter()
                .map(|&value| usize::from(value))
                .sum::<usize>()
                / colors;
            ((255 - light) * usize::from(pixel[colors]) / 255) as u8
        };
        let mut ink: Vec<u8> = bytes.chunks_exact(channels).map(darkness).collect();
        if ink.iter().all(|&ink| ink < FAINTEST_INK) {
            ink = bytes
                .chunks_exact(channels)
                .map(|pixel| pixel[colors])
                .collect();
        }
        Ok(Self {
            size: [width, height],
            ink,
        })
    }

    /// The texture's length, in widths of the stroke.
    pub fn aspect(&self) -> f64 {
        f64::from(self.size[0]) / f64::from(self.size[1])
    }

    /// Where the ink lies across the stroke, `along` widths from its start: its middle and its
    /// width, as shares of the stroke's. An outline can show no more than that.
    pub fn cross_section(&self, along: f64) -> [f64; 2] {
        let [length, rows] = self.size.map(|side| side as usize);
        let column = (along * rows as f64) as usize % length;
        let mut moment = 0.0;
        let mut total = 0.0;
        for row in 0..rows {
            let ink = f64::from(self.ink[row * length + column]);
            moment += ink * ((row as f64 + 0.5) / rows as f64 - 0.5);
            total += ink;
        }
        [moment / f64::max(total, 1.0), total / (255.0 * rows as f64)]
    }
}
