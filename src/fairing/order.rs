//! The order in which faces are tested: roughly from front to back, so that hidden lines are out of
//! the way before the faces round them come. It changes the cost and not the result.

use glam::{IVec3, Vec3};

use crate::base::error::Result;
use crate::device::compaction::CLUSTER;
use crate::device::{Buffer, Compute};
use crate::settings::view::View;
use crate::surface::Surface;

/// Faces lie along a space-filling curve, so a run of them is compact. There are at most so many.
const MOST_RUNS: usize = 2048;

pub(super) struct FaceOrder {
    /// The faces in a run.
    pub run: usize,
    /// For each of the [`directions`], the runs in order along it.
    pub runs: Buffer<u32>,
    count: usize,
}

/// To the faces, edges and corners of a cube.
fn directions() -> impl Iterator<Item = Vec3> {
    let cell = |index: i32| IVec3::new(index % 3, index / 3 % 3, index / 9) - 1;
    (0..27).filter_map(move |index| cell(index).as_vec3().try_normalize())
}

impl FaceOrder {
    /// A clip has the order of its rest pose, and a volume that of its cells. A section adds
    /// `faces` after those of the surface.
    pub fn new(cl: &Compute, surface: &Surface, faces: usize) -> Result<Self> {
        let run = faces.div_ceil(MOST_RUNS).next_power_of_two().max(CLUSTER);
        let count = faces.div_ceil(run);
        let packed = surface.packed().ok().filter(|it| it.counts.triangles > 0);
        let place = |number: usize| match packed {
            Some(packed) => {
                let middle = (number * run + run / 2).min(surface.counts.triangles - 1);
                Vec3::from_slice(&packed.positions[packed.triangles[middle][0] as usize])
            }
            None => Vec3::ZERO,
        };
        let places: Vec<Vec3> = (0..count).map(place).collect();
        let mut runs = Vec::new();
        for direction in directions() {
            let depth = |&number: &u32| places[number as usize].dot(direction);
            let mut sorted: Vec<u32> = (0..count as u32).collect();
            sorted.sort_by(|a, b| depth(a).total_cmp(&depth(b)));
            runs.extend(sorted);
        }
        Ok(Self {
            run,
            runs: cl.buffer_from(&runs)?,
            count,
        })
    }

    /// With those that fill up the last run.
    pub fn faces(&self) -> usize {
        self.run * self.count
    }

    /// Where the order for `view` begins.
    pub fn first_run(&self, view: View) -> usize {
        let forward = Vec3::from_slice(&view.forward);
        let agreements = directions()
            .map(|direction| direction.dot(forward))
            .enumerate();
        let nearest = agreements.max_by(|(_, a), (_, b)| a.total_cmp(b));
        self.count * nearest.map_or(0, |(index, _)| index)
    }
}
