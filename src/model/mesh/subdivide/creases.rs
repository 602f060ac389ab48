//! The edges and vertices that subdivision keeps sharp.

use glam::DVec3;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::GRAIN;
use crate::model::mesh::Mesh;
use crate::model::mesh::edges::NO_TWIN;
use crate::model::mesh::edges::edge_flags::DIAGONAL;

/// An edge flag that lives only during subdivision: a crease or a boundary of the original mesh.
pub(super) const SHARP: u8 = 128;

/// Keeps rounding from making a crease of a fold when the crease angle is 180 degrees.
const COSINE_MARGIN: f64 = 1e-12;

pub(super) struct Creases {
    /// The mesh's edge flags, with [`SHARP`] added.
    pub flags: Vec<u8>,
    /// For each vertex, whether a sharp line turns a corner there.
    pub pinned: Vec<bool>,
}

impl Creases {
    pub fn find(mesh: &Mesh, crease_angle_degrees: f32) -> Self {
        let least_cosine = f64::from(crease_angle_degrees).to_radians().cos() - COSINE_MARGIN;
        let flags = flag_sharp_edges(mesh, least_cosine);
        let pinned = pin_corners(mesh, &flags, least_cosine);
        Self { flags, pinned }
    }
}

fn flag_sharp_edges(mesh: &Mesh, least_cosine: f64) -> Vec<u8> {
    let normal = |triangle: &[u32; 3]| {
        let [a, b, c] = triangle.map(|vertex| mesh.positions[vertex as usize]);
        (b - a).cross(c - a).normalize_or_zero()
    };
    let normals: Vec<DVec3> = mesh
        .triangles
        .par_iter()
        .with_min_len(GRAIN)
        .map(normal)
        .collect();
    let flags_of = |half_edge: usize| {
        let flags = mesh.flags[half_edge];
        let is_sharp = match mesh.twins[half_edge] {
            NO_TWIN => true,
            _ if flags & DIAGONAL != 0 => false,
            twin => normals[half_edge / 3].dot(normals[twin as usize / 3]) < least_cosine,
        };
        if is_sharp { flags | SHARP } else { flags }
    };
    let half_edges = (0..mesh.flags.len()).into_par_iter().with_min_len(GRAIN);
    half_edges.map(flags_of).collect()
}

fn pin_corners(mesh: &Mesh, flags: &[u8], least_cosine: f64) -> Vec<bool> {
    let mut last_direction = FxHashMap::default();
    let mut pinned = vec![false; mesh.face_vertices];
    for half_edge in mesh.edges_with(0) {
        if flags[half_edge] & SHARP == 0 {
            continue;
        }
        let [start, end] = mesh.ends(half_edge).map(|vertex| vertex as usize);
        let along = (mesh.positions[end] - mesh.positions[start]).normalize_or_zero();
        for (vertex, direction) in [(start, along), (end, -along)] {
            if let Some(other) = last_direction.insert(vertex, direction) {
                pinned[vertex] |= -direction.dot(other) < least_cosine;
            }
        }
    }
    pinned
}
