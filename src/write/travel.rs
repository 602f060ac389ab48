//! Orders strokes so that a plotter's pen travels little between them.

use glam::{DVec2, IVec2};

use crate::chains::{Chain, ChainPoint};

/// A polyline that a pen draws in one go.
pub(super) trait Stroke: Clone {
    type Point: Clone;

    fn points(&self) -> &[Self::Point];
    fn points_mut(&mut self) -> &mut Vec<Self::Point>;
    fn place(&self, point: usize) -> DVec2;
    /// If so, the last point repeats the first.
    fn is_closed(&self) -> bool;
}

impl Stroke for Chain {
    type Point = ChainPoint;

    fn points(&self) -> &[ChainPoint] {
        &self.points
    }

    fn points_mut(&mut self) -> &mut Vec<ChainPoint> {
        &mut self.points
    }

    fn place(&self, point: usize) -> DVec2 {
        self.points[point].at()
    }

    fn is_closed(&self) -> bool {
        self.closed
    }
}

/// From the top left, always on to the nearest place where a stroke can begin. Each chain is turned
/// to begin there.
pub(super) fn order_for_little_travel<S: Stroke>(chains: &[S]) -> Vec<S> {
    let mut starts = possible_starts(chains);
    let mut is_drawn = vec![false; chains.len()];
    let mut ordered = Vec::new();
    let mut pen = DVec2::ZERO;
    // The grid is made again whenever half of its strokes are drawn, so that a search never crosses
    // many empty cells.
    while !starts.is_empty() {
        let mut grid = StartGrid::new(&starts);
        let remaining = chains.len() - ordered.len();
        for _ in 0..remaining.div_ceil(2) {
            let Some(start) = grid.nearest(pen, &is_drawn) else {
                break;
            };
            let chain = beginning_at(&chains[start.chain], start.point);
            is_drawn[start.chain] = true;
            pen = chain.place(chain.points().len() - 1);
            ordered.push(chain);
        }
        starts.retain(|start| !is_drawn[start.chain]);
    }
    ordered
}

/// A point of a chain at which the pen may go down.
#[derive(Clone, Copy)]
struct Start {
    at: DVec2,
    chain: usize,
    point: usize,
}

/// Either end of an open chain, and any point of a loop.
fn possible_starts(chains: &[impl Stroke]) -> Vec<Start> {
    let mut starts = Vec::new();
    for (index, chain) in chains.iter().enumerate() {
        let last = chain.points().len() - 1;
        let step = if chain.is_closed() { 1 } else { last };
        for point in (0..=last).step_by(step) {
            starts.push(Start {
                at: chain.place(point),
                chain: index,
                point,
            });
        }
    }
    starts
}

fn beginning_at<S: Stroke>(chain: &S, point: usize) -> S {
    let mut turned = chain.clone();
    let points = chain.points();
    if chain.is_closed() {
        // The first point is left out, since the last repeats it.
        *turned.points_mut() = [&points[point..], &points[1..=point]].concat();
    } else if point > 0 {
        turned.points_mut().reverse();
    }
    turned
}

/// A square grid over the picture, with about one start to a cell.
struct StartGrid {
    /// In cells.
    side: i32,
    cell_size: f64,
    cells: Vec<Vec<Start>>,
}

impl StartGrid {
    fn new(starts: &[Start]) -> Self {
        let side = starts.len().isqrt() as i32;
        let coordinates = starts.iter().map(|start| start.at.max_element());
        let extent = coordinates.fold(1.0, f64::max);
        let mut grid = Self {
            side,
            cell_size: extent / f64::from(side),
            cells: vec![Vec::new(); (side * side) as usize],
        };
        for &start in starts {
            grid.starts_in(grid.cell_of(start.at)).push(start);
        }
        grid
    }

    fn cell_of(&self, at: DVec2) -> IVec2 {
        let cell = (at / self.cell_size).as_ivec2();
        cell.clamp(IVec2::ZERO, IVec2::splat(self.side - 1))
    }

    fn starts_in(&mut self, cell: IVec2) -> &mut Vec<Start> {
        &mut self.cells[(cell.y * self.side + cell.x) as usize]
    }

    /// Searches outwards, ring by ring, until no further ring could hold a nearer start.
    fn nearest(&mut self, pen: DVec2, is_drawn: &[bool]) -> Option<Start> {
        let home = self.cell_of(pen);
        let mut nearest = None;
        let mut least_distance = f64::INFINITY;
        for ring in 0..self.side {
            if least_distance <= f64::from(ring - 1) * self.cell_size {
                break;
            }
            for offset in ring_offsets(ring) {
                let cell = home + offset;
                if cell.min_element() < 0 || cell.max_element() >= self.side {
                    continue;
                }
                let starts = self.starts_in(cell);
                starts.retain(|start| !is_drawn[start.chain]);
                for &start in starts.iter() {
                    let distance = start.at.distance(pen);
                    // The first is taken at any distance, so that a point which is not a number
                    // cannot stall the search.
                    if distance < least_distance || nearest.is_none() {
                        least_distance = distance;
                        nearest = Some(start);
                    }
                }
            }
        }
        nearest
    }
}

/// The cells on the rim of a square that reaches `ring` cells from its middle, row by row.
fn ring_offsets(ring: i32) -> impl Iterator<Item = IVec2> {
    (-ring..=ring).flat_map(move |y| {
        let is_full_row = y.abs() == ring;
        let step = if is_full_row { 1 } else { 2 * ring as usize };
        (-ring..=ring).step_by(step).map(move |x| IVec2::new(x, y))
    })
}
