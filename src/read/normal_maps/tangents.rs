//! Fills in the normals and tangents that a file leaves out. glTF asks for MikkTSpace's tangents.

use bevy_mikktspace::{Geometry, TangentSpace, generate_tangents};
use glam::DVec3;
use rustc_hash::FxHashMap;

use super::MappedCorner;
use crate::model::unit_space::UnitSpace;

/// An averaged normal whose cosine with its face's is less than this is across a crease.
const LEAST_SMOOTH_COSINE: f64 = 0.85;

/// A corner as a file gives it.
#[derive(Clone, Copy)]
pub(in crate::read) struct Corner {
    pub position: DVec3,
    pub normal: Option<DVec3>,
    pub tangent: Option<[f32; 4]>,
    pub coordinates: [f64; 2],
}

/// Faces as MikkTSpace sees them.
struct Faces {
    corners: Vec<[MappedCorner; 3]>,
}

impl Geometry for Faces {
    fn num_faces(&self) -> usize {
        self.corners.len()
    }

    fn num_vertices_of_face(&self, _: usize) -> usize {
        3
    }

    fn position(&self, face: usize, corner: usize) -> [f32; 3] {
        self.corners[face][corner].position
    }

    fn normal(&self, face: usize, corner: usize) -> [f32; 3] {
        self.corners[face][corner].normal
    }

    /// A map's green points up the image, against its rows.
    fn tex_coord(&self, face: usize, corner: usize) -> [f32; 2] {
        let [u, v] = self.corners[face][corner].coordinates;
        [u, 1.0 - v]
    }

    fn set_tangent(&mut self, space: Option<TangentSpace>, face: usize, corner: usize) {
        self.corners[face][corner].tangent = space.unwrap_or_default().tangent_encoded();
    }
}

pub(super) fn completed(faces: &[[Corner; 3]], space: UnitSpace) -> Vec<[MappedCorner; 3]> {
    let averages = AveragedNormals::new(faces);
    let convert = |face: &[Corner; 3]| {
        let flat = area_normal(face).normalize_or(DVec3::Z);
        face.map(|corner| {
            let normal = corner.normal.unwrap_or_else(|| averages.at(&corner, flat));
            MappedCorner {
                position: space.to_unit(corner.position).as_vec3().into(),
                normal: normal.normalize_or(flat).as_vec3().into(),
                tangent: corner.tangent.unwrap_or([1.0, 0.0, 0.0, 1.0]),
                coordinates: corner.coordinates.map(|coordinate| coordinate as f32),
            }
        })
    };
    let mut converted = Faces {
        corners: faces.iter().map(convert).collect(),
    };
    if faces
        .as_flattened()
        .iter()
        .any(|corner| corner.tangent.is_none())
    {
        // Its error type has no values.
        let _ = generate_tangents(&mut converted);
    }
    converted.corners
}

/// As long as twice the face's area.
fn area_normal([a, b, c]: &[Corner; 3]) -> DVec3 {
    (b.position - a.position).cross(c.position - a.position)
}

/// Normals for the corners that have none, from the faces that meet at each position.
struct AveragedNormals {
    sums: FxHashMap<[u64; 3], DVec3>,
}

impl AveragedNormals {
    fn new(faces: &[[Corner; 3]]) -> Self {
        let mut sums: FxHashMap<_, DVec3> = FxHashMap::default();
        for face in faces {
            for corner in face.iter().filter(|corner| corner.normal.is_none()) {
                *sums.entry(Self::key(corner)).or_default() += area_normal(face);
            }
        }
        Self { sums }
    }

    fn key(corner: &Corner) -> [u64; 3] {
        corner.position.to_array().map(f64::to_bits)
    }

    /// `flat` is the unit normal of the corner's own face.
    fn at(&self, corner: &Corner, flat: DVec3) -> DVec3 {
        let sum = self.sums.get(&Self::key(corner));
        let average = sum.map_or(flat, |sum| sum.normalize_or(flat));
        if average.dot(flat) > LEAST_SMOOTH_COSINE {
            average
        } else {
            flat
        }
    }
}
