//! Follows the field over the surface, from face to face.

use glam::Vec3;

use super::field::Field;
use super::sheet::{Place, Sheet};
use crate::device::kernels::NONE;

/// A walker keeps its weights above this, so that it never stands on a vertex.
const LEAST_WEIGHT: f32 = 1e-5;

/// The cosine of the sharpest turn in one step. The field turns faster only where it has no
/// direction.
const SHARPEST_TURN: f32 = 0.8;

/// So many steps in a row, each under this share of its face's size, mean that the walker is
/// circling a vertex.
const MOST_STALLS: u32 = 64;
const STALL: f32 = 1e-3;

#[derive(Clone, Copy)]
pub(super) struct Walker {
    pub place: Place,
    pub position: Vec3,
    pub heading: Vec3,
    /// Whether it goes across the field.
    crosswise: bool,
    /// The corner opposite the edge that it has just come in by.
    entry: Option<usize>,
    stalls: u32,
}

/// A straight piece of a walk, within one face.
pub(super) struct Step {
    /// Where it ends, in that face.
    pub end: Place,
    pub length: f32,
    pub reaches_border: bool,
}

impl Walker {
    /// It sets out the way that is nearer to `heading`.
    pub fn new(sheet: &Sheet, field: &Field, place: Place, crosswise: bool, heading: Vec3) -> Self {
        Self {
            place,
            position: sheet.position(place),
            heading: field.direction(place, crosswise, heading),
            crosswise,
            entry: None,
            stalls: 0,
        }
    }

    pub fn reversed(self) -> Self {
        Self {
            heading: -self.heading,
            ..self
        }
    }

    /// Goes on by at most `limit`, or gives `None` if the field gives out.
    pub fn step(&mut self, sheet: &Sheet, field: &Field, limit: f32) -> Option<Step> {
        let face = self.place.face;
        let limit = limit.min(field.longest_step(face));
        let first = field.direction(self.place, self.crosswise, self.heading);
        let sideways = sheet.face(face).normal.cross(first).dot(self.heading);
        let forwards = first.dot(self.heading);
        if forwards < SHARPEST_TURN * forwards.hypot(sideways) || self.stalls > MOST_STALLS {
            return None;
        }

        // The direction halfway along is right to second order, so that rings close.
        let rates = self.rates(sheet, first);
        let (length, _) = self.reach(rates, limit);
        let halfway = Place {
            face,
            weights: self.place.weights + 0.5 * length * rates,
        };
        self.heading = field.direction(halfway, self.crosswise, first);
        let rates = self.rates(sheet, self.heading);
        let (length, exit) = self.reach(rates, limit);
        self.place.weights += length * rates;
        self.position = sheet.position(self.place);
        let is_stalled = exit.is_some() && length < STALL * sheet.face(face).area.sqrt();
        self.stalls = if is_stalled { self.stalls + 1 } else { 0 };
        self.entry = None;
        let end = self.place;
        let reaches_border = match exit {
            Some(corner) => !self.cross(sheet, corner),
            None => false,
        };
        Some(Step {
            end,
            length,
            reaches_border,
        })
    }

    /// Goes on by `distance`, and says whether it could.
    pub fn travel(&mut self, sheet: &Sheet, field: &Field, distance: f32) -> bool {
        let mut left = distance;
        while left > 1e-3 * distance {
            match self.step(sheet, field, left) {
                Some(step) if !step.reaches_border => left -= step.length,
                _ => return false,
            }
        }
        true
    }

    /// How fast the weights change along `direction`. Where that leads back out of the face, the
    /// field runs along the edge, and so does the walker.
    fn rates(&self, sheet: &Sheet, direction: Vec3) -> Vec3 {
        let face = sheet.face(self.place.face);
        let rates = face.change_of_weights(direction);
        let Some(entry) = self.entry.filter(|&entry| rates[entry] < 0.0) else {
            return rates;
        };
        let edge = sheet.edge(3 * self.place.face as usize + (entry + 1) % 3);
        let rate = edge.length_recip().copysign(edge.dot(direction));
        let mut rates = Vec3::ZERO;
        rates[(entry + 1) % 3] = -rate;
        rates[(entry + 2) % 3] = rate;
        rates
    }

    /// How far it gets in its face, and the corner opposite the edge that stops it, if one does.
    fn reach(&self, rates: Vec3, limit: f32) -> (f32, Option<usize>) {
        let mut length = limit;
        let mut exit = None;
        for corner in 0..3 {
            let weight = self.place.weights[corner].max(0.0);
            if weight + length * rates[corner] < 0.0 {
                length = -weight / rates[corner];
                exit = Some(corner);
            }
        }
        (length, exit)
    }

    /// Goes over the edge opposite `corner`, and says whether there is a face beyond it.
    fn cross(&mut self, sheet: &Sheet, corner: usize) -> bool {
        let start = (corner + 1) % 3;
        let twin = sheet.twins[3 * self.place.face as usize + start];
        if twin == NONE {
            return false;
        }
        let share = self.place.weights[start].clamp(LEAST_WEIGHT, 1.0 - LEAST_WEIGHT);
        let twin_start = twin as usize % 3;
        let mut weights = Vec3::ZERO;
        weights[twin_start] = 1.0 - share;
        weights[(twin_start + 1) % 3] = share;
        self.place = Place {
            face: twin / 3,
            weights,
        };
        self.entry = Some((twin_start + 2) % 3);
        true
    }
}
