//! Cloth: the state of a region is the independent components of the dihedral angles in and round it, and its curvature
//! a polynomial of those.

use nalgebra::DMatrix;
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::algebra::{centre, leading, narrow, ridge_inverse, wide, with_bias};
use super::data::{Data, Features, REGION, powers, ranges_of};
use super::model::{Activation, Part, Range, degree_of};
use super::reduce::Reducer;
use crate::model::mesh::{Mesh, NO_TWIN};

pub(super) const LAYERS: [Activation; 1] = [Activation::Powers];

/// One edge is watched for every so many vertices, and at least this many in all.
const VERTICES_AN_EDGE: usize = 8;
const LEAST_EDGES: usize = 1024;

/// A region reads the edges of this many vertices, since smoothing brings in curvature from round it.
const SURROUNDINGS: usize = 3 * REGION;

/// The numbers of a region's state, at most.
const STATE: usize = 64;

/// The ridge on the first powers, and those that are tried for the squares and cubes.
const RIDGE: f64 = 1e-7;
const RIDGES: [f64; 3] = [1e-4, 1e-2, 1.0];

/// Cloth hardly stretches, so one principal curvature is near zero everywhere, and the least error in the tensor moves a
/// line far. So its state, and its tensor, derivative and normal, may lose only these shares of what was allowed.
const STATE_LOSS: f64 = 0.001;
const LOSSES: [f64; 3] = [0.02, 0.2, 1.0];

/// Evenly spread edges with two faces, if there are any.
pub(super) fn watched_edges(mesh: &Mesh) -> Vec<[u32; 4]> {
    let inner = (0..mesh.twins.len()).filter(|&half_edge| mesh.twins[half_edge] != NO_TWIN);
    let all: Vec<_> = inner
        .filter_map(|half_edge| mesh.listed_edge(half_edge))
        .map(|edge| edge.vertices)
        .collect();
    let count = all
        .len()
        .min(LEAST_EDGES.max(mesh.positions.len() / VERTICES_AN_EDGE))
        .next_multiple_of(16);
    (0..count)
        .map(|index| all[index * all.len() / count])
        .collect()
}

/// Among so many angles a few always stray, so each may do so by as much as the widest range.
pub(super) fn ranges(angles: &[Vec<f32>]) -> Vec<Range> {
    let ranges = ranges_of(angles);
    let slack = ranges.iter().map(Range::width).fold(0.0, f32::max);
    ranges
        .into_iter()
        .map(|range| Range { slack, ..range })
        .collect()
}

/// For each vertex, its neighbours and the watched edges that start at it.
struct Graph(Vec<[Vec<u32>; 2]>);

impl Graph {
    fn new(mesh: &Mesh, hinges: &[[u32; 4]]) -> Self {
        let mut graph = vec![[Vec::new(), Vec::new()]; mesh.positions.len()];
        for &[a, b, c] in &mesh.triangles {
            [(a, b), (b, c), (c, a)]
                .into_iter()
                .for_each(|(from, to)| graph[from as usize][0].push(to));
        }
        hinges
            .iter()
            .zip(0..)
            .for_each(|(edge, index)| graph[edge[0] as usize][1].push(index));
        Self(graph)
    }

    /// The watched edges nearest to `vertices` over the surface, so that none is taken from across a fold.
    fn hinges_round(&self, mut vertices: Vec<u32>) -> Vec<u32> {
        let (mut seen, mut hinges, mut next) = (FxHashSet::default(), Vec::new(), 0);
        vertices.retain(|&vertex| seen.insert(vertex));
        while next < vertices.len() && (next < SURROUNDINGS || hinges.len() < STATE) {
            let [neighbours, own] = &self.0[vertices[next] as usize];
            vertices.extend(neighbours.iter().filter(|&&vertex| seen.insert(vertex)));
            hinges.extend(own);
            next += 1;
        }
        hinges.sort_unstable();
        hinges
    }
}

/// The layer that takes `angles`, with a row for each frame, to a state that lies between -1 and 1.
fn state_layer(mut angles: DMatrix<f64>, reducer: Reducer) -> DMatrix<f64> {
    let means = DMatrix::from_row_slice(1, angles.ncols(), &centre(&mut angles));
    let scaled = narrow(&(&angles * ((angles.ncols() as f64).sqrt() / angles.norm().max(1e-30))));
    let (span, _) = leading(&scaled, STATE.min(angles.nrows() / 2), reducer.seed);
    let mut basis = wide(
        &reducer
            .stricter(STATE_LOSS)
            .reduce(&(narrow(&span).transpose() * scaled))
            .basis,
    )
    .transpose();
    let state = angles * &basis;
    basis
        .column_iter_mut()
        .zip(state.column_iter())
        .for_each(|(mut weights, values)| weights /= values.amax());
    let mut layer = basis.clone().insert_row(0, 0.0);
    layer.set_row(0, &-(means * basis).row(0));
    layer
}

/// The ridge on the squares and cubes, if they are worth having. The last frames are held out together, since a frame's
/// neighbours would give it away.
fn higher_ridge(features: &Features, targets: &DMatrix<f64>) -> Option<f64> {
    let (linear, known) = (features.terms(1), targets.nrows() - targets.nrows() / 5);
    let error = |count: usize, ridge: f64| {
        let values = with_bias(features.values.columns(0, count).into());
        let transposed = values.rows(0, known).transpose();
        let gram = &transposed * values.rows(0, known);
        let inverse = ridge_inverse(
            &gram,
            |feature| if feature <= linear { RIDGE } else { ridge },
        );
        let weights = inverse * (transposed * targets.rows(0, known));
        (values.rows_range(known..) * weights - targets.rows_range(known..)).norm()
    };
    let tried = RIDGES.map(|ridge| (error(features.len(), ridge), ridge));
    let (least, ridge) = tried.into_iter().min_by(|a, b| a.0.total_cmp(&b.0))?;
    (least < 0.8 * error(linear, 0.0)).then_some(ridge)
}

pub(super) fn fit(data: &Data, hinges: &[[u32; 4]], reducer: Reducer) -> Vec<Part> {
    let graph = Graph::new(data.mesh, hinges);
    let part = |sites: Vec<u32>| {
        let inputs = graph.hinges_round(
            sites
                .iter()
                .map(|&site| data.sites[site as usize][0])
                .collect(),
        );
        let angles = Some(data.inputs(&inputs)).filter(|angles| !angles.is_empty())?;
        let layer = state_layer(angles.clone(), reducer);
        let features = Features::new(powers(&(with_bias(angles) * &layer)));
        let higher = higher_ridge(&features, &wide(&data.samples.all_of(&sites, 16)));
        let ridge = |feature: usize| {
            higher
                .filter(|_| feature >= features.terms(1))
                .unwrap_or(RIDGE)
        };
        let components = data.components(&sites, |attribute| {
            let count = features.terms(if higher.is_some() {
                degree_of(attribute)
            } else {
                1
            });
            (
                features.fit(&data.samples.of(attribute, &sites), count, ridge),
                reducer.stricter(LOSSES[attribute / 4]),
            )
        });
        Some(Part {
            inputs,
            layers: vec![narrow(&layer)],
            sites,
            components,
        })
    };
    data.regions().into_par_iter().filter_map(part).collect()
}
