//! Least squares over the polynomials of several joints: the F-test that chooses among them, and their blend.

use std::ops::Range as Span;

use nalgebra::DMatrix;

use super::Blend;
use super::algebra::{narrow, ridge_inverse, wide};
use super::data::Features;

/// Against features that run from -1 to 1.
const RIDGE: f64 = 3e-4;

/// The normal deviate for p = 0.05.
const SIGNIFICANT: f64 = 1.645;

/// The features of some drivers side by side.
pub(super) struct Design {
    /// A row for each feature.
    transposed: DMatrix<f32>,
    gram: DMatrix<f64>,
    inverse: DMatrix<f64>,
    /// For each driver, its rows, and the inverse for them alone.
    blocks: Vec<(Span<usize>, DMatrix<f64>)>,
}

fn block(matrix: &DMatrix<f64>, span: &Span<usize>) -> DMatrix<f64> {
    matrix
        .view((span.start, span.start), (span.len(), span.len()))
        .into_owned()
}

fn rows(matrix: &DMatrix<f64>, span: &Span<usize>) -> DMatrix<f64> {
    matrix.rows(span.start, span.len()).into_owned()
}

/// `x' M x` for each column `x`.
fn quadratic_forms(matrix: &DMatrix<f64>, columns: &DMatrix<f64>) -> Vec<f64> {
    (matrix * columns)
        .column_iter()
        .zip(columns.column_iter())
        .map(|(a, b)| a.dot(&b))
        .collect()
}

fn energies(values: &DMatrix<f32>) -> Vec<f64> {
    values
        .column_iter()
        .map(|column| column.norm_squared().into())
        .collect()
}

impl Design {
    pub fn new<'a>(
        drivers: impl Iterator<Item = &'a Features>,
        frames: usize,
        degree: usize,
    ) -> Self {
        let (mut numbers, mut spans) = (Vec::new(), Vec::new());
        for features in drivers {
            let (first, count) = (numbers.len() / frames, features.terms(degree));
            numbers.extend(&features.values.as_slice()[..count * frames]);
            spans.push(first..first + count);
        }
        let values = DMatrix::from_vec(frames, numbers.len() / frames, numbers);
        let transposed = values.transpose();
        let gram = &transposed * values;
        let blocks = spans
            .into_iter()
            .map(|span| (span.clone(), ridge_inverse(&block(&gram, &span), |_| RIDGE)))
            .collect();
        Self {
            transposed: narrow(&transposed),
            inverse: ridge_inverse(&gram, |_| RIDGE),
            gram,
            blocks,
        }
    }

    fn products(&self, values: &DMatrix<f32>) -> DMatrix<f64> {
        wide(&(&self.transposed * values))
    }

    /// The sum of squared residuals of each site, and their degrees of freedom.
    fn residuals(&self, values: &DMatrix<f32>, products: &DMatrix<f64>) -> (Vec<f64>, f64) {
        let explained = quadratic_forms(&self.inverse, products);
        let residuals = energies(values)
            .iter()
            .zip(explained)
            .map(|(all, part)| (all - part).max(1e-9))
            .collect();
        (
            residuals,
            (values.nrows() as f64 - 1.0 - self.inverse.dot(&self.gram)).max(1.0),
        )
    }

    /// The generalised cross-validation error of all sites together.
    pub fn cross_validated(&self, values: &DMatrix<f32>) -> f64 {
        let (residuals, freedom) = self.residuals(values, &self.products(values));
        residuals.iter().sum::<f64>() / (freedom * freedom)
    }

    /// For each site, the drivers without which the fit is significantly worse, or else the best one.
    pub fn significant(&self, values: &DMatrix<f32>) -> Vec<Vec<usize>> {
        let products = self.products(values);
        let ((residuals, freedom), fitted) =
            (self.residuals(values, &products), &self.inverse * &products);
        let test = |(span, alone): &(Span<usize>, DMatrix<f64>)| {
            let own = block(&self.inverse, span);
            let losses = quadratic_forms(&ridge_inverse(&own, |_| 0.0), &rows(&fitted, span));
            (
                losses,
                (span.len() as f64 - RIDGE * own.trace()).max(1.0),
                quadratic_forms(alone, &rows(&products, span)),
            )
        };
        let tests: Vec<_> = self.blocks.iter().map(test).collect();
        let kept = |site: usize| {
            let passes = |&driver: &usize| {
                let (losses, own_freedom, _) = &tests[driver];
                let statistic = losses[site] / own_freedom / (residuals[site] / freedom);
                normal_deviate(statistic, *own_freedom, freedom) > SIGNIFICANT
            };
            let kept: Vec<usize> = (0..tests.len()).filter(passes).collect();
            let best =
                || (0..tests.len()).max_by(|&a, &b| tests[a].2[site].total_cmp(&tests[b].2[site]));
            if kept.is_empty() {
                best().into_iter().collect()
            } else {
                kept
            }
        };
        (0..values.ncols()).map(kept).collect()
    }

    /// The coefficients of each driver, with a column for each site.
    pub fn fit(&self, values: &DMatrix<f32>, blend: Blend) -> Vec<DMatrix<f64>> {
        let (products, energies) = (self.products(values), energies(values));
        let residual = |(span, alone): &(Span<usize>, DMatrix<f64>)| {
            let explained = quadratic_forms(alone, &rows(&products, span));
            energies
                .iter()
                .zip(explained)
                .map(|(all, part)| (all - part).max(1e-12))
                .collect::<Vec<_>>()
        };
        let residuals: Vec<_> = self.blocks.iter().map(residual).collect();
        let (mut blended, others) = (products.clone(), self.blocks.len() as f64 - 1.0);
        for ((span, alone), own) in self.blocks.iter().zip(&residuals) {
            let mut fitted = alone * rows(&products, span);
            for (site, mut column) in fitted
                .column_iter_mut()
                .enumerate()
                .filter(|_| others > 0.0)
            {
                let total: f64 = residuals.iter().map(|residuals| residuals[site]).sum();
                column *= (total - own[site]) / (others * total);
            }
            blended.rows_mut(span.start, span.len()).copy_from(&fitted);
        }
        if blend == Blend::Refit {
            // The blend plus the ridge fit of what it leaves over.
            blended = &self.inverse * (products + blended * RIDGE);
        }
        self.blocks
            .iter()
            .map(|(span, _)| rows(&blended, span))
            .collect()
    }
}

/// Paulson's approximation to the F distribution.
fn normal_deviate(statistic: f64, above: f64, below: f64) -> f64 {
    let (a, b, root) = (2.0 / (9.0 * above), 2.0 / (9.0 * below), statistic.cbrt());
    ((1.0 - b) * root - (1.0 - a)) / (a + b * root * root).sqrt()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_f_test_has_the_tabulated_critical_values() {
        for (statistic, above, below) in
            [(2.18, 6.0, 120.0), (2.09, 12.0, 30.0), (2.68, 3.0, 120.0)]
        {
            assert!((normal_deviate(statistic, above, below) - SIGNIFICANT).abs() < 0.02);
        }
    }
}
