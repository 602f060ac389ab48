//! Loop's rules for the vertices of the next level, once for positions and once for terms.
//!
//! The old vertices of faces come first, then one for each edge, then those of loose lines.

use std::f64::consts::TAU;

use glam::DVec3;
use rayon::prelude::*;

use super::creases::SHARP;
use super::{GRAIN, Level};
use crate::model::mesh::terms::{Terms, Weight};

/// The weight of each end of a smooth edge in its new vertex.
const END_WEIGHT: f64 = 3.0 / 8.0;

/// The weight of the apex of each face beside it.
const APEX_WEIGHT: f64 = 1.0 / 8.0;

/// The edges of a vertex.
#[derive(Clone, Copy, Default)]
struct Valence {
    all: u32,
    sharp: u32,
}

/// How far an old vertex moves along its edges.
#[derive(Clone, Copy, Default)]
struct Pull {
    along_all: f64,
    /// In addition.
    along_sharp: f64,
}

impl Valence {
    fn add(&mut self, is_sharp: bool) {
        self.all += 1;
        self.sharp += u32::from(is_sharp);
    }

    /// Where one sharp edge ends, the crease fades into the surface and the vertex moves like a
    /// smooth one. Where three meet, it stays.
    fn pull(self) -> Pull {
        let mut pull = Pull::default();
        match self.sharp {
            0 | 1 if self.all == 6 => pull.along_all = 1.0 / 16.0,
            0 | 1 => {
                let edges = f64::from(self.all);
                let own = (3.0 / 8.0 + 0.25 * (TAU / edges).cos()).powi(2);
                pull.along_all = (5.0 / 8.0 - own) / edges;
            }
            2 => pull.along_sharp = 1.0 / 8.0,
            _ => {}
        }
        pull
    }
}

/// What a vertex gathers from its neighbours.
#[derive(Clone, Copy, Default)]
struct Ring {
    /// The sum of the offsets to all neighbours.
    offsets: DVec3,
    /// The same along sharp edges only.
    sharp_offsets: DVec3,
    valence: Valence,
}

impl Ring {
    fn add(&mut self, offset: DVec3, is_sharp: bool) {
        self.valence.add(is_sharp);
        self.offsets += offset;
        if is_sharp {
            self.sharp_offsets += offset;
        }
    }

    fn movement(&self) -> DVec3 {
        let pull = self.valence.pull();
        self.offsets * pull.along_all + self.sharp_offsets * pull.along_sharp
    }
}

/// An edge seen from one of its ends.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Spoke {
    hub: u32,
    neighbour: u32,
    is_sharp: bool,
}

impl Level<'_> {
    fn is_sharp(&self, half_edge: u32) -> bool {
        self.mesh.flags[half_edge as usize] & SHARP != 0
    }

    fn is_pinned(&self, vertex: usize) -> bool {
        self.pinned.get(vertex) == Some(&true)
    }

    /// The third corners of the two faces of a smooth edge.
    fn apexes(&self, half_edge: u32) -> [u32; 2] {
        let twin = self.mesh.twins[half_edge as usize];
        [half_edge, twin].map(|side| self.mesh.apex(side as usize))
    }

    pub(super) fn positions(&self) -> Vec<DVec3> {
        let old = &self.mesh.positions;
        let rings = self.rings();
        let moved = rings.par_iter().enumerate().map(|(vertex, ring)| {
            if self.is_pinned(vertex) {
                old[vertex]
            } else {
                old[vertex] + ring.movement()
            }
        });
        let on_edges = self
            .edges
            .par_iter()
            .map(|&half_edge| self.edge_position(half_edge));
        let loose = old[self.mesh.face_vertices..].par_iter().copied();
        moved
            .chain(on_edges)
            .chain(loose)
            .with_min_len(GRAIN)
            .collect()
    }

    fn rings(&self) -> Vec<Ring> {
        let mesh = self.mesh;
        let mut rings = vec![Ring::default(); mesh.face_vertices];
        for &half_edge in &self.edges {
            let [start, end] = mesh.ends(half_edge as usize).map(|vertex| vertex as usize);
            let offset = mesh.positions[end] - mesh.positions[start];
            let is_sharp = self.is_sharp(half_edge);
            rings[start].add(offset, is_sharp);
            rings[end].add(-offset, is_sharp);
        }
        rings
    }

    fn edge_position(&self, half_edge: u32) -> DVec3 {
        let positions = &self.mesh.positions;
        let midpoint = |[a, b]: [u32; 2]| positions[a as usize].midpoint(positions[b as usize]);
        let middle = midpoint(self.mesh.ends(half_edge as usize));
        if self.is_sharp(half_edge) {
            return middle;
        }
        let between_apexes = midpoint(self.apexes(half_edge));
        middle + 2.0 * APEX_WEIGHT * (between_apexes - middle)
    }

    pub(super) fn terms(&self, terms: &Terms) -> Terms {
        let spokes = self.spokes();
        let first_on_edge = self.mesh.face_vertices;
        let first_loose = first_on_edge + self.edges.len();
        let count = self.mesh.positions.len() + self.edges.len();
        terms.mixed(count, |vertex, stencil| {
            if vertex < first_on_edge {
                self.vertex_stencil(vertex as u32, &spokes, stencil);
            } else if vertex < first_loose {
                self.edge_stencil(self.edges[vertex - first_on_edge], stencil);
            } else {
                stencil.push(Weight::new((vertex - self.edges.len()) as u32, 1.0));
            }
        })
    }

    /// Every edge from both ends, sorted.
    fn spokes(&self) -> Vec<Spoke> {
        let mut spokes = Vec::with_capacity(2 * self.edges.len());
        for &half_edge in &self.edges {
            let [start, end] = self.mesh.ends(half_edge as usize);
            for [hub, neighbour] in [[start, end], [end, start]] {
                spokes.push(Spoke {
                    hub,
                    neighbour,
                    is_sharp: self.is_sharp(half_edge),
                });
            }
        }
        spokes.par_sort_unstable();
        spokes
    }

    fn vertex_stencil(&self, vertex: u32, spokes: &[Spoke], stencil: &mut Vec<Weight>) {
        let first = spokes.partition_point(|spoke| spoke.hub < vertex);
        let own = spokes[first..]
            .iter()
            .take_while(|spoke| spoke.hub == vertex);
        let mut valence = Valence::default();
        for spoke in own.clone() {
            valence.add(spoke.is_sharp);
        }
        let pull = if self.is_pinned(vertex as usize) {
            Pull::default()
        } else {
            valence.pull()
        };
        let mut total = 0.0;
        for spoke in own {
            let mut weight = pull.along_all;
            if spoke.is_sharp {
                weight += pull.along_sharp;
            }
            stencil.push(Weight::new(spoke.neighbour, weight));
            total += weight;
        }
        stencil.push(Weight::new(vertex, 1.0 - total));
    }

    fn edge_stencil(&self, half_edge: u32, stencil: &mut Vec<Weight>) {
        let ends = self.mesh.ends(half_edge as usize);
        if self.is_sharp(half_edge) {
            stencil.extend(ends.map(|end| Weight::new(end, 0.5)));
        } else {
            stencil.extend(ends.map(|end| Weight::new(end, END_WEIGHT)));
            stencil.extend(
                self.apexes(half_edge)
                    .map(|apex| Weight::new(apex, APEX_WEIGHT)),
            );
        }
    }
}
