//! Finds the vertices of open edges that are copies of one another.

use rustc_hash::FxHashMap;

use super::point_tree::PointTree;
use super::{Scope, Surface};

/// A vertex is welded over at most this share of its shortest open edge, so fine detail survives in a large scene.
const SHARE_OF_EDGE: f64 = 0.05;

/// The vertices of open edges.
pub(super) struct Rim {
    /// In rising order.
    pub vertices: Vec<u32>,
    /// For each vertex of the soup, 0 if it is not on the rim. Only vertices of one group may be joined.
    groups: Vec<u32>,
}

impl Rim {
    pub fn new(surface: &Surface, scope: Scope) -> Self {
        if surface.links.open.is_empty() {
            return Self {
                vertices: Vec::new(),
                groups: Vec::new(),
            };
        }
        let mut groups = vec![0; surface.positions.len()];
        for &half_edge in &surface.links.open {
            let group = match scope {
                Scope::WithinObjects => 1 + surface.faces.part(half_edge as usize / 3).object,
                Scope::AcrossObjects => 1,
            };
            for vertex in surface.faces.ends(half_edge) {
                groups[vertex as usize] = group;
            }
        }
        Self {
            vertices: (0..groups.len() as u32)
                .filter(|&vertex| groups[vertex as usize] != 0)
                .collect(),
            groups,
        }
    }

    pub fn may_join(&self, a: u32, b: u32) -> bool {
        self.groups[a as usize] == self.groups[b as usize]
    }

    pub fn tree(&self, surface: &Surface) -> PointTree {
        PointTree::new(
            self.vertices
                .iter()
                .map(|&vertex| (vertex, surface.positions[vertex as usize])),
        )
    }
}

/// Pairs of a vertex and the first one at exactly its position.
pub(super) fn identical(surface: &Surface, rim: &Rim) -> Vec<[u32; 2]> {
    let mut first_at = FxHashMap::default();
    let pairs = rim.vertices.iter().map(|&vertex| {
        let key = (surface.path_key(vertex), rim.groups[vertex as usize]);
        [vertex, *first_at.entry(key).or_insert(vertex)]
    });
    pairs.filter(|[vertex, first]| vertex != first).collect()
}

/// Pairs of a vertex and an earlier one that differs from it by rounding.
///
/// A vertex that has been claimed claims no others, so a row of close vertices does not collapse into one.
pub(super) fn nearby(surface: &Surface, rim: &Rim) -> Vec<[u32; 2]> {
    const CLAIMED: f64 = -1.0;
    let position = |vertex: u32| surface.positions[vertex as usize];
    let mut reach = vec![0.0; rim.groups.len()];
    for &vertex in &rim.vertices {
        reach[vertex as usize] = surface.tolerance;
    }
    for &half_edge in &surface.links.open {
        let ends = surface.faces.ends(half_edge);
        let most = SHARE_OF_EDGE * position(ends[0]).distance(position(ends[1]));
        for vertex in ends {
            reach[vertex as usize] = most.min(reach[vertex as usize]);
        }
    }
    let mut tree = rim.tree(surface);
    let mut merges = Vec::new();
    for &vertex in &rim.vertices {
        let (centre, radius) = (position(vertex), reach[vertex as usize]);
        if radius == CLAIMED {
            continue;
        }
        tree.search([centre; 2], radius, |other, at| {
            if other > vertex
                && rim.may_join(vertex, other)
                && centre.distance(at) <= radius.min(reach[other as usize])
                && surface.move_together(vertex, other)
            {
                reach[other as usize] = CLAIMED;
                merges.push([other, vertex]);
            }
        });
    }
    merges
}
