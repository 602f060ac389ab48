//! Finds the half-edges that share each edge, by a counting sort on the lower vertex.

use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

use rayon::prelude::*;

use crate::model::mesh::edges::NO_TWIN;

/// Vertices whose edges one task pairs.
const GRAIN: usize = 1 << 13;

/// How faces meet.
#[derive(Default)]
pub(super) struct Links {
    /// The other half-edge of each edge that has exactly two, whichever way it runs.
    pub twins: Vec<u32>,
    /// Half-edges that are alone on their edge.
    pub open: Vec<u32>,
    /// Half-edges of edges that have three or more. Those of one edge are together.
    pub junctions: Vec<u32>,
    /// Half-edges that run the same way as their twin, so that their faces disagree about the
    /// outside.
    pub opposed: Vec<u32>,
}

impl Links {
    /// Links triangles that each have three different vertices.
    pub fn new(triangles: &[[u32; 3]], vertex_count: usize) -> Self {
        let no_twins = || (0..3 * triangles.len()).map(|_| AtomicU32::new(NO_TWIN));
        let (buckets, twins) = rayon::join(
            || Buckets::new(triangles, vertex_count),
            || no_twins().collect::<Vec<_>>(),
        );
        let firsts = (0..vertex_count).into_par_iter().step_by(GRAIN);
        let blocks: Vec<Self> = firsts
            .map(|first| buckets.pair(first..vertex_count.min(first + GRAIN), &twins))
            .collect();
        let mut links = Self {
            twins: twins.into_iter().map(AtomicU32::into_inner).collect(),
            ..Self::default()
        };
        for block in blocks {
            links.open.extend(block.open);
            links.junctions.extend(block.junctions);
            links.opposed.extend(block.opposed);
        }
        links
    }
}

/// A half-edge in the bucket of its lower vertex. Sorting entries brings those of one edge
/// together.
///
/// From the top, its bits hold the upper vertex, the half-edge, and whether that runs upwards.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Entry(u64);

impl Entry {
    fn new(start: u32, end: u32, half_edge: u32) -> Self {
        let upper_vertex = u64::from(start.max(end));
        Self(upper_vertex << 32 | u64::from(half_edge) << 1 | u64::from(start < end))
    }

    fn upper_vertex(self) -> u32 {
        (self.0 >> 32) as u32
    }

    fn half_edge(self) -> u32 {
        self.0 as u32 >> 1
    }

    fn runs_upwards(self) -> bool {
        self.0 & 1 == 1
    }
}

/// All half-edges, by their lower vertex.
struct Buckets {
    /// Where each vertex's bucket starts in `entries`, and where the last ends.
    starts: Vec<u32>,
    /// The bits of each [`Entry`]. The system zeroes a list of plain numbers for nothing.
    entries: Vec<u64>,
}

impl Buckets {
    fn new(triangles: &[[u32; 3]], vertex_count: usize) -> Self {
        // Counts sit two places up, so that filling the buckets leaves their starts in the right
        // place.
        let mut starts = vec![0; vertex_count + 2];
        for &[a, b, c] in triangles {
            for lower in [a.min(b), b.min(c), c.min(a)] {
                starts[lower as usize + 2] += 1;
            }
        }
        let mut total = 0;
        for start in &mut starts {
            total += *start;
            *start = total;
        }
        let mut entries = vec![0; 3 * triangles.len()];
        let mut half_edge = 0;
        for &[a, b, c] in triangles {
            for [start, end] in [[a, b], [b, c], [c, a]] {
                let next = &mut starts[start.min(end) as usize + 1];
                let Entry(bits) = Entry::new(start, end, half_edge);
                entries[*next as usize] = bits;
                *next += 1;
                half_edge += 1;
            }
        }
        Self { starts, entries }
    }

    /// Fills in `twins` for the buckets of `vertices`, and returns the rest of their links.
    fn pair(&self, vertices: std::ops::Range<usize>, twins: &[AtomicU32]) -> Links {
        let mut links = Links::default();
        let mut bucket = Vec::new();
        for vertex in vertices {
            let start = self.starts[vertex] as usize;
            let end = self.starts[vertex + 1] as usize;
            bucket.clear();
            bucket.extend(self.entries[start..end].iter().copied().map(Entry));
            bucket.sort_unstable();
            for edge in bucket.chunk_by(|a, b| a.upper_vertex() == b.upper_vertex()) {
                match *edge {
                    [alone] => links.open.push(alone.half_edge()),
                    [a, b] => {
                        twins[a.half_edge() as usize].store(b.half_edge(), Relaxed);
                        twins[b.half_edge() as usize].store(a.half_edge(), Relaxed);
                        if a.runs_upwards() == b.runs_upwards() {
                            links.opposed.extend([a.half_edge(), b.half_edge()]);
                        }
                    }
                    _ => links
                        .junctions
                        .extend(edge.iter().map(|entry| entry.half_edge())),
                }
            }
        }
        links
    }
}
