//! Points along the strokes that are there already, from which new ones keep their distance.

use glam::{IVec3, Vec3};
use rustc_hash::FxHashMap;

use super::sheet::Sheet;
use crate::device::kernels::NONE;

#[derive(Clone, Copy)]
pub(super) struct Mark {
    pub position: Vec3,
    pub face: u32,
}

/// A hash grid in space.
pub(super) struct Marks {
    pub all: Vec<Mark>,
    /// For each mark, the one before it in its cell.
    links: Vec<u32>,
    latest: FxHashMap<u64, u32>,
    cells_per_unit: f32,
}

fn key(cell: IVec3) -> u64 {
    const BITS: u32 = 21;
    let bits = |coordinate: i32| coordinate as u64 & ((1 << BITS) - 1);
    bits(cell.x) | bits(cell.y) << BITS | bits(cell.z) << (2 * BITS)
}

impl Marks {
    pub fn new(cell_side: f32) -> Self {
        Self {
            all: Vec::new(),
            links: Vec::new(),
            latest: FxHashMap::default(),
            cells_per_unit: cell_side.recip(),
        }
    }

    fn cell(&self, position: Vec3) -> IVec3 {
        // Unit space lies within this of the origin, so that truncation rounds down.
        const SHIFT: f32 = 2.0;
        ((position + SHIFT) * self.cells_per_unit).as_ivec3()
    }

    pub fn add(&mut self, mark: Mark) {
        let cell = key(self.cell(mark.position));
        let before = self.latest.insert(cell, self.all.len() as u32);
        self.links.push(before.unwrap_or(NONE));
        self.all.push(mark);
    }

    /// Takes back all but the first `count`.
    pub fn truncate(&mut self, count: usize) {
        for index in (count..self.all.len()).rev() {
            let cell = key(self.cell(self.all[index].position));
            self.latest.insert(cell, self.links[index]);
        }
        self.all.truncate(count);
        self.links.truncate(count);
    }

    /// Gives `test` the way to each mark within `radius` of `from`, until one passes. Marks on
    /// another patch, or on the far side of a thin wall, do not count.
    pub fn any_near(
        &self,
        sheet: &Sheet,
        from: Mark,
        radius: f32,
        mut test: impl FnMut(Vec3) -> bool,
    ) -> bool {
        let own = sheet.face(from.face);
        let low = self.cell(from.position - radius);
        let high = self.cell(from.position + radius);
        for z in low.z..high.z + 1 {
            for y in low.y..high.y + 1 {
                for x in low.x..high.x + 1 {
                    let first = self.latest.get(&key(IVec3::new(x, y, z)));
                    let mut next = first.copied().unwrap_or(NONE);
                    while next != NONE {
                        let mark = self.all[next as usize];
                        next = self.links[next as usize];
                        let offset = mark.position - from.position;
                        if offset.length_squared() >= radius * radius {
                            continue;
                        }
                        let face = sheet.face(mark.face);
                        if face.patch == own.patch
                            && face.normal.dot(own.normal) > 0.0
                            && test(offset)
                        {
                            return true;
                        }
                    }
                }
            }
        }
        false
    }
}
