//! The overall dimensions: one for each axis, in the first view that shows its true length.

use glam::{DVec2, DVec3};
use inkcap::export::Annotation;
use inkcap::{Camera, Error, Result};

use super::measure::{Scale, to_digits};
use super::outline::Outline;
use super::{Pen, Subject, polyline};

const DIGITS: i32 = 5;

// In heights of a capital.
/// From the view to the dimension line, and from that to the number.
const STAND_OFF: f64 = 2.2;
const TEXT_RISE: f64 = 0.4;
/// An extension line starts this far from the model, and ends this far past the dimension line.
const EXTENSION_GAP: f64 = 0.4;
const OVERSHOOT: f64 = 0.6;
const ARROW_LENGTH: f64 = 1.0;
const ARROW_HALF_WIDTH: f64 = 0.16;

/// A flat model has no dimension across it, where it is under this many pixels.
const FLAT: f64 = 1e-3;

/// Whether it looks along an axis of the model.
fn is_square_on(camera: &Camera) -> bool {
    let is_right_angle = |degrees: f64| (degrees - 90.0 * (degrees / 90.0).round()).abs() < 1e-4;
    camera.ortho && camera.angles().into_iter().all(is_right_angle)
}

pub fn layer(
    subject: &Subject,
    outlines: &[Outline],
    names_unit: bool,
    pen: Pen,
) -> Result<Annotation> {
    let has_square_view = subject.views.iter().any(|view| is_square_on(&view.camera));
    let (Some(scale), true) = (Scale::of(subject), has_square_view) else {
        return Err(Error::Settings(
            "--dimensions needs an orthographic view along an axis; add --view front --ortho, or \
             --views"
                .into(),
        ));
    };
    let mut layer = pen.layer("dimensions");
    let mut measured: Vec<DVec3> = Vec::new();
    for outline in outlines.iter().filter(|it| is_square_on(&it.view.camera)) {
        let directions = outline.view.camera.right_and_up().map(DVec3::from);
        for (axis, direction) in directions.into_iter().enumerate() {
            let length = (outline.high - outline.low)[axis];
            if length < FLAT || measured.iter().any(|it| it.dot(direction).abs() > 0.5) {
                continue;
            }
            measured.push(direction);
            let mut number = to_digits(length / scale.pixels, DIGITS);
            if names_unit {
                number = scale.with_unit(number);
            }
            add_dimension(&mut layer, outline, axis, number, pen);
        }
    }
    Ok(layer)
}

/// A width stands above its view, and a height to the left, to be read from the right.
fn add_dimension(layer: &mut Annotation, outline: &Outline, axis: usize, number: String, pen: Pen) {
    let along = pen.capital * DVec2::AXES[axis];
    let outward = -pen.capital * DVec2::AXES[1 - axis];
    let tips = outline.tips[axis];
    let ends = tips.map(|mut tip| {
        tip[1 - axis] = outline.low[1 - axis];
        tip + STAND_OFF * outward
    });
    for (tip, end) in tips.into_iter().zip(ends) {
        let extension = [tip + EXTENSION_GAP * outward, end + OVERSHOOT * outward];
        layer.lines.push(polyline(extension));
    }

    // Where there is no room between the extension lines, arrows point in from outside.
    let length = ends[0].distance(ends[1]);
    let has_room = length > 3.0 * ARROW_LENGTH * pen.capital;
    let to_tail = ARROW_LENGTH * if has_room { along } else { -along };
    let lead = if has_room { DVec2::ZERO } else { 1.8 * to_tail };
    layer.lines.push(polyline([ends[0] + lead, ends[1] - lead]));
    let barb = ARROW_HALF_WIDTH * outward;
    for (point, tail) in [(ends[0], ends[0] + to_tail), (ends[1], ends[1] - to_tail)] {
        layer
            .solids
            .push(polyline([point, tail + barb, tail - barb]));
    }

    let middle = ends[0].midpoint(ends[1]);
    let mut text = pen.centred(number, middle + TEXT_RISE * outward);
    if text.width() + pen.capital > length {
        // It would lie across the extension lines.
        text.at = (middle + (OVERSHOOT + 0.5 * TEXT_RISE) * outward).into();
    }
    if axis == 1 {
        text.angle = 90.0;
    }
    layer.texts.push(text);
}
