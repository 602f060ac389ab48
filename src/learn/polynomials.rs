//! Skeletons, by the paper's method: a polynomial of each joint's angles, blended at the sites that
//! several joints share. Each driver has a region, of all the sites where it matters.

use nalgebra::DMatrix;
use rayon::prelude::*;

use super::algebra::to_f32;
use super::attributes::{ATTRIBUTES, Degree};
use super::model::{Activation, Region};
use super::options::Blend;
use super::reduce::Reducer;
use super::selection::{Group, Polynomial, Selection};
use super::training_set::TrainingSet;

pub(super) const LAYERS: [Activation; 1] = [Activation::Powers];

struct GroupFit<'a> {
    group: &'a Group,
    /// For each attribute, and each of the group's drivers: a row for each term, and a column for
    /// each site.
    coefficients: Vec<Vec<DMatrix<f64>>>,
}

pub(super) fn fit(
    set: &TrainingSet,
    selection: &Selection,
    reducer: Reducer,
    blend: Blend,
) -> Vec<Region> {
    let fits: Vec<GroupFit> = selection
        .groups
        .par_iter()
        .map(|group| fit_group(set, selection, group, blend))
        .collect();
    selection
        .polynomials
        .par_iter()
        .map(|(&driver, polynomial)| region_of(set, driver, polynomial, &fits, reducer))
        .collect()
}

fn fit_group<'a>(
    set: &TrainingSet,
    selection: &Selection,
    group: &'a Group,
    blend: Blend,
) -> GroupFit<'a> {
    let quadratic = selection.design(set, group, Degree::Quadratic);
    let cubic = selection.design(set, group, Degree::Cubic);
    let fit_of = |attribute| {
        let design = match Degree::of(attribute) {
            Degree::Cubic => &cubic,
            Degree::Linear | Degree::Quadratic => &quadratic,
        };
        design.fit(&set.samples.of(attribute, &group.sites), blend)
    };
    GroupFit {
        group,
        coefficients: (0..ATTRIBUTES).map(fit_of).collect(),
    }
}

/// Gathers a driver's coefficients from every group that has it.
fn region_of(
    set: &TrainingSet,
    driver: u32,
    polynomial: &Polynomial,
    fits: &[GroupFit],
    reducer: Reducer,
) -> Region {
    let mut sites = Vec::new();
    let mut places = Vec::new();
    for fit in fits {
        if let Ok(place) = fit.group.drivers.binary_search(&driver) {
            sites.extend(&fit.group.sites);
            places.push((fit, place));
        }
    }
    let features = &polynomial.features;
    let fit_of = |attribute: usize| {
        let mut numbers = Vec::new();
        for &(fit, place) in &places {
            numbers.extend_from_slice(fit.coefficients[attribute][place].as_slice());
        }
        let terms = features.terms(Degree::of(attribute));
        features.with_coefficients(DMatrix::from_vec(terms, sites.len(), numbers))
    };
    Region {
        components: set.components(&sites, fit_of, |_| reducer),
        inputs: polynomial.inputs.clone(),
        layers: vec![to_f32(&set.normalising_layer(&polynomial.inputs))],
        sites,
    }
}
