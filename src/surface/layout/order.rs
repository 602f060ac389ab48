//! Sorts vertices and faces so that neighbours on the surface lie together in memory.

use glam::{DVec3, UVec3};
use rayon::prelude::*;

use crate::base::buckets::Buckets;
use crate::model::mesh::Mesh;
use crate::model::unit_space::UnitSpace;
use crate::surface::Record;

/// The Morton curve runs through a grid with this many cells to a side.
const CELLS: u32 = 1024;

/// Interleaves the ten bits of each coordinate.
fn morton_code(cell: UVec3) -> u32 {
    const STEPS: [(u32, u32); 4] = [
        (16, 0x0300_00ff),
        (8, 0x0300_f00f),
        (4, 0x030c_30c3),
        (2, 0x0924_9249),
    ];
    let spread = |coordinate: u32| {
        let mut bits = coordinate.min(CELLS - 1);
        for (shift, mask) in STEPS {
            bits = (bits | bits << shift) & mask;
        }
        bits
    };
    spread(cell.x) | spread(cell.y) << 1 | spread(cell.z) << 2
}

/// The positions along a Morton curve, and the record that each vertex became.
pub(super) fn sorted_vertices(mesh: &Mesh, space: UnitSpace) -> (Vec<Record>, Vec<u32>) {
    let middle = f64::from(CELLS / 2);
    let scale = middle / f64::from(space.half_extent.max_element()).max(1e-9);
    let key = |(vertex, &point): (usize, &DVec3)| {
        let cell = (space.to_unit(point) * scale + middle).as_uvec3();
        u64::from(morton_code(cell)) << u32::BITS | vertex as u64
    };
    let mut keys: Vec<u64> = mesh.positions.par_iter().enumerate().map(key).collect();
    keys.par_sort_unstable();

    let mut positions = Vec::with_capacity(keys.len());
    let mut records = vec![0; keys.len()];
    for (record, key) in (0..).zip(keys) {
        let vertex = key as u32 as usize;
        records[vertex] = record;
        let point = space.to_unit(mesh.positions[vertex]).as_vec3();
        positions.push(point.extend(f32::from_bits(record)).to_array());
    }
    (positions, records)
}

/// The faces by their lowest vertex.
pub(super) fn face_order(faces: &[[u32; 3]], vertices: usize) -> Vec<u32> {
    let lowest = faces
        .iter()
        .zip(0..)
        .map(|(&[a, b, c], face)| (a.min(b).min(c), face));
    Buckets::new(vertices, lowest).values
}
