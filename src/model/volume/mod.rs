//! A grid of samples, whose level surfaces are drawn.
//!
//! In: samples, with the place of their grid in space.
//! Out: a [`Volume`] whose samples are all finite and whose axes are right-handed, and the table of
//! marching cubes.
//!
//! The surface itself is made on the device, so that its level can change every frame. What can be
//! settled without it is settled here: which level to show, which side is inside, and what to
//! frame. A label map has no level to change, so its surfaces are made here.

mod cubes;
mod histogram;
mod label_net;
mod label_surfaces;
mod labels;
mod level;

use glam::{DMat3, DVec3};
use rayon::prelude::*;

pub(crate) use self::cubes::{Case, cases};
use self::labels::Labelling;
pub(crate) use self::labels::NamedLabel;
use crate::base::error::Result;
use crate::base::limits;
use crate::model::fault::Fault;
use crate::model::unit_space::UnitSpace;

/// A cell is flat if it has less than this share of the volume of a box with the same sides.
const FLATTEST_CELL: f64 = 1e-6;

/// Samples on a regular grid.
#[derive(Clone, Debug)]
pub struct Volume {
    pub(crate) sizes: [usize; 3],
    /// The first axis runs fastest.
    pub(crate) samples: Vec<f32>,
    /// Where the first sample is, and the step to the next along each axis. The steps are
    /// right-handed.
    pub(crate) origin: DVec3,
    pub(crate) steps: DMat3,
    range: [f32; 2],
    /// The median of the samples on the border.
    surroundings: f32,
    pub(crate) labelling: Labelling,
    /// The length of 1 in millimetres, if the file states it.
    pub(crate) unit: Option<f64>,
    pub(crate) warnings: Vec<String>,
}

impl Volume {
    /// A volume of `sizes` samples that lie `spacing` apart, from the origin. The first axis runs
    /// fastest.
    ///
    /// # Errors
    /// [`Error::Input`](crate::Error::Input) if the numbers do not agree, and
    /// [`Error::Limit`](crate::Error::Limit) past the [`limits`].
    pub fn from_samples(sizes: [usize; 3], spacing: [f64; 3], samples: Vec<f32>) -> Result<Self> {
        let steps = DMat3::from_diagonal(spacing.into());
        Self::new(sizes, samples, DVec3::ZERO, steps).map_err(|fault| fault.of("the samples"))
    }

    /// The number of samples, if a volume can have these sizes.
    pub(crate) fn check_sizes(sizes: [usize; 3]) -> Result<usize, Fault> {
        if sizes.iter().any(|&size| size < 2) {
            return Err(Fault::new(format!(
                "has the sizes {sizes:?}, and a volume needs at least 2 samples along each axis"
            )));
        }
        let [x, y, z] = sizes.map(|size| size as u64);
        let count = x.saturating_mul(y).saturating_mul(z);
        Fault::check_limit(count, limits::VOLUME_SAMPLES, "samples")?;
        Ok(count as usize)
    }

    pub(crate) fn new(
        sizes: [usize; 3],
        mut samples: Vec<f32>,
        mut origin: DVec3,
        mut steps: DMat3,
    ) -> Result<Self, Fault> {
        let count = Self::check_sizes(sizes)?;
        if samples.len() != count {
            let found = samples.len();
            return Err(Fault::new(format!(
                "has {found} samples where its sizes need {count}"
            )));
        }
        if !spans_space(origin, steps) {
            return Err(Fault::new(
                "has a spacing, directions or an origin that span no space",
            ));
        }
        if steps.determinant() < 0.0 {
            samples.par_chunks_mut(sizes[0]).for_each(<[f32]>::reverse);
            origin += steps.x_axis * (sizes[0] - 1) as f64;
            steps.x_axis = -steps.x_axis;
        }
        let [low, high] = finite_range(&samples);
        if low > high {
            return Err(Fault::new("has no sample that is a finite number"));
        }
        // Unlike `clamp`, this replaces NaN too.
        samples
            .par_iter_mut()
            .for_each(|value| *value = value.max(low).min(high));
        Ok(Self {
            sizes,
            surroundings: median_of_border(sizes, &samples),
            samples,
            origin,
            steps,
            range: [low, high],
            labelling: Labelling::default(),
            unit: None,
            warnings: Vec::new(),
        })
    }

    /// `samples` has one for each layer at each place. Labels that overlap are on different layers.
    pub(crate) fn of_layers(
        sizes: [usize; 3],
        layers: usize,
        samples: Vec<f32>,
        origin: DVec3,
        steps: DMat3,
    ) -> Result<Self, Fault> {
        if layers == 1 {
            return Self::new(sizes, samples, origin, steps);
        }
        let places = samples.chunks_exact(layers);
        let greatest = |place: &[f32]| place.iter().copied().fold(0.0, f32::max);
        let mut volume = Self::new(sizes, places.clone().map(greatest).collect(), origin, steps)?;
        for layer in 0..layers {
            let own = places.clone().map(|place| place[layer]).collect();
            volume
                .labelling
                .layers
                .push(Self::new(sizes, own, origin, steps)?);
        }
        Ok(volume)
    }

    /// The length of 1 in millimetres, if the file states it.
    pub fn unit(&self) -> Option<f64> {
        self.unit
    }

    /// What was skipped or guessed while reading, for the user to see. Each names its input.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// How many samples lie along each axis.
    pub fn sizes(&self) -> [usize; 3] {
        self.sizes
    }

    /// The least and the greatest sample.
    pub fn range(&self) -> [f64; 2] {
        self.range.map(f64::from)
    }

    /// The last sample's place in the grid.
    fn last_index(&self) -> DVec3 {
        self.sizes.map(|size| (size - 1) as f64).into()
    }

    /// Where a place in the grid is in the file's coordinates.
    fn position(&self, index: DVec3) -> DVec3 {
        self.origin + self.steps * index
    }

    pub(crate) fn space(&self) -> UnitSpace {
        let corner = |bits: u32| {
            let unit_corner = DVec3::from([0, 1, 2].map(|axis| f64::from(bits >> axis & 1)));
            self.position(self.last_index() * unit_corner)
        };
        UnitSpace::of_points((0..8).map(corner))
    }
}

fn spans_space(origin: DVec3, steps: DMat3) -> bool {
    let box_volume = steps.x_axis.length() * steps.y_axis.length() * steps.z_axis.length();
    steps.determinant().abs() > FLATTEST_CELL * box_volume
        && box_volume < limits::COORDINATE
        && origin.length() < limits::COORDINATE
}

/// The least and greatest finite sample. With none, the first is above the second.
fn finite_range(samples: &[f32]) -> [f32; 2] {
    let empty = || [f32::INFINITY, f32::NEG_INFINITY];
    let union = |a: [f32; 2], b: [f32; 2]| [a[0].min(b[0]), a[1].max(b[1])];
    let finite = samples.par_iter().filter(|value| value.is_finite());
    finite.map(|&value| [value; 2]).reduce(empty, union)
}

fn median_of_border([columns, rows, slices]: [usize; 3], samples: &[f32]) -> f32 {
    let mut border = Vec::new();
    for (index, row) in samples.chunks_exact(columns).enumerate() {
        let y = index % rows;
        let z = index / rows;
        if y == 0 || y == rows - 1 || z == 0 || z == slices - 1 {
            border.extend_from_slice(row);
        } else {
            border.extend([row[0], row[columns - 1]]);
        }
    }
    let middle = border.len() / 2;
    let (_, median, _) = border.select_nth_unstable_by(middle, f32::total_cmp);
    *median
}
