//! Tubes and sheets, whose curvature changes sign.

use std::f64::consts::TAU;

use glam::DVec3;

use super::grid::Cells::{Open, Round};
use super::grid::around_y;
use crate::model::mesh::soup::Soup;

pub(super) fn torus(segments: u32) -> Soup {
    const MAJOR_RADIUS: f64 = 1.0;
    const MINOR_RADIUS: f64 = 0.4;
    let mut soup = Soup::default();
    soup.add_grid(Round(segments), Round((segments / 2).max(3)), |u, v| {
        let (sine, cosine) = (TAU * v).sin_cos();
        around_y(MAJOR_RADIUS + MINOR_RADIUS * cosine, u, MINOR_RADIUS * sine)
    });
    soup
}

pub(super) fn knot(sides: u32) -> Soup {
    const TUBE_RADIUS: f64 = 0.15;
    let spine = |t: f64| {
        DVec3::new(
            t.sin() + 2.0 * (2.0 * t).sin(),
            t.cos() - 2.0 * (2.0 * t).cos(),
            -(3.0 * t).sin(),
        ) / 3.0
    };
    let velocity = |t: f64| {
        DVec3::new(
            t.cos() + 4.0 * (2.0 * t).cos(),
            4.0 * (2.0 * t).sin() - t.sin(),
            -3.0 * (3.0 * t).cos(),
        )
    };
    let mut soup = Soup::default();
    soup.add_grid(Round(sides), Round(10 * sides), |u, v| {
        // The spine never runs along Z, so this frame is defined everywhere and closes up without a
        // twist.
        let tangent = velocity(TAU * v).normalize();
        let side = tangent.cross(DVec3::Z).normalize();
        let (sine, cosine) = (TAU * u).sin_cos();
        spine(TAU * v) + TUBE_RADIUS * (cosine * side + sine * tangent.cross(side))
    });
    soup
}

pub(super) fn plane(cells: u32) -> Soup {
    sheet(cells, |_, _| 0.0)
}

pub(super) fn bump(cells: u32) -> Soup {
    const SIGMA: f64 = 0.3;
    sheet(cells, |x, z| {
        0.5 * (-(x * x + z * z) / (2.0 * SIGMA * SIGMA)).exp()
    })
}

pub(super) fn sine_sheet(cells: u32) -> Soup {
    sheet(cells, |x, _| 0.15 * (TAU * x).sin())
}

/// The graph of `height(x, z)` over the square from -1 to 1, facing up.
fn sheet(cells: u32, height: fn(f64, f64) -> f64) -> Soup {
    let mut soup = Soup::default();
    soup.add_grid(Open(cells), Open(cells), |u, v| {
        let x = 2.0 * u - 1.0;
        let z = 1.0 - 2.0 * v;
        DVec3::new(x, height(x, z), z)
    });
    soup
}
