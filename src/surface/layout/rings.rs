//! The neighbours of each vertex in order round it; `kernels/rings.cl` explains the layout.

use rayon::prelude::*;

use super::{Buckets, PackedMesh};

/// Vertices whose rings are interleaved. Vertices are padded to whole slices.
pub(crate) const SLICE: usize = 16;
const NO_FACE: u32 = 1 << 31;
const NO_NEIGHBOUR: u32 = 1 << 30;

impl PackedMesh {
    /// The first row of each slice and one past the last, and the rows.
    pub fn rings(&self) -> (Vec<u32>, Vec<[u32; SLICE]>) {
        let corners = Buckets::new(self.positions.len(), self.corners());
        let slices: Vec<_> = (0..self.positions.len()).step_by(SLICE).collect();
        let build = |slices: &[usize]| {
            let (mut ends, mut rows) = (Vec::new(), Vec::with_capacity(9 * slices.len()));
            let mut walker = Walker::default();
            for &first in slices {
                let start = rows.len();
                let padding =
                    std::array::from_fn(|lane| (first + lane) as u32 | NO_FACE | NO_NEIGHBOUR);
                rows.push(padding);
                for lane in 0..SLICE {
                    let ring = walker.ring(corners.get(first + lane));
                    rows.resize(rows.len().max(start + ring.len()), padding);
                    rows[start..]
                        .iter_mut()
                        .zip(ring)
                        .for_each(|(row, &entry)| row[lane] = entry);
                }
                ends.push(rows.len() as u32);
            }
            (ends, rows)
        };
        let parts: Vec<_> = slices.par_chunks(512).map(build).collect();
        drop(corners);
        let (mut starts, mut rows) = (
            vec![0],
            Vec::with_capacity(parts.iter().map(|(_, rows)| rows.len()).sum()),
        );
        for (ends, part) in parts {
            starts.extend(ends.iter().map(|end| rows.len() as u32 + end));
            rows.extend(part);
        }
        (starts, rows)
    }

    /// Each corner's vertex with the next two of its face. A vertex that was split keeps all its corners too, which
    /// gives it the normal that McGuire and Hughes's caps want.
    pub(super) fn corners(&self) -> impl Iterator<Item = (u32, [u32; 2])> + Clone {
        let all = || {
            self.faces()
                .iter()
                .flat_map(|&[a, b, c]| [(a, [b, c]), (b, [c, a]), (c, [a, b])])
        };
        let copied = all().filter(|&(vertex, _)| vertex as usize >= self.places.len());
        all().chain(
            copied.map(|(vertex, others)| {
                (self.joint(vertex), others.map(|other| self.joint(other)))
            }),
        )
    }
}

/// Puts the corners at a vertex in order. It keeps its memory from one vertex to the next.
#[derive(Default)]
struct Walker {
    corners: Vec<Corner>,
    ring: Vec<u32>,
}

#[derive(Clone, Copy, Default)]
struct Corner {
    from: u32,
    to: u32,
    next: Option<u32>,
    /// On the first of the corners with one `from`, how many of them have been given a predecessor.
    taken: u32,
    has_predecessor: bool,
    walked: bool,
}

impl Walker {
    fn ring(&mut self, corners: &[[u32; 2]]) -> &[u32] {
        self.corners.clear();
        self.corners
            .extend(corners.iter().map(|&[from, to]| Corner {
                from,
                to,
                ..Corner::default()
            }));
        self.corners.sort_unstable_by_key(|corner| corner.from);
        let corners = &mut self.corners[..];
        for index in 0..corners.len() {
            let to = corners[index].to;
            let first = corners.partition_point(|corner| corner.from < to);
            let next = first + corners.get(first).map_or(0, |corner| corner.taken as usize);
            if corners.get(next).is_some_and(|corner| corner.from == to) {
                corners[first].taken += 1;
                corners[next].has_predecessor = true;
                corners[index].next = Some(next as u32);
            }
        }
        self.ring.clear();
        // Open fans come first, so that a ring's first entry tells whether its vertex is on a boundary.
        for closed in [false, true] {
            for first in 0..corners.len() {
                if corners[first].walked || corners[first].has_predecessor != closed {
                    continue;
                }
                self.ring
                    .push(corners[first].from | NO_FACE | if closed { NO_NEIGHBOUR } else { 0 });
                let mut at = Some(first as u32);
                while let Some(corner) = at
                    .map(|at| &mut corners[at as usize])
                    .filter(|corner| !corner.walked)
                {
                    corner.walked = true;
                    self.ring.push(corner.to);
                    at = corner.next;
                }
            }
        }
        &self.ring
    }
}
