//! Fills in the normals and tangents that a file leaves out. glTF asks for MikkTSpace's tangents.

use bevy_mikktspace::{Geometry, TangentSpace, generate_tangents};
use glam::DVec3;
use rustc_hash::FxHashMap;

use super::{Corner, ReliefCorner};
use crate::model::unit_space::UnitSpace;

struct Faces(Vec<[ReliefCorner; 3]>);

impl Geometry for Faces {
    fn num_faces(&self) -> usize {
        self.0.len()
    }

    fn num_vertices_of_face(&self, _: usize) -> usize {
        3
    }

    fn position(&self, face: usize, corner: usize) -> [f32; 3] {
        self.0[face][corner].position
    }

    fn normal(&self, face: usize, corner: usize) -> [f32; 3] {
        self.0[face][corner].normal
    }

    /// A map's green points up the image, against its rows.
    fn tex_coord(&self, face: usize, corner: usize) -> [f32; 2] {
        let [u, v] = self.0[face][corner].coordinates;
        [u, 1.0 - v]
    }

    fn set_tangent(&mut self, space: Option<TangentSpace>, face: usize, corner: usize) {
        self.0[face][corner].tangent = space.unwrap_or_default().tangent_encoded();
    }
}

pub(super) fn completed(faces: &[[Corner; 3]], space: UnitSpace) -> Vec<[ReliefCorner; 3]> {
    let own_normal =
        |[a, b, c]: &[Corner; 3]| (b.position - a.position).cross(c.position - a.position);
    let key = |corner: &Corner| corner.position.to_array().map(f64::to_bits);
    let mut sums: FxHashMap<_, DVec3> = FxHashMap::default();
    for face in faces {
        face.iter()
            .filter(|corner| corner.normal.is_none())
            .for_each(|corner| *sums.entry(key(corner)).or_default() += own_normal(face));
    }
    let convert = |face: &[Corner; 3]| {
        let flat = own_normal(face).normalize_or(DVec3::Z);
        // A normal that is far from its face's is across a crease.
        let smooth = |corner| {
            sums.get(&key(corner))
                .map(|sum| sum.normalize_or(flat))
                .filter(|normal| normal.dot(flat) > 0.85)
        };
        face.each_ref().map(|corner| ReliefCorner {
            position: space.to_unit(corner.position).as_vec3().into(),
            normal: corner
                .normal
                .or_else(|| smooth(corner))
                .unwrap_or(flat)
                .normalize_or(flat)
                .as_vec3()
                .into(),
            tangent: corner.tangent.unwrap_or([1.0, 0.0, 0.0, 1.0]),
            coordinates: corner.coordinates.map(|it| it as f32),
        })
    };
    let mut converted = Faces(faces.iter().map(convert).collect());
    if faces
        .as_flattened()
        .iter()
        .any(|corner| corner.tangent.is_none())
    {
        // Its error type has no values.
        let _ = generate_tangents(&mut converted);
    }
    converted.0
}
