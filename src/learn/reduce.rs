//! Dimensionality reduction: principal components, turned into independent ones by FastICA (Hyvärinen, 1999).

use nalgebra::DMatrix;

use super::Basis;
use super::algebra::{eigen, narrow, wide};
use super::model::Component;
use crate::base::random::Random;

/// The sites that FastICA looks at, at most, and its iterations.
const ICA_SITES: usize = 2048;
const ICA_ROUNDS: usize = 40;

/// The share of the allowed error that goes to setting small values to zero.
const PRUNING: f64 = 0.1;

/// A site with less variance than this may lose as much as if it had it. A typical site has 0.5.
const QUIET: f32 = 0.3;

#[derive(Clone, Copy)]
pub(super) struct Reducer {
    /// The share of the variance to keep, at every site.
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

/// A linear regression from some features to some sites.
pub(super) struct Fit<'a> {
    /// Those of the features.
    pub means: &'a [f64],
    pub covariance: DMatrix<f64>,
    /// A row for each feature and a column for each site.
    pub coefficients: DMatrix<f64>,
}

impl Reducer {
    /// One that leaves out only a `share` of what this one does.
    pub fn stricter(self, share: f64) -> Self {
        Self {
            variance: 1.0 - share * (1.0 - self.variance),
            ..self
        }
    }

    /// `data` has few rows, and a column for each site whose squared length is that site's variance.
    pub fn reduce(&self, data: &DMatrix<f32>) -> Reduced {
        let precise = wide(data);
        let (variances, vectors) = eigen(&precise * precise.transpose());
        // Below the floor there is only the rounding of single precision.
        let real = variances
            .iter()
            .take_while(|&&variance| variance > 1e-9 * variances[0] + 1e-20)
            .count();
        let scores = narrow(&vectors.columns(0, real).transpose()) * data;
        let needed = |site: usize| {
            let mut left = scores.column(site).norm_squared();
            let allowed = (1.0 - self.variance) as f32 * left.max(QUIET);
            let wanted = |&score: &&f32| {
                left -= score * score;
                left + score * score > allowed
            };
            scores.column(site).iter().take_while(wanted).count()
        };
        let kept = (0..data.ncols()).map(needed).max().unwrap_or(0);
        let mixing = DMatrix::from_fn(data.nrows(), kept, |row, column| {
            vectors[(row, column)] * variances[column].sqrt()
        });
        let basis = DMatrix::from_fn(kept, data.ncols(), |row, site| {
            scores[(row, site)] / variances[row].sqrt() as f32
        });
        if self.basis == Basis::Pca || kept < 2 {
            return Reduced { mixing, basis };
        }
        let turn = self.independent_turn(&basis);
        Reduced {
            mixing: mixing * turn.transpose(),
            basis: narrow(&turn) * basis,
        }
    }

    /// The rotation that makes the rows of `basis` most nearly independent, and so confines each to a few sites. This is
    /// symmetric FastICA with the contrast of kurtosis.
    fn independent_turn(&self, basis: &DMatrix<f32>) -> DMatrix<f64> {
        let (size, mut random) = (basis.nrows(), Random(self.seed));
        let picked: Vec<usize> = (0..basis.ncols())
            .step_by(basis.ncols().div_ceil(ICA_SITES))
            .collect();
        let white = basis.select_columns(&picked) * (basis.ncols() as f32).sqrt();
        let across = white.transpose() / picked.len() as f32;
        let mut turn = DMatrix::identity(size, size);
        turn =
            nearest_rotation(DMatrix::from_fn(size, size, |_, _| random.signed())).unwrap_or(turn);
        for _ in 0..ICA_ROUNDS {
            let cubes = (narrow(&turn) * &white).map(|source| source * source * source);
            let Some(next) = nearest_rotation(wide(&(cubes * &across)) - &turn * 3.0) else {
                break;
            };
            let settled = (0..size).all(|row| next.row(row).dot(&turn.row(row)).abs() > 0.999);
            turn = next;
            if settled {
                break;
            }
        }
        turn
    }

    /// The components of a regression of `attribute`, whose samples were divided by `scales`.
    pub fn components(&self, fit: Fit, attribute: usize, scales: &[f32]) -> Vec<Component> {
        // In uncorrelated features of unit variance, the coefficients' principal components are those of the fit.
        let count = fit.covariance.nrows();
        let Some(factor) = (fit.covariance + DMatrix::identity(count, count) * 1e-9).cholesky()
        else {
            return Vec::new();
        };
        let root = factor.unpack().transpose();
        let Reduced { mixing, basis } = self.reduce(&narrow(&(&root * fit.coefficients)));
        let Some(weights) = root.solve_upper_triangular(&mixing) else {
            return Vec::new();
        };
        let negligible = (PRUNING * (1.0 - self.variance) / basis.nrows() as f64).sqrt();
        let component = |index: usize| {
            let least = (negligible / mixing.column(index).norm()) as f32;
            let restored = |(&value, scale): (&f32, &f32)| {
                if value.abs() < least {
                    0.0
                } else {
                    value * scale
                }
            };
            let values: Vec<f32> = basis.row(index).iter().zip(scales).map(restored).collect();
            let step = values
                .iter()
                .fold(0.0_f32, |most, value| most.max(value.abs()))
                / f32::from(i16::MAX);
            let own = weights.column(index);
            let bias: f64 = own
                .iter()
                .zip(fit.means)
                .map(|(weight, mean)| -weight * mean)
                .sum();
            (step > 0.0).then(|| Component {
                attribute: attribute as u32,
                weights: [&bias]
                    .into_iter()
                    .chain(&own)
                    .map(|&weight| weight as f32 * step)
                    .collect(),
                values: values
                    .iter()
                    .map(|value| (value / step).round() as i16)
                    .collect(),
            })
        };
        (0..basis.nrows()).filter_map(component).collect()
    }
}

fn nearest_rotation(matrix: DMatrix<f64>) -> Option<DMatrix<f64>> {
    let (values, vectors) = eigen(&matrix * matrix.transpose());
    let scaled = DMatrix::from_fn(values.len(), values.len(), |row, column| {
        vectors[(column, row)] / values[row].sqrt()
    });
    (values[values.len() - 1] > 1e-11 * values[0]).then(|| vectors * scaled * matrix)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ica_finds_the_separate_bumps_that_pca_mixes() {
        let mut random = Random(7);
        let bumps = DMatrix::from_fn(3, 600, |bump, site| {
            (-(site as f32 / 20.0 - 5.0 - 10.0 * bump as f32).powi(2)).exp()
        });
        let data = DMatrix::from_fn(40, 3, |_, _| random.signed() as f32) * &bumps;
        let purity = |basis| {
            let reduced = Reducer {
                variance: 0.999,
                basis,
                seed: 1,
            }
            .reduce(&data);
            assert!(
                reduced.basis.nrows() == 3
                    && (narrow(&reduced.mixing) * &reduced.basis - &data).amax() < 1e-4
            );
            let overlaps = reduced.basis * bumps.transpose() / bumps.row(0).norm();
            overlaps
                .row_iter()
                .map(|row| row.amax())
                .fold(1.0, f32::min)
        };
        assert!(purity(Basis::Ica) > 0.999 && purity(Basis::Pca) < 0.95);
    }
}
