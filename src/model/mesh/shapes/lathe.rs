//! Machined solids: profiles with fillets that are turned about an upright axis, prisms, and the
//! flat faces with holes that join them.

use std::f64::consts::TAU;

use glam::{DVec2, DVec3};

use super::grid::around_y;
use crate::model::mesh::faces::{Diagonals, Face};
use crate::model::mesh::facts::Facts;
use crate::model::mesh::soup::Soup;

/// A fillet has this many times as many steps to a turn as the solid has sides.
const FILLET_FINENESS: f64 = 0.5;

/// A corner of an outline, and the radius of its fillet.
pub(super) type Corner = [f64; 3];

/// Vertices at one height, anticlockwise from above.
pub(super) type Ring = Vec<u32>;

/// Which way a flat face looks.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Facing {
    Up,
    Down,
}

/// Adds the faces of one part to a soup.
pub(super) struct Lathe<'a> {
    pub soup: &'a mut Soup,
    pub part: u32,
    pub sides: u32,
}

impl Lathe<'_> {
    /// `count` points of a circle, as `[x, z]`.
    pub fn circle(radius: f64, count: u32) -> Vec<DVec2> {
        let point = |step| around_y(radius, f64::from(step) / f64::from(count), 0.0);
        (0..count)
            .map(point)
            .map(|it| DVec2::new(it.x, it.z))
            .collect()
    }

    /// The points of an outline whose first and last corners are sharp.
    pub fn filleted(&self, corners: &[Corner]) -> Vec<DVec2> {
        let place = |corner: &Corner| DVec2::new(corner[0], corner[1]);
        let mut points = vec![place(&corners[0])];
        for three in corners.windows(3) {
            let corner = place(&three[1]);
            let radius = three[1][2];
            let before = (corner - place(&three[0])).normalize();
            let after = (place(&three[2]) - corner).normalize();
            let turn = before.angle_to(after);
            let start = corner - radius * (0.5 * turn).tan().abs() * before;
            let centre = start + radius * turn.signum() * before.perp();
            if radius > 0.0 {
                points.extend(self.arc(centre, start - centre, turn));
            } else {
                points.push(corner);
            }
        }
        points.push(place(&corners[corners.len() - 1]));
        points
    }

    /// From `centre + arm`, anticlockwise through `turn` radians.
    pub fn arc(&self, centre: DVec2, arm: DVec2, turn: f64) -> Vec<DVec2> {
        let steps = (FILLET_FINENESS * f64::from(self.sides) * turn.abs() / TAU)
            .round()
            .max(2.0);
        let point = |step| centre + DVec2::from_angle(turn * f64::from(step) / steps).rotate(arm);
        (0..=steps as u32).map(point).collect()
    }

    pub fn ring(&mut self, outline: &[DVec2], base: DVec3) -> Ring {
        let first = self.soup.positions.len() as u32;
        let points = outline.iter().map(|it| base + DVec3::new(it.x, 0.0, it.y));
        self.soup.positions.extend(points);
        (first..self.soup.positions.len() as u32).collect()
    }

    /// Turns a profile of radii and heights about an axis through `base`, and gives its first and
    /// last rings. The solid lies to the profile's left. At a radius of 0 a ring is one vertex.
    pub fn turn(&mut self, profile: &[DVec2], base: DVec3) -> [Ring; 2] {
        let mut rings: Vec<Ring> = Vec::new();
        for point in profile {
            let sides = if point.x > 1e-9 { self.sides } else { 1 };
            let ring = self.ring(&Self::circle(point.x, sides), base + point.y * DVec3::Y);
            if let Some(last) = rings.last() {
                self.wall(last, &ring);
            }
            rings.push(ring);
        }
        [rings[0].clone(), rings[rings.len() - 1].clone()]
    }

    pub fn turn_corners(&mut self, corners: &[Corner], base: DVec3) -> [Ring; 2] {
        self.turn(&self.filleted(corners), base)
    }

    /// The same for a profile that comes back to its start.
    pub fn turn_loop(&mut self, profile: &[DVec2], base: DVec3) {
        let [first, last] = self.turn(profile, base);
        self.wall(&last, &first);
    }

    /// The sides of a prism, with their lower and upper rings.
    pub fn prism(&mut self, outline: &[DVec2], base: DVec3, heights: [f64; 2]) -> [Ring; 2] {
        let rings = heights.map(|height| self.ring(outline, base + height * DVec3::Y));
        self.wall(&rings[0], &rings[1]);
        rings
    }

    /// It faces outwards if `to` lies above `from`.
    fn wall(&mut self, from: &Ring, to: &Ring) {
        let at = |ring: &Ring, index: usize| ring[index % ring.len()];
        for side in 0..from.len().max(to.len()) {
            if from.len() > 1 {
                self.triangle([at(from, side), at(from, side + 1), at(to, side + 1)]);
            }
            if to.len() > 1 {
                self.triangle([at(from, side), at(to, side + 1), at(to, side)]);
            }
        }
    }

    /// The face within the first of `rings`, and outside the others.
    pub fn flat(&mut self, rings: &[Ring], facing: Facing) {
        let vertices = rings.concat();
        let mut hole_starts = Vec::new();
        let mut start = 0;
        for ring in &rings[..rings.len() - 1] {
            start += ring.len() as u32;
            hole_starts.push(start);
        }
        let points: Vec<DVec3> = (vertices.iter())
            .map(|&vertex| self.soup.positions[vertex as usize])
            .collect();
        let mut indices: Vec<u32> = Vec::new();
        let from_above = points.iter().map(|point| [point.z, point.x]);
        earcut::Earcut::new().earcut(from_above, &hole_starts, &mut indices);
        let (triangles, _) = indices.as_chunks::<3>();
        let upward_area = |triangle: &[u32; 3]| {
            let [a, b, c] = triangle.map(|index| points[index as usize]);
            (b - a).cross(c - a).y
        };
        let faces_up = triangles.iter().map(upward_area).sum::<f64>() > 0.0;
        for triangle in triangles {
            let mut corners = triangle.map(|index| vertices[index as usize]);
            if faces_up != (facing == Facing::Up) {
                corners.reverse();
            }
            self.triangle(corners);
        }
    }

    fn triangle(&mut self, vertices: [u32; 3]) {
        self.soup.faces.push(Face {
            vertices,
            diagonals: Diagonals::new([false; 3]),
            facts: Facts::of_part(self.part),
        });
    }
}
