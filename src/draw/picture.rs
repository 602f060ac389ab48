//! Pixels on the host.

use crate::settings::viewport::Viewport;

/// A picture in 8-bit sRGB with straight alpha.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Picture {
    size: [u32; 2],
    pixels: Vec<[u8; 4]>,
}

impl Picture {
    /// A picture of one colour.
    pub fn filled(size: [u32; 2], rgba: [u8; 4]) -> Self {
        Self {
            size,
            pixels: vec![rgba; size[0] as usize * size[1] as usize],
        }
    }

    /// The width and height.
    pub fn size(&self) -> [u32; 2] {
        self.size
    }

    /// Row by row, from the top left.
    pub fn pixels(&self) -> &[[u8; 4]] {
        &self.pixels
    }

    /// The same, to draw on.
    pub fn pixels_mut(&mut self) -> &mut [[u8; 4]] {
        &mut self.pixels
    }

    /// Takes in a tile as OpenGL gives it: bottom row first, with premultiplied alpha.
    pub(crate) fn take_tile(&mut self, whole: Viewport, tile: Viewport, pixels: &[[u8; 4]]) {
        let [left, top] = [0, 1].map(|axis| (tile.corner[axis] - whole.corner[axis]) as usize);
        let rows = self
            .pixels
            .chunks_exact_mut(self.size[0] as usize)
            .skip(top);
        for (row, from) in rows.zip(pixels.chunks_exact(tile.extent[0] as usize).rev()) {
            let row = &mut row[left..left + from.len()];
            row.copy_from_slice(from);
            for pixel in row.iter_mut().filter(|pixel| !matches!(pixel[3], 0 | 255)) {
                let alpha = u32::from(pixel[3]);
                for channel in &mut pixel[..3] {
                    let straight = (u32::from(*channel) * 255 + alpha / 2) / alpha;
                    *channel = straight.min(255) as u8;
                }
            }
        }
    }
}
