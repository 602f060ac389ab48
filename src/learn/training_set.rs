//! What a regression is fitted to, and the steps that all the methods share.

use glam::DVec3;
use nalgebra::DMatrix;

use super::algebra::with_bias;
use super::attributes::ATTRIBUTES;
use super::model::Component;
use super::reduce::{LinearFit, Reducer};
use super::samples::Samples;
use super::state::TrainedRange;
use crate::model::mesh::Mesh;

/// The sites of a compact region. Few components describe so small a piece of surface, and a site
/// pays only for its own.
pub(super) const REGION_SITES: usize = 256;

/// An input with a narrower range gets smaller features, so that the ridge holds its weights down.
const LEAST_WIDTH: f32 = 0.4;

pub(super) struct TrainingSet<'a> {
    pub mesh: &'a Mesh,
    pub sites: &'a [[u32; 2]],
    pub samples: &'a Samples,
    /// For each frame.
    pub states: &'a [Vec<f32>],
    /// For each number of the state.
    pub ranges: &'a [TrainedRange],
}

impl TrainingSet<'_> {
    pub fn frames(&self) -> usize {
        self.states.len()
    }

    pub fn vertex_of(&self, site: u32) -> u32 {
        let [vertex, _] = self.sites[site as usize];
        vertex
    }

    /// With a row for each frame.
    pub fn values_of(&self, inputs: &[u32]) -> DMatrix<f64> {
        DMatrix::from_fn(self.frames(), inputs.len(), |frame, input| {
            self.states[frame][inputs[input] as usize].into()
        })
    }

    /// The layer that takes each of `inputs` from its range to -1 to 1.
    pub fn normalising_layer(&self, inputs: &[u32]) -> DMatrix<f64> {
        let mut layer = DMatrix::zeros(1 + inputs.len(), inputs.len());
        for (neuron, &input) in inputs.iter().enumerate() {
            let range = self.ranges[input as usize];
            let gain = 2.0 / f64::from(range.width().max(LEAST_WIDTH));
            let middle = f64::from(range.low.midpoint(range.high));
            layer[(0, neuron)] = -gain * middle;
            layer[(1 + neuron, neuron)] = gain;
        }
        layer
    }

    /// What that layer gives, with a row for each frame.
    pub fn normalised_values_of(&self, inputs: &[u32]) -> DMatrix<f64> {
        with_bias(self.values_of(inputs)) * self.normalising_layer(inputs)
    }

    /// The sites that are not rigid, halved again and again across their longest side. Only the
    /// last region has fewer than [`REGION_SITES`].
    pub fn compact_regions(&self) -> Vec<Vec<u32>> {
        let mut regions = Vec::new();
        let mut waiting = vec![self.samples.bending_sites.clone()];
        while let Some(mut sites) = waiting.pop() {
            if sites.len() <= REGION_SITES {
                regions.push(sites);
                continue;
            }
            let axis = self.longest_axis(&sites);
            let along_axis = |site: u32| self.position(site)[axis];
            sites.sort_by(|&a, &b| along_axis(a).total_cmp(&along_axis(b)));
            let regions_in_first_half = sites.len().div_ceil(REGION_SITES) / 2;
            let second_half = sites.split_off(regions_in_first_half * REGION_SITES);
            waiting.push(second_half);
            waiting.push(sites);
        }
        regions
    }

    fn position(&self, site: u32) -> DVec3 {
        self.mesh.positions[self.vertex_of(site) as usize]
    }

    /// Of the sites' bounding box.
    fn longest_axis(&self, sites: &[u32]) -> usize {
        let mut low = DVec3::MAX;
        let mut high = DVec3::MIN;
        for &site in sites {
            low = low.min(self.position(site));
            high = high.max(self.position(site));
        }
        (high - low).max_position()
    }

    /// The components of all attributes at `sites`, given for each attribute its fit and how to
    /// reduce that.
    pub fn components<'a>(
        &self,
        sites: &[u32],
        fit_of: impl Fn(usize) -> LinearFit<'a>,
        reducer_of: impl Fn(usize) -> Reducer,
    ) -> Vec<Component> {
        let mut components = Vec::new();
        if sites.is_empty() {
            return components;
        }
        for attribute in 0..ATTRIBUTES {
            let scale = |&site: &u32| self.samples.scale(attribute, site);
            let scales: Vec<f32> = sites.iter().map(scale).collect();
            let reducer = reducer_of(attribute);
            components.extend(reducer.components(fit_of(attribute), attribute, &scales));
        }
        components
    }
}
