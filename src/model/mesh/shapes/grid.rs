//! The two patterns that most shapes are made of: a grid of quads, and a fan that closes one of its
//! ends.

use glam::DVec3;

use crate::model::mesh::soup::Soup;

/// How one direction of a grid is divided. Its parameter runs from 0 to 1.
#[derive(Clone, Copy)]
pub(super) enum Cells {
    Open(u32),
    /// The last cell joins up with the first.
    Round(u32),
}

impl Cells {
    fn count(self) -> u32 {
        match self {
            Self::Open(cells) | Self::Round(cells) => cells,
        }
    }

    fn points(self) -> u32 {
        match self {
            Self::Open(cells) => cells + 1,
            Self::Round(cells) => cells,
        }
    }

    fn parameter(self, point: u32) -> f64 {
        f64::from(point) / f64::from(self.count().max(1))
    }
}

/// The first and last rows of vertices of a grid.
pub(super) struct Ends {
    pub first: Vec<u32>,
    pub last: Vec<u32>,
}

impl Soup {
    /// Adds the surface `point(u, v)`, which faces along the cross product of its `u` and `v`
    /// directions.
    pub(super) fn add_grid(
        &mut self,
        columns: Cells,
        rows: Cells,
        point: impl Fn(f64, f64) -> DVec3,
    ) -> Ends {
        let first = self.positions.len() as u32;
        for row in 0..rows.points() {
            let v = rows.parameter(row);
            for column in 0..columns.points() {
                self.positions.push(point(columns.parameter(column), v));
            }
        }
        let vertex = |column: u32, row: u32| {
            first + row % rows.points() * columns.points() + column % columns.points()
        };
        for row in 0..rows.count() {
            for column in 0..columns.count() {
                self.faces.push_quad([
                    vertex(column, row),
                    vertex(column + 1, row),
                    vertex(column + 1, row + 1),
                    vertex(column, row + 1),
                ]);
            }
        }
        let row = |row: u32| {
            (0..columns.points())
                .map(|column| vertex(column, row))
                .collect()
        };
        Ends {
            first: row(0),
            last: row(rows.count()),
        }
    }

    /// Closes the first row of a grid with round columns, by a fan to `centre`.
    pub(super) fn close_first(&mut self, ends: &Ends, centre: DVec3) {
        let reversed: Vec<u32> = ends.first.iter().rev().copied().collect();
        self.add_fan(&reversed, centre);
    }

    /// Closes the last row likewise.
    pub(super) fn close_last(&mut self, ends: &Ends, centre: DVec3) {
        self.add_fan(&ends.last, centre);
    }

    fn add_fan(&mut self, ring: &[u32], centre: DVec3) {
        let hub = self.positions.len() as u32;
        self.positions.push(centre);
        for (index, &vertex) in ring.iter().enumerate() {
            let next = ring[(index + 1) % ring.len()];
            self.faces.push_triangle([vertex, next, hub]);
        }
    }
}

/// The point at `radius` from the Y axis and `turns` of the way round it, anticlockwise from above,
/// starting at +X.
pub(super) fn around_y(radius: f64, turns: f64, height: f64) -> DVec3 {
    let (sine, cosine) = (turns * std::f64::consts::TAU).sin_cos();
    DVec3::new(radius * cosine, height, -radius * sine)
}
