//! Finds the half-edges that share each edge, by a counting sort on the lower vertex.

use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

use rayon::prelude::*;

use crate::model::mesh::NO_TWIN;

/// Vertices whose edges one task pairs.
const BLOCK: usize = 1 << 13;

/// How faces meet.
#[derive(Default)]
pub(super) struct Links {
    /// The other half-edge of each edge that has exactly two, whichever way it runs.
    pub twins: Vec<u32>,
    /// Half-edges that are alone on their edge.
    pub open: Vec<u32>,
    /// Half-edges of edges that have three or more.
    pub crowded: Vec<u32>,
    /// Half-edges that run the same way as their twin, so that their faces disagree about the outside.
    pub opposed: Vec<u32>,
}

/// A half-edge in the bucket of its lower vertex. Sorting entries brings those of one edge together.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Entry(u64);

impl Entry {
    fn new(start: u32, end: u32, half_edge: u32) -> Self {
        Self(u64::from(start.max(end)) << 32 | u64::from(half_edge) << 1 | u64::from(start < end))
    }

    fn upper_vertex(self) -> u32 {
        (self.0 >> 32) as u32
    }

    fn half_edge(self) -> u32 {
        self.0 as u32 >> 1
    }

    fn rises(self) -> bool {
        self.0 & 1 == 1
    }
}

impl Links {
    /// Links triangles that each have three different vertices.
    pub fn new(triangles: &[[u32; 3]], vertex_count: usize) -> Self {
        let ((starts, entries), twins) = rayon::join(
            || sort_by_lower_vertex(triangles, vertex_count),
            || {
                (0..3 * triangles.len())
                    .map(|_| AtomicU32::new(NO_TWIN))
                    .collect::<Vec<_>>()
            },
        );
        let blocks: Vec<Self> = (0..vertex_count.div_ceil(BLOCK))
            .into_par_iter()
            .map(|block| {
                pair(
                    &starts[block * BLOCK..=vertex_count.min((block + 1) * BLOCK)],
                    &entries,
                    &twins,
                )
            })
            .collect();
        let gather = |list: fn(&Self) -> &Vec<u32>| blocks.iter().flat_map(list).copied().collect();
        Self {
            twins: twins.into_iter().map(AtomicU32::into_inner).collect(),
            open: gather(|block| &block.open),
            crowded: gather(|block| &block.crowded),
            opposed: gather(|block| &block.opposed),
        }
    }
}

/// The entries, and where each vertex's bucket starts among them.
fn sort_by_lower_vertex(triangles: &[[u32; 3]], vertex_count: usize) -> (Vec<u32>, Vec<u64>) {
    // Counts sit two places up, so that filling the buckets leaves their starts in the right place.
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
    for (&[a, b, c], first) in triangles.iter().zip((0..).step_by(3)) {
        for (start, end, half_edge) in [(a, b, first), (b, c, first + 1), (c, a, first + 2)] {
            let next = &mut starts[start.min(end) as usize + 1];
            entries[*next as usize] = Entry::new(start, end, half_edge).0;
            *next += 1;
        }
    }
    (starts, entries)
}

/// Fills in `twins` for the buckets between `starts`, and returns their irregular half-edges.
fn pair(starts: &[u32], entries: &[u64], twins: &[AtomicU32]) -> Links {
    let mut found = Links::default();
    let mut bucket = Vec::new();
    for range in starts.windows(2) {
        bucket.clear();
        bucket.extend(
            entries[range[0] as usize..range[1] as usize]
                .iter()
                .map(|&entry| Entry(entry)),
        );
        bucket.sort_unstable();
        for edge in bucket.chunk_by(|a, b| a.upper_vertex() == b.upper_vertex()) {
            match *edge {
                [alone] => found.open.push(alone.half_edge()),
                [a, b] => {
                    twins[a.half_edge() as usize].store(b.half_edge(), Relaxed);
                    twins[b.half_edge() as usize].store(a.half_edge(), Relaxed);
                    if a.rises() == b.rises() {
                        found.opposed.extend([a.half_edge(), b.half_edge()]);
                    }
                }
                _ => found
                    .crowded
                    .extend(edge.iter().map(|entry| entry.half_edge())),
            }
        }
    }
    found
}
