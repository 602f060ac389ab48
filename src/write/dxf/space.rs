//! From a page's pixels to the file's coordinates, whose y is upwards.

use glam::DVec2;

use crate::write::page::{MILLIMETRES_A_PIXEL, Page, rounded, rounded_pair};
use crate::write::sheet::Sheet;

/// Each length in millimetres that DXF has a code for.
const UNITS: [(f64, u8); 6] = [
    (25.4, 1),
    (304.8, 2),
    (1.0, MILLIMETRES),
    (10.0, 5),
    (1000.0, 6),
    (0.001, 13),
];
const MILLIMETRES: u8 = 4;
const UNITLESS: u8 = 0;

/// In pixels. Single precision leaves noise below this, and rounding it away gives back the
/// model's round numbers.
const NOISE: f64 = 5e-4;

pub(super) struct Space {
    /// In pixels.
    origin: DVec2,
    units_a_pixel: f64,
    pub unit_code: u8,
}

impl Space {
    /// The model's, in an orthographic view; or else millimetres of paper.
    pub fn of(page: &Page, sheet: &Sheet, drawing_size: [u32; 2]) -> Self {
        let Some(camera) = sheet.camera.filter(|camera| camera.ortho) else {
            return Self {
                origin: DVec2::new(0.0, page.size.y) - page.origin,
                units_a_pixel: MILLIMETRES_A_PIXEL,
                unit_code: MILLIMETRES,
            };
        };
        let [x, y, _] = camera.project([0.0; 3], drawing_size);
        let height = 2.0 * camera.half_tangent() * camera.distance();
        let mut space = Self {
            origin: DVec2::new(x, y),
            units_a_pixel: height / f64::from(drawing_size[1]),
            unit_code: UNITLESS,
        };
        if let Some(unit) = sheet.unit {
            let is_unit = |(length, _): &(f64, u8)| (length / unit - 1.0).abs() < 1e-6;
            match UNITS.into_iter().find(is_unit) {
                Some((_, code)) => space.unit_code = code,
                None => {
                    space.units_a_pixel *= unit;
                    space.unit_code = MILLIMETRES;
                }
            }
        }
        space
    }

    pub fn is_metric(&self) -> bool {
        !matches!(self.unit_code, 1 | 2)
    }

    fn decimals(&self) -> i32 {
        -(NOISE * self.units_a_pixel).log10().ceil() as i32
    }

    pub fn point(&self, pixel: DVec2) -> DVec2 {
        let exact = (pixel - self.origin) * DVec2::new(1.0, -1.0) * self.units_a_pixel;
        rounded_pair(exact, self.decimals()).into()
    }

    pub fn length(&self, pixels: f64) -> f64 {
        rounded(pixels * self.units_a_pixel, self.decimals())
    }
}
