//! Meshes made from other meshes, and their measures.

use glam::DVec3;
use inkcap::Mesh;

pub fn moved(mesh: &Mesh, how: impl Fn(DVec3) -> DVec3) -> Mesh {
    let positions: Vec<[f64; 3]> = mesh
        .positions()
        .iter()
        .map(|&point| how(point.into()).into())
        .collect();
    Mesh::from_triangles(&positions, mesh.triangles()).unwrap()
}
