//! Dimensionality reduction: principal components, turned into independent ones by FastICA (Hyvärinen, 1999).

use nalgebra::{DMatrix, DVector, SymmetricEigen};

use super::Basis;
use super::model::Component;
use crate::random::Random;

/// The sites that FastICA looks at, at most, and its iterations.
const ICA_SITES: usize = 2048;
const ICA_ROUNDS: usize = 40;

/// The share of the allowed error that goes to setting small values to zero.
const PRUNING: f64 = 0.1;

#[derive(Clone, Copy)]
pub(super) struct Reducer {
    /// The share of the variance to keep.
    pub variance: f64,
    pub basis: Basis,
    pub seed: u64,
}

/// The data is about `mixing * basis`.
pub(super) struct Reduced {
    pub mixing: DMatrix<f64>,
    /// Orthonormal rows, with a column for each site.
    pub basis: DMatrix<f32>,
}

pub(super) fn wide(matrix: &DMatrix<f32>) -> DMatrix<f64> {
    matrix.map(f64::from)
}

pub(super) fn narrow(matrix: &DMatrix<f64>) -> DMatrix<f32> {
    matrix.map(|value| value as f32)
}

/// The eigenvalues in falling order, and the eigenvectors as columns. Zeros if the matrix is not finite.
fn eigen(symmetric: DMatrix<f64>) -> (DVector<f64>, DMatrix<f64>) {
    let size = symmetric.nrows();
    let usable = Some(symmetric).filter(|matrix| size > 0 && matrix.iter().all(|value| value.is_finite()));
    let Some(found) = usable.and_then(|matrix| SymmetricEigen::try_new(matrix, 1e-14, 100 * size)) else {
        return (DVector::zeros(size), DMatrix::identity(size, size));
    };
    let mut order: Vec<usize> = (0..size).collect();
    order.sort_by(|&a, &b| found.eigenvalues[b].total_cmp(&found.eigenvalues[a]));
    (found.eigenvalues.select_rows(&order), found.eigenvectors.select_columns(&order))
}

/// The inverse of a Gram matrix with `ridge` added to its diagonal.
pub(super) fn ridge_inverse(gram: &DMatrix<f64>, ridge: impl Fn(usize) -> f64) -> DMatrix<f64> {
    let (mut matrix, size) = (gram.clone(), gram.nrows());
    (0..size).for_each(|index| matrix[(index, index)] += ridge(index));
    matrix.cholesky().map_or_else(|| DMatrix::zeros(size, size), |factor| factor.inverse())
}

/// Takes the mean out of each column, and returns the means.
pub(super) fn centre(matrix: &mut DMatrix<f64>) -> Vec<f64> {
    let centre = |column: &mut [f64]| {
        let mean = column.iter().sum::<f64>() / column.len() as f64;
        column.iter_mut().for_each(|value| *value -= mean);
        mean
    };
    let rows = matrix.nrows();
    matrix.as_mut_slice().chunks_mut(rows.max(1)).map(centre).collect()
}

impl Reducer {
    /// `data` has a column for each site. At most `most` components are kept.
    pub fn reduce(&self, data: &DMatrix<f32>, most: usize) -> Reduced {
        let mut gram = DMatrix::zeros(data.nrows(), data.nrows());
        for first in (0..data.ncols()).step_by(1024) {
            let block = data.columns(first, (data.ncols() - first).min(1024));
            gram += wide(&(block * block.transpose()));
        }
        let (variances, vectors) = eigen(gram);
        let total: f64 = variances.iter().map(|variance| variance.max(0.0)).sum();
        let mut left = self.variance * total;
        // Below the floor there is only the rounding of single precision.
        let wanted = |&&variance: &&f64| {
            left -= variance;
            left + variance > 0.0 && variance > 1e-7 * total + 1e-20
        };
        let kept = variances.iter().take_while(wanted).count().min(most);
        let mixing =
            DMatrix::from_fn(data.nrows(), kept, |row, column| vectors[(row, column)] * variances[column].sqrt());
        let unmixing =
            DMatrix::from_fn(kept, data.nrows(), |row, column| vectors[(column, row)] / variances[row].sqrt());
        let basis = narrow(&unmixing) * data;
        if self.basis == Basis::Pca || kept < 2 {
            return Reduced { mixing, basis };
        }
        let turn = self.independent_turn(&basis);
        Reduced { mixing: mixing * turn.transpose(), basis: narrow(&turn) * basis }
    }

    /// The rotation that makes the rows of `basis` most nearly independent, and so confines each to a few sites. This is
    /// symmetric FastICA with the contrast of kurtosis.
    fn independent_turn(&self, basis: &DMatrix<f32>) -> DMatrix<f64> {
        let (size, mut random) = (basis.nrows(), Random(self.seed));
        let picked: Vec<usize> = (0..basis.ncols()).step_by(basis.ncols().div_ceil(ICA_SITES)).collect();
        let white = basis.select_columns(&picked) * (basis.ncols() as f32).sqrt();
        let across = white.transpose() / picked.len() as f32;
        let mut turn = DMatrix::identity(size, size);
        turn = nearest_rotation(DMatrix::from_fn(size, size, |_, _| random.signed())).unwrap_or(turn);
        for _ in 0..ICA_ROUNDS {
            let cubes = (narrow(&turn) * &white).map(|source| source * source * source);
            let Some(next) = nearest_rotation(wide(&(cubes * &across)) - &turn * 3.0) else { break };
            let settled = (0..size).all(|row| next.row(row).dot(&turn.row(row)).abs() > 0.999);
            turn = next;
            if settled {
                break;
            }
        }
        turn
    }

    /// The components of `attribute`, with the weights that `weights` gives for each.
    ///
    /// The data had each site's variance as the squared length of its column, after division by its `scales`.
    pub fn components(
        &self,
        Reduced { mixing, basis }: &Reduced,
        attribute: usize,
        scales: &[f32],
        weights: impl Fn(usize) -> Vec<f64>,
    ) -> Vec<Component> {
        let negligible = (PRUNING * (1.0 - self.variance) / basis.nrows() as f64).sqrt();
        let component = |index: usize| {
            let least = (negligible / mixing.column(index).norm()) as f32;
            let restored = |(&value, scale): (&f32, &f32)| if value.abs() < least { 0.0 } else { value * scale };
            let values: Vec<f32> = basis.row(index).iter().zip(scales).map(restored).collect();
            let step = values.iter().fold(0.0_f32, |most, value| most.max(value.abs())) / f32::from(i16::MAX);
            (step > 0.0).then(|| Component {
                attribute: attribute as u32,
                weights: weights(index).iter().map(|&weight| weight as f32 * step).collect(),
                values: values.iter().map(|value| (value / step).round() as i16).collect(),
            })
        };
        (0..basis.nrows()).filter_map(component).collect()
    }
}

fn nearest_rotation(matrix: DMatrix<f64>) -> Option<DMatrix<f64>> {
    let (values, vectors) = eigen(&matrix * matrix.transpose());
    let scaled =
        DMatrix::from_fn(values.len(), values.len(), |row, column| vectors[(column, row)] / values[row].sqrt());
    (values[values.len() - 1] > 1e-11 * values[0]).then(|| vectors * scaled * matrix)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ica_finds_the_separate_bumps_that_pca_mixes() {
        let mut random = Random(7);
        let bumps =
            DMatrix::from_fn(3, 600, |bump, site| (-(site as f32 / 20.0 - 5.0 - 10.0 * bump as f32).powi(2)).exp());
        let data = DMatrix::from_fn(40, 3, |_, _| random.signed() as f32) * &bumps;
        let purity = |basis| {
            let reduced = Reducer { variance: 0.999, basis, seed: 1 }.reduce(&data, usize::MAX);
            assert!(reduced.basis.nrows() == 3 && (narrow(&reduced.mixing) * &reduced.basis - &data).amax() < 1e-4);
            let overlaps = reduced.basis * bumps.transpose() / bumps.row(0).norm();
            overlaps.row_iter().map(|row| row.amax()).fold(1.0, f32::min)
        };
        assert!(purity(Basis::Ica) > 0.999 && purity(Basis::Pca) < 0.95);
    }
}
