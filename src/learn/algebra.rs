//! The linear algebra that the regressions share.

use nalgebra::{DMatrix, DVector, SymmetricEigen};

use crate::base::random::Random;

pub(super) fn wide(matrix: &DMatrix<f32>) -> DMatrix<f64> {
    matrix.map(f64::from)
}

pub(super) fn narrow(matrix: &DMatrix<f64>) -> DMatrix<f32> {
    matrix.map(|value| value as f32)
}

/// With a first column of ones.
pub(super) fn with_bias(values: DMatrix<f64>) -> DMatrix<f64> {
    values.insert_column(0, 1.0)
}

/// The eigenvalues in falling order, and the eigenvectors as columns. Zeros if the matrix is not finite.
pub(super) fn eigen(symmetric: DMatrix<f64>) -> (DVector<f64>, DMatrix<f64>) {
    let size = symmetric.nrows();
    let usable =
        Some(symmetric).filter(|matrix| size > 0 && matrix.iter().all(|value| value.is_finite()));
    let Some(found) = usable.and_then(|matrix| SymmetricEigen::try_new(matrix, 1e-14, 100 * size))
    else {
        return (DVector::zeros(size), DMatrix::identity(size, size));
    };
    let mut order: Vec<usize> = (0..size).collect();
    order.sort_by(|&a, &b| found.eigenvalues[b].total_cmp(&found.eigenvalues[a]));
    (
        found.eigenvalues.select_rows(&order),
        found.eigenvectors.select_columns(&order),
    )
}

/// The first left singular vectors of `data` as columns, with their squared singular values. They are found by one round
/// of subspace iteration (Halko, Martinsson and Tropp, 2011), so the last few are rough.
pub(super) fn leading(data: &DMatrix<f32>, most: usize, seed: u64) -> (DMatrix<f64>, Vec<f64>) {
    let (mut random, most) = (Random(seed), most.min(data.nrows()).min(data.ncols()));
    let orthonormal = |sketch: DMatrix<f32>| narrow(&wide(&sketch).qr().q());
    let first =
        orthonormal(data * DMatrix::from_fn(data.ncols(), most, |_, _| random.signed() as f32));
    let span = orthonormal(data * (first.transpose() * data).transpose());
    let scores = wide(&(span.transpose() * data));
    let (variances, turn) = eigen(&scores * scores.transpose());
    let real = variances
        .iter()
        .take_while(|&&variance| variance > 1e-10 * variances[0])
        .count();
    (
        wide(&span) * turn.columns(0, real),
        variances.as_slice()[..real].into(),
    )
}

/// The inverse of a Gram matrix with `ridge` added to its diagonal.
pub(super) fn ridge_inverse(gram: &DMatrix<f64>, ridge: impl Fn(usize) -> f64) -> DMatrix<f64> {
    let (mut matrix, size) = (gram.clone(), gram.nrows());
    (0..size).for_each(|index| matrix[(index, index)] += ridge(index));
    matrix
        .cholesky()
        .map_or_else(|| DMatrix::zeros(size, size), |factor| factor.inverse())
}

/// Takes the mean out of each column, and returns the means.
pub(super) fn centre(matrix: &mut DMatrix<f64>) -> Vec<f64> {
    let centre = |column: &mut [f64]| {
        let mean = column.iter().sum::<f64>() / column.len() as f64;
        column.iter_mut().for_each(|value| *value -= mean);
        mean
    };
    let rows = matrix.nrows();
    matrix
        .as_mut_slice()
        .chunks_mut(rows.max(1))
        .map(centre)
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_leading_vectors_are_those_of_the_full_decomposition() {
        let mut random = Random(3);
        let mut noise = |rows, columns| DMatrix::from_fn(rows, columns, |_, _| random.signed());
        let falling =
            DMatrix::from_diagonal(&DVector::from_fn(30, |index, _| 0.6_f64.powi(index as i32)));
        let data = noise(50, 30) * falling * noise(30, 200);
        let ((vectors, variances), exact) = (
            leading(&narrow(&data), 16, 0),
            eigen(&data * data.transpose()),
        );
        for (index, variance) in variances[..10].iter().enumerate() {
            assert!((variance / exact.0[index] - 1.0).abs() < 1e-3);
            assert!(vectors.column(index).dot(&exact.1.column(index)).abs() > 0.999);
        }
    }
}
