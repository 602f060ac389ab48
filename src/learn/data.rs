//! What a regression is fitted to, and the steps that all of them share.

use glam::DVec3;
use nalgebra::DMatrix;

use super::algebra::{centre, ridge_inverse, wide, with_bias};
use super::model::{ATTRIBUTES, Component, Range};
use super::reduce::{Fit, Reducer};
use super::samples::Scaled;
use crate::model::mesh::Mesh;

/// The sites of a region. Few components describe so small a piece of surface, and a site pays only for its own.
pub(super) const REGION: usize = 256;

/// A reading with a narrower range gets smaller features, so that the ridge holds its weights down.
const LEAST_WIDTH: f32 = 0.4;

/// Mirrors `POWERS_HELD` in kernels/layers.cl.
const POWERS_HELD: f64 = 1.1;

pub(super) struct Data<'a> {
    pub mesh: &'a Mesh,
    pub sites: &'a [[u32; 2]],
    pub samples: &'a Scaled,
    /// For each frame.
    pub states: &'a [Vec<f32>],
    pub ranges: &'a [Range],
}

pub(super) fn ranges_of(states: &[Vec<f32>]) -> Vec<Range> {
    let range = |index: usize| {
        let values = states.iter().map(|state| state[index]);
        Range {
            low: values.clone().fold(f32::MAX, f32::min),
            high: values.fold(f32::MIN, f32::max),
            slack: 0.0,
        }
    };
    (0..states[0].len()).map(range).collect()
}

/// What a layer of [`Activation::Powers`](super::Activation::Powers) makes of its sums, with a row for each frame.
pub(super) fn powers(sums: &DMatrix<f64>) -> DMatrix<f64> {
    let raised = |power| {
        sums.iter()
            .map(move |x| x.clamp(-POWERS_HELD, POWERS_HELD).powi(power))
    };
    DMatrix::from_iterator(
        sums.nrows(),
        3 * sums.ncols(),
        sums.iter().copied().chain(raised(2)).chain(raised(3)),
    )
}

impl Data<'_> {
    pub fn frames(&self) -> usize {
        self.states.len()
    }

    /// With a row for each frame.
    pub fn inputs(&self, inputs: &[u32]) -> DMatrix<f64> {
        DMatrix::from_fn(self.frames(), inputs.len(), |frame, input| {
            self.states[frame][inputs[input] as usize].into()
        })
    }

    /// The layer that takes each of `inputs` from its range to -1 to 1, and its sums in each frame.
    pub fn scaled(&self, inputs: &[u32]) -> (DMatrix<f64>, DMatrix<f64>) {
        let mut layer = DMatrix::zeros(1 + inputs.len(), inputs.len());
        for (neuron, range) in inputs
            .iter()
            .map(|&input| self.ranges[input as usize])
            .enumerate()
        {
            let gain = 2.0 / f64::from(range.width().max(LEAST_WIDTH));
            (layer[(0, neuron)], layer[(1 + neuron, neuron)]) =
                (-gain * f64::from(range.low.midpoint(range.high)), gain);
        }
        let sums = with_bias(self.inputs(inputs)) * &layer;
        (layer, sums)
    }

    /// The sites that are not rigid, halved again and again across their longest side. Only the last region is short.
    pub fn regions(&self) -> Vec<Vec<u32>> {
        let point = |site: &u32| self.mesh.positions[self.sites[*site as usize][0] as usize];
        let (mut waiting, mut regions) = (vec![self.samples.moving.clone()], Vec::new());
        while let Some(mut sites) = waiting.pop() {
            if sites.len() <= REGION {
                regions.push(sites);
                continue;
            }
            let ends = |(low, high): (DVec3, DVec3), point| (low.min(point), high.max(point));
            let (low, high) = sites.iter().map(point).fold((DVec3::MAX, DVec3::MIN), ends);
            let axis = (high - low).max_position();
            sites.sort_by(|a, b| point(a)[axis].total_cmp(&point(b)[axis]));
            waiting.push(sites.split_off(sites.len().div_ceil(REGION) / 2 * REGION));
            waiting.push(sites);
        }
        regions
    }

    /// The components of all attributes at `sites`, given the fit of each and how to reduce it.
    pub fn components<'a>(
        &self,
        sites: &[u32],
        fit: impl Fn(usize) -> (Fit<'a>, Reducer),
    ) -> Vec<Component> {
        let of_attribute = |attribute: usize| {
            let (fit, reducer) = fit(attribute);
            reducer.components(fit, attribute, &self.samples.scales_of(attribute, sites))
        };
        (0..ATTRIBUTES)
            .filter(|_| !sites.is_empty())
            .flat_map(of_attribute)
            .collect()
    }
}

/// The outputs of a layer in each frame, less their means and over the root of the number of frames, as samples are.
pub(super) struct Features {
    pub values: DMatrix<f64>,
    means: Vec<f64>,
    covariance: DMatrix<f64>,
}

impl Features {
    pub fn new(mut values: DMatrix<f64>) -> Self {
        let means = centre(&mut values);
        values /= (values.nrows() as f64).sqrt();
        Self {
            covariance: values.transpose() * &values,
            values,
            means,
        }
    }

    pub fn len(&self) -> usize {
        self.means.len()
    }

    /// How many of them make a polynomial of this degree, if they are [`powers`].
    pub fn terms(&self, degree: usize) -> usize {
        degree * self.len() / 3
    }

    /// `coefficients` has a row for each of the first features.
    pub fn fitted_by(&self, coefficients: DMatrix<f64>) -> Fit<'_> {
        let count = coefficients.nrows();
        Fit {
            means: &self.means,
            covariance: self.covariance.view((0, 0), (count, count)).into(),
            coefficients,
        }
    }

    /// The ridge regression of `samples` on the first `count` features.
    pub fn fit(
        &self,
        samples: &DMatrix<f32>,
        count: usize,
        ridge: impl Fn(usize) -> f64,
    ) -> Fit<'_> {
        let inverse = ridge_inverse(&self.covariance.view((0, 0), (count, count)).into(), ridge);
        self.fitted_by(inverse * (self.values.columns(0, count).transpose() * wide(samples)))
    }
}
