//! Dimensionality reduction: principal components, rotated into independent ones by FastICA
//! (Hyvärinen, 1999).

use nalgebra::{DMatrix, DVectorView};

use super::algebra::{Eigen, to_f32, to_f64};
use super::model::Component;
use super::options::{Basis, LearnOptions};
use crate::base::random::Random;

/// The sites that FastICA looks at, at most, and its iterations.
const ICA_SITES: usize = 2048;
const ICA_ITERATIONS: usize = 40;

/// It has converged when each row has this cosine with what it was before.
const ICA_CONVERGED: f64 = 0.999;

/// The fourth moment of a standard normal variable.
const NORMAL_KURTOSIS: f64 = 3.0;

/// The share of the allowed error that goes to setting small values to zero.
const PRUNING: f64 = 0.1;

/// A site with less variance than this may lose as much as if it had it. A typical site has 0.5.
const QUIET: f32 = 0.3;

/// Below this share of the largest variance, or this floor, there is only the rounding of single
/// precision.
const ROUNDING: f64 = 1e-9;
const ROUNDING_FLOOR: f64 = 1e-20;

/// Added to the variance of each feature, so that a constant one can still be factorised.
const JITTER: f64 = 1e-9;

/// A matrix is singular if the least eigenvalue of its square is this share of the largest.
const SINGULAR: f64 = 1e-11;

#[derive(Clone, Copy)]
pub(super) struct Reducer {
    /// The share of the variance to keep, at every site.
    variance: f64,
    basis: Basis,
    pub seed: u64,
}

/// The data is about `mixing * basis`.
pub(super) struct Reduced {
    pub mixing: DMatrix<f64>,
    /// Orthonormal rows, with a column for each site.
    pub basis: DMatrix<f32>,
}

/// A linear regression from some features to some sites.
pub(super) struct LinearFit<'a> {
    /// Those of the features.
    pub means: &'a [f64],
    pub covariance: DMatrix<f64>,
    /// A row for each feature and a column for each site.
    pub coefficients: DMatrix<f64>,
}

impl Reducer {
    pub fn new(options: &LearnOptions) -> Self {
        Self {
            variance: options.variance / 100.0,
            basis: options.basis,
            seed: options.seed,
        }
    }

    /// The share of the variance that it may leave out.
    pub fn loss(self) -> f64 {
        1.0 - self.variance
    }

    /// One that leaves out only a `share` of what this one does.
    pub fn stricter(self, share: f64) -> Self {
        Self {
            variance: 1.0 - share * self.loss(),
            ..self
        }
    }

    /// `data` has few rows, and a column for each site, whose squared length is its variance.
    pub fn reduce(self, data: &DMatrix<f32>) -> Reduced {
        let principal = self.principal_components(data);
        if self.basis == Basis::Pca || principal.basis.nrows() < 2 {
            return principal;
        }
        let rotation = fast_ica(&principal.basis, self.seed);
        Reduced {
            mixing: principal.mixing * rotation.transpose(),
            basis: to_f32(&rotation) * principal.basis,
        }
    }

    /// As many as the most demanding site needs.
    fn principal_components(self, data: &DMatrix<f32>) -> Reduced {
        let precise = to_f64(data);
        let eigen = Eigen::of_symmetric(&precise * precise.transpose());
        let rank = eigen.rank(ROUNDING, ROUNDING_FLOOR);
        let scores = to_f32(&eigen.vectors.columns(0, rank).transpose()) * data;
        let needs = scores
            .column_iter()
            .map(|site| self.components_needed(site));
        let kept = needs.max().unwrap_or(0);

        let deviation = |component: usize| eigen.values[component].sqrt();
        Reduced {
            mixing: DMatrix::from_fn(data.nrows(), kept, |row, component| {
                eigen.vectors[(row, component)] * deviation(component)
            }),
            basis: DMatrix::from_fn(kept, data.ncols(), |component, site| {
                scores[(component, site)] / deviation(component) as f32
            }),
        }
    }

    /// By a site with these scores on the principal components.
    fn components_needed(self, scores: DVectorView<f32>) -> usize {
        let mut left = scores.norm_squared();
        let allowed = self.loss() as f32 * left.max(QUIET);
        let mut needed = 0;
        for score in &scores {
            let variance = score * score;
            left -= variance;
            if left + variance > allowed {
                needed += 1;
            } else {
                break;
            }
        }
        needed
    }

    /// The components of a regression of `attribute`, whose samples were divided by `scales`.
    pub fn components(self, fit: LinearFit, attribute: usize, scales: &[f32]) -> Vec<Component> {
        // In uncorrelated features of unit variance, the coefficients' principal components are
        // those of the fit.
        let features = fit.covariance.nrows();
        let covariance = fit.covariance + DMatrix::identity(features, features) * JITTER;
        let Some(factor) = covariance.cholesky() else {
            return Vec::new();
        };
        let root = factor.unpack().transpose();
        let Reduced { mixing, basis } = self.reduce(&to_f32(&(&root * fit.coefficients)));
        let Some(weights) = root.solve_upper_triangular(&mixing) else {
            return Vec::new();
        };

        let negligible_error = (PRUNING * self.loss() / basis.nrows() as f64).sqrt();
        let mut components = Vec::new();
        for (index, pattern) in basis.row_iter().enumerate() {
            let least = (negligible_error / mixing.column(index).norm()) as f32;
            let values: Vec<f32> = pattern
                .iter()
                .zip(scales)
                .map(|(&value, scale)| {
                    if value.abs() < least {
                        0.0
                    } else {
                        value * scale
                    }
                })
                .collect();
            let own_weights = with_bias_for_means(weights.column(index), fit.means);
            if let Some(component) = quantised(attribute, &own_weights, &values) {
                components.push(component);
            }
        }
        components
    }
}

/// `weights` after the bias that lets them take features that still have their `means`.
fn with_bias_for_means(weights: DVectorView<f64>, means: &[f64]) -> Vec<f64> {
    let offsets = weights
        .iter()
        .zip(means)
        .map(|(weight, mean)| -weight * mean);
    let mut all = vec![offsets.sum()];
    all.extend(&weights);
    all
}

/// With its values as 16-bit integers, whose step goes into the weights. There is none if all
/// values are zero.
fn quantised(attribute: usize, weights: &[f64], values: &[f32]) -> Option<Component> {
    let largest = values.iter().map(|value| value.abs()).fold(0.0, f32::max);
    let step = largest / f32::from(i16::MAX);
    if step == 0.0 {
        return None;
    }
    Some(Component {
        attribute: attribute as u32,
        weights: weights.iter().map(|&it| it as f32 * step).collect(),
        values: values.iter().map(|it| (it / step).round() as i16).collect(),
    })
}

/// The rotation that makes the rows of `basis` most nearly independent, and so confines each to a
/// few sites. This is symmetric FastICA with the contrast of kurtosis.
fn fast_ica(basis: &DMatrix<f32>, seed: u64) -> DMatrix<f64> {
    let (size, sites) = basis.shape();
    let picked: Vec<usize> = (0..sites).step_by(sites.div_ceil(ICA_SITES)).collect();
    let whitened = basis.select_columns(&picked) * (sites as f32).sqrt();
    // A product with this is a mean over the sites.
    let averaging = whitened.transpose() / picked.len() as f32;

    let mut random = Random(seed);
    let start = DMatrix::from_fn(size, size, |_, _| random.signed());
    let mut rotation = nearest_rotation(start).unwrap_or(DMatrix::identity(size, size));
    for _ in 0..ICA_ITERATIONS {
        let sources = to_f32(&rotation) * &whitened;
        let cubes = sources.map(|source| source * source * source);
        let fixed_point = to_f64(&(cubes * &averaging)) - &rotation * NORMAL_KURTOSIS;
        let Some(next) = nearest_rotation(fixed_point) else {
            break;
        };
        let cosine = |row| next.row(row).dot(&rotation.row(row)).abs();
        let has_converged = (0..size).all(|row| cosine(row) > ICA_CONVERGED);
        rotation = next;
        if has_converged {
            break;
        }
    }
    rotation
}

/// `(M M')^(-1/2) M`, unless the matrix is singular.
fn nearest_rotation(matrix: DMatrix<f64>) -> Option<DMatrix<f64>> {
    let size = matrix.nrows();
    let eigen = Eigen::of_symmetric(&matrix * matrix.transpose());
    if eigen.rank(SINGULAR, 0.0) < size {
        return None;
    }
    let whitening = DMatrix::from_fn(size, size, |row, column| {
        eigen.vectors[(column, row)] / eigen.values[row].sqrt()
    });
    Some(eigen.vectors * whitening * matrix)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ica_finds_the_separate_bumps_that_pca_mixes() {
        let bumps = DMatrix::from_fn(3, 600, |bump, site| {
            let from_middle = site as f32 / 20.0 - 5.0 - 10.0 * bump as f32;
            (-from_middle.powi(2)).exp()
        });
        let mut random = Random(7);
        let data = DMatrix::from_fn(40, 3, |_, _| random.signed() as f32) * &bumps;
        // How well the worst component matches one bump.
        let purity = |basis| {
            let reducer = Reducer {
                variance: 0.999,
                basis,
                seed: 1,
            };
            let reduced = reducer.reduce(&data);
            assert_eq!(reduced.basis.nrows(), 3);
            assert!((to_f32(&reduced.mixing) * &reduced.basis - &data).amax() < 1e-4);
            let overlaps = reduced.basis * bumps.transpose() / bumps.row(0).norm();
            let best_matches = overlaps.row_iter().map(|row| row.amax());
            best_matches.fold(1.0, f32::min)
        };
        assert!(purity(Basis::Ica) > 0.999);
        assert!(purity(Basis::Pca) < 0.95);
    }
}
