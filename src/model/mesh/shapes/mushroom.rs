//! Two inkcap mushrooms, which show every default kind of line: the rims are boundaries, the rings
//! have creases, and the ribs and hollows give suggestive contours.
//!
//! The numbers in the formulas were chosen by eye, and mean nothing apart from the shape.

use std::f64::consts::TAU;

use glam::{DQuat, DVec2, DVec3};

use super::grid::Cells::{Open, Round};
use super::grid::around_y;
use crate::model::mesh::soup::Soup;

/// The step along the spine over which its direction is measured.
const TANGENT_STEP: f64 = 1e-4;

struct Mushroom {
    /// The control points of the stem's centre line, from the ground to the top of the cap.
    spine: [DVec3; 4],
    stem_radius: f64,
    /// How far along the spine the ring hangs.
    ring: f64,
    /// The control points of the cap's outline, as radius and depth below its top.
    outline: [[f64; 2]; 6],
    ribs: f64,
    /// The height of a rib at the rim.
    rib_height: f64,
    /// The share of the resolution that it gets.
    detail: f64,
}

const GROWN: Mushroom = Mushroom {
    spine: [
        DVec3::new(-0.1, 0.0, 0.0),
        DVec3::new(-0.1, 0.45, 0.0),
        DVec3::new(0.02, 0.9, -0.03),
        DVec3::new(-0.24, 2.0, -0.04),
    ],
    stem_radius: 0.075,
    ring: 0.44,
    outline: [
        [0.0, 0.0],
        [0.2, 0.0],
        [0.4, 0.12],
        [0.42, 0.5],
        [0.43, 0.74],
        [0.61, 0.92],
    ],
    ribs: 17.0,
    rib_height: 0.021,
    detail: 1.0,
};

const YOUNG: Mushroom = Mushroom {
    spine: [
        DVec3::new(0.28, 0.0, 0.02),
        DVec3::new(0.28, 0.3, 0.02),
        DVec3::new(0.54, 0.5, -0.04),
        DVec3::new(0.68, 1.1, -0.1),
    ],
    stem_radius: 0.052,
    ring: 0.36,
    outline: [
        [0.0, 0.0],
        [0.13, 0.0],
        [0.22, 0.12],
        [0.24, 0.3],
        [0.2, 0.44],
        [0.25, 0.55],
    ],
    ribs: 11.0,
    rib_height: 0.012,
    detail: 0.66,
};

pub(super) fn mushrooms(sides: u32) -> Soup {
    let mut soup = Soup::default();
    for mushroom in [GROWN, YOUNG] {
        let cells = |share: f64| (share * mushroom.detail * f64::from(sides)).ceil() as u32;
        // Columns that run along the ribs keep their contours from zigzagging.
        let cap = soup.add_grid(Round(cells(1.0)), Open(cells(0.18)), |u, v| {
            mushroom.cap(u, 1.0 - 0.96 * v)
        });
        soup.close_last(&cap, mushroom.spine[3]);
        mushroom.add_stem(&mut soup, cells);
    }
    soup
}

impl Mushroom {
    /// Carries a point near the origin to the place `along` the spine, with +Y turned to follow it.
    fn place(&self, along: f64, point: DVec3) -> DVec3 {
        let ahead = bezier(self.spine, along + TANGENT_STEP);
        let behind = bezier(self.spine, along - TANGENT_STEP);
        let turn = DQuat::from_rotation_arc(DVec3::Y, (ahead - behind).normalize());
        bezier(self.spine, along) + turn * point
    }

    /// The point of the cap `turns` round it, and `down` of the way from its top to its rim.
    fn cap(&self, turns: f64, down: f64) -> DVec3 {
        let angle = TAU * turns;
        let wave = |count: f64, phase: f64| (count * angle + phase).cos();
        // Ribs of uneven width and length look grown rather than turned.
        let rib = wave(
            self.ribs,
            0.9 * wave(2.0, 0.5) + 0.6 * wave(5.0, 2.0) + 0.8 * down,
        );
        let strength = smooth_step((down - 0.12 - 0.08 * wave(3.0, 1.0)) / 0.85);
        let outline = self.outline.map(|point| DVec2::from(point).extend(0.0));
        let [radius, depth, _] = bezier(outline, down).to_array();
        let sway = down * down * (0.035 * wave(2.0, 1.0) + 0.025 * wave(3.0, 4.0 * down));
        let droop = self.rib_height * down.powi(6) * (0.7 * rib + 0.8 * wave(3.0, 0.5));
        let ribbed_radius = radius * (1.0 + sway) + self.rib_height * strength * rib;
        self.place(1.0, around_y(ribbed_radius, turns, -depth - droop))
    }

    /// Adds the stem in three pieces, which meet in creases at the lip of the ring and under it.
    fn add_stem(&self, soup: &mut Soup, cells: impl Fn(f64) -> u32) {
        /// How far along the spine the stem ends, inside the cap.
        const TOP: f64 = 0.96;
        /// The stretch of the spine over which the ring flares out.
        const SKIRT: f64 = 0.075;
        let stem = |turns: f64, along: f64, flare: f64| {
            let bulb = 0.85 * (-((along - 0.05) / 0.1).powi(2)).exp();
            let radius = self.stem_radius * (1.1 - 0.45 * along + bulb + flare);
            self.place(along, around_y(radius, turns, 0.0))
        };
        let skirt = |turns: f64, along: f64| {
            let out = (1.0 - (along - self.ring) / SKIRT).max(0.0).powi(2);
            let frill = (5.0 * TAU * turns).cos();
            stem(
                turns,
                along - 0.003 * out * frill,
                out * (0.8 + 0.05 * frill),
            )
        };
        let sides = Round(cells(0.24));
        let neck = self.ring + 0.2 * SKIRT;
        let foot = soup.add_grid(sides, Open(cells(0.13)), |u, v| {
            stem(u, neck * v * (0.6 + 0.4 * v), 0.0)
        });
        soup.add_grid(sides, Open(1), |u, v| {
            stem(u, neck, 0.0).lerp(skirt(u, self.ring), v)
        });
        let head = soup.add_grid(sides, Open(cells(0.09)), |u, v| {
            // Rows crowd at the ring, and thin out where the cap hides them.
            skirt(u, self.ring + (TOP - self.ring) * v * (0.25 + 0.75 * v * v))
        });
        soup.close_first(&foot, self.spine[0]);
        soup.close_last(&head, bezier(self.spine, TOP));
    }
}

fn bezier<const N: usize>(mut points: [DVec3; N], t: f64) -> DVec3 {
    for count in (1..N).rev() {
        for i in 0..count {
            points[i] = points[i].lerp(points[i + 1], t);
        }
    }
    points[0]
}

fn smooth_step(t: f64) -> f64 {
    let t = t.clamp(0.0, 1.0);
    t * t * (3.0 - 2.0 * t)
}
