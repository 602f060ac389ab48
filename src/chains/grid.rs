//! Finds what lies near a place on the screen.

use glam::{DVec2, IVec2};
use rustc_hash::FxHashMap;

pub(super) struct Grid {
    cell: f64,
    cells: FxHashMap<IVec2, Vec<u32>>,
}

impl Grid {
    pub fn new(cell: f64) -> Self {
        Self {
            cell,
            cells: FxHashMap::default(),
        }
    }

    /// Every cell within `reach` of the line from `a` to `b`, some of them twice.
    fn along(&self, [a, b]: [DVec2; 2], reach: f64) -> impl Iterator<Item = IVec2> + use<> {
        let cell = self.cell;
        let steps = (a.distance(b) / cell).ceil().max(1.0);
        (0..steps as u32).flat_map(move |step| {
            let [p, q] = [step, step + 1].map(|step| a.lerp(b, f64::from(step) / steps));
            let [low, high] = [p.min(q) - reach, p.max(q) + reach]
                .map(|corner| (corner / cell).floor().as_ivec2());
            (low.y..=high.y).flat_map(move |y| (low.x..=high.x).map(move |x| IVec2::new(x, y)))
        })
    }

    pub fn insert(&mut self, line: [DVec2; 2], item: usize) {
        for cell in self.along(line, 0.0) {
            let items = self.cells.entry(cell).or_default();
            if items.last() != Some(&(item as u32)) {
                items.push(item as u32);
            }
        }
    }

    /// Everything within `reach` of the line, and perhaps more. An item may come several times.
    pub fn near(&self, line: [DVec2; 2], reach: f64) -> impl Iterator<Item = usize> {
        self.along(line, reach)
            .filter_map(|cell| self.cells.get(&cell))
            .flatten()
            .map(|&item| item as usize)
    }
}
