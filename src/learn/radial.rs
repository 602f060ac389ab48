//! Skeletons, with all the joints of a region together.
//!
//! Where a face spans several bones, curvature is no sum of one polynomial for each joint, so it is
//! interpolated between the training poses by Matérn's radial function. What is interpolated is the
//! region's modes: the principal components of all its attributes at once.

use nalgebra::{DMatrix, DVector};
use rayon::prelude::*;

use super::algebra::{TINY, TruncatedSvd, centre_columns, ridge_inverse, to_f32, to_f64};
use super::influence::{Influence, sorted_set};
use super::model::{Activation, Region};
use super::reduce::{LinearFit, Reducer};
use super::selection::Selection;
use super::training_set::TrainingSet;

/// The inputs by their relevance, their similarity to each training pose, and the region's modes.
pub(super) const LAYERS: [Activation; 3] =
    [Activation::Linear, Activation::Radial, Activation::Linear];

/// A region has at most this many modes, which are found at this many of its sites.
const MODES: usize = 48;
const MODE_SITES: usize = 128;

/// The radial function's unit of length, in standard deviations of the poses.
const LENGTH_SCALE: f64 = 2.0;
const RIDGE: f64 = 1e-4;

/// The ridge of the fit that measures relevance, for each frame.
const RELEVANCE_RIDGE: f64 = 0.01;

/// An input is left out below this share of the relevance of the best.
const LEAST_RELEVANCE: f64 = 0.02;

const LEAST_DEVIATION: f64 = 1e-9;

/// A mode is left out if a smaller share of its variance can be predicted, or if its variance is
/// below this share of what the first mode may lose.
const LEAST_PREDICTED: f64 = 0.1;
const LEAST_MODE: f64 = 1e-3;

/// One in so many frames tests how well a mode is predicted.
const FRAMES_A_TEST_FRAME: usize = 4;

pub(super) fn fit(
    set: &TrainingSet,
    influence: &Influence,
    selection: &Selection,
    reducer: Reducer,
) -> Vec<Region> {
    let mut site_drivers: Vec<&[u32]> = vec![&[]; set.sites.len()];
    for group in &selection.groups {
        for &site in &group.sites {
            site_drivers[site as usize] = &group.drivers;
        }
    }
    let inputs_at = |sites: &[u32]| {
        let drivers = sites.iter().flat_map(|&site| site_drivers[site as usize]);
        let mut inputs = influence.inputs_of(&sorted_set(drivers.copied().collect()));
        // A sine already fixes its cosine.
        inputs.retain(|&input| !influence.drivers.is_cosine(input));
        inputs
    };
    set.compact_regions()
        .into_par_iter()
        .filter_map(|sites| fit_region(set, &inputs_at(&sites), sites, reducer))
        .collect()
}

/// There is none if no input is relevant.
fn fit_region(
    set: &TrainingSet,
    inputs: &[u32],
    sites: Vec<u32>,
    reducer: Reducer,
) -> Option<Region> {
    let modes = TruncatedSvd::of(&set.samples.all_of(&sites, MODE_SITES), MODES, reducer.seed);
    let deviations = DVector::from_column_slice(&modes.variances).map(f64::sqrt);
    let scores = &modes.vectors * DMatrix::from_diagonal(&deviations);
    let space = PoseSpace::new(set, inputs, &scores)?;
    let interpolant = Interpolant::new(&space.poses, &modes.vectors)?;

    let is_useful = |&mode: &usize| {
        let least_variance = LEAST_MODE * reducer.loss() * modes.variances[0];
        interpolant.predicted_shares[mode] > LEAST_PREDICTED
            && modes.variances[mode] > least_variance
    };
    let kept: Vec<usize> = (0..modes.variances.len()).filter(is_useful).collect();

    // The modes are the features. They are uncorrelated, and only what can be predicted of each
    // counts as its variance.
    let projection = to_f32(&modes.vectors.select_columns(&kept).transpose());
    let means = vec![0.0; kept.len()];
    let covariance = DMatrix::from_diagonal(&interpolant.predicted_shares.select_rows(&kept));
    let fit_of = |attribute| LinearFit {
        means: &means,
        covariance: covariance.clone(),
        coefficients: to_f64(&(&projection * set.samples.of(attribute, &sites))),
    };

    let no_biases = |weights: DMatrix<f64>| weights.insert_row(0, 0.0);
    let weights = interpolant.weights.select_columns(&kept) * (set.frames() as f64).sqrt();
    let layers = [space.layer, no_biases(space.poses), no_biases(weights)];
    Some(Region {
        components: set.components(&sites, fit_of, |_| reducer),
        inputs: space.inputs,
        layers: layers.iter().map(to_f32).collect(),
        sites,
    })
}

/// The space in which poses are near or far: the inputs that matter, each stretched by how much.
struct PoseSpace {
    inputs: Vec<u32>,
    /// From those inputs to a place in the space.
    layer: DMatrix<f64>,
    /// The place of each training frame, as a column.
    poses: DMatrix<f64>,
}

impl PoseSpace {
    fn new(set: &TrainingSet, inputs: &[u32], targets: &DMatrix<f64>) -> Option<Self> {
        let mut values = set.values_of(inputs);
        let means = centre_columns(&mut values);
        let mut deviations = Vec::new();
        for mut column in values.column_iter_mut() {
            let deviation = column.variance().sqrt().max(LEAST_DEVIATION);
            column /= deviation;
            deviations.push(deviation);
        }

        let relevance = relevance(&values, targets);
        let least = LEAST_RELEVANCE * relevance.iter().copied().reduce(f64::max)?;
        let kept: Vec<usize> = (0..inputs.len())
            .filter(|&input| relevance[input] > least)
            .collect();
        let kept_relevance = kept.iter().map(|&input| relevance[input]);
        let unit = LENGTH_SCALE * kept_relevance.reduce(f64::hypot)?;

        let mut layer = DMatrix::zeros(1 + kept.len(), kept.len());
        let mut places = values.select_columns(&kept);
        for (neuron, &input) in kept.iter().enumerate() {
            let gain = relevance[input] / unit / deviations[input];
            layer[(0, neuron)] = -gain * means[input];
            layer[(1 + neuron, neuron)] = gain;
            places
                .column_mut(neuron)
                .scale_mut(gain * deviations[input]);
        }
        Some(Self {
            inputs: kept.iter().map(|&input| inputs[input]).collect(),
            layer,
            poses: places.transpose(),
        })
    }
}

/// How much of `targets` goes with each of the standardised `inputs`, in a quadratic without cross
/// terms.
fn relevance(inputs: &DMatrix<f64>, targets: &DMatrix<f64>) -> Vec<f64> {
    let (frames, count) = inputs.shape();
    let centred_squares = inputs.iter().map(|x| x * x - 1.0);
    let numbers = inputs.iter().copied().chain(centred_squares);
    let terms = DMatrix::from_row_iterator(2 * count, frames, numbers);
    let gram = &terms * terms.transpose();
    let inverse = ridge_inverse(&gram, |_| RELEVANCE_RIDGE * frames as f64);
    let weights = inverse * (terms * targets);
    let size = |term: usize| weights.row(term).norm();
    (0..count)
        .map(|input| size(input).hypot(size(count + input)))
        .collect()
}

struct Interpolant {
    /// A row for each training pose, and a column for each mode.
    weights: DMatrix<f64>,
    /// For each mode, the share of its variance that is predicted in unseen poses.
    predicted_shares: DVector<f64>,
}

impl Interpolant {
    /// `poses` has a column for each frame, and `modes` a row.
    fn new(poses: &DMatrix<f64>, modes: &DMatrix<f64>) -> Option<Self> {
        let factor = similarities(poses).cholesky()?.unpack();
        // Halfway through the solution, each row is the error of predicting that frame from those
        // before it, over the factor's diagonal. The last frames are sampled poses, which have no
        // close neighbours to give them away.
        let innovations = factor.solve_lower_triangular(modes)?;
        let frames = modes.nrows();
        let test_frames = frames - frames / FRAMES_A_TEST_FRAME..frames;
        let predicted_share = |mode: usize| {
            let error_in = |frame| innovations[(frame, mode)] * factor[(frame, frame)];
            let errors = test_frames.clone().map(error_in);
            let squared_error: f64 = errors.map(|error| error.powi(2)).sum();
            let variance = modes.view_range(test_frames.clone(), mode).norm_squared();
            1.0 - squared_error / variance.max(TINY)
        };
        Some(Self {
            weights: factor.tr_solve_lower_triangular(&innovations)?,
            predicted_shares: DVector::from_fn(modes.ncols(), |mode, _| predicted_share(mode)),
        })
    }
}

/// The radial function between each two poses. Only the lower triangle is filled, which is all that
/// the factorisation reads.
fn similarities(poses: &DMatrix<f64>) -> DMatrix<f64> {
    let (dimensions, frames) = poses.shape();
    let pose = |frame: usize| &poses.as_slice()[frame * dimensions..][..dimensions];
    let mut matrix = DMatrix::from_diagonal_element(frames, frames, 1.0 + RIDGE);
    for column in 0..frames {
        for row in column + 1..frames {
            let pairs = pose(row).iter().zip(pose(column));
            let distance = pairs.map(|(a, b)| (a - b) * (a - b)).sum::<f64>().sqrt();
            matrix[(row, column)] = (1.0 + distance) * (-distance).exp();
        }
    }
    matrix
}
