//! Makes samples into strokes; see `kernels/fairing/merging.cl`, and the files after it.

use super::kernels::{
    CoverSamples, EmitStrokes, FileSamples, FindCrumbs, FindTargets, FinishTips, GROUP_POINTS,
    LinkPoints, OfferSplices, SealOutline, SmoothPoints, StrokeSample, TakeOffers,
};
use super::{FairedList, Job};
use crate::base::error::Result;
use crate::device::compaction::Counter;
use crate::device::kernels::NONE;
use crate::device::{Buffer, Compute};
use crate::surface::Record;

const COVER_ROUNDS: usize = 4;
const SMOOTHING_PASSES: usize = 3;

#[derive(Clone, Copy)]
enum Round {
    Splices,
    Crumbs,
}

/// A crumb may be the missing piece of a stroke, so splices come first. Its going may free a tip.
const ROUNDS: [Round; 6] = [
    Round::Splices,
    Round::Splices,
    Round::Splices,
    Round::Crumbs,
    Round::Splices,
    Round::Crumbs,
];

/// What there is one of for each sample, or for each of its two sides.
pub(super) struct Points {
    pub samples: Buffer<StrokeSample>,
    headings: Buffer<[f32; 2]>,
    nodes: Buffer<u32>,
    states: Buffer<u32>,
    spare_states: Buffer<u32>,
    links: Buffer<u32>,
    points: Buffer<Record>,
    spare_points: Buffer<Record>,
    targets: Buffer<u32>,
    dependants: Buffer<u32>,
    claims: Buffer<u32>,
    offers: Buffer<[u32; 4]>,
    corrections: Buffer<Record>,
    bridges: Buffer<u32>,
    /// Where the segments of each group of points begin.
    offsets: Buffer<u32>,
}

impl Points {
    pub fn new(cl: &Compute, samples: usize) -> Result<Self> {
        let sides = 2 * samples;
        Ok(Self {
            samples: cl.buffer(samples)?,
            headings: cl.buffer(samples)?,
            nodes: cl.buffer(sides)?,
            states: cl.buffer(samples)?,
            spare_states: cl.buffer(samples)?,
            links: cl.buffer(sides)?,
            points: cl.buffer(samples)?,
            spare_points: cl.buffer(samples)?,
            targets: cl.buffer(sides)?,
            dependants: cl.buffer(samples)?,
            claims: cl.buffer(sides)?,
            offers: cl.buffer(sides)?,
            corrections: cl.buffer(samples)?,
            bridges: cl.buffer(samples)?,
            offsets: cl.buffer(samples / GROUP_POINTS)?,
        })
    }

    /// Files the samples in `heads`, and makes points of those that nothing covers.
    pub fn merge(&mut self, job: Job, heads: &Buffer<u32>, widths: &Buffer<f32>) -> Result<()> {
        let cl = job.cl;
        let fairing = job.setup.fairing;
        let grid = job.setup.sample_grid;
        let counters = &job.counters.buffer;
        let Self {
            samples,
            headings,
            nodes,
            ..
        } = &*self;
        cl.fill(heads, 0..grid.cells(), NONE)?;
        let file = FileSamples {
            grid,
            counters,
            samples,
            headings,
            heads,
            nodes,
            states: &self.states,
            dependants: &self.dependants,
        };
        cl.launch(samples.len(), file)?;
        let mut states = &self.states;
        let mut next_states = &self.spare_states;
        for _ in 0..COVER_ROUNDS {
            let cover = CoverSamples {
                fairing,
                grid,
                widths,
                counters,
                samples,
                headings,
                heads,
                nodes,
                states,
                next_states,
            };
            cl.launch(samples.len(), cover)?;
            std::mem::swap(&mut states, &mut next_states);
        }
        let link = LinkPoints {
            fairing,
            grid,
            widths,
            counters,
            samples,
            headings,
            heads,
            nodes,
            states,
            links: &self.links,
            points: &self.points,
        };
        cl.launch(samples.len(), link)
    }

    pub fn splice(&self, job: Job, heads: &Buffer<u32>) -> Result<()> {
        let cl = job.cl;
        let fairing = job.setup.fairing;
        let grid = job.setup.sample_grid;
        let counters = &job.counters.buffer;
        let Self {
            samples,
            nodes,
            links,
            points,
            targets,
            dependants,
            claims,
            offers,
            ..
        } = self;
        let sides = links.len();
        let find_targets = || {
            cl.launch(
                sides,
                FindTargets {
                    fairing,
                    grid,
                    counters,
                    samples,
                    heads,
                    nodes,
                    links,
                    points,
                    targets,
                    dependants,
                    claims,
                },
            )
        };
        for round in ROUNDS {
            find_targets()?;
            match round {
                Round::Splices => cl.launch(
                    sides,
                    OfferSplices {
                        fairing,
                        grid,
                        counters,
                        samples,
                        heads,
                        nodes,
                        links,
                        points,
                        targets,
                        dependants,
                        offers,
                        claims,
                    },
                )?,
                Round::Crumbs => cl.launch(
                    sides,
                    FindCrumbs {
                        fairing,
                        counters,
                        samples,
                        links,
                        points,
                        targets,
                        offers,
                    },
                )?,
            }
            cl.launch(
                sides,
                TakeOffers {
                    counters,
                    offers,
                    claims,
                    links,
                    dependants,
                },
            )?;
        }
        find_targets()
    }

    /// Smooths the strokes, finishes their tips, seals the outline, and counts the segments.
    pub fn finish(&mut self, job: Job, heads: &Buffer<u32>, widths: &Buffer<f32>) -> Result<()> {
        let cl = job.cl;
        let fairing = job.setup.fairing;
        let counters = &job.counters.buffer;
        for _ in 0..SMOOTHING_PASSES {
            let smooth = SmoothPoints {
                fairing,
                counters,
                samples: &self.samples,
                links: &self.links,
                points: &self.points,
                smoothed: &self.spare_points,
                corrections: &self.corrections,
            };
            cl.launch(self.samples.len(), smooth)?;
            std::mem::swap(&mut self.points, &mut self.spare_points);
        }
        let finish = FinishTips {
            view: job.setup.view,
            fairing,
            counters,
            samples: &self.samples,
            links: &self.links,
            points: &self.points,
            targets: &self.targets,
            corrections: &self.corrections,
        };
        cl.launch(self.links.len(), finish)?;
        cl.fill(&self.bridges, 0..self.bridges.len(), NONE)?;
        let seal = SealOutline {
            fairing,
            grid: job.setup.sample_grid,
            widths,
            counters,
            samples: &self.samples,
            heads,
            nodes: &self.nodes,
            links: &self.links,
            points: &self.points,
            corrections: &self.corrections,
            bridges: &self.bridges,
        };
        cl.launch(self.samples.len(), seal)?;
        self.emit(job, None)?;
        job.counters
            .scan(cl, &self.offsets, None, Counter::Segments)
    }

    /// With no list, the segments are only counted.
    pub fn emit(&self, job: Job, faired: Option<&FairedList>) -> Result<()> {
        let mut launch = EmitStrokes {
            view: job.setup.view,
            fairing: job.setup.fairing,
            counters: &job.counters.buffer,
            samples: &self.samples,
            links: &self.links,
            points: &self.points,
            corrections: &self.corrections,
            bridges: &self.bridges,
            counts: &self.offsets,
            capacity: 0,
            segments: None,
            curvatures: None,
        };
        if let Some(faired) = faired {
            launch.capacity = faired.list.capacity();
            launch.segments = Some(&faired.list.segments);
            launch.curvatures = Some(&faired.curvatures);
        }
        job.cl.launch(self.offsets.len(), launch)
    }

    pub fn bytes(&self) -> u64 {
        self.samples.bytes()
            + self.headings.bytes()
            + 4 * self.states.bytes()
            + 4 * self.links.bytes()
            + 3 * self.points.bytes()
            + self.offers.bytes()
            + self.offsets.bytes()
    }
}
