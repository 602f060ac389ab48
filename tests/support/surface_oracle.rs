//! Measures of a mesh that do not rely on the library's own topology.

use std::collections::BTreeMap;

use glam::DVec3;
use inkcap::Mesh;

use super::meshes::position;
use super::polygons::SIDE;

const CREASE_DEGREES: f64 = 40.0;

#[derive(Debug, Default)]
pub struct Measures {
    /// The length of edges whose faces differ by more than 40 degrees, or that have more than two.
    pub crease: f64,
    pub boundary: f64,
    pub area: f64,
    /// Positive if a closed surface faces outwards.
    pub volume: f64,
}

pub fn measure(mesh: &Mesh) -> Measures {
    // From the origin, the volume of a distant mesh would be lost in rounding.
    let point = |vertex: u32| position(mesh, vertex) - position(mesh, 0);
    let mut measures = Measures::default();
    let mut edge_normals: BTreeMap<[u32; 2], Vec<DVec3>> = BTreeMap::new();
    for &[a, b, c] in mesh.triangles() {
        let normal = (point(b) - point(a)).cross(point(c) - point(a));
        measures.area += normal.length() / 2.0;
        measures.volume += normal.dot(point(a)) / 6.0;
        for [start, end] in [[a, b], [b, c], [c, a]] {
            let edge = [start.min(end), start.max(end)];
            edge_normals
                .entry(edge)
                .or_default()
                .push(normal.normalize());
        }
    }
    let least_smooth_cosine = CREASE_DEGREES.to_radians().cos();
    for ([start, end], normals) in edge_normals {
        let length = point(start).distance(point(end));
        match normals[..] {
            [_] => measures.boundary += length,
            [first, second] if first.dot(second) >= least_smooth_cosine => {}
            _ => measures.crease += length,
        }
    }
    measures
}

pub fn is_close(found: f64, expected: f64) -> bool {
    (found - expected).abs() <= 2e-4 * expected.abs()
}

/// Holds the mesh to these lengths of crease and of boundary.
#[track_caller]
pub fn assert_lines(mesh: &Mesh, crease: f64, boundary: f64) {
    let found = measure(mesh);
    assert!(is_close(found.crease, crease), "{found:?}");
    assert!(is_close(found.boundary, boundary), "{found:?}");
}

/// Asserts that the mesh is the closed cube, facing outwards, wherever it is.
#[track_caller]
pub fn assert_cube(mesh: &Mesh) {
    assert_lines(mesh, 12.0 * SIDE, 0.0);
    let found = measure(mesh);
    assert!(is_close(found.volume, SIDE.powi(3)), "{found:?}");
}
