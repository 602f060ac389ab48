//! How a cut face is shown from one viewpoint: by lines of hatching, or by a colour.

use glam::{DVec2, Vec4};

use super::faces::CutFace;
use super::patterns::Pattern;
use super::plane::{Plane, frustum};
use super::polygons::sides_of;
use crate::settings::view::{View, Viewpoint};
use crate::settings::{Color, LineKind, Plan};

/// Where there is no picture, hatching is spaced as if a pixel were this long, in unit space.
const USUAL_PIXEL: f64 = 1.0 / 300.0;

/// Lines keep their spacing on the screen until the plane is foreshortened to this share.
const MOST_FORESHORTENED: f64 = 0.1;

/// Of one face. More would be nearer than the pixels of any picture.
const MOST_LINES: f64 = 65_536.0;

/// A share of the spacing, which keeps lines off the corners of shapes round the middle.
const PHASE: f64 = 0.37;

/// What the hatching and the colours depend on beside the cut.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Hatching {
    pub(super) view: View,
    has_picture: bool,
    /// On the screen, in unit space at the target's distance.
    spacing: f64,
    /// The colour of the lines, if they are drawn.
    pen: Option<Color>,
    fill: Option<Color>,
}

impl Hatching {
    /// `viewpoint` is of the whole picture, with one sample to a pixel.
    pub fn new(plan: &Plan, viewpoint: &Viewpoint) -> Self {
        let pixel = if viewpoint.has_pixels {
            viewpoint.pixel
        } else {
            USUAL_PIXEL
        };
        let is_drawn = plan.lines.contains(LineKind::SectionHatch);
        Self {
            view: viewpoint.view,
            has_picture: viewpoint.has_pixels,
            spacing: plan.style.section_spacing_drawn() * pixel,
            pen: is_drawn.then(|| plan.style.pen(LineKind::SectionHatch).color),
            fill: plan.style.section_fill,
        }
    }

    /// The colour of a face, if it has its own.
    pub(super) fn color_of(&self, face: &CutFace) -> Option<Color> {
        match self.pen {
            Some(pen) if face.thickness < self.spacing => Some(pen),
            _ => self.fill,
        }
    }

    /// The ends of a face's lines. One that is solid has them too, for pens that cannot fill.
    pub(super) fn lines(&self, face: &CutFace, plane: &Plane, pattern: Pattern) -> Vec<[DVec2; 2]> {
        if self.pen.is_none() || (self.has_picture && !plane.faces_eye(&self.view)) {
            return Vec::new();
        }
        let along = pattern.direction();
        let across = along.perp();
        let [mut first, mut last] = extent(&face.shape.loops[0], across);
        let mut spacing = self.spacing * pattern.spacing;
        if self.has_picture {
            let [first_seen, last_seen] = extent(&plane.window(&frustum(&self.view)), across);
            first = first.max(first_seen);
            last = last.min(last_seen);
            spacing /= self.foreshortening(plane, along).max(MOST_FORESHORTENED);
        }
        if first >= last {
            return Vec::new();
        }
        spacing = spacing.max((last - first) / MOST_LINES);

        // Each is the number of a line, and how far along it a side crosses.
        let mut crossings = Vec::new();
        let next_line = |place: f64| (place.clamp(first, last) / spacing - PHASE).ceil() as i64;
        for [from, to] in face.shape.loops.iter().flat_map(|it| sides_of(it)) {
            let [start, end] = [from, to].map(|point| across.dot(point));
            for line in next_line(start.min(end))..next_line(start.max(end)) {
                let share = ((line as f64 + PHASE) * spacing - start) / (end - start);
                crossings.push((line, along.dot(from.lerp(to, share))));
            }
        }
        crossings.sort_by(|(a, a_along), (b, b_along)| a.cmp(b).then(a_along.total_cmp(b_along)));
        let point =
            |(line, far): (i64, f64)| (line as f64 + PHASE) * spacing * across + far * along;
        let (pairs, _) = crossings.as_chunks::<2>();
        pairs.iter().map(|pair| pair.map(point)).collect()
    }

    /// The distance on the screen between two lines of a plane, as a share of that in the plane.
    fn foreshortening(&self, plane: &Plane, along: DVec2) -> f64 {
        let forward = Vec4::from(self.view.forward).truncate().as_dvec3();
        let shown_length = plane.direction(along).cross(forward).length();
        plane.normal.dot(forward).abs() / shown_length.max(f64::EPSILON)
    }
}

/// The least and the greatest distance of the points along a direction.
fn extent(points: &[DVec2], direction: DVec2) -> [f64; 2] {
    let distances = || points.iter().map(|point| direction.dot(*point));
    [
        distances().fold(f64::INFINITY, f64::min),
        distances().fold(f64::NEG_INFINITY, f64::max),
    ]
}
