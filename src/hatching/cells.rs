//! Which strokes a view needs.
//!
//! Each level has half the spacing of the one before. Coarse levels are traced over the whole
//! model. Finer ones would be too large for that, and are traced in the cells of an octree, as a
//! view comes to need them. A cell depends only on those that contain it, so its strokes are the
//! same whichever views came before.

use std::collections::BTreeSet;

use glam::{IVec3, Vec2, Vec3, Vec4};

use super::kernels::{DEPTH_LEEWAY, FADE_START, Hatching};
use super::sheet::Sheet;
use crate::base::error::{Error, Result};
use crate::rays::kernels::RayGrid;

/// A level is traced whole while the model's area is at most this many of its squared spacings.
const MOST_WHOLE_SQUARES: f32 = 3e5;

/// The side of a cell, in its level's spacings.
const CELL_SPACINGS: f32 = 96.0;

/// The cells are moved off the origin, where symmetrical models have faces.
const CELL_ORIGIN: Vec3 = Vec3::new(-1.0137, -1.0291, -1.0419);

/// Single precision has no use for finer strokes.
pub(super) const FINEST_LEVEL: u32 = 13;

/// More would take gigabytes.
const MOST_CELLS: usize = 8192;

/// A box in unit space.
#[derive(Clone, Copy)]
pub(super) struct Bounds {
    low: Vec3,
    high: Vec3,
}

impl Bounds {
    pub fn contains(&self, point: Vec3) -> bool {
        point.cmpge(self.low).all() && point.cmplt(self.high).all()
    }

    pub fn widened(&self, margin: f32) -> Self {
        Self {
            low: self.low - margin,
            high: self.high + margin,
        }
    }

    /// How many times `heading` fits between a point inside and the walls.
    pub fn room(&self, point: Vec3, heading: Vec3) -> f32 {
        let to_walls = Vec3::select(
            heading.cmplt(Vec3::ZERO),
            point - self.low,
            self.high - point,
        );
        (to_walls / heading.abs().max(Vec3::splat(1e-20))).min_element()
    }

    /// The shares of a line between which it is inside.
    pub fn clip(&self, from: Vec3, to: Vec3) -> Option<[f32; 2]> {
        let first = (-self.room(from, from - to)).max(0.0);
        let last = self.room(from, to - from).min(1.0);
        (first <= last).then_some([first, last])
    }
}

/// Cells are ordered by level, so each comes after those that contain it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Cell {
    pub level: u32,
    /// `None` on a level that is traced whole.
    index: Option<[i32; 3]>,
}

/// The levels of one model at one setting.
#[derive(Clone, Copy)]
pub(super) struct Levels {
    coarsest_spacing: f32,
    finest_whole: u32,
}

impl Levels {
    pub fn new(sheet: &Sheet, coarsest_spacing: f32) -> Self {
        let finest_spacing = (sheet.area / MOST_WHOLE_SQUARES).sqrt();
        Self {
            coarsest_spacing,
            finest_whole: ((coarsest_spacing / finest_spacing).log2() as u32).min(FINEST_LEVEL),
        }
    }

    pub fn spacing(&self, level: u32) -> f32 {
        self.coarsest_spacing / (1 << level) as f32
    }

    fn side(&self, level: u32) -> f32 {
        CELL_SPACINGS * self.spacing(level)
    }

    fn cell(&self, level: u32, index: IVec3) -> Cell {
        Cell {
            level,
            index: (level > self.finest_whole).then_some(index.into()),
        }
    }

    pub fn parent(&self, cell: Cell) -> Option<Cell> {
        let index = IVec3::from(cell.index.unwrap_or_default());
        Some(self.cell(cell.level.checked_sub(1)?, index >> 1))
    }

    pub fn bounds(&self, cell: Cell) -> Bounds {
        let Some(index) = cell.index else {
            return Bounds {
                low: Vec3::splat(-2.0),
                high: Vec3::splat(2.0),
            };
        };
        let side = self.side(cell.level);
        let low = CELL_ORIGIN + side * IVec3::from(index).as_vec3();
        Bounds {
            low,
            high: low + side,
        }
    }

    /// The cells of a view that needs no more than whole levels, if it is one.
    pub fn whole_cells(&self, sight: Sight) -> Option<BTreeSet<Cell>> {
        let [x, y, z, middle] = sight.rays.w;
        let finest = sight
            .hatching
            .finest_level(middle - Vec3::new(x, y, z).length());
        let cells = (0..=finest).map(|level| self.cell(level, IVec3::ZERO));
        (finest <= self.finest_whole).then(|| cells.collect())
    }

    /// The cells of any view. `posed` are the sheet's positions as they are now.
    pub fn cells_in_sight(
        &self,
        sheet: &Sheet,
        posed: &[Vec3],
        sight: Sight,
    ) -> Result<BTreeSet<Cell>> {
        let projected: Vec<Vec4> = posed.iter().map(|&it| sight.rays.project(it)).collect();
        let mut cells = BTreeSet::new();
        let mut pending = Vec::new();
        for (face, corners) in (0..).zip(&sheet.triangles) {
            pending.push(Triangle {
                at_rest: sheet.corners(face),
                projected: corners.map(|corner| projected[corner as usize]),
            });
            while let Some(triangle) = pending.pop() {
                if sight.misses(&triangle.projected) {
                    continue;
                }
                let [a, b, c] = triangle.projected;
                let level = sight.hatching.finest_level(a.z.min(b.z).min(c.z));
                if level > self.finest_whole && triangle.size() > 0.5 * self.side(level) {
                    pending.extend(triangle.halves());
                } else {
                    self.add_cells(level, triangle.at_rest, &mut cells);
                }
                if cells.len() > MOST_CELLS {
                    return Err(Error::Limit(
                        "the picture would have too many strokes of hatching; \
                         use a larger --hatch-spacing"
                            .into(),
                    ));
                }
            }
        }
        Ok(cells)
    }

    /// Adds those that a small triangle may touch, and those that contain them.
    fn add_cells(&self, level: u32, [a, b, c]: [Vec3; 3], cells: &mut BTreeSet<Cell>) {
        let index = |point: Vec3| ((point - CELL_ORIGIN) / self.side(level)).as_ivec3();
        let low = index(a.min(b).min(c));
        let high = index(a.max(b).max(c));
        for z in low.z..=high.z {
            for y in low.y..=high.y {
                for x in low.x..=high.x {
                    let mut next = Some(self.cell(level, IVec3::new(x, y, z)));
                    while let Some(cell) = next
                        && cells.insert(cell)
                    {
                        next = self.parent(cell);
                    }
                }
            }
        }
    }
}

impl Hatching {
    /// The finest level that `level_drawn` in `kernels/hatching/tone.cl` shows anything of, at
    /// this w of clip space or beyond.
    pub(super) fn finest_level(&self, w: f32) -> u32 {
        const ROUNDING: f32 = 1e-3;
        let nearness = (self.target_w / w.max(1e-9)).log2();
        let excess = nearness - nearness.clamp(-DEPTH_LEEWAY, DEPTH_LEEWAY);
        let level = self.target_level + excess - FADE_START + ROUNDING;
        (level.ceil() as u32).min(FINEST_LEVEL)
    }
}

/// What a view can see, and how finely.
#[derive(Clone, Copy)]
pub(super) struct Sight {
    pub rays: RayGrid,
    pub hatching: Hatching,
}

impl Sight {
    /// Planes that are positive on a projected point in the picture.
    pub fn planes(&self) -> [Vec4; 5] {
        let border = Vec2::from(self.hatching.border);
        [
            Vec4::new(1.0, 0.0, border.x, 0.0),
            Vec4::new(-1.0, 0.0, border.x, 0.0),
            Vec4::new(0.0, 1.0, border.y, 0.0),
            Vec4::new(0.0, -1.0, border.y, 0.0),
            Vec4::W,
        ]
    }

    fn misses(&self, projected: &[Vec4; 3]) -> bool {
        let is_outside = |plane: &Vec4| projected.iter().all(|point| plane.dot(*point) <= 0.0);
        self.planes().iter().any(is_outside)
    }
}

#[derive(Clone, Copy)]
struct Triangle {
    at_rest: [Vec3; 3],
    projected: [Vec4; 3],
}

impl Triangle {
    fn side(&self, corner: usize) -> f32 {
        self.at_rest[corner].distance(self.at_rest[(corner + 1) % 3])
    }

    fn size(&self) -> f32 {
        self.side(0).max(self.side(1)).max(self.side(2))
    }

    /// Cuts it through the middle of its longest side.
    fn halves(self) -> [Self; 2] {
        let size = self.size();
        let start = (0..3).find(|&it| self.side(it) == size).unwrap_or(0);
        let end = (start + 1) % 3;
        [start, end].map(|moved| {
            let mut half = self;
            half.at_rest[moved] = self.at_rest[start].midpoint(self.at_rest[end]);
            half.projected[moved] = self.projected[start].midpoint(self.projected[end]);
            half
        })
    }
}
