//! How the vertices of a mesh follow the handles of a rig.
//!
//! A vertex lies at the sum of its terms, each multiplied by the matrix of its handle. A joint's
//! term is the weight times the vertex, a morph target's is an offset, and a frame's is the whole
//! vertex. As this is linear in the terms, subdividing them gives exactly the subdivided pose.

use glam::{DMat4, DVec3, DVec4, Vec4};
use rayon::prelude::*;

use crate::base::limits;
use crate::model::fault::Fault;

/// Vertices that one task takes at least.
const GRAIN: usize = 1 << 12;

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
    /// Where each vertex's terms end.
    ends: Vec<usize>,
    terms: Vec<Term>,
}

/// How much of an old vertex goes into a new one.
#[derive(Clone, Copy)]
pub(super) struct Weight {
    vertex: u32,
    weight: f64,
}

impl Weight {
    pub fn new(vertex: u32, weight: f64) -> Self {
        Self { vertex, weight }
    }
}

impl Placement {
    pub const ZERO: Self = Self {
        matrix: DMat4::ZERO,
        skip: 0,
    };
}

impl Term {
    pub fn new(handle: usize, value: DVec4) -> Self {
        Self {
            handle: handle as u32,
            value: value.as_vec4().into(),
        }
    }

    fn double_value(&self) -> DVec4 {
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
        let start = match vertex {
            0 => 0,
            _ => self.ends[vertex - 1],
        };
        &self.terms[start..self.ends[vertex]]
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
        let terms = self.of(vertex);
        let mut sum = DVec4::ZERO;
        let mut at = 0;
        while let Some(term) = terms.get(at) {
            let placement = &placements[term.handle as usize];
            if placement.skip == 0 {
                sum += placement.matrix * term.double_value();
            }
            at += placement.skip.max(1) as usize;
        }
        sum.truncate()
    }

    pub fn positions(&self, placements: &[Placement]) -> Vec<DVec3> {
        let vertices = (0..self.vertices()).into_par_iter().with_min_len(GRAIN);
        vertices
            .map(|vertex| self.position(vertex, placements))
            .collect()
    }

    /// The terms of some of the vertices, in the order given.
    pub fn of_vertices(&self, vertices: &[u32]) -> Self {
        let mut chosen = Self::default();
        for &vertex in vertices {
            chosen.push(self.of(vertex as usize).iter().copied());
        }
        chosen
    }

    /// `count` new vertices, each a weighted sum of the old ones that `stencil` adds to its list.
    pub(super) fn mixed(
        &self,
        count: usize,
        stencil: impl Fn(usize, &mut Vec<Weight>) + Sync,
    ) -> Self {
        let firsts = (0..count).into_par_iter().step_by(GRAIN);
        let blocks: Vec<Self> = firsts
            .map(|first| self.mixed_block(first..count.min(first + GRAIN), &stencil))
            .collect();
        let mut whole = Self::default();
        whole
            .terms
            .reserve_exact(blocks.iter().map(|block| block.terms.len()).sum());
        for block in blocks {
            let first = whole.terms.len();
            whole.ends.extend(block.ends.iter().map(|end| first + end));
            whole.terms.extend(block.terms);
        }
        whole
    }

    fn mixed_block(
        &self,
        vertices: std::ops::Range<usize>,
        stencil: impl Fn(usize, &mut Vec<Weight>),
    ) -> Self {
        /// A term in double precision.
        struct Weighted {
            handle: u32,
            value: DVec4,
        }
        let sum = |same: &[Weighted]| {
            let value = same.iter().map(|term| term.value).sum();
            Term::new(same[0].handle as usize, value)
        };
        let mut block = Self::default();
        let mut weights = Vec::new();
        let mut weighted = Vec::new();
        for vertex in vertices {
            weights.clear();
            weighted.clear();
            stencil(vertex, &mut weights);
            for old in weights.iter().filter(|old| old.weight != 0.0) {
                for term in self.of(old.vertex as usize) {
                    weighted.push(Weighted {
                        handle: term.handle,
                        value: old.weight * term.double_value(),
                    });
                }
            }
            weighted.sort_by_key(|term| term.handle);
            block.push(weighted.chunk_by(|a, b| a.handle == b.handle).map(sum));
        }
        block
    }
}
