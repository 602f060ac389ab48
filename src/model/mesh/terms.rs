//! How the vertices of a mesh follow the handles of a rig.
//!
//! A vertex lies at the sum of its terms, each multiplied by the matrix of its handle. A joint's term is the weight
//! times the vertex, a morph target's is an offset, and a frame's is the whole vertex. As this is linear in the terms,
//! subdividing them gives exactly the subdivided pose.

use glam::{DMat4, DVec3, DVec4, Vec4};
use rayon::prelude::*;

use super::Fault;
use crate::base::limits;

#[derive(Clone, Copy, Debug, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(crate) struct Term {
    pub handle: u32,
    pub value: [f32; 4],
}

/// Where a handle is in some pose.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Placement {
    pub matrix: DMat4,
    /// 0 if the handle has an effect, and otherwise how many terms from its own on have none.
    pub skip: u32,
}

/// The terms of each vertex, in rising order of handle.
#[derive(Clone, Debug, Default)]
pub(crate) struct Terms {
    ends: Vec<usize>,
    terms: Vec<Term>,
}

impl Term {
    pub fn new(handle: usize, value: DVec4) -> Self {
        Self {
            handle: handle as u32,
            value: value.as_vec4().into(),
        }
    }

    fn wide(&self) -> DVec4 {
        Vec4::from(self.value).as_dvec4()
    }
}

impl Terms {
    pub fn vertices(&self) -> usize {
        self.ends.len()
    }

    pub fn all(&self) -> &[Term] {
        &self.terms
    }

    pub fn of(&self, vertex: usize) -> &[Term] {
        &self.terms[vertex.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[vertex]]
    }

    /// Adds a vertex.
    pub fn push(&mut self, terms: impl IntoIterator<Item = Term>) {
        self.terms.extend(terms);
        self.ends.push(self.terms.len());
    }

    pub fn check_count(count: u64) -> Result<(), Fault> {
        Fault::check_limit(
            count,
            limits::MOTION_TERMS,
            "pairs of a vertex and a joint, morph target or frame",
        )
    }

    pub fn position(&self, vertex: usize, placements: &[Placement]) -> DVec3 {
        let (terms, mut at, mut sum) = (self.of(vertex), 0, DVec4::ZERO);
        while let Some(term) = terms.get(at) {
            let placement = &placements[term.handle as usize];
            if placement.skip == 0 {
                sum += placement.matrix * term.wide();
            }
            at += placement.skip.max(1) as usize;
        }
        sum.truncate()
    }

    pub fn positions(&self, placements: &[Placement]) -> Vec<DVec3> {
        let vertices = (0..self.vertices()).into_par_iter().with_min_len(1 << 12);
        vertices
            .map(|vertex| self.position(vertex, placements))
            .collect()
    }

    /// `count` new vertices, each a weighted sum of the old ones that `stencil` adds to its list.
    pub(super) fn mixed(
        &self,
        count: usize,
        stencil: impl Fn(usize, &mut Vec<(u32, f64)>) + Sync,
    ) -> Self {
        const TASK: usize = 1 << 12;
        let mix = |first: usize| {
            let (mut part, mut shares, mut scaled) = (Self::default(), Vec::new(), Vec::new());
            for vertex in first..count.min(first + TASK) {
                shares.clear();
                scaled.clear();
                stencil(vertex, &mut shares);
                for &(old, share) in shares.iter().filter(|(_, share)| *share != 0.0) {
                    scaled.extend(
                        self.of(old as usize)
                            .iter()
                            .map(|term| (term.handle, share * term.wide())),
                    );
                }
                scaled.sort_by_key(|&(handle, _)| handle);
                let sum = |same: &[(u32, DVec4)]| {
                    Term::new(same[0].0 as usize, same.iter().map(|term| term.1).sum())
                };
                part.push(scaled.chunk_by(|a, b| a.0 == b.0).map(sum));
            }
            part
        };
        let parts: Vec<Self> = (0..count).into_par_iter().step_by(TASK).map(mix).collect();
        let mut whole = Self::default();
        whole
            .terms
            .reserve_exact(parts.iter().map(|part| part.terms.len()).sum());
        for part in parts {
            whole
                .ends
                .extend(part.ends.iter().map(|end| whole.terms.len() + end));
            whole.terms.extend(part.terms);
        }
        whole
    }
}
