//! Blend shapes: one layer of tanh neurons between the weights of the morph targets and the reduced
//! curvature. All regions have the same layer.

use nalgebra::DMatrix;
use rayon::prelude::*;

use super::algebra::{TruncatedSvd, to_f32, with_bias};
use super::attributes::ATTRIBUTES;
use super::features::Features;
use super::model::{Activation, Region};
use super::network::{Examples, Hyperparameters};
use super::reduce::Reducer;
use super::training_set::TrainingSet;

pub(super) const LAYERS: [Activation; 1] = [Activation::Tanh];

/// The neurons are trained on this many principal components of all attributes, at this many sites.
const TARGETS: usize = 48;
const TARGET_SITES: usize = 2048;

/// What cross-validation chooses from.
const NEURONS: [usize; 5] = [4, 8, 16, 32, 64];
const RIDGES: [f64; 2] = [1e-4, 1e-6];

/// A larger network is no use once the last left more than this share of the error before it, or
/// the error is below this share of the reduction's.
const NO_HELP: f64 = 0.9;
const GOOD_ENOUGH: f64 = 0.005;

pub(super) fn fit(set: &TrainingSet, inputs: &[u32], reducer: Reducer) -> Vec<Region> {
    let examples = Examples {
        inputs: with_bias(set.normalised_values_of(inputs)),
        targets: targets(set, reducer.seed),
    };
    let hyperparameters = choose_hyperparameters(&examples, reducer);
    let hidden = examples.train(hyperparameters, reducer.seed).hidden;
    let features = Features::new(examples.activations(&hidden));
    let layer = to_f32(&composed(set.normalising_layer(inputs), &hidden));

    let fit_region = |sites: Vec<u32>| {
        let fit_of = |attribute| {
            let samples = set.samples.of(attribute, &sites);
            features.fit(&samples, features.len(), |_| hyperparameters.ridge)
        };
        Region {
            components: set.components(&sites, fit_of, |_| reducer),
            inputs: inputs.into(),
            layers: vec![layer.clone()],
            sites,
        }
    };
    let regions = set.compact_regions();
    regions.into_par_iter().map(fit_region).collect()
}

/// The principal components in each frame, with as much variance in all as there are attributes.
fn targets(set: &TrainingSet, seed: u64) -> DMatrix<f64> {
    let samples = set.samples.all_of(&set.samples.bending_sites, TARGET_SITES);
    let leading = TruncatedSvd::of(&samples, TARGETS, seed);
    let whole_variance: f64 = leading.variances.iter().sum();
    let factor = set.frames() as f64 * ATTRIBUTES as f64 / whole_variance;
    let mut targets = leading.vectors;
    for (mut column, variance) in targets.column_iter_mut().zip(leading.variances) {
        column *= (factor * variance).sqrt();
    }
    targets
}

fn choose_hyperparameters(examples: &Examples, reducer: Reducer) -> Hyperparameters {
    let small_error = GOOD_ENOUGH * reducer.loss() * examples.targets.norm_squared();
    let mut best = Hyperparameters {
        neurons: NEURONS[0],
        ridge: RIDGES[0],
    };
    let mut least_error = f64::INFINITY;
    for neurons in NEURONS {
        let error_with_fewer = least_error;
        for ridge in RIDGES {
            let tried = Hyperparameters { neurons, ridge };
            let error = examples.cross_validation_error(tried, reducer.seed);
            if error < least_error {
                least_error = error;
                best = tried;
            }
        }
        if least_error > NO_HELP * error_with_fewer || least_error < small_error {
            break;
        }
    }
    best
}

/// One layer with the sums of `second`, when that reads the sums of `first`.
fn composed(first: DMatrix<f64>, second: &DMatrix<f64>) -> DMatrix<f64> {
    let weights = second.rows(1, first.ncols());
    let mut layer = first * weights;
    for (bias, own_bias) in layer.row_mut(0).iter_mut().zip(&second.row(0)) {
        *bias += own_bias;
    }
    layer
}
