//! Convex solids.

use std::f64::consts::PI;

use glam::DVec3;
use rustc_hash::FxHashMap;

use super::grid::Cells::{Open, Round};
use super::grid::around_y;
use crate::model::mesh::edges::edge_key;
use crate::model::mesh::faces::Faces;
use crate::model::mesh::soup::Soup;

const ELLIPSOID_RADII: DVec3 = DVec3::new(1.0, 0.75, 0.5);

pub(super) fn cube(cells: u32) -> Soup {
    let mut soup = Soup::default();
    for axis in 0..3 {
        let [normal, first, second] = [0, 1, 2].map(|step| DVec3::AXES[(axis + step) % 3]);
        for (normal, across, along) in [(normal, first, second), (-normal, second, first)] {
            soup.add_grid(Open(cells), Open(cells), |u, v| {
                0.5 * normal + (u - 0.5) * across + (v - 0.5) * along
            });
        }
    }
    soup
}

pub(super) fn cylinder(sides: u32) -> Soup {
    capped(sides, 1)
}

/// A cylinder whose wall has no height, so that its lid rises from the base.
pub(super) fn cone(sides: u32) -> Soup {
    capped(sides, 0)
}

fn capped(sides: u32, wall_rows: u32) -> Soup {
    let mut soup = Soup::default();
    let ends = soup.add_grid(Round(sides), Open(wall_rows), |u, v| {
        around_y(1.0, u, 2.0 * v - 1.0)
    });
    soup.close_first(&ends, DVec3::NEG_Y);
    soup.close_last(&ends, DVec3::Y);
    soup
}

pub(super) fn uv_sphere(segments: u32) -> Soup {
    let rings = f64::from(segments);
    let mut soup = Soup::default();
    let ends = soup.add_grid(Round(segments), Open(segments - 2), |u, v| {
        let (sine, cosine) = (PI * (1.0 + v * (rings - 2.0)) / rings).sin_cos();
        around_y(sine, u, -cosine)
    });
    soup.close_first(&ends, DVec3::NEG_Y);
    soup.close_last(&ends, DVec3::Y);
    soup
}

pub(super) fn ico_sphere(levels: u32) -> Soup {
    let mut soup = icosahedron();
    let mut triangles = soup.faces.triangles;
    for _ in 0..levels {
        triangles = split_on_sphere(&triangles, &mut soup.positions);
    }
    soup.faces = Faces::from_triangles(triangles);
    soup
}

/// Makes four triangles of each, with new vertices on the unit sphere.
fn split_on_sphere(triangles: &[[u32; 3]], positions: &mut Vec<DVec3>) -> Vec<[u32; 3]> {
    let mut midpoints = FxHashMap::default();
    let mut midpoint = |a: u32, b: u32| {
        *midpoints.entry(edge_key([a, b])).or_insert_with(|| {
            positions.push((positions[a as usize] + positions[b as usize]).normalize());
            positions.len() as u32 - 1
        })
    };
    let mut pieces = Vec::with_capacity(4 * triangles.len());
    for &[a, b, c] in triangles {
        let ab = midpoint(a, b);
        let bc = midpoint(b, c);
        let ca = midpoint(c, a);
        pieces.extend([[a, ab, ca], [b, bc, ab], [c, ca, bc], [ab, bc, ca]]);
    }
    pieces
}

/// Two rings of five vertices, a tenth of a turn apart, between the poles.
fn icosahedron() -> Soup {
    let height = 0.2f64.sqrt();
    let mut soup = Soup::default();
    let ends = soup.add_grid(Round(5), Open(1), |u, v| {
        around_y(2.0 * height, u - 0.1 * v, height * (2.0 * v - 1.0))
    });
    soup.close_first(&ends, DVec3::NEG_Y);
    soup.close_last(&ends, DVec3::Y);
    soup
}

pub(super) fn ellipsoid(levels: u32) -> Soup {
    let mut soup = ico_sphere(levels);
    for position in &mut soup.positions {
        *position *= ELLIPSOID_RADII;
    }
    soup
}
