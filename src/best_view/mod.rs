//! Chooses the most telling upright view of a model.
//!
//! In: a mesh or a clip, on the host. Out: where to look from, and what to frame.
//!
//! The subject is the model without its floor. A few three-quarter views of it are rasterised at
//! the size of a thumbnail, and the one with the most area and the most edges wins. No device is
//! used, so every machine chooses alike.

mod maquette;
mod subject;
mod thumbnail;

use glam::DVec3;
use rayon::prelude::*;

use self::maquette::Maquette;
use self::subject::Subject;
use self::thumbnail::Thumbnail;
use crate::model::animation::Animation;
use crate::model::bounds::bounds_of;
use crate::model::mesh::Mesh;
use crate::settings::camera::Axes;

/// The azimuths and elevations that are tried, in degrees, each with the weight of its score. A
/// modeller gives a thing its front, so another side has to show clearly more.
const AZIMUTHS: [Choice; 8] = [
    Choice::new(30.0, 1.0),
    Choice::new(-30.0, 0.93),
    Choice::new(55.0, 0.95),
    Choice::new(-55.0, 0.89),
    Choice::new(125.0, 0.8),
    Choice::new(-125.0, 0.77),
    Choice::new(150.0, 0.84),
    Choice::new(-150.0, 0.81),
];
const ELEVATIONS: [Choice; 3] = [
    Choice::new(20.0, 1.0),
    Choice::new(35.0, 0.93),
    Choice::new(50.0, 0.78),
];

/// The poses in which a subject that moves over a floor is framed.
const FRAMED_POSES: usize = 16;

struct Choice {
    degrees: f64,
    weight: f64,
}

impl Choice {
    const fn new(degrees: f64, weight: f64) -> Self {
        Self { degrees, weight }
    }
}

/// The upright three-quarter view that shows the most of a model's subject.
///
/// ```
/// # fn main() -> inkcap::Result<()> {
/// let mesh = inkcap::Mesh::load("shape:knot")?;
/// let best = inkcap::BestView::of(&mesh, [0.0, 1.0, 0.0]);
/// let camera = inkcap::Camera::new([0.0, 0.0, 1.0], [0.0; 3])
///     .orbited_to(best.angles)
///     .fitted(&best.points, [800, 600]);
/// # camera.check()
/// # }
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct BestView {
    /// The azimuth and elevation for [`Camera::orbited_to`](crate::Camera::orbited_to).
    pub angles: [f64; 2],
    /// What the picture must hold, for [`Camera::fitted`](crate::Camera::fitted). A floor is left
    /// out.
    pub points: Vec<[f64; 3]>,
}

impl BestView {
    /// That of a still mesh, for a camera that has this `up`.
    pub fn of(mesh: &Mesh, up: [f64; 3]) -> Self {
        let axes = Axes::upright(up.into());
        let subject = Subject::of(mesh, axes);
        Self {
            angles: best_angles(mesh, &subject, axes),
            points: subject.points(&mesh.positions).map(Into::into).collect(),
        }
    }

    /// That of a clip's first pose, with points that hold the subject all through the clip. If there
    /// is no such clip, it is that of the model at rest.
    pub fn of_clip(animation: &Animation, clip: usize, up: [f64; 3]) -> Self {
        let Some(played) = animation.clips().get(clip) else {
            return Self::of(animation.rest(), up);
        };
        let positions_at = |time: f64| animation.positions(&animation.moves.pose(clip, time));
        let first = animation.rest().with_positions(positions_at(0.0));
        let axes = Axes::upright(up.into());
        let subject = Subject::of(&first, axes);
        let mut points = Vec::new();
        if subject.has_floor {
            for time in played.even_times(FRAMED_POSES) {
                points.extend(box_corners(subject.points(&positions_at(time))));
            }
        } else {
            points = animation.extent(clip);
        }
        Self {
            angles: best_angles(&first, &subject, axes),
            points,
        }
    }
}

fn box_corners(points: impl Iterator<Item = DVec3>) -> Vec<[f64; 3]> {
    let (low, high) = bounds_of(points);
    let mut corners = Vec::new();
    for x in [low.x, high.x] {
        for y in [low.y, high.y] {
            corners.extend([[x, y, low.z], [x, y, high.z]]);
        }
    }
    corners
}

/// Of views that score alike, the first wins.
fn best_angles(mesh: &Mesh, subject: &Subject, axes: Axes) -> [f64; 2] {
    let maquette = Maquette::of(mesh, subject);
    let mut views = Vec::new();
    for elevation in &ELEVATIONS {
        for azimuth in &AZIMUTHS {
            let angles = [azimuth.degrees, elevation.degrees];
            views.push((angles, azimuth.weight * elevation.weight));
        }
    }
    let score = |&(angles, weight): &([f64; 2], f64)| {
        weight * Thumbnail::of(&maquette, axes.direction(angles), axes.up).interest()
    };
    let scores: Vec<f64> = views.par_iter().map(score).collect();
    let mut best = 0;
    for (index, &score) in scores.iter().enumerate() {
        if score > scores[best] {
            best = index;
        }
    }
    let (angles, _) = views[best];
    angles
}
