//! Meshes made from other meshes, and their measures.

use glam::DVec3;
use inkcap::Mesh;

use super::measures::largest;

/// A built-in shape, such as `torus:12`.
pub fn shape(description: &str) -> Mesh {
    Mesh::load(format!("shape:{description}")).unwrap()
}

pub fn moved(mesh: &Mesh, how: impl Fn(DVec3) -> DVec3) -> Mesh {
    let positions: Vec<[f64; 3]> = mesh
        .positions()
        .iter()
        .map(|&point| how(point.into()).into())
        .collect();
    Mesh::from_triangles(&positions, mesh.triangles()).unwrap()
}

/// One mesh with the triangles of both.
pub fn joined(first: &Mesh, second: &Mesh) -> Mesh {
    let offset = first.positions().len() as u32;
    let mut triangles = first.triangles().to_vec();
    for triangle in second.triangles() {
        triangles.push(triangle.map(|vertex| vertex + offset));
    }
    let positions = [first.positions(), second.positions()].concat();
    Mesh::from_triangles(&positions, &triangles).unwrap()
}

pub fn position(mesh: &Mesh, vertex: u32) -> DVec3 {
    mesh.positions()[vertex as usize].into()
}

/// The positions of each triangle's corners.
pub fn corners(mesh: &Mesh) -> impl Iterator<Item = [DVec3; 3]> {
    let triangles = mesh.triangles().iter();
    triangles.map(|triangle| triangle.map(|vertex| position(mesh, vertex)))
}

/// The length of the bounding box's diagonal.
pub fn diagonal(mesh: &Mesh) -> f64 {
    let (low, high) = mesh.bounds();
    DVec3::from(low).distance(high.into())
}

/// The farthest that any vertex is from where it is `expected`.
pub fn farthest(mesh: &Mesh, expected: impl Fn(usize) -> DVec3) -> f64 {
    let positions = mesh.positions().iter().enumerate();
    largest(positions.map(|(vertex, &point)| expected(vertex).distance(point.into())))
}
