//! Finds where faces pass through each other. No camera changes that, so it is done once for a
//! surface.

use super::kernels::{BoundBranches, BoundLeaves, FindIntersections};
use super::{DeviceSegment, SegmentList, expected_segments};
use crate::base::declarations::shared_struct;
use crate::base::error::Result;
use crate::device::compaction::capacity_for;
use crate::device::kernels::NONE;
use crate::device::launch::optional;
use crate::device::{Buffer, Compute};
use crate::settings::Style;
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

/// Which faces are tested against each other.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Crossings {
    All,
    /// A scan or a bent limb passes through itself by accident, and a drawing leaves that out.
    BetweenShells,
    BetweenSolidShells,
}

impl Crossings {
    pub fn of(style: &Style) -> Self {
        match style.lines {
            Some(_) => Self::All,
            None if style.sees_through() => Self::BetweenSolidShells,
            None => Self::BetweenShells,
        }
    }

    /// Whether there is any use in looking.
    pub fn are_possible(self, surface: &Surface) -> bool {
        self == Self::All
            || surface
                .shells()
                .is_some_and(|shells| shells.radii.len() > 1)
    }

    /// For each face its shell, or `NONE` if it meets nothing.
    pub fn face_shells(self, cl: &Compute, surface: &Surface) -> Result<Option<Buffer<u32>>> {
        let Some(shells) = surface.shells().filter(|_| self != Self::All) else {
            return Ok(None);
        };
        let packed = surface.packed()?;
        let shell = |(face, corners): (usize, &[u32; 3])| {
            let part = &packed.parts.parts[packed.parts.part_of(face)];
            if self == Self::BetweenSolidShells && part.is_see_through() {
                NONE
            } else {
                shells.of_record[corners[0] as usize]
            }
        };
        let of_faces: Vec<u32> = packed.faces().iter().enumerate().map(shell).collect();
        Ok(Some(cl.buffer_from(&of_faces)?))
    }
}

/// `kernels/lines/face_tree.cl` explains it.
struct FaceTree<'a> {
    shells: Option<&'a Buffer<u32>>,
    boxes: Buffer<[Record; 2]>,
    first_leaf: usize,
}

impl<'a> FaceTree<'a> {
    fn new(cl: &Compute, surface: &Surface, shells: Option<&'a Buffer<u32>>) -> Result<Self> {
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
                shells: optional(shells),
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
        Ok(Self {
            shells,
            boxes,
            first_leaf,
        })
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
                shells: optional(self.shells),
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
    /// `shells` are from [`Crossings::face_shells`].
    pub fn find(cl: &Compute, surface: &Surface, shells: Option<&Buffer<u32>>) -> Result<Self> {
        let tree = FaceTree::new(cl, surface, shells)?;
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
        list.append(cl, &self.segments)
    }
}
