//! Skeletons, with all the joints of a region together. Where a face spans several bones, curvature is no sum of one
//! polynomial for each joint, so it is interpolated between the training poses by Matérn's radial function.

use nalgebra::{DMatrix, DVector};
use rayon::prelude::*;

use super::algebra::{centre, leading, narrow, ridge_inverse, wide};
use super::data::Data;
use super::model::{Activation, Part, is_cosine};
use super::reach::Reach;
use super::reduce::{Fit, Reducer};
use super::skeleton::Choice;

/// The inputs by their relevance, their likeness to each training pose, and the region's modes.
pub(super) const LAYERS: [Activation; 3] =
    [Activation::Linear, Activation::Radial, Activation::Linear];

/// A region's modes are at most this many principal components of all its attributes, at this many of its sites.
const MODES: usize = 48;
const SITES: usize = 128;

/// The radial function's unit of length, in standard deviations of the poses.
const BREADTH: f64 = 2.0;
const RIDGE: f64 = 1e-4;

/// An input is left out below this share of the relevance of the best.
const LEAST_RELEVANCE: f64 = 0.02;

/// A mode is left out if a smaller share of its variance can be predicted.
const LEAST_SKILL: f64 = 0.1;

/// How much of `targets` goes with each of the standardised `inputs`, in a quadratic without cross terms.
fn relevance(inputs: &DMatrix<f64>, targets: &DMatrix<f64>) -> Vec<f64> {
    let (frames, count) = inputs.shape();
    let terms = inputs
        .iter()
        .copied()
        .chain(inputs.iter().map(|x| x * x - 1.0));
    let transposed = DMatrix::from_row_iterator(2 * count, frames, terms);
    let inverse = ridge_inverse(&(&transposed * transposed.transpose()), |_| {
        0.01 * frames as f64
    });
    let weights = inverse * (transposed * targets);
    (0..count)
        .map(|input| {
            weights
                .row(input)
                .norm()
                .hypot(weights.row(count + input).norm())
        })
        .collect()
}

/// The inputs that matter, the layer that weighs them by how much, and its sums with a column for each frame.
fn weighed(
    data: &Data,
    inputs: &[u32],
    targets: &DMatrix<f64>,
) -> Option<(Vec<u32>, DMatrix<f64>, DMatrix<f64>)> {
    let mut values = data.inputs(inputs);
    let means = centre(&mut values);
    let spreads: Vec<f64> = values
        .column_iter()
        .map(|column| column.variance().sqrt().max(1e-9))
        .collect();
    values
        .column_iter_mut()
        .zip(&spreads)
        .for_each(|(mut column, &spread)| column /= spread);
    let relevance = relevance(&values, targets);
    let least = LEAST_RELEVANCE * relevance.iter().copied().reduce(f64::max)?;
    let kept: Vec<usize> = (0..inputs.len())
        .filter(|&input| relevance[input] > least)
        .collect();
    let unit = BREADTH
        * kept
            .iter()
            .map(|&input| relevance[input])
            .reduce(f64::hypot)?;
    let (mut layer, mut sums) = (
        DMatrix::zeros(1 + kept.len(), kept.len()),
        values.select_columns(&kept),
    );
    for (neuron, &input) in kept.iter().enumerate() {
        let gain = relevance[input] / unit / spreads[input];
        (layer[(0, neuron)], layer[(1 + neuron, neuron)]) = (-gain * means[input], gain);
        sums.column_mut(neuron).scale_mut(gain * spreads[input]);
    }
    Some((
        kept.iter().map(|&input| inputs[input]).collect(),
        layer,
        sums.transpose(),
    ))
}

/// The weights that interpolate `modes` between `poses`, and the share of each mode that they predict.
fn interpolate(poses: &DMatrix<f64>, modes: &DMatrix<f64>) -> Option<(DMatrix<f64>, Vec<f64>)> {
    let (inputs, frames) = poses.shape();
    let pose = |frame: usize| &poses.as_slice()[frame * inputs..][..inputs];
    // The factorisation reads only the lower triangle.
    let mut likeness = DMatrix::from_diagonal_element(frames, frames, 1.0 + RIDGE);
    for (column, row) in
        (0..frames).flat_map(|column| (column + 1..frames).map(move |row| (column, row)))
    {
        let distance = pose(row)
            .iter()
            .zip(pose(column))
            .map(|(a, b)| (a - b) * (a - b))
            .sum::<f64>()
            .sqrt();
        likeness[(row, column)] = (1.0 + distance) * (-distance).exp();
    }
    let factor = likeness.cholesky()?.unpack();
    // Halfway through the solution, each row is the error of predicting that frame from those before it. The last
    // frames are sampled poses, which have no close neighbours to give them away.
    let surprises = factor.solve_lower_triangular(modes)?;
    let skill = |mode: usize| {
        let last = frames - frames / 4..frames;
        let error: f64 = last
            .clone()
            .map(|frame| (surprises[(frame, mode)] * factor[(frame, frame)]).powi(2))
            .sum();
        1.0 - error / modes.view_range(last, mode).norm_squared().max(1e-30)
    };
    Some((
        factor.tr_solve_lower_triangular(&surprises)?,
        (0..modes.ncols()).map(skill).collect(),
    ))
}

fn region(data: &Data, inputs: &[u32], sites: Vec<u32>, reducer: Reducer) -> Option<Part> {
    let (modes, variances) = leading(&data.samples.all_of(&sites, SITES), MODES, reducer.seed);
    let sizes = DMatrix::from_diagonal(&DVector::from_iterator(
        variances.len(),
        variances.iter().map(|v| v.sqrt()),
    ));
    let (inputs, gains, poses) = weighed(data, inputs, &(&modes * sizes))?;
    let (weights, skills) = interpolate(&poses, &modes)?;
    let matters = |&mode: &usize| {
        skills[mode] > LEAST_SKILL
            && variances[mode] > 1e-3 * (1.0 - reducer.variance) * variances[0]
    };
    let kept: Vec<usize> = (0..skills.len()).filter(matters).collect();
    let (transposed, means) = (
        narrow(&modes.select_columns(&kept).transpose()),
        vec![0.0; kept.len()],
    );
    let covariance = DMatrix::from_diagonal(&DVector::from_vec(skills).select_rows(&kept));
    let components = data.components(&sites, |attribute| {
        let coefficients = wide(&(&transposed * data.samples.of(attribute, &sites)));
        (
            Fit {
                means: &means,
                covariance: covariance.clone(),
                coefficients,
            },
            reducer,
        )
    });
    let weights = weights.select_columns(&kept) * (data.frames() as f64).sqrt();
    let layers = [gains, poses.insert_row(0, 0.0), weights.insert_row(0, 0.0)];
    Some(Part {
        inputs,
        layers: layers.iter().map(narrow).collect(),
        sites,
        components,
    })
}

pub(super) fn fit(data: &Data, reach: &Reach, choice: &Choice, reducer: Reducer) -> Vec<Part> {
    let mut drivers: Vec<&[u32]> = vec![&[]; data.sites.len()];
    for (own, sites) in &choice.groups {
        sites.iter().for_each(|&site| drivers[site as usize] = own);
    }
    let part = |sites: Vec<u32>| {
        let chosen = sites.iter().flat_map(|&site| drivers[site as usize]);
        let mut inputs: Vec<u32> = chosen
            .flat_map(|&driver| &reach.inputs[driver as usize])
            .copied()
            .collect();
        inputs.sort_unstable();
        inputs.dedup();
        // A sine already fixes its cosine.
        inputs.retain(|&input| !is_cosine(input, reach.nodes));
        region(data, &inputs, sites, reducer)
    };
    data.regions().into_par_iter().filter_map(part).collect()
}
