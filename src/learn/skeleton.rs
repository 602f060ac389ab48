//! Skeletons: for each joint, a polynomial of its angles, at the sites where an F-test finds that it matters.

use std::collections::BTreeMap;
use std::ops::Range as Span;

use nalgebra::DMatrix;
use rayon::prelude::*;

use super::model::{ATTRIBUTES, Part, Range, degree_of};
use super::reach::Reach;
use super::reduce::{Reducer, centre, narrow, ridge_inverse, wide};
use super::samples::Scaled;
use super::{Blend, Data};

/// Against features that run from -1 to 1.
const RIDGE: f64 = 3e-4;

/// The normal deviate for p = 0.05.
const SIGNIFICANT: f64 = 1.645;

/// Sites that are fitted together, which bounds the memory of a task.
const TASK: usize = 2048;

/// The cubic features of a driver, less their means and over the root of the number of frames.
struct Features {
    part: Part,
    values: DMatrix<f64>,
    means: Vec<f64>,
}

impl Features {
    fn new(part: Part, ranges: &[Range], states: &[Vec<f32>]) -> Self {
        let rows = states.iter().flat_map(|state| part.features(ranges, state));
        let mut values = DMatrix::from_row_iterator(states.len(), part.terms(3), rows);
        let means = centre(&mut values);
        Self { part, values: values / (states.len() as f64).sqrt(), means }
    }
}

/// The features of some drivers side by side.
struct Design {
    /// A row for each feature.
    transposed: DMatrix<f32>,
    gram: DMatrix<f64>,
    inverse: DMatrix<f64>,
    /// For each driver, its rows, and the inverse for them alone.
    blocks: Vec<(Span<usize>, DMatrix<f64>)>,
}

fn block(matrix: &DMatrix<f64>, span: &Span<usize>) -> DMatrix<f64> {
    matrix.view((span.start, span.start), (span.len(), span.len())).into_owned()
}

fn rows(matrix: &DMatrix<f64>, span: &Span<usize>) -> DMatrix<f64> {
    matrix.rows(span.start, span.len()).into_owned()
}

/// `x' M x` for each column `x`.
fn quadratic_forms(matrix: &DMatrix<f64>, columns: &DMatrix<f64>) -> Vec<f64> {
    (matrix * columns).column_iter().zip(columns.column_iter()).map(|(a, b)| a.dot(&b)).collect()
}

fn energies(values: &DMatrix<f32>) -> Vec<f64> {
    values.column_iter().map(|column| column.norm_squared().into()).collect()
}

impl Design {
    fn new<'a>(drivers: impl Iterator<Item = &'a Features>, frames: usize, degree: usize) -> Self {
        let (mut numbers, mut spans) = (Vec::new(), Vec::new());
        for features in drivers {
            let (first, count) = (numbers.len() / frames, features.part.terms(degree));
            numbers.extend(&features.values.as_slice()[..count * frames]);
            spans.push(first..first + count);
        }
        let values = DMatrix::from_vec(frames, numbers.len() / frames, numbers);
        let transposed = values.transpose();
        let gram = &transposed * values;
        let blocks =
            spans.into_iter().map(|span| (span.clone(), ridge_inverse(&block(&gram, &span), |_| RIDGE))).collect();
        Self { transposed: narrow(&transposed), inverse: ridge_inverse(&gram, |_| RIDGE), gram, blocks }
    }

    fn products(&self, values: &DMatrix<f32>) -> DMatrix<f64> {
        wide(&(&self.transposed * values))
    }

    /// The sum of squared residuals of each site, and their degrees of freedom.
    fn residuals(&self, values: &DMatrix<f32>, products: &DMatrix<f64>) -> (Vec<f64>, f64) {
        let explained = quadratic_forms(&self.inverse, products);
        let residuals = energies(values).iter().zip(explained).map(|(all, part)| (all - part).max(1e-9)).collect();
        (residuals, (values.nrows() as f64 - 1.0 - self.inverse.dot(&self.gram)).max(1.0))
    }

    /// For each site, the drivers without which the fit is significantly worse, or else the best one.
    fn significant(&self, values: &DMatrix<f32>) -> Vec<Vec<usize>> {
        let products = self.products(values);
        let ((residuals, freedom), fitted) = (self.residuals(values, &products), &self.inverse * &products);
        let test = |(span, alone): &(Span<usize>, DMatrix<f64>)| {
            let own = block(&self.inverse, span);
            let losses = quadratic_forms(&ridge_inverse(&own, |_| 0.0), &rows(&fitted, span));
            (losses, (span.len() as f64 - RIDGE * own.trace()).max(1.0), quadratic_forms(alone, &rows(&products, span)))
        };
        let tests: Vec<_> = self.blocks.iter().map(test).collect();
        let kept = |site: usize| {
            let passes = |&driver: &usize| {
                let (losses, own_freedom, _) = &tests[driver];
                let statistic = losses[site] / own_freedom / (residuals[site] / freedom);
                normal_deviate(statistic, *own_freedom, freedom) > SIGNIFICANT
            };
            let kept: Vec<usize> = (0..tests.len()).filter(passes).collect();
            let best = || (0..tests.len()).max_by(|&a, &b| tests[a].2[site].total_cmp(&tests[b].2[site]));
            if kept.is_empty() { best().into_iter().collect() } else { kept }
        };
        (0..values.ncols()).map(kept).collect()
    }

    /// The coefficients of each driver, with a column for each site.
    fn fit(&self, values: &DMatrix<f32>, blend: Blend) -> Vec<DMatrix<f32>> {
        let (products, energies) = (self.products(values), energies(values));
        let residual = |(span, alone): &(Span<usize>, DMatrix<f64>)| {
            let explained = quadratic_forms(alone, &rows(&products, span));
            energies.iter().zip(explained).map(|(all, part)| (all - part).max(1e-12)).collect::<Vec<_>>()
        };
        let residuals: Vec<_> = self.blocks.iter().map(residual).collect();
        let (mut blended, others) = (products.clone(), self.blocks.len() as f64 - 1.0);
        for ((span, alone), own) in self.blocks.iter().zip(&residuals) {
            let mut fitted = alone * rows(&products, span);
            for (site, mut column) in fitted.column_iter_mut().enumerate().filter(|_| others > 0.0) {
                let total: f64 = residuals.iter().map(|residuals| residuals[site]).sum();
                column *= (total - own[site]) / (others * total);
            }
            blended.rows_mut(span.start, span.len()).copy_from(&fitted);
        }
        if blend == Blend::Refit {
            // The blend plus the ridge fit of what it leaves over.
            blended = &self.inverse * (products + blended * RIDGE);
        }
        self.blocks.iter().map(|(span, _)| narrow(&rows(&blended, span))).collect()
    }
}

/// Paulson's approximation to the F distribution.
fn normal_deviate(statistic: f64, above: f64, below: f64) -> f64 {
    let (a, b, root) = (2.0 / (9.0 * above), 2.0 / (9.0 * below), statistic.cbrt());
    ((1.0 - b) * root - (1.0 - a)) / (a + b * root * root).sqrt()
}

/// Sites with the same drivers, in tasks.
fn tasks(sites: impl Iterator<Item = (Vec<u32>, u32)>) -> Vec<(Vec<u32>, Vec<u32>)> {
    let mut groups: BTreeMap<Vec<u32>, Vec<u32>> = BTreeMap::new();
    sites
        .filter(|(drivers, _)| !drivers.is_empty())
        .for_each(|(drivers, site)| groups.entry(drivers).or_default().push(site));
    groups
        .iter()
        .flat_map(|(drivers, sites)| sites.chunks(TASK).map(|sites| (drivers.clone(), sites.to_vec())))
        .collect()
}

/// Up to a factor for each site.
fn mean_curvature(samples: &Scaled, sites: &[u32]) -> DMatrix<f32> {
    let mut second = samples.of(1, sites);
    for (mut column, &site) in second.column_iter_mut().zip(sites) {
        column *= samples.scales[1][site as usize] / samples.scales[0][site as usize];
    }
    samples.of(0, sites) + second
}

/// The cosines cannot tell a bend from its opposite, so the sines stay if they lower the cross-validated error.
fn chosen_features(data: &Data, reach: &Reach, driver: u32, sites: &[u32]) -> Features {
    let all = &reach.inputs[driver as usize];
    let cosines: Vec<u32> = all.iter().copied().filter(|&input| !reach.is_sine(input)).collect();
    let [with, without] = [all.clone(), cosines]
        .map(|inputs| Features::new(Part { inputs, ..Part::default() }, data.ranges, data.states));
    if without.part.inputs.is_empty() {
        return with;
    }
    let values =
        mean_curvature(data.samples, &sites.iter().copied().step_by(sites.len() / TASK + 1).collect::<Vec<_>>());
    // Generalised cross-validation.
    let error = |features: &Features| {
        let design = Design::new([features].into_iter(), data.states.len(), 2);
        let (residuals, freedom) = design.residuals(&values, &design.products(&values));
        residuals.iter().sum::<f64>() / (freedom * freedom)
    };
    if error(&with) < error(&without) { with } else { without }
}

pub(super) fn fit(data: &Data, reach: &Reach, reducer: Reducer, blend: Blend) -> Vec<Part> {
    let (samples, frames) = (data.samples, data.states.len());
    let candidates =
        |&site: &u32| (reach.candidates[reach.lists[data.sites[site as usize][0] as usize] as usize].clone(), site);
    let groups = tasks(samples.moving.iter().map(candidates));
    let features_of = |driver: u32| {
        let own = groups.iter().filter(|(drivers, _)| drivers.contains(&driver));
        let sites: Vec<u32> = own.flat_map(|(_, sites)| sites).copied().collect();
        (driver, chosen_features(data, reach, driver, &sites))
    };
    let features: BTreeMap<u32, Features> = reach.drivers().into_par_iter().map(features_of).collect();
    let design = |drivers: &[u32], degree| Design::new(drivers.iter().map(|driver| &features[driver]), frames, degree);

    let sift = |(drivers, sites): &(Vec<u32>, Vec<u32>)| {
        let kept = design(drivers, 2).significant(&mean_curvature(samples, sites)).into_iter();
        kept.map(|kept| kept.into_iter().map(|index| drivers[index]).collect()).zip(sites.clone()).collect::<Vec<_>>()
    };
    let groups = tasks(groups.par_iter().flat_map_iter(sift).collect::<Vec<_>>().into_iter());

    let fit = |(drivers, sites): &(Vec<u32>, Vec<u32>)| {
        let designs = [2, 3].map(|degree| design(drivers, degree));
        let each = |attribute| designs[degree_of(attribute) - 2].fit(&samples.of(attribute, sites), blend);
        (0..ATTRIBUTES).map(each).collect::<Vec<_>>()
    };
    let fits: Vec<_> = groups.par_iter().map(fit).collect();

    let part = |(driver, features): (&u32, &Features)| {
        let places = groups
            .iter()
            .enumerate()
            .filter_map(|(task, (drivers, _))| Some((task, drivers.binary_search(driver).ok()?)));
        let sites: Vec<u32> = places.clone().flat_map(|(task, _)| groups[task].1.iter().copied()).collect();
        let components = |attribute: usize| {
            let columns: Vec<_> = places.clone().map(|(task, index)| fits[task][attribute][index].as_slice()).collect();
            let count = features.part.terms(degree_of(attribute));
            let coefficients = DMatrix::from_vec(count, sites.len(), columns.concat());
            // In uncorrelated features of unit variance, the coefficients' principal components are those of the fit.
            let gram = design(&[*driver], degree_of(attribute)).gram + DMatrix::identity(count, count) * 1e-9;
            let root = gram.cholesky()?.unpack().transpose();
            let reduced = reducer.reduce(&(narrow(&root) * coefficients), usize::MAX);
            let weights = root.solve_upper_triangular(&reduced.mixing)?;
            Some(reducer.components(&reduced, attribute, &samples.scales_of(attribute, &sites), |index| {
                let own = weights.column(index);
                let constant: f64 = own.iter().zip(&features.means).map(|(weight, mean)| -weight * mean).sum();
                [constant].into_iter().chain(own.iter().copied()).collect()
            }))
        };
        let components = (0..ATTRIBUTES).filter(|_| !sites.is_empty()).filter_map(components).flatten().collect();
        Part { sites, components, ..features.part.clone() }
    };
    features.par_iter().map(part).filter(|part| !part.components.is_empty()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_f_test_has_the_tabulated_critical_values() {
        for (statistic, above, below) in [(2.18, 6.0, 120.0), (2.09, 12.0, 30.0), (2.68, 3.0, 120.0)] {
            assert!((normal_deviate(statistic, above, below) - SIGNIFICANT).abs() < 0.02);
        }
    }
}
