//! Blend shapes: one layer of tanh neurons between the weights of the morph targets and the reduced curvature.

use nalgebra::DMatrix;
use rayon::prelude::*;

use super::algebra::{leading, narrow, ridge_inverse, with_bias};
use super::data::{Data, Features};
use super::model::{ATTRIBUTES, Activation, Part};
use super::reduce::Reducer;
use crate::base::random::Random;

pub(super) const LAYERS: [Activation; 1] = [Activation::Tanh];

/// The neurons are trained on this many principal components of all attributes, at this many sites.
const TARGETS: usize = 48;
const SITES: usize = 2048;

/// What cross-validation chooses from. The ridge is for each frame.
const NEURONS: [usize; 5] = [4, 8, 16, 32, 64];
const RIDGES: [f64; 2] = [1e-4, 1e-6];
const FOLDS: usize = 3;

/// Iterations of L-BFGS, and the steps that it remembers.
const ITERATIONS: usize = 120;
const MEMORY: usize = 10;

/// Frames are rows. The inputs begin with a column of ones.
struct Examples {
    inputs: DMatrix<f64>,
    targets: DMatrix<f64>,
}

/// Each layer has a row of biases, and a column for each of its outputs.
struct Network {
    hidden: DMatrix<f64>,
    output: DMatrix<f64>,
}

impl Examples {
    fn subset(&self, keep: impl Fn(usize) -> bool) -> Self {
        let frames: Vec<usize> = (0..self.inputs.nrows())
            .filter(|&frame| keep(frame))
            .collect();
        Self {
            inputs: self.inputs.select_rows(&frames),
            targets: self.targets.select_rows(&frames),
        }
    }

    fn activations(&self, hidden: &DMatrix<f64>) -> DMatrix<f64> {
        (&self.inputs * hidden).map(f64::tanh).insert_column(0, 1.0)
    }

    /// The best output layer has a closed form, so only the hidden one is searched for. Gives the loss and its gradient.
    fn assess(&self, hidden: DMatrix<f64>, ridge: f64) -> (Network, f64, DMatrix<f64>) {
        let (active, ridge) = (
            self.activations(&hidden),
            ridge * self.inputs.nrows() as f64,
        );
        let transposed = active.transpose();
        let output =
            ridge_inverse(&(&transposed * &active), |_| ridge) * (transposed * &self.targets);
        let errors = &active * &output - &self.targets;
        let loss = errors.norm_squared() + ridge * (output.norm_squared() + hidden.norm_squared());
        let slopes = (errors * output.transpose())
            .zip_map(&active, |slope, tanh| slope * (1.0 - tanh * tanh));
        let gradient = 2.0 * (self.inputs.transpose() * slopes.remove_column(0) + ridge * &hidden);
        (Network { hidden, output }, loss, gradient)
    }

    fn train(&self, neurons: usize, ridge: f64, seed: u64) -> Network {
        let (mut random, inputs) = (Random(seed), self.inputs.ncols());
        let start = DMatrix::from_fn(inputs, neurons, |_, _| {
            1.5 * random.signed() / (inputs as f64).sqrt()
        });
        let (mut network, mut loss, mut gradient) = self.assess(start, ridge);
        let mut history = Vec::new();
        for _ in 0..ITERATIONS {
            let direction = descent(&gradient, &history);
            let attempt = |halvings: i32| {
                let step = &direction * 0.5_f64.powi(halvings);
                let next = self.assess(&network.hidden + &step, ridge);
                (next.1 < loss + 1e-4 * step.dot(&gradient)).then_some((step, next))
            };
            let Some((step, next)) = (0..20).find_map(attempt) else {
                break;
            };
            let change = &next.2 - &gradient;
            if step.dot(&change) > 1e-18 {
                history.drain(..history.len().saturating_sub(MEMORY - 1));
                history.push((step, change));
            }
            (network, loss, gradient) = next;
        }
        network
    }

    fn cross_validated(&self, neurons: usize, ridge: f64, seed: u64) -> f64 {
        let error = |fold: usize| {
            let network = self
                .subset(|frame| frame % FOLDS != fold)
                .train(neurons, ridge, seed);
            let held = self.subset(|frame| frame % FOLDS == fold);
            (held.activations(&network.hidden) * network.output - held.targets).norm_squared()
        };
        (0..FOLDS)
            .into_par_iter()
            .map(error)
            .collect::<Vec<_>>()
            .iter()
            .sum()
    }
}

/// The two-loop recursion of L-BFGS, over pairs of a step and the change of the gradient along it.
fn descent(gradient: &DMatrix<f64>, history: &[(DMatrix<f64>, DMatrix<f64>)]) -> DMatrix<f64> {
    let (mut direction, mut shares) = (-gradient, Vec::new());
    for (step, change) in history.iter().rev() {
        let share = step.dot(&direction) / step.dot(change);
        direction -= change * share;
        shares.push(share);
    }
    let first = 0.1 / gradient.norm().max(1e-30);
    direction *= history.last().map_or(first, |(step, change)| {
        step.dot(change) / change.norm_squared()
    });
    for ((step, change), share) in history.iter().zip(shares.into_iter().rev()) {
        direction += step * (share - change.dot(&direction) / step.dot(change));
    }
    direction
}

pub(super) fn fit(data: &Data, inputs: &[u32], reducer: Reducer) -> Vec<Part> {
    let (mut targets, variances) = leading(
        &data.samples.all_of(&data.samples.moving, SITES),
        TARGETS,
        reducer.seed,
    );
    let factor = data.frames() as f64 * ATTRIBUTES as f64 / variances.iter().sum::<f64>();
    targets
        .column_iter_mut()
        .zip(variances)
        .for_each(|(mut column, variance)| column *= (factor * variance).sqrt());
    let (scaling, scaled) = data.scaled(inputs);
    let examples = Examples {
        inputs: with_bias(scaled),
        targets,
    };

    let mut best = (f64::INFINITY, NEURONS[0], RIDGES[0]);
    for neurons in NEURONS {
        let before = best.0;
        for ridge in RIDGES {
            let error = examples.cross_validated(neurons, ridge, reducer.seed);
            best = if error < best.0 {
                (error, neurons, ridge)
            } else {
                best
            };
        }
        // A larger network is no use once the last did not help, or the error is well below that of the reduction.
        if best.0 > 0.9 * before
            || best.0 < 0.005 * (1.0 - reducer.variance) * examples.targets.norm_squared()
        {
            break;
        }
    }
    let hidden = examples.train(best.1, best.2, reducer.seed).hidden;
    let features = Features::new((&examples.inputs * &hidden).map(f64::tanh));
    let mut layer = scaling * hidden.rows(1, inputs.len());
    layer
        .row_mut(0)
        .iter_mut()
        .zip(&hidden.row(0))
        .for_each(|(sum, bias)| *sum += bias);
    let part = |sites: Vec<u32>| {
        let fit = |attribute| {
            features.fit(&data.samples.of(attribute, &sites), features.len(), |_| {
                best.2
            })
        };
        let components = data.components(&sites, |attribute| (fit(attribute), reducer));
        Part {
            inputs: inputs.into(),
            layers: vec![narrow(&layer)],
            sites,
            components,
        }
    };
    data.regions().into_par_iter().map(part).collect()
}
