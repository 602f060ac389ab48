//! Finds where a strategy leaves out ink that exact joins have, and the joints where most do.

use std::ops::Range;

use inkcap::{Color, Picture};

/// The colour in which the pictures are drawn, on white.
pub const INK: Color = Color([INK_GREY; 3]);
const INK_GREY: u8 = 0x22;
/// A pixel that lacks less than this share of its ink is only anti-aliased differently.
const LEAST_GAP: f32 = 0.3;
/// Gaps are summed over this many pixels to each side at most.
const MOST_REACH: u32 = 6;
const JOINTS: usize = 4;

/// For each pixel, the share of its ink in `exact` that `drawn` lacks.
pub fn between(exact: &Picture, drawn: &Picture) -> Vec<f32> {
    let gap = |(exact, drawn): (&[u8; 4], &[u8; 4])| {
        let lighter = drawn[1].saturating_sub(exact[1]);
        let share = f32::from(lighter) / f32::from(u8::MAX - INK_GREY);
        if share > LEAST_GAP { share } else { 0.0 }
    };
    exact.pixels().iter().zip(drawn.pixels()).map(gap).collect()
}

/// The weighted sum of the gaps of several pictures.
pub struct GapMap {
    size: [u32; 2],
    totals: Vec<f32>,
}

struct Candidate {
    centre: [u32; 2],
    gaps_nearby: f32,
}

impl GapMap {
    pub fn new(size: [u32; 2]) -> Self {
        let totals = vec![0.0; (size[0] * size[1]) as usize];
        Self { size, totals }
    }

    pub fn add(&mut self, gaps: &[f32], weight: f32) {
        for (total, gap) in self.totals.iter_mut().zip(gaps) {
            *total += weight * gap;
        }
    }

    /// The top left corners of the squares of `side` round the largest gaps. They do not overlap.
    pub fn worst_squares(&self, side: u32) -> Vec<[u32; 2]> {
        let mut candidates = self.candidates((side / 6).min(MOST_REACH));
        candidates.sort_by(|a, b| b.gaps_nearby.total_cmp(&a.gaps_nearby));
        let mut corners: Vec<[u32; 2]> = Vec::new();
        for Candidate { centre, .. } in candidates {
            let corner = [0, 1].map(|axis| {
                let start = centre[axis].saturating_sub(side / 2);
                start.min(self.size[axis] - side)
            });
            let overlaps = |other: &[u32; 2]| {
                other[0].abs_diff(corner[0]) < side && other[1].abs_diff(corner[1]) < side
            };
            if !corners.iter().any(overlaps) {
                corners.push(corner);
            }
            if corners.len() == JOINTS {
                break;
            }
        }
        corners
    }

    fn candidates(&self, reach: u32) -> Vec<Candidate> {
        let [width, height] = self.size;
        let mut candidates = Vec::new();
        for y in 0..height {
            for x in 0..width {
                if self.at(x, y) > 0.0 {
                    candidates.push(Candidate {
                        centre: [x, y],
                        gaps_nearby: self.sum(near(x, reach, width), near(y, reach, height)),
                    });
                }
            }
        }
        candidates
    }

    fn sum(&self, columns: Range<u32>, rows: Range<u32>) -> f32 {
        let mut sum = 0.0;
        for y in rows {
            for x in columns.clone() {
                sum += self.at(x, y);
            }
        }
        sum
    }

    fn at(&self, x: u32, y: u32) -> f32 {
        self.totals[(y * self.size[0] + x) as usize]
    }
}

fn near(middle: u32, reach: u32, side: u32) -> Range<u32> {
    middle.saturating_sub(reach)..(middle + reach + 1).min(side)
}
