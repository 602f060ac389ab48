//! The depths and normals of a maquette in a small orthographic view, and how much they show.

use glam::{DVec3, Mat3, Vec3};

use super::maquette::Maquette;

/// The pixels along a side, which spans the unit ball.
const SIDE: usize = 96;

/// In pixels: a step in depth that is an outline, and not a slope.
const DEPTH_JUMP: f32 = 4.0;

/// What a pixel of edge is worth, beside a pixel of area.
const EDGE_WORTH: f32 = 6.0;

/// Normals that are this far apart, about 60 degrees, make a whole edge.
const WHOLE_TURN: f32 = 1.0;

#[derive(Clone, Copy)]
struct Pixel {
    /// Towards the eye, in pixels.
    height: f32,
    /// On the eye's side.
    normal: Vec3,
}

pub(super) struct Thumbnail {
    pixels: Vec<Option<Pixel>>,
}

impl Thumbnail {
    /// `back` is the unit vector to the eye.
    pub fn of(maquette: &Maquette, back: DVec3, up: DVec3) -> Self {
        let back = back.as_vec3();
        let right = up.as_vec3().cross(back).normalize();
        let into_view = Mat3::from_cols(right, back.cross(right), back).transpose();
        let in_pixels = |corner: Vec3| 0.5 * SIDE as f32 * (into_view * corner + 1.0);
        let mut thumbnail = Self {
            pixels: vec![None; SIDE * SIDE],
        };
        for triangle in &maquette.triangles {
            let normal = triangle.normal * triangle.normal.dot(back).signum();
            thumbnail.fill(triangle.corners.map(in_pixels), normal);
        }
        thumbnail
    }

    /// Pixels are sampled at whole coordinates.
    fn fill(&mut self, mut corners: [Vec3; 3], normal: Vec3) {
        corners.sort_unstable_by(|a, b| a.y.total_cmp(&b.y));
        let [bottom, middle, top] = corners;
        let samples = |from: f32, to: f32| from.ceil() as usize..(to.ceil() as usize).min(SIDE);
        for row in samples(bottom.y, top.y) {
            let y = row as f32;
            let crossing = |from: Vec3, to: Vec3| from.lerp(to, (y - from.y) / (to.y - from.y));
            let mut left = crossing(bottom, top);
            let mut right = if y < middle.y {
                crossing(bottom, middle)
            } else {
                crossing(middle, top)
            };
            if right.x < left.x {
                std::mem::swap(&mut left, &mut right);
            }
            for column in samples(left.x, right.x) {
                let share = (column as f32 - left.x) / (right.x - left.x);
                let height = left.z + share * (right.z - left.z);
                let pixel = &mut self.pixels[row * SIDE + column];
                if pixel.is_none_or(|old| old.height < height) {
                    *pixel = Some(Pixel { height, normal });
                }
            }
        }
    }

    /// The area that is covered, and the length of the lines that a drawing would have.
    pub fn interest(&self) -> f64 {
        let area = self.pixels.iter().flatten().count() as f32;
        let mut edges = 0.0;
        for row in 1..SIDE {
            for column in 1..SIDE {
                let index = row * SIDE + column;
                edges += edge_between(self.pixels[index], self.pixels[index - 1]);
                edges += edge_between(self.pixels[index], self.pixels[index - SIDE]);
            }
        }
        f64::from(area + EDGE_WORTH * edges)
    }
}

/// From 0 to 1. The square makes a sharp edge count for more than the same turn spread wide.
fn edge_between(one: Option<Pixel>, other: Option<Pixel>) -> f32 {
    match (one, other) {
        (None, None) => 0.0,
        (Some(one), Some(other)) if (one.height - other.height).abs() < DEPTH_JUMP => {
            (one.normal.distance_squared(other.normal) / WHOLE_TURN.powi(2)).min(1.0)
        }
        _ => 1.0,
    }
}
