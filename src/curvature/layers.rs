//! The layers of a learned model on the device, with all its parts side by side, as `kernels/layers.cl` reads them.

use bytemuck::Pod;

use crate::base::error::Result;
use crate::device::{Argument, Buffer, Compute};
use crate::learn::{Activation, Learned};
use crate::surface::layout::SLICE;

/// A constant for each lane of a slice, and rows to add to it, each with the place of the number that weighs it.
pub(super) type Sum<T> = ([f32; SLICE], Vec<(u32, [T; SLICE])>);

/// A sparse matrix, as a list of sums.
pub(super) struct Sums<T> {
    constants: Buffer<[f32; SLICE]>,
    starts: Buffer<u32>,
    sources: Buffer<u32>,
    rows: Buffer<[T; SLICE]>,
}

impl<T: Pod> Sums<T> {
    pub fn new(cl: &Compute, sums: Vec<Sum<T>>) -> Result<Self> {
        let constants: Vec<_> = sums.iter().map(|sum| sum.0).collect();
        let mut starts = vec![0];
        sums.iter()
            .for_each(|sum| starts.push(starts[starts.len() - 1] + sum.1.len() as u32));
        let (sources, rows): (Vec<u32>, Vec<[T; SLICE]>) =
            sums.into_iter().flat_map(|sum| sum.1).unzip();
        Ok(Self {
            constants: cl.buffer_from(&constants)?,
            starts: cl.buffer_from(&starts)?,
            sources: cl.buffer_from(&sources)?,
            rows: cl.buffer_from(&rows)?,
        })
    }

    pub fn arguments(&self) -> [&dyn Argument; 4] {
        [&self.constants, &self.starts, &self.sources, &self.rows]
    }

    pub fn bytes(&self) -> u64 {
        self.constants.bytes() + self.starts.bytes() + self.sources.bytes() + self.rows.bytes()
    }
}

struct Layer {
    activation: Activation,
    sums: Sums<f32>,
    outputs: Buffer<f32>,
}

impl Layer {
    /// Each part has `neurons`, which are a bias and weights, and `places` where its inputs are. Those become the places
    /// of its outputs.
    fn new(
        cl: &Compute,
        activation: Activation,
        neurons: &[Vec<&[f32]>],
        places: &mut [Vec<u32>],
    ) -> Result<Self> {
        let (plane, mut sums) = (
            neurons
                .iter()
                .map(|own| own.len().next_multiple_of(SLICE))
                .sum::<usize>(),
            Vec::new(),
        );
        for (neurons, places) in neurons.iter().zip(places) {
            let own = SLICE * sums.len()..SLICE * sums.len() + neurons.len();
            for slice in neurons.chunks(SLICE) {
                let row = |index: usize| {
                    std::array::from_fn(|lane| {
                        slice
                            .get(lane)
                            .and_then(|weights| weights.get(index))
                            .map_or(0.0, |w| *w)
                    })
                };
                let rows = places
                    .iter()
                    .zip(1..)
                    .map(|(&place, index)| (place, row(index)));
                let counts = |(_, row): &(u32, [f32; SLICE])| {
                    activation == Activation::Radial || *row != [0.0; SLICE]
                };
                sums.push((row(0), rows.filter(counts).collect()));
            }
            let planes = (0..activation.outputs()).map(|power| power * plane);
            *places = planes
                .flat_map(|first| own.clone().map(move |neuron| (first + neuron) as u32))
                .collect();
        }
        Ok(Self {
            activation,
            sums: Sums::new(cl, sums)?,
            outputs: cl.buffer(activation.outputs() * plane)?,
        })
    }
}

/// The model's own layers, and a last one that gives the coefficients.
pub(super) struct Layers(Vec<Layer>);

impl Layers {
    /// Also gives, for each part, the places of its components' coefficients.
    pub fn new(cl: &Compute, model: &Learned) -> Result<(Self, Vec<Vec<u32>>)> {
        let mut places: Vec<_> = model.parts.iter().map(|part| part.inputs.clone()).collect();
        let mut layers = Vec::new();
        for (depth, &activation) in model.activations.iter().enumerate() {
            let matrices = model.parts.iter().map(|part| &part.layers[depth]);
            let neurons: Vec<_> = matrices
                .map(|matrix| matrix.as_slice().chunks(matrix.nrows()).collect())
                .collect();
            layers.push(Layer::new(cl, activation, &neurons, &mut places)?);
        }
        let components = model.parts.iter().map(|part| part.components.iter());
        let neurons: Vec<_> = components
            .map(|own| own.map(|component| &component.weights[..]).collect())
            .collect();
        layers.push(Layer::new(cl, Activation::Linear, &neurons, &mut places)?);
        Ok((Self(layers), places))
    }

    /// Gives the coefficients.
    pub fn run<'a>(&'a self, cl: &Compute, state: &'a Buffer<f32>) -> Result<&'a Buffer<f32>> {
        self.0.iter().try_fold(
            state,
            |from,
             Layer {
                 activation,
                 sums,
                 outputs,
             }| {
                let kind: &dyn Argument = &(*activation as u32);
                let arguments = [&[kind][..], &sums.arguments(), &[from, outputs]].concat();
                cl.launch_slices("run_layer", SLICE * sums.constants.len(), &arguments)
                    .map(|()| outputs)
            },
        )
    }

    pub fn bytes(&self) -> u64 {
        self.0
            .iter()
            .map(|layer| layer.sums.bytes() + layer.outputs.bytes())
            .sum()
    }
}
