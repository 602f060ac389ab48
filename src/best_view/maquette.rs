//! A small copy of the subject, so that a thumbnail costs the same for any mesh.

use glam::{DVec3, Vec3};
use rustc_hash::FxHashSet;

use super::subject::Subject;
use crate::model::bounds::bounds_of;
use crate::model::mesh::{Front, Mesh};

/// Vertices are merged in a grid of this many cells to the subject's diagonal.
const CELLS: usize = 96;

/// Past this many triangles, or this much area in squares of the radius, only a sample is kept.
const MOST_TRIANGLES: usize = 60_000;
const MOST_AREA: f32 = 1000.0;

#[derive(Clone, Copy)]
pub(super) struct Triangle {
    /// Within the unit ball.
    pub corners: [Vec3; 3],
    /// That of the face before its corners were merged, which tilts it.
    pub normal: Vec3,
}

pub(super) struct Maquette {
    pub triangles: Vec<Triangle>,
}

impl Maquette {
    pub fn of(mesh: &Mesh, subject: &Subject) -> Self {
        let (low, high) = bounds_of(subject.points(&mesh.positions));
        let centre = low.midpoint(high);
        let radius = 0.5 * low.distance(high);
        let in_ball = |point: DVec3| ((point - centre) / radius).as_vec3();
        let point_of = |vertex: u32| in_ball(mesh.positions[vertex as usize]);
        let cells: Vec<u32> = (0..mesh.positions.len() as u32)
            .map(|vertex| cell_of(point_of(vertex)))
            .collect();

        // The first vertex that is met in a cell stands for it.
        let mut firsts: Vec<Option<Vec3>> = vec![None; CELLS.pow(3)];
        let mut seen = FxHashSet::default();
        let mut triangles = Vec::new();
        for &face in &subject.faces {
            let vertices = mesh.triangles[face as usize];
            let mut key = vertices.map(|vertex| cells[vertex as usize]);
            key.sort_unstable();
            if key[0] == key[1] || key[1] == key[2] {
                continue;
            }
            if is_looked_through(mesh, face as usize) || !seen.insert(key) {
                continue;
            }
            let merged = |vertex: u32| {
                *firsts[cells[vertex as usize] as usize].get_or_insert(point_of(vertex))
            };
            triangles.push(Triangle {
                corners: vertices.map(merged),
                normal: area_vector(vertices.map(point_of)).normalize_or_zero(),
            });
        }

        let areas = triangles.iter().map(|it| area_vector(it.corners).length());
        let excess = (areas.sum::<f32>() / MOST_AREA) as usize;
        let step = 1 + excess.max(triangles.len() / MOST_TRIANGLES);
        Self {
            triangles: triangles.into_iter().step_by(step).collect(),
        }
    }
}

/// Glass hides nothing, and nor does the near wall of a room or a sky dome.
fn is_looked_through(mesh: &Mesh, face: usize) -> bool {
    mesh.parts()[mesh.face_part(face)].is_see_through() || mesh.front(face) == Front::Inside
}

fn cell_of(point: Vec3) -> u32 {
    let side = CELLS as u32;
    let place = (0.5 * CELLS as f32 * (point + 1.0)).as_uvec3();
    let [x, y, z] = place.to_array().map(|index| index.min(side - 1));
    x + side * (y + side * z)
}

fn area_vector([a, b, c]: [Vec3; 3]) -> Vec3 {
    0.5 * (b - a).cross(c - a)
}
