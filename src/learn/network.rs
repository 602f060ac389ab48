//! Trains a network with one hidden layer of tanh neurons, by L-BFGS.

use std::collections::VecDeque;

use nalgebra::DMatrix;
use rayon::prelude::*;

use super::algebra::{TINY, ridge_inverse, with_bias};
use crate::base::random::Random;

const FOLDS: usize = 3;

/// The first weights are at most this, over the root of the number of inputs.
const START_WEIGHT: f64 = 1.5;

/// Iterations of L-BFGS, the steps that it remembers, and the length of its first.
const ITERATIONS: usize = 120;
const MEMORY: usize = 10;
const FIRST_STEP: f64 = 0.1;

/// A step is halved at most so often, until the loss falls by this share of what its slope promises
/// (Armijo's rule).
const HALVINGS: i32 = 20;
const SUFFICIENT_DECREASE: f64 = 1e-4;

/// A step along which the gradient grows by less says nothing of the Hessian.
const LEAST_GRADIENT_GROWTH: f64 = 1e-18;

/// Frames are rows.
pub(super) struct Examples {
    /// They begin with a column of ones.
    pub inputs: DMatrix<f64>,
    pub targets: DMatrix<f64>,
}

/// What cross-validation chooses.
#[derive(Clone, Copy)]
pub(super) struct Hyperparameters {
    pub neurons: usize,
    /// For each frame.
    pub ridge: f64,
}

/// Each layer has a row of biases, and a column for each of its outputs.
pub(super) struct Network {
    pub hidden: DMatrix<f64>,
    output: DMatrix<f64>,
}

struct Evaluation {
    network: Network,
    loss: f64,
    /// With respect to the hidden layer.
    gradient: DMatrix<f64>,
}

/// One iteration, as L-BFGS remembers it.
struct Update {
    step: DMatrix<f64>,
    gradient_change: DMatrix<f64>,
}

impl Update {
    fn gradient_growth(&self) -> f64 {
        self.step.dot(&self.gradient_change)
    }
}

impl Examples {
    /// The outputs of a hidden layer.
    pub fn activations(&self, hidden: &DMatrix<f64>) -> DMatrix<f64> {
        (&self.inputs * hidden).map(f64::tanh)
    }

    pub fn train(&self, Hyperparameters { neurons, ridge }: Hyperparameters, seed: u64) -> Network {
        let inputs = self.inputs.ncols();
        let mut random = Random(seed);
        let start = DMatrix::from_fn(inputs, neurons, |_, _| {
            START_WEIGHT * random.signed() / (inputs as f64).sqrt()
        });
        let mut current = self.evaluate(start, ridge);
        let mut history = VecDeque::new();
        for _ in 0..ITERATIONS {
            let direction = descent_direction(&current.gradient, &history);
            let Some((step, next)) = self.line_search(&current, &direction, ridge) else {
                break;
            };
            let update = Update {
                step,
                gradient_change: &next.gradient - &current.gradient,
            };
            if update.gradient_growth() > LEAST_GRADIENT_GROWTH {
                if history.len() == MEMORY {
                    history.pop_front();
                }
                history.push_back(update);
            }
            current = next;
        }
        current.network
    }

    /// The sum of squared errors, each from a network that did not see that frame.
    pub fn cross_validation_error(&self, hyperparameters: Hyperparameters, seed: u64) -> f64 {
        let error_in = |fold: usize| {
            let known = self.subset(|frame| frame % FOLDS != fold);
            let unseen = self.subset(|frame| frame % FOLDS == fold);
            let network = known.train(hyperparameters, seed);
            let predicted = with_bias(unseen.activations(&network.hidden)) * network.output;
            (predicted - unseen.targets).norm_squared()
        };
        // A parallel sum would round in an order that changes from run to run.
        let errors: Vec<f64> = (0..FOLDS).into_par_iter().map(error_in).collect();
        errors.iter().sum()
    }

    fn subset(&self, keeps: impl Fn(usize) -> bool) -> Self {
        let frames: Vec<usize> = (0..self.inputs.nrows()).filter(|&it| keeps(it)).collect();
        Self {
            inputs: self.inputs.select_rows(&frames),
            targets: self.targets.select_rows(&frames),
        }
    }

    /// The best output layer has a closed form, so only the hidden one is searched for.
    fn evaluate(&self, hidden: DMatrix<f64>, ridge_a_frame: f64) -> Evaluation {
        let ridge = ridge_a_frame * self.inputs.nrows() as f64;
        let activations = with_bias(self.activations(&hidden));
        let transposed = activations.transpose();
        let inverse = ridge_inverse(&(&transposed * &activations), |_| ridge);
        let output = inverse * (transposed * &self.targets);
        let errors = &activations * &output - &self.targets;
        let loss = errors.norm_squared() + ridge * (output.norm_squared() + hidden.norm_squared());

        let by_activations = errors * output.transpose();
        let by_sums = by_activations
            .zip_map(&activations, |slope, tanh| slope * (1.0 - tanh * tanh))
            .remove_column(0);
        let gradient = 2.0 * (self.inputs.transpose() * by_sums + ridge * &hidden);
        Evaluation {
            network: Network { hidden, output },
            loss,
            gradient,
        }
    }

    /// The longest step along `direction` that lowers the loss enough, and where it leads.
    fn line_search(
        &self,
        from: &Evaluation,
        direction: &DMatrix<f64>,
        ridge: f64,
    ) -> Option<(DMatrix<f64>, Evaluation)> {
        for halvings in 0..HALVINGS {
            let step = direction * 0.5_f64.powi(halvings);
            let next = self.evaluate(&from.network.hidden + &step, ridge);
            if next.loss < from.loss + SUFFICIENT_DECREASE * step.dot(&from.gradient) {
                return Some((step, next));
            }
        }
        None
    }
}

/// The two-loop recursion of L-BFGS.
fn descent_direction(gradient: &DMatrix<f64>, history: &VecDeque<Update>) -> DMatrix<f64> {
    let mut direction = -gradient;
    let mut shares = vec![0.0; history.len()];
    for (update, share) in history.iter().zip(&mut shares).rev() {
        *share = update.step.dot(&direction) / update.gradient_growth();
        direction -= &update.gradient_change * *share;
    }
    direction *= match history.back() {
        Some(last) => last.gradient_growth() / last.gradient_change.norm_squared(),
        None => FIRST_STEP / gradient.norm().max(TINY),
    };
    for (update, share) in history.iter().zip(shares) {
        let correction = update.gradient_change.dot(&direction) / update.gradient_growth();
        direction += &update.step * (share - correction);
    }
    direction
}
