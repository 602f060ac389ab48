//! A plane of a section, as a thing that slides through the model.

use std::ops::RangeInclusive;

use glam::DVec3;
use inkcap::Section;

use super::model::BoundingBox;

/// Places are rounded to about this share of the model's size, so that they read well.
const FINEST_STEP: f64 = 1e-3;

/// A plane, by its unit normal and its distance from the origin along that.
pub struct Slide {
    pub normal: DVec3,
    pub place: f64,
    bounds: BoundingBox,
}

impl Slide {
    pub fn of(section: &Section, bounds: BoundingBox) -> Option<Self> {
        let (normal, point) = match *section {
            Section::Axis { axis, at } => {
                let normal = *DVec3::AXES.get(axis)?;
                (normal, at.map_or(bounds.centre(), |at| at * normal))
            }
            Section::Plane { point, normal } => {
                (DVec3::from(normal).try_normalize()?, point.into())
            }
            _ => return None,
        };
        Some(Self {
            normal,
            place: normal.dot(point),
            bounds,
        })
    }

    /// The places at which it meets the model's box.
    pub fn range(&self) -> RangeInclusive<f64> {
        let middle = self.normal.dot(self.bounds.centre());
        let reach = 0.5 * self.normal.abs().dot(self.bounds.size());
        middle - reach..=middle + reach
    }

    /// Its point that is nearest to the model's middle.
    pub fn middle(&self) -> DVec3 {
        let centre = self.bounds.centre();
        centre + (self.place - self.normal.dot(centre)) * self.normal
    }

    /// Those of a rectangle in it that holds what it can cut.
    pub fn corners(&self) -> [DVec3; 4] {
        let least_axis = DVec3::AXES[self.normal.abs().min_position()];
        let first = self.normal.cross(least_axis).normalize();
        let [a, b] = [first, self.normal.cross(first)]
            .map(|axis| 0.5 * axis.abs().dot(self.bounds.size()) * axis);
        [a + b, b - a, -a - b, a - b].map(|arm| self.middle() + arm)
    }

    /// Puts `section`, which is this plane, at another place within the model's box.
    pub fn move_to(&self, section: &mut Section, place: f64) {
        let decimals = (-(FINEST_STEP * self.bounds.size().length()).log10()).ceil();
        let scale = 10.0_f64.powf(decimals);
        let (low, high) = self.range().into_inner();
        let place = (place.clamp(low, high) * scale).round() / scale + 0.0;
        match section {
            Section::Axis { at, .. } => *at = Some(place),
            Section::Plane { point, .. } => {
                *point = (self.middle() + (place - self.place) * self.normal).into();
            }
            _ => {}
        }
    }
}
