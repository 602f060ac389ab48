//! Sorts the facets of a machined shell into the faces that they stand for.

use super::facets::Facets;
use super::primitive::Primitive;
use super::regions::Regions;
use super::shell::Shell;
use crate::base::disjoint_sets::DisjointSets;

/// A facet is a face of its own if it has this many triangles, or this many times the area of each
/// facet that it runs on into.
const LEAST_FLAT_TRIANGLES: usize = 4;
const FLAT_CONTRAST: f64 = 3.0;

/// Triangles of one irregular mesh have areas within this factor of their neighbours'.
const LOOSE_CONTRAST: f64 = 12.0;

/// A sliver's longest edge, squared, is more than this many times its area. The slivers of one
/// face may fold steeply against each other.
const SLIVER: f64 = 12.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Face {
    /// With the number of its region.
    Curved(usize),
    /// With that of its facet.
    Flat(usize),
    /// A stretch that nothing was fitted to, with its first facet.
    Unknown(usize),
}

impl Face {
    pub fn is_known(self) -> bool {
        !matches!(self, Self::Unknown(_))
    }
}

pub(super) struct Faces<'a> {
    shell: &'a Shell<'a>,
    pub facets: Facets,
    regions: Regions,
    /// For each facet.
    faces: Vec<Face>,
    is_loose: Vec<bool>,
}

impl<'a> Faces<'a> {
    pub fn of(shell: &'a Shell<'a>) -> Self {
        let facets = Facets::of(shell);
        let mut faces = Self {
            shell,
            regions: Regions::find(shell, &facets),
            facets,
            faces: Vec::new(),
            is_loose: Vec::new(),
        };
        faces.is_loose = faces.find_loose();
        faces.faces = faces.sort_facets();
        faces
    }

    /// The facets without a primitive that a facet runs on into.
    fn unfitted_beside(&self, facet: usize) -> impl Iterator<Item = usize> {
        let beside = self.facets.neighbours(self.shell, facet);
        beside.filter(move |&other| {
            self.regions.of_facet(other).is_none() && self.facets.is_smooth_step(facet, other)
        })
    }

    fn find_loose(&self) -> Vec<bool> {
        let all = &self.facets.all;
        let triangles = |facet: usize| self.facets.faces(facet).len();
        let is_fitted = |facet: usize| self.regions.of_facet(facet).is_some();
        let is_lone_peer = |facet: usize, other: usize| {
            triangles(other) == 1
                && !is_fitted(other)
                && all[facet].area < LOOSE_CONTRAST * all[other].area
                && (self.facets.is_smooth_step(facet, other)
                    || (self.is_sliver(facet) && self.is_sliver(other)))
        };
        let is_amid_triangles = |facet: usize| {
            let beside = self.facets.neighbours(self.shell, facet);
            let peers = beside.filter(|&other| is_lone_peer(facet, other));
            !is_fitted(facet) && peers.count() > triangles(facet)
        };
        let is_core: Vec<bool> = (0..all.len()).map(is_amid_triangles).collect();
        let is_at_fringe = |facet: usize| {
            let is_peer = |&other: &usize| {
                triangles(facet) == 1 || all[facet].area < LOOSE_CONTRAST * all[other].area
            };
            let cores = self.unfitted_beside(facet).filter(|&other| is_core[other]);
            !is_fitted(facet) && cores.filter(is_peer).count() >= triangles(facet)
        };
        (0..all.len())
            .map(|facet| is_core[facet] || is_at_fringe(facet))
            .collect()
    }

    fn is_sliver(&self, facet: usize) -> bool {
        let facet = &self.facets.all[facet];
        facet.length * facet.length > SLIVER * facet.area
    }

    fn sort_facets(&self) -> Vec<Face> {
        let all = &self.facets.all;
        let known = |facet: usize| {
            if let Some(region) = self.regions.of_facet(facet) {
                return Face::Curved(region);
            }
            let is_dwarfed = |other: usize| FLAT_CONTRAST * all[other].area < all[facet].area;
            let is_flat = self.facets.faces(facet).len() >= LEAST_FLAT_TRIANGLES
                || self.unfitted_beside(facet).all(is_dwarfed);
            if is_flat && !self.is_loose[facet] {
                Face::Flat(facet)
            } else {
                Face::Unknown(facet)
            }
        };
        let mut faces: Vec<Face> = (0..all.len()).map(known).collect();
        let mut stretches = DisjointSets::new(all.len());
        for facet in (0..all.len()).filter(|&facet| !faces[facet].is_known()) {
            for other in self.unfitted_beside(facet) {
                if !faces[other].is_known() {
                    stretches.join(facet, other);
                }
            }
        }
        for face in &mut faces {
            if let Face::Unknown(facet) = face {
                *facet = stretches.root(*facet);
            }
        }
        faces
    }

    /// That of a half-edge's triangle.
    pub fn facet_at(&self, half_edge: u32) -> usize {
        self.facets.of_face(self.shell, half_edge / 3)
    }

    pub fn at(&self, half_edge: u32) -> Face {
        self.faces[self.facet_at(half_edge)]
    }

    /// Whether a half-edge's triangle is one of an irregular mesh over a curved face. The bends
    /// between those are erratic.
    pub fn is_loose_at(&self, half_edge: u32) -> bool {
        self.is_loose[self.facet_at(half_edge)]
    }

    pub fn primitive_at(&self, half_edge: u32) -> Option<&Primitive> {
        match self.at(half_edge) {
            Face::Curved(region) => Some(&self.regions.get(region).primitive),
            Face::Flat(_) | Face::Unknown(_) => None,
        }
    }

    /// Whether a half-edge's face is a plane, a cylinder or a cone.
    pub fn is_plain_at(&self, half_edge: u32) -> bool {
        match self.primitive_at(half_edge) {
            Some(primitive) => primitive.form.is_ruled(),
            None => self.at(half_edge).is_known(),
        }
    }

    /// Whether the primitive at a half-edge rests on many facets.
    pub fn is_sure_at(&self, half_edge: u32) -> bool {
        match self.at(half_edge) {
            Face::Curved(region) => self.regions.get(region).is_sure,
            Face::Flat(_) | Face::Unknown(_) => false,
        }
    }

    /// Whether it has vertices away from its border.
    pub fn is_broad_at(&self, half_edge: u32) -> bool {
        matches!(self.at(half_edge), Face::Curved(region) if self.regions.get(region).is_broad)
    }

    /// Whether the two triangles of an edge are known to be of one face.
    pub fn are_one(&self, half_edge: u32, twin: u32) -> bool {
        let [own, other] = [half_edge, twin].map(|side| self.facet_at(side));
        own == other || (self.faces[own] == self.faces[other] && self.faces[own].is_known())
    }
}
