//! Gathers the vertices of a mesh into cells of about one size, which make a coarser mesh.
//!
//! Seeds are sown greedily, so that none is within the spacing of another, and each vertex goes to
//! the nearest seed that can be reached over the surface. A triangle whose corners lie in three cells
//! becomes a triangle between those.

use glam::Vec3;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::base::buckets::Buckets;

pub(crate) const NO_CELL: u32 = u32::MAX;

/// Seeds that keep this share of a spacing apart are on average about that spacing apart.
const CLEARANCE: f32 = 0.8;

/// For each vertex, the one that follows it in each of its triangles.
pub(crate) fn neighbours(vertices: usize, triangles: &[[u32; 3]]) -> Buckets<u32> {
    let sides = triangles
        .iter()
        .flat_map(|&[a, b, c]| [(a, b), (b, c), (c, a)]);
    Buckets::new(vertices, sides)
}

pub(crate) struct Cells {
    /// For each vertex; [`NO_CELL`] if it is left out.
    pub cell_of: Vec<u32>,
    /// For each cell, the vertex that it grew from.
    pub seeds: Vec<u32>,
    /// Whether any cell has more than one vertex.
    has_merged: bool,
}

impl Cells {
    /// A vertex has the `spacing` of its cells, which may be 0, or `None` to be left out.
    pub fn sow(
        neighbours: &Buckets<u32>,
        point: impl Fn(u32) -> Vec3,
        spacing: impl Fn(u32) -> Option<f32>,
    ) -> Self {
        let count = neighbours.keys();
        let mut cell_of = vec![NO_CELL; count];
        let mut seeds = Vec::new();
        let mut distances = vec![f32::INFINITY; count];
        let mut waiting = Vec::new();
        let mut has_merged = false;
        for seed in 0..count as u32 {
            if cell_of[seed as usize] != NO_CELL {
                continue;
            }
            let Some(own_spacing) = spacing(seed) else {
                continue;
            };
            let cell = seeds.len() as u32;
            seeds.push(seed);
            cell_of[seed as usize] = cell;
            distances[seed as usize] = 0.0;
            if own_spacing == 0.0 {
                continue;
            }
            let centre = point(seed);
            let reach = (CLEARANCE * own_spacing).powi(2);
            waiting.push(seed);
            while let Some(vertex) = waiting.pop() {
                for &other in neighbours.get(vertex as usize) {
                    if cell_of[other as usize] == cell {
                        continue;
                    }
                    let distance = point(other).distance_squared(centre);
                    if distance < reach.min(distances[other as usize]) && spacing(other).is_some() {
                        distances[other as usize] = distance;
                        cell_of[other as usize] = cell;
                        waiting.push(other);
                        has_merged = true;
                    }
                }
            }
        }
        Self {
            cell_of,
            seeds,
            has_merged,
        }
    }

    /// The triangles between cells, each with the number of the fine one that it came from.
    pub fn triangles(&self, fine: &[[u32; 3]]) -> (Vec<[u32; 3]>, Vec<u32>) {
        let between_cells = |(face, corners): (usize, &[u32; 3])| {
            let [a, b, c] = corners.map(|vertex| self.cell_of[vertex as usize]);
            let is_whole = a != b && b != c && c != a && a.max(b).max(c) != NO_CELL;
            is_whole.then_some(([a, b, c], face as u32))
        };
        let coarse = fine.par_iter().enumerate().filter_map(between_cells);
        let mut coarse: Vec<([u32; 3], u32)> = coarse.collect();
        if self.has_merged {
            drop_folds(&mut coarse);
        }
        coarse.into_iter().unzip()
    }
}

/// Where a ragged border makes three cells meet more than once, their triangle comes again, the other
/// way round each time. Lines would branch there.
fn drop_folds(triangles: &mut Vec<([u32; 3], u32)>) {
    let key_and_sense = |mut corners: [u32; 3]| {
        let [a, b, c] = corners;
        let rises = u8::from(a < b) + u8::from(b < c) + u8::from(c < a);
        corners.sort_unstable();
        (corners, if rises == 2 { 1 } else { -1 })
    };
    let mut senses: FxHashMap<[u32; 3], i32> = FxHashMap::default();
    senses.reserve(triangles.len());
    for &(corners, _) in triangles.iter() {
        let (key, sense) = key_and_sense(corners);
        *senses.entry(key).or_default() += sense;
    }
    triangles.retain(|&(corners, _)| {
        let (key, sense) = key_and_sense(corners);
        let prevails = senses.get(&key).is_some_and(|net| net.signum() == sense);
        prevails && senses.remove(&key).is_some()
    });
}
