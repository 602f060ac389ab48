//! The layers of a learned model on the device, with all its regions side by side, as
//! `kernels/curvature/layers.cl` reads them.

use bytemuck::Pod;

use super::kernels::RunLayer;
use crate::base::error::Result;
use crate::device::launch::SLICE;
use crate::device::{Buffer, Compute};
use crate::learn::{Activation, Learned};

/// For each lane of a slice, a constant and rows to add to it.
pub(super) struct Sum<T> {
    pub constants: [f32; SLICE],
    /// Each row with the place of the number that weighs it.
    pub terms: Vec<(u32, [T; SLICE])>,
}

/// A sparse matrix, as a list of sums.
pub(super) struct Sums<T> {
    pub constants: Buffer<[f32; SLICE]>,
    pub starts: Buffer<u32>,
    pub sources: Buffer<u32>,
    pub rows: Buffer<[T; SLICE]>,
}

impl<T: Pod> Sums<T> {
    pub fn new(cl: &Compute, sums: Vec<Sum<T>>) -> Result<Self> {
        let mut constants = Vec::new();
        let mut starts = vec![0];
        let mut sources = Vec::new();
        let mut rows = Vec::new();
        for sum in sums {
            constants.push(sum.constants);
            for (source, row) in sum.terms {
                sources.push(source);
                rows.push(row);
            }
            starts.push(rows.len() as u32);
        }
        Ok(Self {
            constants: cl.buffer_from(&constants)?,
            starts: cl.buffer_from(&starts)?,
            sources: cl.buffer_from(&sources)?,
            rows: cl.buffer_from(&rows)?,
        })
    }

    pub fn bytes(&self) -> u64 {
        self.constants.bytes() + self.starts.bytes() + self.sources.bytes() + self.rows.bytes()
    }
}

/// A bias, and then a weight for each input.
type Neuron<'a> = &'a [f32];

struct Layer {
    activation: Activation,
    sums: Sums<f32>,
    outputs: Buffer<f32>,
}

impl Layer {
    /// Each region has `neurons`, and `places` where its inputs are. Those become the places of its
    /// outputs.
    fn new(
        cl: &Compute,
        activation: Activation,
        neurons: &[Vec<Neuron>],
        places: &mut [Vec<u32>],
    ) -> Result<Self> {
        let plane: usize = neurons
            .iter()
            .map(|own| own.len().next_multiple_of(SLICE))
            .sum();
        let mut sums = Vec::new();
        for (neurons, places) in neurons.iter().zip(places) {
            let first = SLICE * sums.len();
            sums.extend(
                neurons
                    .chunks(SLICE)
                    .map(|slice| slice_sum(activation, slice, places)),
            );
            places.clear();
            for output in 0..activation.outputs() {
                let start = (output * plane + first) as u32;
                places.extend(start..start + neurons.len() as u32);
            }
        }
        Ok(Self {
            activation,
            sums: Sums::new(cl, sums)?,
            outputs: cl.buffer(activation.outputs() * plane)?,
        })
    }
}

fn slice_sum(activation: Activation, neurons: &[Neuron], places: &[u32]) -> Sum<f32> {
    let row = |index: usize| {
        std::array::from_fn(|lane| {
            let weight = neurons.get(lane).and_then(|weights| weights.get(index));
            weight.copied().unwrap_or(0.0)
        })
    };
    let mut terms: Vec<_> = places
        .iter()
        .zip(1..)
        .map(|(&place, index)| (place, row(index)))
        .collect();
    // A radial neuron's weights are a point, so even zeros count.
    if activation != Activation::Radial {
        terms.retain(|(_, row)| *row != [0.0; SLICE]);
    }
    Sum {
        constants: row(0),
        terms,
    }
}

/// The model's own layers, and a last one that gives the coefficients.
pub(super) struct Layers(Vec<Layer>);

impl Layers {
    /// Also gives, for each region, the places of its components' coefficients.
    pub fn new(cl: &Compute, model: &Learned) -> Result<(Self, Vec<Vec<u32>>)> {
        let regions = &model.regions;
        let mut places: Vec<_> = regions.iter().map(|region| region.inputs.clone()).collect();
        let mut layers = Vec::new();
        for (depth, &activation) in model.activations.iter().enumerate() {
            let matrices = regions.iter().map(|region| &region.layers[depth]);
            let neurons: Vec<_> = matrices
                .map(|matrix| matrix.as_slice().chunks(matrix.nrows()).collect())
                .collect();
            layers.push(Layer::new(cl, activation, &neurons, &mut places)?);
        }
        let components = regions.iter().map(|region| region.components.iter());
        let neurons: Vec<_> = components
            .map(|own| own.map(|component| &component.weights[..]).collect())
            .collect();
        layers.push(Layer::new(cl, Activation::Linear, &neurons, &mut places)?);
        Ok((Self(layers), places))
    }

    /// Gives the coefficients.
    pub fn run<'a>(&'a self, cl: &Compute, state: &'a Buffer<f32>) -> Result<&'a Buffer<f32>> {
        let mut latest = state;
        for Layer {
            activation,
            sums,
            outputs,
        } in &self.0
        {
            let launch = RunLayer {
                activation: *activation as u32,
                biases: &sums.constants,
                starts: &sums.starts,
                sources: &sums.sources,
                rows: &sums.rows,
                from: latest,
                to: outputs,
            };
            cl.launch(SLICE * sums.constants.len(), launch)?;
            latest = outputs;
        }
        Ok(latest)
    }

    pub fn bytes(&self) -> u64 {
        self.0
            .iter()
            .map(|layer| layer.sums.bytes() + layer.outputs.bytes())
            .sum()
    }
}
