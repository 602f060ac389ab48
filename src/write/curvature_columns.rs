//! The numbers that a file of curvature holds for each vertex, after its position.

use crate::curvature::VertexCurvature;

pub(super) const NAMES: [&str; 17] = [
    "nx", "ny", "nz", "k1", "k2", "e1x", "e1y", "e1z", "e2x", "e2y", "e2z", "c0", "c1", "c2", "c3",
    "mean", "gaussian",
];

pub(super) fn values(vertex: &VertexCurvature) -> [f64; NAMES.len()] {
    let VertexCurvature {
        normal: [nx, ny, nz],
        k1,
        k2,
        e1: [e1x, e1y, e1z],
        e2: [e2x, e2y, e2z],
        derivative: [c0, c1, c2, c3],
        mean,
        gaussian,
        ..
    } = *vertex;
    [
        nx, ny, nz, k1, k2, e1x, e1y, e1z, e2x, e2y, e2z, c0, c1, c2, c3, mean, gaussian,
    ]
}
