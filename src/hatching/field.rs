//! The direction of the strokes: that of greatest curvature, at the scale of the whole form.
//!
//! Each edge bends the surface across itself (Cohen-Steiner and Morvan, "Restricted Delaunay
//! Triangulations and Normal Cycle", 2003). Spreading those bends cancels noise and small detail,
//! however the surface is cut into triangles. Where no direction stands out, as on a plane or a
//! sphere, the patch's own grain takes over.

use std::f32::consts::FRAC_PI_4;

use glam::{Vec2, Vec3};
use rayon::prelude::*;

use super::diffusion::{Graph, Plane};
use super::sheet::{Place, Sheet, next_in_face};
use crate::base::disjoint_sets::DisjointSets;
use crate::device::kernels::NONE;

/// How far directions spread, as a share of the root of their patch's area.
const REACH: f32 = 0.05;

/// A direction stands out fully where the principal curvatures differ by this share of their usual
/// sum in the patch, and not at all at half of it.
const CLEAR_DIFFERENCE: f32 = 0.12;

/// A patch is flat if its mean normal is this long.
const FLAT: f32 = 0.999;

/// The grain of a curved patch runs round this axis. No usual view looks along or across it.
const GRAIN_AXIS: Vec3 = Vec3::new(0.42, 0.8, -0.43);

/// Strokes are turned if they would cross the borders of a strip, as far as this mean cosine of
/// twice their angle says. A strip's perimeter is this many times its width.
const CROSSING: f32 = -0.5;
const STRIP_PERIMETER: f32 = 12.0;

/// A step of a stroke turns by about this many radians at most, or else is this share of its face.
const STEP_TURN: f32 = 0.06;
const SHORTEST_STEP: f32 = 0.05;

pub(super) struct Field {
    faces: Vec<FaceField>,
}

struct FaceField {
    plane: Plane,
    corners: [Vec2; 3],
    longest_step: f32,
}

/// What decides a patch's directions where curvature does not.
#[derive(Clone, Copy, Default)]
struct Grain {
    /// The integrals of the normal and of the sum of the principal curvatures.
    normal: Vec3,
    bend: f32,
    /// Its borders by length, with four times their angles in the plane of `normal`.
    borders: Vec2,
}

/// The corners of faces, joined into points within each patch.
struct Points {
    of_corners: Vec<u32>,
    patches: Vec<u32>,
    graph: Graph,
}

fn squared_reach(sheet: &Sheet, patch: u32) -> f32 {
    (REACH * REACH * sheet.patches[patch as usize].area).max(f32::MIN_POSITIVE)
}

impl Points {
    fn new(sheet: &Sheet) -> Self {
        let mut sets = DisjointSets::new(sheet.twins.len());
        for (half_edge, &twin) in sheet.twins.iter().enumerate() {
            if twin != NONE {
                sets.join(half_edge, next_in_face(twin as usize));
            }
        }
        let mut of_corners = vec![0; sheet.twins.len()];
        let mut patches = Vec::new();
        let mut normals = Vec::new();
        let mut masses = Vec::new();
        for corner in 0..of_corners.len() {
            let face = &sheet.faces[corner / 3];
            let root = sets.root(corner);
            if root == corner {
                of_corners[corner] = patches.len() as u32;
                patches.push(face.patch);
                normals.push(Vec3::ZERO);
                masses.push(0.0);
            }
            of_corners[corner] = of_corners[root];
            let point = of_corners[corner] as usize;
            normals[point] += face.area * face.normal;
            masses[point] += face.area / 3.0 / squared_reach(sheet, face.patch);
        }
        let pairs = (0..of_corners.len())
            .filter(|&half_edge| sheet.twins[half_edge] as usize > half_edge)
            .map(|half_edge| [of_corners[half_edge], of_corners[next_in_face(half_edge)]])
            .collect();
        Self {
            graph: Graph::new(&normals, masses, pairs),
            of_corners,
            patches,
        }
    }
}

/// Half the angle across a half-edge times its length, positive where the surface is convex.
fn bend_at(sheet: &Sheet, half_edge: usize) -> f32 {
    let twin = sheet.twins[half_edge];
    if twin == NONE {
        return 0.0;
    }
    let left = sheet.faces[half_edge / 3].normal;
    let right = sheet.face(twin / 3).normal;
    let edge = sheet.edge(half_edge);
    let length = edge.length();
    0.5 * length * left.cross(right).dot(edge).atan2(length * left.dot(right))
}

fn grains(sheet: &Sheet, bends: &[f32]) -> Vec<Grain> {
    let mut grains = vec![Grain::default(); sheet.patches.len()];
    for face in &sheet.faces {
        grains[face.patch as usize].normal += face.area * face.normal;
    }
    for (half_edge, bend) in bends.iter().enumerate() {
        let grain = &mut grains[sheet.faces[half_edge / 3].patch as usize];
        grain.bend += bend;
        if sheet.twins[half_edge] == NONE {
            let edge = sheet.edge(half_edge);
            let doubled = Plane::new(grain.normal).doubled(edge);
            grain.borders += edge.length() * doubled.rotate(doubled);
        }
    }
    grains
}

impl Grain {
    /// On a flat patch it runs aslant of the borders, so that no stroke doubles one of them.
    fn direction(&self, area: f32, normal: Vec3) -> Vec3 {
        if self.normal.length() < FLAT * area {
            return GRAIN_AXIS.cross(normal);
        }
        let angle = self.borders.to_angle() / 4.0 + FRAC_PI_4;
        Plane::new(self.normal).halved(Vec2::from_angle(2.0 * angle))
    }
}

/// A direction at each point.
fn directions(sheet: &Sheet, points: &Points) -> Vec<Vec2> {
    let graph = &points.graph;
    let bends: Vec<f32> = (0..sheet.twins.len())
        .into_par_iter()
        .map(|half_edge| bend_at(sheet, half_edge))
        .collect();
    let mut pulls = vec![Vec2::ZERO; graph.planes.len()];
    for (half_edge, bend) in bends.iter().enumerate() {
        let point = points.of_corners[half_edge] as usize;
        let across = -graph.planes[point].doubled(sheet.edge(half_edge));
        pulls[point] += bend * across / squared_reach(sheet, points.patches[point]);
    }
    let differences = graph.spread(&pulls);

    // The second spreading weighs all directions alike, and smooths the way over to the grain.
    let grains = grains(sheet, &bends);
    for (point, difference) in differences.into_iter().enumerate() {
        let plane = &graph.planes[point];
        let grain = &grains[points.patches[point] as usize];
        let area = sheet.patches[points.patches[point] as usize].area;
        if area == 0.0 {
            continue;
        }
        let usual = (grain.bend.abs() / area).max(area.sqrt().recip());
        let clearness = 2.0 * difference.length() / (CLEAR_DIFFERENCE * usual) - 1.0;
        let along_grain = plane.doubled(grain.direction(area, plane.normal));
        let wish = along_grain.lerp(difference.normalize_or_zero(), clearness.clamp(0.0, 1.0));
        pulls[point] = graph.masses[point] * wish;
    }
    let mut directions = graph.spread(&pulls);
    for direction in &mut directions {
        *direction = direction.normalize_or(Vec2::X);
    }
    turn_along_strips(sheet, points, &mut directions);
    directions
}

/// Across a fillet, strokes would be mere ticks.
fn turn_along_strips(sheet: &Sheet, points: &Points, directions: &mut [Vec2]) {
    let mut agreements = vec![0.0; sheet.patches.len()];
    for (half_edge, &twin) in sheet.twins.iter().enumerate() {
        if twin == NONE {
            let point = points.of_corners[half_edge] as usize;
            let edge = sheet.edge(half_edge);
            let border = points.graph.planes[point].doubled(edge);
            agreements[points.patches[point] as usize] +=
                edge.length() * border.dot(directions[point]);
        }
    }
    for (direction, &index) in directions.iter_mut().zip(&points.patches) {
        let patch = sheet.patches[index as usize];
        let is_strip = patch.perimeter > STRIP_PERIMETER * patch.width();
        if is_strip && agreements[index as usize] < CROSSING * patch.perimeter {
            *direction = -*direction;
        }
    }
}

impl Field {
    pub fn new(sheet: &Sheet) -> Self {
        let points = Points::new(sheet);
        let directions = directions(sheet, &points);
        let in_face = |face: usize| {
            let plane = Plane::new(sheet.faces[face].normal);
            let corners: [Vec2; 3] = std::array::from_fn(|corner| {
                let point = points.of_corners[3 * face + corner] as usize;
                let turn = plane.turn_from(&points.graph.planes[point]);
                turn.rotate(directions[point])
            });
            let mut turn: f32 = 0.0;
            let mut size: f32 = 0.0;
            for corner in 0..3 {
                turn = turn.max(0.5 * corners[corner].distance(corners[(corner + 1) % 3]));
                size = size.max(sheet.edge(3 * face + corner).length());
            }
            FaceField {
                plane,
                corners,
                longest_step: size * (STEP_TURN / turn).max(SHORTEST_STEP),
            }
        };
        Self {
            faces: (0..sheet.faces.len())
                .into_par_iter()
                .map(in_face)
                .collect(),
        }
    }

    /// The unit vector of the field or, if `crosswise`, across it, whichever way is nearer to
    /// `heading`.
    pub fn direction(&self, place: Place, crosswise: bool, heading: Vec3) -> Vec3 {
        let face = &self.faces[place.face as usize];
        let [a, b, c] = face.corners;
        let doubled = place.weights.x * a + place.weights.y * b + place.weights.z * c;
        let direction = face
            .plane
            .halved(if crosswise { -doubled } else { doubled });
        if direction.dot(heading) < 0.0 {
            -direction
        } else {
            direction
        }
    }

    pub fn longest_step(&self, face: u32) -> f32 {
        self.faces[face as usize].longest_step
    }
}
