//! Cloth: the state is the independent components of its dihedral angles, and curvature a polynomial of those.

use nalgebra::DMatrix;
use rayon::prelude::*;

use super::Data;
use super::model::{ATTRIBUTES, Bends, Part, Range, degree_of};
use super::reduce::{Reducer, centre, narrow, ridge_inverse, wide};
use crate::Mesh;
use crate::mesh::NO_TWIN;

/// The edges whose angles are read. Many times more than the state has numbers, they pin it down as well as all would.
const EDGES: usize = 2048;

/// Ridges that are tried for the squares and cubes, for each frame.
const RIDGES: [f64; 5] = [1e-4, 1e-2, 1e-1, 1.0, 1e2];

/// Evenly spread edges with two faces, if there are any.
pub(super) fn watched_edges(mesh: &Mesh) -> Vec<[u32; 4]> {
    let inner = (0..mesh.twins.len()).filter(|&half_edge| mesh.twins[half_edge] != NO_TWIN);
    let all: Vec<_> = inner.filter_map(|half_edge| mesh.listed_edge(half_edge)).map(|edge| edge.vertices).collect();
    let count = all.len().min(EDGES).next_multiple_of(16);
    (0..count).map(|index| all[index * all.len() / count]).collect()
}

/// How to read the state, the state in each frame of `angles`, and its ranges.
pub(super) fn states(
    edges: Vec<[u32; 4]>,
    angles: &[Vec<f32>],
    reducer: Reducer,
) -> (Bends, Vec<Vec<f32>>, Vec<Range>) {
    let mut changes = DMatrix::from_fn(angles.len(), edges.len(), |frame, edge| f64::from(angles[frame][edge]));
    let mean = centre(&mut changes).into_iter().map(|mean| mean as f32).collect();
    // What the state leaves out is lost to every attribute, and the derivative lives in the fine detail.
    let reducer = Reducer { variance: 1.0 - 0.1 * (1.0 - reducer.variance), ..reducer };
    let basis = reducer.reduce(&narrow(&changes), (angles.len() / 2).min(edges.len() / 4)).basis.transpose();
    let states: Vec<Vec<f32>> =
        narrow(&(&changes * wide(&basis))).row_iter().map(|row| row.iter().copied().chain([0.0]).collect()).collect();
    let largest = changes.row_iter().map(|row| row.norm()).fold(0.0, f64::max) as f32;
    let mut ranges = super::ranges_of(&states);
    ranges.iter_mut().for_each(|range| range.slack = (0.5 * range.width()).max(0.5 * largest));
    (Bends { edges, mean, basis: basis.as_slice().to_vec() }, states, ranges)
}

/// Weights, with a column for each target, and first a row of constants.
fn regress(features: &DMatrix<f64>, targets: &DMatrix<f64>, linear: usize, ridge: f64) -> DMatrix<f64> {
    let (transposed, frames) = (features.transpose(), features.nrows() as f64);
    let ridge = |feature| frames * if feature <= linear { 1e-6 } else { ridge };
    ridge_inverse(&(&transposed * features), ridge) * (transposed * targets)
}

pub(super) fn fit(data: &Data, reducer: Reducer) -> Vec<Part> {
    let (samples, frames, linear) = (data.samples, data.states.len(), data.ranges.len() - 1);
    let part = Part { inputs: (0..linear as u32).collect(), sites: samples.moving.clone(), ..Part::default() };
    let row = |state: &Vec<f32>| [1.0].into_iter().chain(part.features(data.ranges, state)).collect::<Vec<_>>();
    let all = DMatrix::from_row_iterator(frames, 1 + 3 * linear, data.states.iter().flat_map(row));
    let components = |attribute: usize| {
        let reduced = reducer.reduce(&samples.of(attribute, &part.sites), usize::MAX);
        let features = all.columns(0, 1 + part.terms(degree_of(attribute))).into_owned();
        let targets = &reduced.mixing * (frames as f64).sqrt();
        // The last frames are held out together, since a frame's neighbours would give it away.
        let known = frames - frames / 5;
        let error = |ridge: f64| {
            let weights = regress(&features.rows(0, known).into(), &targets.rows(0, known).into(), linear, ridge);
            ((features.rows(known, frames - known) * weights - targets.rows(known, frames - known)).norm(), ridge)
        };
        let (_, ridge) = RIDGES.map(error).into_iter().min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or((0.0, 1.0));
        let weights = regress(&features, &targets, linear, ridge);
        let scales = samples.scales_of(attribute, &part.sites);
        reducer.components(&reduced, attribute, &scales, |index| weights.column(index).iter().copied().collect())
    };
    let components = (0..ATTRIBUTES).into_par_iter().flat_map_iter(components).collect();
    vec![Part { components, ..part }]
}
