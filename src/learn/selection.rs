//! Which drivers of a skeleton matter at each site: those of the candidates without which a
//! quadratic fit of the mean curvature is significantly worse.

use std::collections::BTreeMap;

use nalgebra::DMatrix;
use rayon::prelude::*;

use super::attributes::{Degree, FIRST_CURVATURE, SECOND_CURVATURE};
use super::design::DesignMatrix;
use super::features::Features;
use super::influence::Influence;
use super::samples::Samples;
use super::training_set::TrainingSet;

/// Sites that are fitted together, which bounds the memory of a task.
const GROUP_SITES: usize = 2048;

pub(super) struct Selection {
    pub groups: Vec<Group>,
    /// For each driver that is a candidate anywhere.
    pub polynomials: BTreeMap<u32, Polynomial>,
}

/// Sites that have just these drivers.
pub(super) struct Group {
    /// In order.
    pub drivers: Vec<u32>,
    pub sites: Vec<u32>,
}

/// The inputs chosen for a driver, with their powers.
pub(super) struct Polynomial {
    pub inputs: Vec<u32>,
    pub features: Features,
}

struct SiteDrivers {
    site: u32,
    drivers: Vec<u32>,
}

impl Selection {
    pub fn new(set: &TrainingSet, influence: &Influence) -> Self {
        let candidates = set.samples.bending_sites.iter().map(|&site| SiteDrivers {
            site,
            drivers: influence.candidates_at(set.vertex_of(site)).into(),
        });
        let groups = grouped(candidates);
        let polynomial_of = |driver: u32| {
            let own_groups = groups.iter().filter(|it| it.drivers.contains(&driver));
            let sites: Vec<u32> = own_groups.flat_map(|it| &it.sites).copied().collect();
            (driver, Polynomial::choose(set, influence, driver, &sites))
        };
        let drivers = influence.all_candidates();
        let mut selection = Self {
            polynomials: drivers.into_par_iter().map(polynomial_of).collect(),
            groups,
        };

        let significant: Vec<SiteDrivers> = selection
            .groups
            .par_iter()
            .flat_map_iter(|group| selection.significant_drivers(set, group))
            .collect();
        selection.groups = grouped(significant);
        selection
    }

    /// The polynomials of a group's drivers, side by side.
    pub fn design(&self, set: &TrainingSet, group: &Group, degree: Degree) -> DesignMatrix {
        let features_of = |driver| &self.polynomials[driver].features;
        DesignMatrix::new(group.drivers.iter().map(features_of), set.frames(), degree)
    }

    fn significant_drivers(&self, set: &TrainingSet, group: &Group) -> Vec<SiteDrivers> {
        let design = self.design(set, group, Degree::Quadratic);
        let blocks = design.significant_blocks(&mean_curvature(set.samples, &group.sites));
        let at_site = |(&site, blocks): (&u32, Vec<usize>)| SiteDrivers {
            site,
            drivers: blocks.iter().map(|&block| group.drivers[block]).collect(),
        };
        group.sites.iter().zip(blocks).map(at_site).collect()
    }
}

impl Polynomial {
    fn new(set: &TrainingSet, inputs: Vec<u32>) -> Self {
        Self {
            features: Features::powers_of(&set.normalised_values_of(&inputs)),
            inputs,
        }
    }

    /// The cosines cannot tell a bend from its opposite, so the sines stay if they lower the
    /// cross-validated error at `sites`.
    fn choose(set: &TrainingSet, influence: &Influence, driver: u32, sites: &[u32]) -> Self {
        let with_sines = Self::new(set, influence.inputs_of(&[driver]));
        let mut other_inputs = with_sines.inputs.clone();
        other_inputs.retain(|&input| !influence.drivers.is_sine(input));
        if other_inputs.is_empty() {
            return with_sines;
        }
        let without_sines = Self::new(set, other_inputs);

        let stride = sites.len() / GROUP_SITES + 1;
        let some_sites: Vec<u32> = sites.iter().copied().step_by(stride).collect();
        let targets = mean_curvature(set.samples, &some_sites);
        let error = |polynomial: &Self| {
            let design = DesignMatrix::new([&polynomial.features], set.frames(), Degree::Quadratic);
            design.cross_validation_error(&targets)
        };
        if error(&with_sines) < error(&without_sines) {
            with_sines
        } else {
            without_sines
        }
    }
}

/// A site with no drivers is in no group.
fn grouped(sites: impl IntoIterator<Item = SiteDrivers>) -> Vec<Group> {
    let mut by_drivers: BTreeMap<Vec<u32>, Vec<u32>> = BTreeMap::new();
    for SiteDrivers { site, drivers } in sites {
        if !drivers.is_empty() {
            by_drivers.entry(drivers).or_default().push(site);
        }
    }
    let mut groups = Vec::new();
    for (drivers, sites) in by_drivers {
        for sites in sites.chunks(GROUP_SITES) {
            groups.push(Group {
                drivers: drivers.clone(),
                sites: sites.into(),
            });
        }
    }
    groups
}

/// Up to a factor for each site.
fn mean_curvature(samples: &Samples, sites: &[u32]) -> DMatrix<f32> {
    let mut second = samples.of(SECOND_CURVATURE, sites);
    for (mut column, &site) in second.column_iter_mut().zip(sites) {
        column *= samples.scale(SECOND_CURVATURE, site) / samples.scale(FIRST_CURVATURE, site);
    }
    samples.of(FIRST_CURVATURE, sites) + second
}
