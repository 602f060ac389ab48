//! Lays a grid over the model's part of the picture.

use glam::{BVec3, DVec2, Vec3};

use super::kernels::ScreenGrid;
use crate::settings::view::View;
use crate::surface::Surface;

/// Along the grid's longer side.
const MOST_CELLS: f64 = 2048.0;

/// How far single precision may move a vertex, in unit space.
const ROUNDING: f64 = 1e-6;

/// How far behind a face a point must be to be hidden, in unit space.
const TOLERANCE: f32 = 1e-5;

/// Where the view closes in on a small part, the tolerance is at most this many pixels, and as much
/// more as rounding needs at a face's distance from the middle.
const CLOSE_TOLERANCE: f64 = 0.01;
const CLOSE_ROUNDING: f32 = 5e-7;

/// In slacks. It clears the faces that count as edge-on without being so.
const LEAST_OUTLINE_STEP: f32 = 30.0;

impl ScreenGrid {
    /// A grid over the part of the picture that the model's box covers. `cells_per_pixel` is given
    /// that part's size.
    pub fn new(surface: &Surface, view: &View, cells_per_pixel: impl FnOnce(DVec2) -> f64) -> Self {
        let half_size = view.half_size();
        let half_extent = surface.space.half_extent;
        let mut low = half_size;
        let mut high = -half_size;
        let mut nearest = f64::MAX;
        for corner in 0..8 {
            let is_high = BVec3::new(corner & 1 > 0, corner & 2 > 0, corner & 4 > 0);
            let (at, w) = view.project(Vec3::select(is_high, half_extent, -half_extent));
            let is_in_front = w > 0.0;
            low = if is_in_front { low.min(at) } else { -half_size };
            high = if is_in_front { high.max(at) } else { half_size };
            nearest = nearest.min(w);
        }
        let corner = low.max(-half_size);
        let extent = (high.min(half_size) - corner).max(DVec2::ONE);
        let cells_per_pixel = cells_per_pixel(extent).min(MOST_CELLS / extent.max_element());
        let cells = (extent * cells_per_pixel).ceil().as_uvec2();

        // Rounding a position moves it on the screen by more the more the model is magnified.
        let middle_depth = f64::from(view.clip_w[3]).abs();
        let depth = nearest.max(0.5 * middle_depth).max(0.1);
        let magnification =
            f64::from(Vec3::from_slice(&view.clip_y).length()) * half_size.y / depth;
        Self {
            corner: corner.as_vec2().into(),
            cells_per_pixel: cells_per_pixel as f32,
            columns: cells.x,
            rows: cells.y,
            slack: (ROUNDING * magnification.max(half_size.max_element())) as f32,
            outline_step: 0.0,
            tolerance: TOLERANCE,
            rounding: 0.0,
            unused: 0,
        }
    }

    /// With a tolerance that suits a view in which a pixel is so long, in unit space.
    pub fn for_pixel(self, pixel: f64) -> Self {
        Self {
            tolerance: TOLERANCE.min((CLOSE_TOLERANCE * pixel) as f32),
            rounding: CLOSE_ROUNDING,
            ..self
        }
    }

    /// With a test for the outline that looks so many pixels outside an edge, or as near as it can.
    pub fn with_outline(self, step: f32) -> Self {
        Self {
            outline_step: step.max(LEAST_OUTLINE_STEP * self.slack),
            ..self
        }
    }

    pub fn cells(&self) -> usize {
        self.columns as usize * self.rows as usize
    }
}
