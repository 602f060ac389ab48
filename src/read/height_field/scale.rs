//! Brings heights and ground to one scale, so that terrain does not draw as a needle.

use glam::{DVec2, DVec3};

use super::Ground;
use crate::model::bounds::bounds_of;
use crate::read::options::TerrainScale;

/// Relief of more than this many times the width is taken for a mismatch of units.
const STEEPEST: f64 = 10.0;

/// The same where the file says nothing of the size of a cell.
const STEEPEST_OF_COUNTED: f64 = 3.0;

/// A map of a whole region is flatter than this at its true scale, and would draw as a bare sheet.
const FLATTEST: f64 = 0.005;

/// The relief that fitting gives, as a share of the width.
const FITTED_STEEPNESS: f64 = 0.2;

/// The widest cell that is taken for degrees without being named so.
const WIDEST_CELL_IN_DEGREES: f64 = 0.5;

/// Of the WGS 84 ellipsoid, in metres.
const EQUATORIAL_RADIUS: f64 = 6_378_137.0;
const ECCENTRICITY_SQUARED: f64 = 0.006_694_379_990_14;

pub(super) struct Terrain<'a> {
    /// With their heights already exaggerated.
    pub positions: &'a mut [DVec3],
    pub exaggeration: f64,
    pub ground: Ground,
    pub columns: usize,
}

impl Terrain<'_> {
    /// Returns what the user should know of it.
    pub fn rescale(&mut self, scale: TerrainScale) -> Vec<String> {
        let mut warnings = Vec::new();
        let converts = scale != TerrainScale::AsStored && self.is_in_degrees(scale);
        if converts {
            self.convert_degrees();
            warnings.push(
                "x and y were taken for degrees, and are drawn as metres from its centre"
                    .to_owned(),
            );
        }
        let steepness = self.steepness();
        let factor = to_two_digits(FITTED_STEEPNESS / steepness);
        let fitting = to_two_digits(factor * self.exaggeration);
        let steepest = match self.ground {
            Ground::Counted => STEEPEST_OF_COUNTED,
            Ground::Measured | Ground::Degrees | Ground::Given => STEEPEST,
        };
        let is_too_flat = converts && steepness > 0.0 && steepness < FLATTEST;
        if scale == TerrainScale::Fitted && (steepness > steepest || is_too_flat) {
            for position in self.positions.iter_mut() {
                position.z *= factor;
            }
            let reason = if is_too_flat {
                "its relief is too low to see".to_owned()
            } else {
                mismatch(steepness)
            };
            warnings.push(format!(
                "{reason}; it is drawn with `--exaggeration {fitting:e}`"
            ));
        } else if steepness > STEEPEST {
            warnings.push(format!(
                "{}; set the cell size, or an exaggeration such as {fitting:e}",
                mismatch(steepness)
            ));
        }
        warnings
    }

    fn bounds(&self) -> (DVec3, DVec3) {
        bounds_of(self.positions.iter().copied())
    }

    /// The relief as a share of the width.
    fn steepness(&self) -> f64 {
        let (low, high) = self.bounds();
        (high.z - low.z) / (high - low).truncate().max_element()
    }

    /// An exaggeration that has made the heights degrees too leaves nothing to convert.
    fn is_in_degrees(&self, scale: TerrainScale) -> bool {
        let (low, high) = self.bounds();
        let farthest = low.abs().max(high.abs());
        if farthest.x > 360.0 || farthest.y > 90.0 {
            return false;
        }
        let is_steep = self.steepness() > STEEPEST;
        match self.ground {
            Ground::Counted | Ground::Given => false,
            Ground::Degrees => is_steep || scale == TerrainScale::Fitted,
            Ground::Measured => {
                let cell = (high.x - low.x) / (self.columns - 1) as f64;
                let starts_at_zero = low.truncate().length() <= cell;
                is_steep && cell <= WIDEST_CELL_IN_DEGREES && !starts_at_zero
            }
        }
    }

    /// By the equirectangular projection that is true at the centre.
    fn convert_degrees(&mut self) {
        let (low, high) = self.bounds();
        let centre = low.midpoint(high).truncate();
        let (sine, cosine) = centre.y.to_radians().sin_cos();
        let squared = 1.0 - ECCENTRICITY_SQUARED * sine * sine;
        let across_meridian = EQUATORIAL_RADIUS / squared.sqrt();
        let along_meridian = across_meridian * (1.0 - ECCENTRICITY_SQUARED) / squared;
        let per_degree = DVec2::new(across_meridian * cosine, along_meridian) * 1f64.to_radians();
        for position in self.positions.iter_mut() {
            *position = ((position.truncate() - centre) * per_degree).extend(position.z);
        }
    }
}

fn mismatch(steepness: f64) -> String {
    format!(
        "the relief is {steepness:.0} times the width, so heights and cells may be in different units"
    )
}

/// So that the factor in a warning gives the same drawing.
fn to_two_digits(value: f64) -> f64 {
    format!("{value:.1e}").parse().unwrap_or(value)
}
