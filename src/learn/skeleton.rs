//! Skeletons: for each joint, a polynomial of its angles, at the sites where an F-test finds that it matters.

use std::collections::BTreeMap;

use nalgebra::DMatrix;
use rayon::prelude::*;

use super::Blend;
use super::algebra::narrow;
use super::data::{Data, Features, powers};
use super::design::Design;
use super::model::{ATTRIBUTES, Activation, Part, degree_of, is_sine};
use super::reach::Reach;
use super::reduce::Reducer;
use super::samples::Scaled;

pub(super) const LAYERS: [Activation; 1] = [Activation::Powers];

/// Sites that are fitted together, which bounds the memory of a task.
const TASK: usize = 2048;

/// Drivers, and sites that have just those.
type Group = (Vec<u32>, Vec<u32>);

/// The inputs chosen for a driver, with their cubic features.
struct Polynomial {
    inputs: Vec<u32>,
    features: Features,
}

/// The drivers that matter at each site.
pub(super) struct Choice {
    pub groups: Vec<Group>,
    polynomials: BTreeMap<u32, Polynomial>,
}

/// Sites with the same drivers, in tasks.
fn tasks(sites: impl Iterator<Item = (Vec<u32>, u32)>) -> Vec<Group> {
    let mut groups: BTreeMap<Vec<u32>, Vec<u32>> = BTreeMap::new();
    sites
        .filter(|(drivers, _)| !drivers.is_empty())
        .for_each(|(drivers, site)| groups.entry(drivers).or_default().push(site));
    groups
        .iter()
        .flat_map(|(drivers, sites)| {
            sites
                .chunks(TASK)
                .map(|sites| (drivers.clone(), sites.to_vec()))
        })
        .collect()
}

/// Up to a factor for each site.
fn mean_curvature(samples: &Scaled, sites: &[u32]) -> DMatrix<f32> {
    let mut second = samples.of(1, sites);
    for (mut column, &site) in second.column_iter_mut().zip(sites) {
        column *= samples.scales[1][site as usize] / samples.scales[0][site as usize];
    }
    samples.of(0, sites) + second
}

/// The cosines cannot tell a bend from its opposite, so the sines stay if they lower the cross-validated error.
fn polynomial(data: &Data, reach: &Reach, driver: u32, sites: &[u32]) -> Polynomial {
    let all = &reach.inputs[driver as usize];
    let cosines: Vec<u32> = all
        .iter()
        .copied()
        .filter(|&input| !is_sine(input, reach.nodes))
        .collect();
    let [with, without] = [all.clone(), cosines].map(|inputs| Polynomial {
        features: Features::new(powers(&data.scaled(&inputs).1)),
        inputs,
    });
    if without.inputs.is_empty() {
        return with;
    }
    let values = mean_curvature(
        data.samples,
        &sites
            .iter()
            .copied()
            .step_by(sites.len() / TASK + 1)
            .collect::<Vec<_>>(),
    );
    let error = |of: &Polynomial| {
        Design::new([&of.features].into_iter(), data.frames(), 2).cross_validated(&values)
    };
    if error(&with) < error(&without) {
        with
    } else {
        without
    }
}

impl Choice {
    pub fn new(data: &Data, reach: &Reach) -> Self {
        let candidates = |&site: &u32| {
            (
                reach.candidates[reach.lists[data.sites[site as usize][0] as usize] as usize]
                    .clone(),
                site,
            )
        };
        let groups = tasks(data.samples.moving.iter().map(candidates));
        let of_driver = |driver: u32| {
            let own = groups
                .iter()
                .filter(|(drivers, _)| drivers.contains(&driver));
            let sites: Vec<u32> = own.flat_map(|(_, sites)| sites).copied().collect();
            (driver, polynomial(data, reach, driver, &sites))
        };
        let all = Self {
            polynomials: reach.drivers().into_par_iter().map(of_driver).collect(),
            groups,
        };
        let sift = |(drivers, sites): &Group| {
            let kept = all
                .design(data, drivers, 2)
                .significant(&mean_curvature(data.samples, sites));
            let named = |kept: Vec<usize>| kept.into_iter().map(|index| drivers[index]).collect();
            kept.into_iter()
                .map(named)
                .zip(sites.clone())
                .collect::<Vec<_>>()
        };
        Self {
            groups: tasks(
                all.groups
                    .par_iter()
                    .flat_map_iter(sift)
                    .collect::<Vec<_>>()
                    .into_iter(),
            ),
            ..all
        }
    }

    fn design(&self, data: &Data, drivers: &[u32], degree: usize) -> Design {
        Design::new(
            drivers
                .iter()
                .map(|driver| &self.polynomials[driver].features),
            data.frames(),
            degree,
        )
    }

    /// A part for each driver.
    pub fn fit(&self, data: &Data, reducer: Reducer, blend: Blend) -> Vec<Part> {
        let fit = |(drivers, sites): &Group| {
            let designs = [2, 3].map(|degree| self.design(data, drivers, degree));
            let each = |attribute| {
                designs[degree_of(attribute) - 2].fit(&data.samples.of(attribute, sites), blend)
            };
            (0..ATTRIBUTES).map(each).collect::<Vec<_>>()
        };
        let fits: Vec<_> = self.groups.par_iter().map(fit).collect();
        let part = |(driver, Polynomial { inputs, features }): (&u32, &Polynomial)| {
            let groups = self.groups.iter().zip(&fits);
            let own = groups.filter_map(|((drivers, sites), fit)| {
                Some((sites, fit, drivers.binary_search(driver).ok()?))
            });
            let sites: Vec<u32> = own.clone().flat_map(|(sites, ..)| sites).copied().collect();
            let components = data.components(&sites, |attribute| {
                let columns: Vec<_> = own
                    .clone()
                    .map(|(_, fit, index)| fit[attribute][index].as_slice())
                    .collect();
                let count = features.terms(degree_of(attribute));
                (
                    features.fitted_by(DMatrix::from_vec(count, sites.len(), columns.concat())),
                    reducer,
                )
            });
            Part {
                inputs: inputs.clone(),
                layers: vec![narrow(&data.scaled(inputs).0)],
                sites,
                components,
            }
        };
        self.polynomials.par_iter().map(part).collect()
    }
}
