//! The size of a picture, and parts of it.

use crate::base::error::{Error, Result};
use crate::base::limits::{PICTURE_PIXELS, PICTURE_SIDE};

/// The size of a picture in pixels, and the part of it to draw. `[width, height].into()` is all of
/// it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Viewport {
    pub(crate) size: [u32; 2],
    /// From the top left of the picture.
    pub(crate) corner: [u32; 2],
    pub(crate) extent: [u32; 2],
}

impl From<[u32; 2]> for Viewport {
    fn from(size: [u32; 2]) -> Self {
        Self::part(size, [0, 0], size)
    }
}

impl Viewport {
    /// The part of a picture of `size` that has its top left `corner` and its `extent` as given.
    pub fn part(size: [u32; 2], corner: [u32; 2], extent: [u32; 2]) -> Self {
        Self {
            size,
            corner,
            extent,
        }
    }

    /// Checks that there is something to draw, and not too much. Drawing makes the same check.
    ///
    /// # Errors
    /// [`Error::Settings`] for an empty part or one outside the picture, and [`Error::Limit`] past
    /// the [`limits`](crate::limits).
    pub fn check(&self) -> Result<()> {
        let [width, height] = self.size;
        let [across, down] = self.extent;
        let pixels = u64::from(across) * u64::from(down);
        if width.max(height) > PICTURE_SIDE || pixels > PICTURE_PIXELS {
            return Err(Error::Limit(format!(
                "a picture of {width}x{height} is past the limit of {PICTURE_SIDE} pixels a side \
                 and {PICTURE_PIXELS} in all"
            )));
        }
        if pixels == 0 || self.end(0) > width || self.end(1) > height {
            return Err(Error::Settings(format!(
                "{across}x{down} pixels are no part of a picture; use at least 1x1"
            )));
        }
        Ok(())
    }

    /// One past the part's last pixel along an axis.
    fn end(&self, axis: usize) -> u32 {
        self.corner[axis].saturating_add(self.extent[axis])
    }

    pub(crate) fn scaled(self, factor: u32) -> Self {
        let scale = |pair: [u32; 2]| pair.map(|pixels| pixels * factor);
        Self::part(scale(self.size), scale(self.corner), scale(self.extent))
    }

    /// Parts of at most `side` pixels a side that make up this one.
    pub(crate) fn tiles(self, side: u32) -> Vec<Self> {
        let mut tiles = Vec::new();
        for top in (self.corner[1]..self.end(1)).step_by(side as usize) {
            for left in (self.corner[0]..self.end(0)).step_by(side as usize) {
                let extent = [side.min(self.end(0) - left), side.min(self.end(1) - top)];
                tiles.push(Self::part(self.size, [left, top], extent));
            }
        }
        tiles
    }

    /// The left, bottom, width and height of `inner` in this part, as OpenGL counts.
    pub(crate) fn area_of(self, inner: Self) -> [u32; 4] {
        let left = inner.corner[0] - self.corner[0];
        let bottom = self.end(1) - inner.end(1);
        [left, bottom, inner.extent[0], inner.extent[1]]
    }

    /// With `margin` more pixels on each side, as far as the picture goes.
    pub(crate) fn widened(self, margin: u32) -> Self {
        let corner = self.corner.map(|start| start.saturating_sub(margin));
        let extent =
            [0, 1].map(|axis| (self.end(axis) + margin).min(self.size[axis]) - corner[axis]);
        Self::part(self.size, corner, extent)
    }
}
