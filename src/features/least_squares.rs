//! Small linear least-squares problems.

use glam::{DMat3, DVec3};
use nalgebra::{Matrix3, SMatrix, SVector};

/// Keeps an unknown still when the data say nothing of it.
pub(super) const DAMPING: f64 = 1e-10;

/// The normal equations.
pub(super) struct LeastSquares<const UNKNOWNS: usize> {
    matrix: [[f64; UNKNOWNS]; UNKNOWNS],
    sums: [f64; UNKNOWNS],
}

impl<const UNKNOWNS: usize> LeastSquares<UNKNOWNS> {
    pub fn new() -> Self {
        Self {
            matrix: [[0.0; UNKNOWNS]; UNKNOWNS],
            sums: [0.0; UNKNOWNS],
        }
    }

    pub fn add(&mut self, factors: [f64; UNKNOWNS], value: f64) {
        for row in 0..UNKNOWNS {
            for column in row..UNKNOWNS {
                self.matrix[row][column] += factors[row] * factors[column];
            }
            self.sums[row] += factors[row] * value;
        }
    }

    /// Unknowns whose factors were all zero come out as zero.
    pub fn solve(mut self) -> Option<[f64; UNKNOWNS]> {
        for index in 0..UNKNOWNS {
            let diagonal = &mut self.matrix[index][index];
            *diagonal = (*diagonal * (1.0 + DAMPING)).max(f64::MIN_POSITIVE);
        }
        // Our rows are its columns, so what has been filled is the lower half, which is all it reads.
        let factors = SMatrix::<f64, UNKNOWNS, UNKNOWNS>::from(self.matrix).cholesky()?;
        Some(factors.solve(&SVector::from(self.sums)).into())
    }
}

pub(super) fn outer(a: DVec3, b: DVec3) -> DMat3 {
    DMat3::from_cols(a * b.x, a * b.y, a * b.z)
}

/// Of a symmetric matrix, by rising eigenvalue.
pub(super) fn eigenvectors(matrix: DMat3) -> Option<[DVec3; 3]> {
    const MOST_SWEEPS: usize = 64;
    let matrix = Matrix3::from_column_slice(&matrix.to_cols_array());
    let eigen = matrix.try_symmetric_eigen(1e-12, MOST_SWEEPS)?;
    let mut order = [0, 1, 2];
    order.sort_by(|&a, &b| eigen.eigenvalues[a].total_cmp(&eigen.eigenvalues[b]));
    Some(order.map(|column| DVec3::from_slice(eigen.eigenvectors.column(column).as_slice())))
}
