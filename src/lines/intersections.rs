//! Finds where faces pass through each other. No camera changes that, so it is done once for a
//! surface.

use super::kernels::{
    AppendSegments, BoundBranches, BoundLeaves, CountAppended, FindIntersections,
};
use super::{DeviceSegment, SegmentList, expected_segments};
use crate::base::declarations::shared_struct;
use crate::base::error::Result;
use crate::device::compaction::capacity_for;
use crate::device::launch::optional;
use crate::device::{Buffer, Compute};
use crate::surface::{Record, Surface};

/// The nodes of the tree that one work-item visits.
pub(super) const MOST_VISITS: usize = 1024;

/// The faces of a leaf, and the children of a branch.
const BRANCHING: usize = 4;

shared_struct! {
    /// What a launch has appended. They count on past the buffers' ends.
    pub(crate) struct IntersectionCounts {
        segments: u32,
        searches: u32,
    }
}

/// `kernels/lines/face_tree.cl` explains it.
struct FaceTree {
    boxes: Buffer<[Record; 2]>,
    first_leaf: usize,
}

impl FaceTree {
    fn new(cl: &Compute, surface: &Surface) -> Result<Self> {
        let faces = surface.counts.triangles;
        let depth = faces
            .div_ceil(BRANCHING)
            .next_power_of_two()
            .ilog2()
            .div_ceil(2);
        let nodes_at = |level: u32| BRANCHING.pow(level);
        let first_at = |level: u32| (nodes_at(level) - 1) / (BRANCHING - 1);
        let first_leaf = first_at(depth);
        let boxes = cl.buffer(first_leaf + nodes_at(depth))?;
        let Surface {
            triangles,
            positions,
            ..
        } = surface;
        cl.launch(
            nodes_at(depth),
            BoundLeaves {
                first_leaf,
                faces,
                triangles,
                positions,
                boxes: &boxes,
            },
        )?;
        for level in (0..depth).rev() {
            cl.launch(
                nodes_at(level),
                BoundBranches {
                    first: first_at(level),
                    boxes: &boxes,
                },
            )?;
        }
        Ok(Self { boxes, first_leaf })
    }

    /// Runs `count` searches, or with no `searches` one from each face. Adds what they find to
    /// `found`, and gives the searches that they leave, with how many there are.
    fn search(
        &self,
        cl: &Compute,
        surface: &Surface,
        searches: Option<&Buffer<[u32; 2]>>,
        count: usize,
        found: &mut Vec<DeviceSegment>,
    ) -> Result<(Buffer<[u32; 2]>, usize)> {
        let mut segment_capacity = capacity_for(expected_segments(surface));
        let mut search_capacity = capacity_for(count / BRANCHING);
        loop {
            let segments = cl.buffer(segment_capacity)?;
            let later_searches = cl.buffer(search_capacity)?;
            let counts = cl.buffer_from(&[IntersectionCounts::default()])?;
            let launch = FindIntersections {
                faces: surface.counts.triangles,
                first_leaf: self.first_leaf,
                triangles: &surface.triangles,
                positions: &surface.positions,
                boxes: &self.boxes,
                searches: optional(searches),
                segment_capacity,
                segments: &segments,
                search_capacity,
                later_searches: &later_searches,
                counts: &counts,
            };
            cl.launch(count, launch)?;
            let counts = cl.read(&counts, 1)?[0];
            let segment_count = counts.segments as usize;
            let search_count = counts.searches as usize;
            if segment_count <= segment_capacity && search_count <= search_capacity {
                found.extend(cl.read(&segments, segment_count)?);
                return Ok((later_searches, search_count));
            }
            segment_capacity = segment_capacity.max(segment_count);
            search_capacity = search_capacity.max(search_count);
        }
    }
}

pub(super) struct Intersections {
    segments: Buffer<DeviceSegment>,
}

impl Intersections {
    pub fn find(cl: &Compute, surface: &Surface) -> Result<Self> {
        let tree = FaceTree::new(cl, surface)?;
        let mut found = Vec::new();
        let (mut searches, mut count) =
            tree.search(cl, surface, None, surface.counts.triangles, &mut found)?;
        while count > 0 {
            (searches, count) = tree.search(cl, surface, Some(&searches), count, &mut found)?;
        }
        found.sort_unstable_by(|a, b| bytemuck::bytes_of(a).cmp(bytemuck::bytes_of(b)));
        Ok(Self {
            segments: cl.buffer_from(&found)?,
        })
    }

    pub fn emit(&self, cl: &Compute, list: &SegmentList) -> Result<()> {
        let appended = self.segments.len();
        let counters = &list.counters.buffer;
        let launch = AppendSegments {
            from: &self.segments,
            counters,
            capacity: list.capacity(),
            segments: &list.segments,
        };
        cl.launch(appended, launch)?;
        cl.launch(1, CountAppended { appended, counters })
    }
}
