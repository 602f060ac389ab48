//! Finds where faces pass through each other. No camera changes that, so it is done once for a surface.

use super::{DeviceSegment, Output};
use crate::base::error::Result;
use crate::device::marks::capacity_for;
use crate::device::{Argument, Buffer, Compute};
use crate::settings::LineKind;
use crate::surface::{Record, Surface};

pub(super) struct Intersections {
    /// The version of the surface that these belong to.
    pub surface: u64,
    segments: Buffer<DeviceSegment>,
}

impl Intersections {
    pub fn find(cl: &Compute, surface: &Surface) -> Result<Self> {
        let (faces, triangles, positions) = (
            surface.counts.triangles,
            &surface.triangles,
            &surface.positions,
        );
        let depth = faces.div_ceil(4).next_power_of_two().ilog2().div_ceil(2);
        let width = |level: u32| 1_usize << (2 * level);
        let first = |level: u32| (width(level) as u32 - 1) / 3;
        let boxes = cl.buffer::<[Record; 2]>(first(depth) as usize + width(depth))?;
        cl.launch(
            "bound_leaves",
            width(depth),
            &[&first(depth), &(faces as u32), triangles, positions, &boxes],
        )?;
        (0..depth).rev().try_for_each(|level| {
            cl.launch("bound_branches", width(level), &[&first(level), &boxes])
        })?;

        let mut capacity = capacity_for(20 * faces.isqrt(), 0);
        loop {
            let (segments, count) = (
                cl.buffer::<DeviceSegment>(capacity)?,
                cl.buffer_from(&[0_u32])?,
            );
            let kind = LineKind::Intersection as u32;
            let arguments: [&dyn Argument; _] = [
                &kind,
                &first(depth),
                triangles,
                positions,
                &boxes,
                &(capacity as u32),
                &segments,
                &count,
            ];
            cl.launch("find_intersections", faces, &arguments)?;
            let count = cl.read(&count, 1)?[0] as usize;
            if count <= capacity {
                let mut found = cl.read(&segments, count)?;
                found.sort_unstable_by(|a, b| bytemuck::bytes_of(a).cmp(bytemuck::bytes_of(b)));
                return Ok(Self {
                    surface: surface.version,
                    segments: cl.buffer_from(&found)?,
                });
            }
            capacity = count;
        }
    }

    pub fn emit(&self, cl: &Compute, out: Output) -> Result<()> {
        cl.launch(
            "append_segments",
            self.segments.len(),
            &[
                &self.segments,
                &out.counters.0,
                &out.capacity(),
                out.segments,
            ],
        )?;
        cl.launch(
            "count_appended",
            1,
            &[&(self.segments.len() as u32), &out.counters.0],
        )
    }
}
