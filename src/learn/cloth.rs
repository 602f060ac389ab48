//! Cloth: a region's curvature is a polynomial of the independent components of the dihedral angles
//! in and round it.

use nalgebra::DMatrix;
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::algebra::{
    TINY, TruncatedSvd, centre_columns, ridge_inverse, to_f32, to_f64, with_bias,
};
use super::attributes::{DERIVATIVE, Degree, TENSOR};
use super::features::Features;
use super::model::{Activation, HINGE_MULTIPLE, Region};
use super::reduce::Reducer;
use super::state::TrainedRange;
use super::training_set::{REGION_SITES, TrainingSet};
use crate::model::mesh::{Mesh, NO_TWIN};

pub(super) const LAYERS: [Activation; 1] = [Activation::Powers];

/// There is one hinge for every so many vertices, and at least this many in all.
const VERTICES_A_HINGE: usize = 8;
const LEAST_HINGES: usize = 1024;

/// A region reads the hinges of this many vertices, since smoothing brings in curvature from round
/// it.
const SURROUNDINGS: usize = 3 * REGION_SITES;

/// The components of a region's angles, at most.
const ANGLE_COMPONENTS: usize = 64;

/// The ridge on the first powers, and those that are tried for the squares and cubes.
const LINEAR_RIDGE: f64 = 1e-7;
const HIGHER_RIDGES: [f64; 3] = [1e-4, 1e-2, 1.0];

/// The squares and cubes are tried at this many sites, on one in so many of the frames. They stay
/// if they leave less than this share of the linear fit's error.
const TRIAL_SITES: usize = 16;
const FRAMES_A_TEST_FRAME: usize = 5;
const WORTHWHILE: f64 = 0.8;

/// Cloth hardly stretches, so one principal curvature is near zero everywhere, and the least error
/// in the tensor moves a line far. So each of these may lose only this share of what was allowed.
const ANGLE_LOSS: f64 = 0.001;
const TENSOR_LOSS: f64 = 0.02;
const DERIVATIVE_LOSS: f64 = 0.2;

fn share_of_loss(attribute: usize) -> f64 {
    if TENSOR.contains(&attribute) {
        TENSOR_LOSS
    } else if DERIVATIVE.contains(&attribute) {
        DERIVATIVE_LOSS
    } else {
        1.0
    }
}

/// Evenly spread edges with two faces, if there are any.
pub(super) fn choose_hinges(mesh: &Mesh) -> Vec<[u32; 4]> {
    let inner_edges: Vec<[u32; 4]> = (0..mesh.twins.len())
        .filter(|&half_edge| mesh.twins[half_edge] != NO_TWIN)
        .filter_map(|half_edge| mesh.listed_edge(half_edge))
        .map(|edge| edge.vertices)
        .collect();
    let wanted = LEAST_HINGES.max(mesh.positions.len() / VERTICES_A_HINGE);
    let count = wanted
        .min(inner_edges.len())
        .next_multiple_of(HINGE_MULTIPLE);
    (0..count)
        .map(|hinge| inner_edges[hinge * inner_edges.len() / count])
        .collect()
}

/// Among so many angles a few always stray, so each may do so by as much as the widest range.
pub(super) fn ranges(angles: &[Vec<f32>]) -> Vec<TrainedRange> {
    let mut ranges = TrainedRange::of_each(angles);
    let widest = ranges.iter().map(TrainedRange::width).fold(0.0, f32::max);
    for range in &mut ranges {
        range.slack = widest;
    }
    ranges
}

pub(super) fn fit(set: &TrainingSet, hinges: &[[u32; 4]], reducer: Reducer) -> Vec<Region> {
    let graph = VertexGraph::new(set.mesh, hinges);
    set.compact_regions()
        .into_par_iter()
        .filter_map(|sites| fit_region(set, &graph, sites, reducer))
        .collect()
}

/// There is none if no hinge can be reached from the sites.
fn fit_region(
    set: &TrainingSet,
    graph: &VertexGraph,
    sites: Vec<u32>,
    reducer: Reducer,
) -> Option<Region> {
    let vertices = sites.iter().map(|&site| set.vertex_of(site));
    let inputs = graph.hinges_round(vertices.collect());
    if inputs.is_empty() {
        return None;
    }
    let angles = set.values_of(&inputs);
    let layer = reducing_layer(angles.clone(), reducer);
    let features = Features::powers_of(&(with_bias(angles) * &layer));

    let trial_targets = to_f64(&set.samples.all_of(&sites, TRIAL_SITES));
    let higher_ridge = choose_higher_ridge(&features, &trial_targets);
    let linear_terms = features.terms(Degree::Linear);
    let fit_of = |attribute| {
        let samples = set.samples.of(attribute, &sites);
        match higher_ridge {
            None => features.fit(&samples, linear_terms, |_| LINEAR_RIDGE),
            Some(higher) => {
                let terms = features.terms(Degree::of(attribute));
                features.fit(&samples, terms, ridges(linear_terms, higher))
            }
        }
    };
    let reducer_of = |attribute| reducer.stricter(share_of_loss(attribute));
    Some(Region {
        components: set.components(&sites, fit_of, reducer_of),
        inputs,
        layers: vec![to_f32(&layer)],
        sites,
    })
}

/// The ridge of each term, of which the first `linear_terms` are not squares or cubes.
fn ridges(linear_terms: usize, higher: f64) -> impl Fn(usize) -> f64 {
    move |term| {
        if term < linear_terms {
            LINEAR_RIDGE
        } else {
            higher
        }
    }
}

/// The layer that takes `angles`, with a row for each frame, to components that lie between -1 and
/// 1.
fn reducing_layer(mut angles: DMatrix<f64>, reducer: Reducer) -> DMatrix<f64> {
    let (frames, hinges) = angles.shape();
    let means = DMatrix::from_row_slice(1, hinges, &centre_columns(&mut angles));
    let to_unit_variance = (hinges as f64).sqrt() / angles.norm().max(TINY);
    let scaled = to_f32(&(&angles * to_unit_variance));
    let leading = TruncatedSvd::of(&scaled, ANGLE_COMPONENTS.min(frames / 2), reducer.seed);
    let scores = to_f32(&leading.vectors).transpose() * scaled;
    let reduced = reducer.stricter(ANGLE_LOSS).reduce(&scores);

    let mut weights = to_f64(&reduced.basis).transpose();
    let components = angles * &weights;
    for (mut own_weights, values) in weights.column_iter_mut().zip(components.column_iter()) {
        own_weights /= values.amax();
    }
    let offsets = means * &weights;
    let mut layer = weights.insert_row(0, 0.0);
    layer.set_row(0, &-offsets.row(0));
    layer
}

/// The ridge on the squares and cubes, if they are worth having.
fn choose_higher_ridge(features: &Features, targets: &DMatrix<f64>) -> Option<f64> {
    let linear_error = test_error(features, targets, Degree::Linear, 0.0);
    let (error, ridge) = HIGHER_RIDGES
        .into_iter()
        .map(|ridge| (test_error(features, targets, Degree::Cubic, ridge), ridge))
        .min_by(|(error, _), (other_error, _)| error.total_cmp(other_error))?;
    (error < WORTHWHILE * linear_error).then_some(ridge)
}

/// The error in the last frames of a fit to the others. They are held out together, since a frame's
/// neighbours would give it away.
fn test_error(
    features: &Features,
    targets: &DMatrix<f64>,
    degree: Degree,
    higher_ridge: f64,
) -> f64 {
    let known = targets.nrows() - targets.nrows() / FRAMES_A_TEST_FRAME;
    let values = with_bias(features.values.columns(0, features.terms(degree)).into());
    let bias_and_linear_terms = 1 + features.terms(Degree::Linear);

    let transposed = values.rows(0, known).transpose();
    let gram = &transposed * values.rows(0, known);
    let inverse = ridge_inverse(&gram, ridges(bias_and_linear_terms, higher_ridge));
    let weights = inverse * (transposed * targets.rows(0, known));
    let predicted = values.rows_range(known..) * weights;
    (predicted - targets.rows_range(known..)).norm()
}

/// Both lists are for each vertex.
struct VertexGraph {
    neighbours: Vec<Vec<u32>>,
    /// Those that start at it.
    hinges: Vec<Vec<u32>>,
}

impl VertexGraph {
    fn new(mesh: &Mesh, hinges: &[[u32; 4]]) -> Self {
        let mut graph = Self {
            neighbours: vec![Vec::new(); mesh.positions.len()],
            hinges: vec![Vec::new(); mesh.positions.len()],
        };
        for &[a, b, c] in &mesh.triangles {
            for [from, to] in [[a, b], [b, c], [c, a]] {
                graph.neighbours[from as usize].push(to);
            }
        }
        for (hinge, &[start, ..]) in (0..).zip(hinges) {
            graph.hinges[start as usize].push(hinge);
        }
        graph
    }

    /// The hinges nearest to `vertices` over the surface, so that none is taken from across a fold.
    /// The search is breadth-first.
    fn hinges_round(&self, vertices: Vec<u32>) -> Vec<u32> {
        let mut seen = FxHashSet::default();
        let mut queue = vertices;
        queue.retain(|&vertex| seen.insert(vertex));
        let mut hinges = Vec::new();
        let mut visited = 0;
        while visited < queue.len() && (visited < SURROUNDINGS || hinges.len() < ANGLE_COMPONENTS) {
            let vertex = queue[visited] as usize;
            visited += 1;
            hinges.extend(&self.hinges[vertex]);
            for &neighbour in &self.neighbours[vertex] {
                if seen.insert(neighbour) {
                    queue.push(neighbour);
                }
            }
        }
        hinges.sort_unstable();
        hinges
    }
}
