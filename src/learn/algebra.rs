//! The linear algebra that the regressions share.

use nalgebra::{DMatrix, DVector, SymmetricEigen};

use crate::base::random::Random;

const EIGEN_TOLERANCE: f64 = 1e-14;
const EIGEN_ITERATIONS_A_ROW: usize = 100;

/// A smaller share of the largest variance is only rounding.
const NEGLIGIBLE_VARIANCE: f64 = 1e-10;

/// Keeps a divisor from being zero.
pub(super) const TINY: f64 = 1e-30;

pub(super) fn to_f64(matrix: &DMatrix<f32>) -> DMatrix<f64> {
    matrix.map(f64::from)
}

pub(super) fn to_f32(matrix: &DMatrix<f64>) -> DMatrix<f32> {
    matrix.map(|value| value as f32)
}

/// With a first column of ones.
pub(super) fn with_bias(values: DMatrix<f64>) -> DMatrix<f64> {
    values.insert_column(0, 1.0)
}

/// Takes the mean out of each column, and returns the means.
pub(super) fn centre_columns(matrix: &mut DMatrix<f64>) -> Vec<f64> {
    let rows = matrix.nrows();
    let mut means = Vec::new();
    for column in matrix.as_mut_slice().chunks_mut(rows.max(1)) {
        let mean = column.iter().sum::<f64>() / rows as f64;
        for value in column {
            *value -= mean;
        }
        means.push(mean);
    }
    means
}

/// The inverse of a Gram matrix with `ridge` added to its diagonal, or zeros if there is none.
pub(super) fn ridge_inverse(gram: &DMatrix<f64>, ridge: impl Fn(usize) -> f64) -> DMatrix<f64> {
    let size = gram.nrows();
    let mut matrix = gram.clone();
    for index in 0..size {
        matrix[(index, index)] += ridge(index);
    }
    match matrix.cholesky() {
        Some(factor) => factor.inverse(),
        None => DMatrix::zeros(size, size),
    }
}

/// Eigenvalues in falling order, and their eigenvectors as columns.
pub(super) struct Eigen {
    pub values: DVector<f64>,
    pub vectors: DMatrix<f64>,
}

impl Eigen {
    /// The values are zeros if the matrix is not finite.
    pub fn of_symmetric(matrix: DMatrix<f64>) -> Self {
        let size = matrix.nrows();
        let iterations = EIGEN_ITERATIONS_A_ROW * size;
        if size > 0
            && matrix.iter().all(|value| value.is_finite())
            && let Some(found) = SymmetricEigen::try_new(matrix, EIGEN_TOLERANCE, iterations)
        {
            let mut order: Vec<usize> = (0..size).collect();
            order.sort_by(|&a, &b| found.eigenvalues[b].total_cmp(&found.eigenvalues[a]));
            return Self {
                values: found.eigenvalues.select_rows(&order),
                vectors: found.eigenvectors.select_columns(&order),
            };
        }
        Self {
            values: DVector::zeros(size),
            vectors: DMatrix::identity(size, size),
        }
    }

    /// How many values are above this share of the largest, plus `floor`.
    pub fn rank(&self, share: f64, floor: f64) -> usize {
        let is_above = |value: &&f64| **value > share * self.values[0] + floor;
        self.values.iter().take_while(is_above).count()
    }
}

/// The first left singular vectors of some data, and their squared singular values.
pub(super) struct TruncatedSvd {
    /// As columns.
    pub vectors: DMatrix<f64>,
    pub variances: Vec<f64>,
}

impl TruncatedSvd {
    /// At most `most` are found, by one round of subspace iteration (Halko, Martinsson and Tropp,
    /// 2011), so the last few are rough.
    pub fn of(data: &DMatrix<f32>, most: usize, seed: u64) -> Self {
        let count = most.min(data.nrows()).min(data.ncols());
        let mut random = Random(seed);
        let probes = DMatrix::from_fn(data.ncols(), count, |_, _| random.signed() as f32);
        let rough_span = orthonormalised(&(data * probes));
        let span = orthonormalised(&(data * (rough_span.transpose() * data).transpose()));

        let scores = to_f64(&(span.transpose() * data));
        let eigen = Eigen::of_symmetric(&scores * scores.transpose());
        let rank = eigen.rank(NEGLIGIBLE_VARIANCE, 0.0);
        Self {
            vectors: to_f64(&span) * eigen.vectors.columns(0, rank),
            variances: eigen.values.as_slice()[..rank].into(),
        }
    }
}

fn orthonormalised(columns: &DMatrix<f32>) -> DMatrix<f32> {
    to_f32(&to_f64(columns).qr().q())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_leading_vectors_are_those_of_the_full_decomposition() {
        let mut random = Random(3);
        let mut noise = |rows, columns| DMatrix::from_fn(rows, columns, |_, _| random.signed());
        let falling = DVector::from_fn(30, |index, _| 0.6_f64.powi(index as i32));
        let data = noise(50, 30) * DMatrix::from_diagonal(&falling) * noise(30, 200);
        let found = TruncatedSvd::of(&to_f32(&data), 16, 0);
        let exact = Eigen::of_symmetric(&data * data.transpose());
        for index in 0..10 {
            assert!((found.variances[index] / exact.values[index] - 1.0).abs() < 1e-3);
            let cosine = found
                .vectors
                .column(index)
                .dot(&exact.vectors.column(index));
            assert!(cosine.abs() > 0.999);
        }
    }
}
