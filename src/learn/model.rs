//! What a learned model holds: a small network for each part of the mesh, whose outputs weigh that part's components.

use bytemuck::{Pod, Zeroable};
use nalgebra::DMatrix;

use super::Form;
use super::subject::Subject;
use crate::model::animation::{Local, Pose, Rig};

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
    /// The state of a cloth is the dihedral angles of these edges, which are in the four-index form and a multiple of
    /// 16. Without any, the state is the rig's [`readings`].
    pub(crate) hinges: Vec<[u32; 4]>,
    /// For each number of the state.
    pub(crate) ranges: Vec<Range>,
    /// For each layer, the same in all parts.
    pub(crate) activations: Vec<Activation>,
    pub(crate) parts: Vec<Part>,
}

/// What the neurons of a layer give. Model files and `kernels/layers.cl` know them by their order here.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Activation {
    /// The weighted sum.
    Linear,
    /// The sums, then their squares, then their cubes.
    Powers,
    Tanh,
    /// `(1 + d) exp(-d)`, where `d` is the distance from the inputs to the weights.
    Radial,
}

/// What training saw of a number.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Range {
    pub low: f32,
    pub high: f32,
    /// How far outside still counts as near.
    pub slack: f32,
}

/// A regression from some numbers of the state to the attributes of some sites. The parts at a site add up.
#[derive(Clone, Debug)]
pub(crate) struct Part {
    pub inputs: Vec<u32>,
    /// Each has a column for each neuron: a bias, and a weight for each output of the layer before.
    pub layers: Vec<DMatrix<f32>>,
    pub sites: Vec<u32>,
    pub components: Vec<Component>,
}

#[derive(Clone, Debug)]
pub(crate) struct Component {
    pub attribute: u32,
    /// A bias, then one for each output of the last layer as far as they go. They give the coefficient of `values`.
    pub weights: Vec<f32>,
    /// One for each site of the part.
    pub values: Vec<i16>,
}

impl Activation {
    pub const ALL: [Self; 4] = [Self::Linear, Self::Powers, Self::Tanh, Self::Radial];

    /// The outputs of each neuron.
    pub fn outputs(self) -> usize {
        if self == Self::Powers { 3 } else { 1 }
    }
}

impl Range {
    pub fn width(&self) -> f32 {
        self.high - self.low
    }
}

impl Learned {
    /// The steps of smoothing that its predictions have, whatever [`Style::smooth`](crate::Style::smooth) says.
    pub fn smoothing(&self) -> u32 {
        self.steps
    }

    pub(crate) fn is_near_training(&self, state: &[f32]) -> bool {
        state
            .iter()
            .zip(&self.ranges)
            .all(|(&x, range)| x >= range.low - range.slack && x <= range.high + range.slack)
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
        [
            sines,
            sines.map(|sine| (1.0 - sine * sine).max(0.0).sqrt()),
            shift,
            growth,
        ]
        .map(|three| three.to_array())
    };
    let nodes = rig
        .rest
        .locals
        .iter()
        .zip(&pose.locals)
        .flat_map(of_node)
        .flatten();
    nodes
        .chain(pose.dials.iter().copied())
        .map(|reading| reading as f32)
        .collect()
}

pub(super) fn is_cosine(reading: u32, nodes: usize) -> bool {
    (reading as usize) < NODE_READINGS * nodes
        && (3..6).contains(&(reading as usize % NODE_READINGS))
}

pub(super) fn is_sine(reading: u32, nodes: usize) -> bool {
    is_cosine(reading + 3, nodes)
}
