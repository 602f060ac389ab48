//! Orders strokes so that a plotter's pen travels little between them.

use glam::{DVec2, IVec2};

use crate::chains::Chain;

/// From the top left, always on to the nearest place where a stroke can begin: either end, or any point of a loop.
pub(super) fn for_little_travel(chains: &[Chain]) -> Vec<Chain> {
    let starts = chains.iter().enumerate().flat_map(|(index, chain)| {
        let last = chain.points.len() - 1;
        (0..=last)
            .step_by(if chain.closed { 1 } else { last })
            .map(move |point| (chain.points[point].at(), index, point))
    });
    let mut starts: Vec<_> = starts.collect();
    let (mut drawn, mut ordered, mut pen) = (vec![false; chains.len()], Vec::new(), DVec2::ZERO);
    // The grid is made again whenever half of its strokes are drawn, so that a search never crosses many empty cells.
    while !starts.is_empty() {
        let side = starts.len().isqrt() as i32;
        let cell = starts
            .iter()
            .fold(1.0_f64, |most, start| most.max(start.0.max_element()))
            / f64::from(side);
        let cell_of = |at: DVec2| {
            (at / cell)
                .as_ivec2()
                .clamp(IVec2::ZERO, IVec2::splat(side - 1))
        };
        let mut cells = vec![Vec::new(); (side * side) as usize];
        starts.iter().for_each(|&start| {
            cells[cell_of(start.0).dot(IVec2::new(1, side)) as usize].push(start)
        });
        for _ in 0..(chains.len() - ordered.len()).div_ceil(2) {
            let (home, mut best) = (cell_of(pen), (f64::INFINITY, 0, 0));
            for ring in 0..side {
                if best.0 <= f64::from(ring - 1) * cell {
                    break;
                }
                let rim = (-ring..=ring).flat_map(|y| {
                    (-ring..=ring)
                        .step_by(if y.abs() == ring {
                            1
                        } else {
                            2 * ring as usize
                        })
                        .map(move |x| home + IVec2::new(x, y))
                });
                for at in rim.filter(|at| at.min_element() >= 0 && at.max_element() < side) {
                    let own = &mut cells[(at.y * side + at.x) as usize];
                    own.retain(|start| !drawn[start.1]);
                    best = own
                        .iter()
                        .map(|&(at, index, point)| (at.distance(pen), index, point))
                        .fold(best, |a, b| if b.0 < a.0 { b } else { a });
                }
            }
            let (mut chain, point) = (chains[best.1].clone(), best.2);
            if chain.closed {
                chain.points = [&chain.points[point..], &chain.points[1..=point]].concat();
            } else if point > 0 {
                chain.points.reverse();
            }
            (drawn[best.1], pen) = (true, chain.points[chain.points.len() - 1].at());
            ordered.push(chain);
        }
        starts.retain(|start| !drawn[start.1]);
    }
    ordered
}
