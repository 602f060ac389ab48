//! The strokes that lie on a model, traced as views ask for them and then kept.

use std::collections::{BTreeMap, BTreeSet};

use rayon::prelude::*;

use super::cells::{Cell, Levels};
use super::field::Field;
use super::kernels::{CONTINUES, CROSSWISE, HatchPoint, ITEM_POINTS};
use super::sheet::Sheet;
use super::tracing::{Strokes, Task, trace};

/// Past this many cells, those that the view does not need are dropped.
const MOST_KEPT_CELLS: usize = 512;

pub(super) struct Pattern {
    pub levels: Levels,
    /// The strokes along the field, and those across it.
    cells: BTreeMap<Cell, [Strokes; 2]>,
}

impl Pattern {
    pub fn new(levels: Levels) -> Self {
        Self {
            levels,
            cells: BTreeMap::new(),
        }
    }

    /// The points of the strokes in the `wanted` cells, among which is every cell's parent.
    pub fn points(
        &mut self,
        sheet: &Sheet,
        field: &Field,
        wanted: &BTreeSet<Cell>,
    ) -> Vec<HatchPoint> {
        if self.cells.len() > MOST_KEPT_CELLS {
            self.cells.retain(|cell, _| wanted.contains(cell));
        }
        let mut missing: Vec<Cell> = wanted.iter().copied().collect();
        missing.retain(|cell| !self.cells.contains_key(cell));
        for level in missing.chunk_by(|a, b| a.level == b.level) {
            let traced: Vec<_> = level
                .par_iter()
                .map(|&cell| (cell, self.trace_cell(sheet, field, cell)))
                .collect();
            self.cells.extend(traced);
        }

        let mut points = Vec::new();
        let mut first_points = BTreeMap::new();
        for &cell in wanted {
            let ancestry: Vec<Cell> = self.ancestry(cell).collect();
            for (strokes, family) in self.cells[&cell].iter().zip([0, CROSSWISE]) {
                first_points.insert((cell, family), points.len());
                add_points(strokes, cell, family, &mut points);
                let firsts: Vec<usize> = ancestry
                    .iter()
                    .map(|&it| first_points[&(it, family)])
                    .collect();
                for gap in &strokes.gaps {
                    let point = &mut points[firsts[usize::from(gap.age)] + gap.point as usize];
                    let mut sizes = point.gaps.to_le_bytes();
                    sizes[usize::from(gap.age)] = gap.size;
                    point.gaps = u32::from_le_bytes(sizes);
                }
            }
            // A cell's strokes are then shared among work-items in the same way in every view.
            let padded = points.len().next_multiple_of(ITEM_POINTS);
            points.resize(padded, HatchPoint::EVEN);
        }
        points
    }

    /// A cell, and then those that contain it.
    fn ancestry(&self, cell: Cell) -> impl Iterator<Item = Cell> {
        std::iter::successors(Some(cell), |&cell| self.levels.parent(cell))
    }

    fn trace_cell(&self, sheet: &Sheet, field: &Field, cell: Cell) -> [Strokes; 2] {
        let family = |crosswise: bool| {
            let mut coarser: Vec<&Strokes> = self
                .ancestry(cell)
                .skip(1)
                .map(|ancestor| &self.cells[&ancestor][usize::from(crosswise)])
                .collect();
            coarser.reverse();
            let task = Task {
                sheet,
                field,
                crosswise,
                level: cell.level,
                spacing: self.levels.spacing(cell.level),
                bounds: self.levels.bounds(cell),
            };
            trace(task, &coarser)
        };
        rayon::join(|| family(false), || family(true)).into()
    }
}

fn add_points(strokes: &Strokes, cell: Cell, family: u32, points: &mut Vec<HatchPoint>) {
    for line in &strokes.lines {
        for (index, point) in line.iter().enumerate() {
            let continues = if index > 0 { CONTINUES } else { 0 };
            points.push(HatchPoint {
                weights: [point.place.weights.y, point.place.weights.z],
                face: point.place.face | family | continues,
                rank: point.rank,
                level: cell.level as f32,
                ..HatchPoint::EVEN
            });
        }
    }
}
