//! What a learned model holds, and the small part of a prediction that runs on the host.

use bytemuck::{Pod, Zeroable};

use super::Form;
use super::subject::Subject;
use crate::animation::{Local, Pose, Rig};

/// The attributes of a vertex, in its local frame:
///
/// - 0 and 1: the principal curvatures, ordered by sign, so that they never swap places. In [`Form::Tensor`] they are
///   the mean curvature and nothing, and the next two give the rest of the tensor by their length.
/// - 2 and 3: the first principal direction, as the cosine and sine of twice its angle, which is the same for both of
///   its senses and so is coherent from frame to frame. Its length fades towards an umbilic, where it means nothing.
/// - 4 to 7: the derivative.
/// - 8 and 9: the tilt of the smoothed normal, and 10: the doubt. With these no smoothing is left to do.
pub(crate) const ATTRIBUTES: usize = 11;

/// The degree of the polynomial that an attribute is fitted with.
pub(super) fn degree_of(attribute: usize) -> usize {
    if (4..8).contains(&attribute) { 3 } else { 2 }
}

/// How the smoothed curvature of one mesh follows its animation.
///
/// [`Learned::train`] makes one, and [`Renderer::set_learned`](crate::Renderer::set_learned) puts it to use.
#[derive(Clone, Debug)]
pub struct Learned {
    pub(crate) subject: Subject,
    pub(crate) steps: u32,
    pub(crate) form: Form,
    /// Curvature and its derivative are learned as the inverse hyperbolic sine of these multiples, unless they are 0.
    pub(crate) squeeze: [f32; 2],
    /// The places that curvature is predicted at, in order: a vertex, with the neighbour that its frame points to. A
    /// vertex on a crease has one for each side.
    pub(crate) sites: Vec<[u32; 2]>,
    pub(crate) means: Vec<[f32; ATTRIBUTES]>,
    /// How the state of a cloth is read. Without it the state is the rig's [`readings`].
    pub(crate) bends: Option<Bends>,
    /// For each number of the state.
    pub(crate) ranges: Vec<Range>,
    pub(crate) parts: Vec<Part>,
}

#[derive(Clone, Debug)]
pub(crate) struct Bends {
    /// In the four-index form, and a multiple of 16.
    pub edges: Vec<[u32; 4]>,
    pub mean: Vec<f32>,
    /// Orthonormal rows. The state has a number for each, and then the length of what they leave over.
    pub basis: Vec<f32>,
}

/// What training saw of a number.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Range {
    pub low: f32,
    pub high: f32,
    /// How far outside still counts as near.
    pub slack: f32,
    /// The least width that it is scaled by, so that a number that hardly moved is not blown up.
    pub least_width: f32,
}

/// A regression from some numbers of the state to the attributes of some sites. The parts at a site add up.
#[derive(Clone, Debug, Default)]
pub(crate) struct Part {
    pub inputs: Vec<u32>,
    /// For each neuron, a bias and a weight for each input. Without any, the features are powers of the inputs.
    pub hidden: Vec<f32>,
    pub sites: Vec<u32>,
    pub components: Vec<Component>,
}

#[derive(Clone, Debug)]
pub(crate) struct Component {
    pub attribute: u32,
    /// A constant, then one for each feature as far as they go. They give the coefficient of `values`.
    pub weights: Vec<f32>,
    /// One for each site of the part.
    pub values: Vec<i16>,
}

impl Range {
    pub fn width(&self) -> f32 {
        self.high - self.low
    }

    /// From -1 to 1 over the range.
    pub fn scaled(&self, value: f32) -> f64 {
        f64::from((2.0 * value - self.low - self.high) / self.width().max(self.least_width).max(1e-12))
    }
}

impl Part {
    pub(super) fn scaled_inputs(&self, ranges: &[Range], state: &[f32]) -> Vec<f64> {
        self.inputs.iter().map(|&input| ranges[input as usize].scaled(state[input as usize])).collect()
    }

    /// The neurons' outputs, or else the inputs, their squares and their cubes.
    pub(super) fn features(&self, ranges: &[Range], state: &[f32]) -> Vec<f64> {
        let inputs = &self.scaled_inputs(ranges, state);
        if !self.hidden.is_empty() {
            return self.hidden.chunks_exact(inputs.len() + 1).map(|neuron| affine(neuron, inputs).tanh()).collect();
        }
        // Past the training range only the first powers go on growing.
        let held = |x: f64| x.clamp(-1.1, 1.1);
        let raised = |power| inputs.iter().map(move |&x| if power == 1 { x } else { held(x).powi(power) });
        (1..=3).flat_map(raised).collect()
    }

    /// The features of a polynomial of this degree.
    pub(super) fn terms(&self, degree: usize) -> usize {
        degree * self.inputs.len()
    }
}

fn affine(weights: &[f32], values: &[f64]) -> f64 {
    weights.iter().zip([&1.0].into_iter().chain(values)).map(|(&weight, value)| f64::from(weight) * value).sum()
}

impl Learned {
    /// The steps of smoothing that its predictions have, whatever [`Style::smooth`](crate::Style::smooth) says.
    pub fn smoothing(&self) -> u32 {
        self.steps
    }

    pub(crate) fn is_near_training(&self, state: &[f32]) -> bool {
        state.iter().zip(&self.ranges).all(|(&x, range)| x >= range.low - range.slack && x <= range.high + range.slack)
    }

    /// One for each component of each part.
    pub(crate) fn coefficients(&self, state: &[f32]) -> Vec<f32> {
        let of_part = |part: &Part| {
            let features = part.features(&self.ranges, state);
            part.components.iter().map(|component| affine(&component.weights, &features) as f32).collect::<Vec<_>>()
        };
        self.parts.iter().flat_map(of_part).collect()
    }
}

/// The readings of a node: the sines of half its angles from rest about three axes, their cosines, its shift as a
/// share of its distance from its parent, and its growth.
pub(super) const NODE_READINGS: usize = 12;

/// Those of each node, and then the dials.
pub(crate) fn readings(rig: &Rig, pose: &Pose) -> Vec<f32> {
    let of_node = |(rest, now): (&Local, &Local)| {
        let turn = rest.rotation.inverse() * now.rotation;
        let sines = turn.xyz() * turn.w.signum();
        let unit = |length: f64| if length > 0.0 { length } else { 1.0 };
        let shift = (now.translation - rest.translation) / unit(rest.translation.length());
        let growth = (now.scale - rest.scale) / rest.scale.abs().map(unit);
        [sines, sines.map(|sine| (1.0 - sine * sine).max(0.0).sqrt()), shift, growth].map(|three| three.to_array())
    };
    let nodes = rig.rest.locals.iter().zip(&pose.locals).flat_map(of_node).flatten();
    nodes.chain(pose.dials.iter().copied()).map(|reading| reading as f32).collect()
}
