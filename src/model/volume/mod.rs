//! A grid of samples, whose level surfaces are drawn. Nothing here knows the device.

mod cubes;

use glam::{DMat3, DVec3};
use rayon::prelude::*;

pub(crate) use self::cubes::{Case, cases};
use crate::base::error::{Error, Result};
use crate::base::limits;
use crate::model::mesh::{Fault, bounds_of};
use crate::model::unit_space::UnitSpace;

/// Samples on a regular grid.
#[derive(Clone, Debug)]
pub struct Volume {
    pub(crate) sizes: [usize; 3],
    /// The first axis runs fastest.
    pub(crate) samples: Vec<f32>,
    /// Where the first sample is, and the step to the next along each axis. The steps are right-handed.
    pub(crate) origin: DVec3,
    pub(crate) steps: DMat3,
    range: [f32; 2],
    /// The median of the samples on the border.
    surroundings: f32,
}

impl Volume {
    /// A volume of `sizes` samples that lie `spacing` apart, from the origin. The first axis runs fastest.
    ///
    /// # Errors
    /// [`Error::Input`] if the numbers do not agree, and [`Error::Limit`] past the [`limits`].
    pub fn from_samples(sizes: [usize; 3], spacing: [f64; 3], samples: Vec<f32>) -> Result<Self> {
        Self::new(
            sizes,
            samples,
            DVec3::ZERO,
            DMat3::from_diagonal(spacing.into()),
        )
        .map_err(|fault| fault.of("the samples"))
    }

    pub(crate) fn check_sizes(sizes: [usize; 3]) -> Result<usize, Fault> {
        let count = sizes
            .iter()
            .fold(1_u64, |count, &size| count.saturating_mul(size as u64));
        if sizes.iter().any(|&size| size < 2) {
            return Err(Fault::new(format!(
                "has the sizes {sizes:?}, and a volume needs at least 2 samples along each axis"
            )));
        }
        Fault::check_limit(count, limits::VOLUME_SAMPLES, "samples").map(|()| count as usize)
    }

    pub(crate) fn new(
        sizes: [usize; 3],
        mut samples: Vec<f32>,
        mut origin: DVec3,
        mut steps: DMat3,
    ) -> Result<Self, Fault> {
        let count = Self::check_sizes(sizes)?;
        if samples.len() != count {
            return Err(Fault::new(format!(
                "has {} samples where its sizes need {count}",
                samples.len()
            )));
        }
        let lengths = steps.x_axis.length() * steps.y_axis.length() * steps.z_axis.length();
        if !(steps.determinant().abs() > 1e-6 * lengths
            && lengths < limits::COORDINATE
            && origin.length() < limits::COORDINATE)
        {
            return Err(Fault::new(
                "has a spacing, directions or an origin that span no space",
            ));
        }
        if steps.determinant() < 0.0 {
            samples.par_chunks_mut(sizes[0]).for_each(<[f32]>::reverse);
            origin += steps.x_axis * (sizes[0] - 1) as f64;
            steps.x_axis = -steps.x_axis;
        }
        let wider = |[a, b]: [f32; 2], [c, d]: [f32; 2]| [a.min(c), b.max(d)];
        let nothing = || [f32::INFINITY, f32::NEG_INFINITY];
        let range = samples
            .par_iter()
            .filter(|value| value.is_finite())
            .map(|&value| [value; 2])
            .reduce(nothing, wider);
        if range[0] > range[1] {
            return Err(Fault::new("has no sample that is a finite number"));
        }
        samples
            .par_iter_mut()
            .for_each(|value| *value = value.max(range[0]).min(range[1]));

        let rows = samples.chunks_exact(sizes[0]).enumerate();
        let on_border = |row: usize| {
            [0, sizes[1] - 1].contains(&(row % sizes[1]))
                || [0, sizes[2] - 1].contains(&(row / sizes[1]))
        };
        let mut border: Vec<f32> = rows
            .flat_map(|(at, row)| {
                row.iter()
                    .step_by(if on_border(at) { 1 } else { sizes[0] - 1 })
            })
            .copied()
            .collect();
        let middle = border.len() / 2;
        let surroundings = *border.select_nth_unstable_by(middle, f32::total_cmp).1;
        Ok(Self {
            sizes,
            samples,
            origin,
            steps,
            range,
            surroundings,
        })
    }

    /// How many samples lie along each axis.
    pub fn sizes(&self) -> [usize; 3] {
        self.sizes
    }

    /// The least and the greatest sample.
    pub fn range(&self) -> [f64; 2] {
        self.range.map(f64::from)
    }

    /// A level worth looking at: zero for a signed field, and otherwise the one that best parts the samples into two
    /// classes, by Otsu's method.
    pub fn usual_level(&self) -> f64 {
        const BINS: usize = 256;
        let ([low, high], sample) = (self.range(), || {
            self.samples.iter().step_by(self.samples.len() >> 20 | 1)
        });
        if low < 0.0 && high > 0.0 && sample().any(|value| value.fract() != 0.0) {
            return 0.0;
        }
        let mut counts = [0.0; BINS];
        sample().for_each(|&value| {
            counts[(((f64::from(value) - low) / (high - low) * BINS as f64) as usize)
                .min(BINS - 1)] += 1.0
        });
        let weigh = |bins: std::ops::Range<usize>| {
            bins.fold((0.0, 0.0), |(count, sum), bin| {
                (count + counts[bin], sum + counts[bin] * bin as f64)
            })
        };
        let apart = |cut: usize| {
            let ((below, below_sum), (above, above_sum)): ((f64, f64), (f64, f64)) =
                (weigh(0..cut), weigh(cut..BINS));
            (below_sum * above - above_sum * below).powi(2) / (below * above).max(1.0)
        };
        // Cuts through empty bins are equally good, and the middle one is safest.
        let best = (1..BINS).map(apart).fold(0.0, f64::max);
        let cuts: Vec<_> = (1..BINS).filter(|&cut| apart(cut) >= best).collect();
        low + (high - low) * cuts[cuts.len() / 2] as f64 / BINS as f64
    }

    /// Checks that the surface at `level` is not empty. Drawing makes the same check.
    ///
    /// # Errors
    /// [`Error::Input`], with the range of the samples.
    pub fn check_level(&self, level: f64) -> Result<()> {
        if self.is_inside(self.range[0], level) != self.is_inside(self.range[1], level) {
            return Ok(());
        }
        let [low, high] = self.range;
        let cause =
            format!("the level {level} meets nothing; the samples run from {low} to {high}");
        Err(Error::Input {
            name: "the volume".into(),
            line: None,
            cause,
        })
    }

    /// 1 if the samples above `level` are the inside, and -1 if those below are. The outside is what most of the border is.
    pub(crate) fn inward_sign(&self, level: f64) -> f32 {
        if self.surroundings > level as f32 {
            -1.0
        } else {
            1.0
        }
    }

    fn is_inside(&self, value: f32, level: f64) -> bool {
        self.inward_sign(level) * (value - level as f32) > 0.0
    }

    /// Points whose hull holds the surface at `level`, for framing it.
    pub fn extent(&self, level: f64) -> Vec<[f64; 3]> {
        let ends = |(index, row): (usize, &[f32])| {
            let inside = |&value: &f32| self.is_inside(value, level);
            let [y, z] = [index % self.sizes[1], index / self.sizes[1]].map(|at| at as f64);
            Some(
                [row.iter().position(inside)?, row.iter().rposition(inside)?]
                    .map(|x| DVec3::new(x as f64, y, z)),
            )
        };
        let inner: Vec<DVec3> = self
            .samples
            .par_chunks(self.sizes[0])
            .enumerate()
            .filter_map(ends)
            .flatten_iter()
            .collect();
        // The surface lies up to a step outside the last sample that is inside.
        let (low, high) = bounds_of(inner.iter().copied());
        let grown = |&at: &DVec3| {
            (at + (2.0 * at - low - high) / (high - low).max(DVec3::ONE))
                .clamp(DVec3::ZERO, self.last())
        };
        let centre = [-0.5, 0.5].map(|step| low.midpoint(high) + step);
        inner
            .iter()
            .map(grown)
            .chain(centre)
            .map(|at| (self.origin + self.steps * at).into())
            .collect()
    }

    fn last(&self) -> DVec3 {
        self.sizes.map(|size| (size - 1) as f64).into()
    }

    pub(crate) fn space(&self) -> UnitSpace {
        let corner = |bits: u32| {
            self.origin
                + self.steps
                    * (self.last() * DVec3::from([0, 1, 2].map(|axis| f64::from(bits >> axis & 1))))
        };
        let (low, high) = bounds_of((0..8).map(corner));
        UnitSpace::round((low.into(), high.into()))
    }
}
