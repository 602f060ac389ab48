//! Look-ups of the open edges, which have one face, and of their vertices.

use super::draft::Draft;
use super::point_tree::PointTree;

/// The open edges of a vertex that are tried. More than a few meet only in piles of loose faces.
const EDGES_TRIED: usize = 16;

/// The group of a vertex that is on no open edge.
const CLOSED: u32 = 0;

/// Which open edges may be joined.
#[derive(Clone, Copy)]
pub(super) enum Scope {
    WithinObjects,
    AcrossObjects,
}

/// The vertices of open edges.
#[derive(Default)]
pub(super) struct OpenVertices {
    /// In rising order.
    pub vertices: Vec<u32>,
    /// For each vertex of the draft. Only vertices of one group may be joined.
    groups: Vec<u32>,
}

impl OpenVertices {
    pub fn new(draft: &Draft, scope: Scope) -> Self {
        if draft.links.open.is_empty() {
            return Self::default();
        }
        let mut groups = vec![CLOSED; draft.positions.len()];
        for &half_edge in &draft.links.open {
            let group = match scope {
                Scope::WithinObjects => 1 + draft.object(half_edge as usize / 3),
                Scope::AcrossObjects => 1,
            };
            for vertex in draft.faces.ends(half_edge) {
                groups[vertex as usize] = group;
            }
        }
        let vertices = (0..groups.len() as u32)
            .filter(|&vertex| groups[vertex as usize] != CLOSED)
            .collect();
        Self { vertices, groups }
    }

    pub fn group(&self, vertex: u32) -> u32 {
        self.groups[vertex as usize]
    }

    pub fn may_join(&self, a: u32, b: u32) -> bool {
        self.group(a) == self.group(b)
    }

    pub fn tree(&self, draft: &Draft) -> PointTree {
        PointTree::new(
            self.vertices
                .iter()
                .map(|&vertex| (vertex, draft.position(vertex))),
        )
    }
}

/// An open edge, followed along its half-edge or against it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct OpenEdge {
    pub from: u32,
    pub to: u32,
    pub half_edge: u32,
}

impl OpenEdge {
    pub fn both_ways(draft: &Draft, half_edge: u32) -> [Self; 2] {
        let [start, end] = draft.faces.ends(half_edge);
        [[start, end], [end, start]].map(|[from, to]| Self {
            from,
            to,
            half_edge,
        })
    }
}

/// Each open edge from both ends, sorted.
pub(super) struct OpenEdges(Vec<OpenEdge>);

impl OpenEdges {
    pub fn new(draft: &Draft) -> Self {
        let half_edges = draft.links.open.iter();
        let mut edges: Vec<_> = half_edges
            .flat_map(|&half_edge| OpenEdge::both_ways(draft, half_edge))
            .collect();
        edges.sort_unstable();
        Self(edges)
    }

    pub fn leaving(&self, vertex: u32) -> impl Iterator<Item = OpenEdge> {
        let Self(edges) = self;
        let first = edges.partition_point(|edge| edge.from < vertex);
        let tried = edges[first..].iter().copied().take(EDGES_TRIED);
        tried.take_while(move |edge| edge.from == vertex)
    }
}
