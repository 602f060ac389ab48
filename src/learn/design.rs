//! Least squares over the polynomials of several drivers: the F-test that chooses among them, and
//! their blend.
//!
//! Targets have a row for each frame and a column for each site. Moments are the products of each
//! term with them.

use std::ops::Range;

use nalgebra::DMatrix;

use super::algebra::{ridge_inverse, to_f32, to_f64};
use super::attributes::Degree;
use super::features::Features;
use super::options::Blend;

/// Against features that run from -1 to 1.
const RIDGE: f64 = 3e-4;

/// The normal deviate for p = 0.05.
const SIGNIFICANT: f64 = 1.645;

/// Keep the residuals of an exact fit from being zero, or negative by rounding: for all blocks
/// together, and for one alone.
const LEAST_RESIDUAL: f64 = 1e-9;
const LEAST_BLOCK_RESIDUAL: f64 = 1e-12;

/// The terms of some drivers side by side, a block for each.
pub(super) struct DesignMatrix {
    /// A row for each term.
    transposed: DMatrix<f32>,
    gram: DMatrix<f64>,
    /// Of the Gram matrix, with the ridge.
    inverse: DMatrix<f64>,
    blocks: Vec<Block>,
}

struct Block {
    terms: Range<usize>,
    /// The inverse for these terms alone.
    inverse: DMatrix<f64>,
}

/// What the fit of all blocks leaves over.
struct Residuals {
    /// For each site.
    sums_of_squares: Vec<f64>,
    degrees_of_freedom: f64,
}

/// What one block adds to the fit.
struct Contribution {
    /// For each site, how much the sum of squared residuals would grow without the block.
    beyond_others: Vec<f64>,
    degrees_of_freedom: f64,
    /// For each site, the sum of squares that the block explains alone.
    alone: Vec<f64>,
}

impl DesignMatrix {
    pub fn new<'a>(
        drivers: impl IntoIterator<Item = &'a Features>,
        frames: usize,
        degree: Degree,
    ) -> Self {
        let mut numbers = Vec::new();
        let mut block_terms = Vec::new();
        for features in drivers {
            let first = numbers.len() / frames;
            let count = features.terms(degree);
            numbers.extend_from_slice(&features.values.as_slice()[..count * frames]);
            block_terms.push(first..first + count);
        }
        let values = DMatrix::from_vec(frames, numbers.len() / frames, numbers);
        let transposed = values.transpose();
        let gram = &transposed * values;
        let block = |terms: Range<usize>| Block {
            inverse: ridge_inverse(&square_of(&gram, &terms), |_| RIDGE),
            terms,
        };
        Self {
            transposed: to_f32(&transposed),
            inverse: ridge_inverse(&gram, |_| RIDGE),
            blocks: block_terms.into_iter().map(block).collect(),
            gram,
        }
    }

    /// The generalised cross-validation error of all sites together.
    pub fn cross_validation_error(&self, targets: &DMatrix<f32>) -> f64 {
        let residuals = self.residuals(targets, &self.moments(targets));
        let freedom = residuals.degrees_of_freedom;
        residuals.sums_of_squares.iter().sum::<f64>() / (freedom * freedom)
    }

    /// For each site, the blocks without which the fit is significantly worse, or else the best.
    pub fn significant_blocks(&self, targets: &DMatrix<f32>) -> Vec<Vec<usize>> {
        let moments = self.moments(targets);
        let residuals = self.residuals(targets, &moments);
        let coefficients = &self.inverse * &moments;
        let contributions: Vec<Contribution> = self
            .blocks
            .iter()
            .map(|block| self.contribution(block, &coefficients, &moments))
            .collect();
        (0..targets.ncols())
            .map(|site| significant_at(site, &contributions, &residuals))
            .collect()
    }

    /// The coefficients of each block, with a column for each site.
    pub fn fit(&self, targets: &DMatrix<f32>, blend: Blend) -> Vec<DMatrix<f64>> {
        let moments = self.moments(targets);
        let mut coefficients = self.blended_fit(targets, &moments);
        if blend == Blend::Refit {
            // The blend plus the ridge fit of what it leaves over.
            coefficients = &self.inverse * (moments + coefficients * RIDGE);
        }
        let blocks = self.blocks.iter();
        blocks.map(|block| block.rows_of(&coefficients)).collect()
    }

    /// The paper's blend: each block's own fit, weighted by the residuals of the others.
    fn blended_fit(&self, targets: &DMatrix<f32>, moments: &DMatrix<f64>) -> DMatrix<f64> {
        let residuals_alone =
            |block: &Block| unexplained(targets, &block.explained(moments), LEAST_BLOCK_RESIDUAL);
        let residuals: Vec<Vec<f64>> = self.blocks.iter().map(residuals_alone).collect();
        let others = self.blocks.len() - 1;

        let mut blended = DMatrix::zeros(moments.nrows(), moments.ncols());
        for (block, own_residuals) in self.blocks.iter().zip(&residuals) {
            let mut coefficients = &block.inverse * block.rows_of(moments);
            if others > 0 {
                for (site, mut column) in coefficients.column_iter_mut().enumerate() {
                    let total: f64 = residuals.iter().map(|of_block| of_block[site]).sum();
                    column *= (total - own_residuals[site]) / (others as f64 * total);
                }
            }
            let mut rows = blended.rows_range_mut(block.terms.clone());
            rows.copy_from(&coefficients);
        }
        blended
    }

    fn moments(&self, targets: &DMatrix<f32>) -> DMatrix<f64> {
        to_f64(&(&self.transposed * targets))
    }

    fn residuals(&self, targets: &DMatrix<f32>, moments: &DMatrix<f64>) -> Residuals {
        let explained = quadratic_forms(&self.inverse, moments);
        // The ridge makes this less than the number of terms. The mean is one parameter more.
        let parameters = self.inverse.dot(&self.gram);
        Residuals {
            sums_of_squares: unexplained(targets, &explained, LEAST_RESIDUAL),
            degrees_of_freedom: (targets.nrows() as f64 - 1.0 - parameters).max(1.0),
        }
    }

    fn contribution(
        &self,
        block: &Block,
        coefficients: &DMatrix<f64>,
        moments: &DMatrix<f64>,
    ) -> Contribution {
        let covariance = square_of(&self.inverse, &block.terms);
        let precision = ridge_inverse(&covariance, |_| 0.0);
        let parameters = block.terms.len() as f64 - RIDGE * covariance.trace();
        Contribution {
            beyond_others: quadratic_forms(&precision, &block.rows_of(coefficients)),
            degrees_of_freedom: parameters.max(1.0),
            alone: block.explained(moments),
        }
    }
}

impl Block {
    fn rows_of(&self, matrix: &DMatrix<f64>) -> DMatrix<f64> {
        matrix.rows_range(self.terms.clone()).into_owned()
    }

    /// For each site, the sum of squares that a fit of this block alone explains.
    fn explained(&self, moments: &DMatrix<f64>) -> Vec<f64> {
        quadratic_forms(&self.inverse, &self.rows_of(moments))
    }
}

fn significant_at(
    site: usize,
    contributions: &[Contribution],
    residuals: &Residuals,
) -> Vec<usize> {
    let noise = residuals.sums_of_squares[site] / residuals.degrees_of_freedom;
    let mut significant = Vec::new();
    for (block, contribution) in contributions.iter().enumerate() {
        let freedom = contribution.degrees_of_freedom;
        let statistic = contribution.beyond_others[site] / freedom / noise;
        if normal_deviate(statistic, freedom, residuals.degrees_of_freedom) > SIGNIFICANT {
            significant.push(block);
        }
    }
    let alone = |block: usize| contributions[block].alone[site];
    if significant.is_empty()
        && let Some(best) = (0..contributions.len()).max_by(|&a, &b| alone(a).total_cmp(&alone(b)))
    {
        significant.push(best);
    }
    significant
}

/// Each site's sum of squares less what is `explained`, but at least `least`.
fn unexplained(targets: &DMatrix<f32>, explained: &[f64], least: f64) -> Vec<f64> {
    targets
        .column_iter()
        .zip(explained)
        .map(|(column, explained)| (f64::from(column.norm_squared()) - explained).max(least))
        .collect()
}

/// The rows and columns of `terms`.
fn square_of(matrix: &DMatrix<f64>, terms: &Range<usize>) -> DMatrix<f64> {
    matrix.view_range(terms.clone(), terms.clone()).into_owned()
}

/// `x' M x` for each column `x`.
fn quadratic_forms(matrix: &DMatrix<f64>, columns: &DMatrix<f64>) -> Vec<f64> {
    (matrix * columns)
        .column_iter()
        .zip(columns.column_iter())
        .map(|(product, column)| product.dot(&column))
        .collect()
}

/// Paulson's approximation to the F distribution, with these degrees of freedom.
fn normal_deviate(statistic: f64, numerator_freedom: f64, denominator_freedom: f64) -> f64 {
    let a = 2.0 / (9.0 * numerator_freedom);
    let b = 2.0 / (9.0 * denominator_freedom);
    let root = statistic.cbrt();
    ((1.0 - b) * root - (1.0 - a)) / (a + b * root * root).sqrt()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_f_test_has_the_tabulated_critical_values() {
        for (statistic, numerator, denominator) in [(2.18, 6, 120), (2.09, 12, 30), (2.68, 3, 120)]
        {
            let deviate = normal_deviate(statistic, numerator.into(), denominator.into());
            assert!((deviate - SIGNIFICANT).abs() < 0.02, "{deviate}");
        }
    }
}
