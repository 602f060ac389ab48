//! A flanged bearing unit with a gear on its shaft: an assembly of machined parts, with fillets,
//! chamfers and holes. Lengths are in millimetres, and the shaft runs along Y.

use std::f64::consts::{PI, TAU};

use glam::{DVec2, DVec3};

use super::grid::around_y;
use super::lathe::Facing::{Down, Up};
use super::lathe::{Corner, Lathe};
use crate::model::mesh::part::{Part, Region};
use crate::model::mesh::soup::Soup;

struct Material {
    name: &'static str,
    color: [u8; 3],
}

const IRON: Material = Material {
    name: "iron",
    color: [0x7f, 0x9c, 0xb5],
};
const BRASS: Material = Material {
    name: "brass",
    color: [0xd9, 0xb4, 0x5b],
};
/// That of the parts which a section leaves whole by custom.
const STEEL: Material = Material {
    name: "steel",
    color: [0xc9, 0xcc, 0xd1],
};
const CHROME: Material = Material {
    name: "chrome",
    color: [0xe3, 0xe5, 0xe8],
};

const SHAFT_RADIUS: f64 = 12.5;
const BORE_RADIUS: f64 = 26.0;
const HOUSING_TOP: f64 = 66.0;

const SCREWS: u32 = 8;
const SCREW_CIRCLE: f64 = 34.0;
const SCREW_RADIUS: f64 = 2.5;

/// The heights of the bearings' middles.
const BEARINGS: [f64; 2] = [21.5, 54.5];
const BEARING_HALF_WIDTH: f64 = 7.5;
const BALLS: u32 = 12;
const BALL_CIRCLE: f64 = 19.25;
const BALL_RADIUS: f64 = 4.0;
const GROOVE_RADIUS: f64 = 4.1;

const TEETH: u32 = 28;
/// A tooth's flank from root to tip, each point as a radius and a share of the pitch from the
/// tooth's middle.
const FLANK: [[f64; 2]; 5] = [
    [31.0, 0.325],
    [32.4, 0.3],
    [33.8, 0.255],
    [35.1, 0.195],
    [36.4, 0.115],
];

struct Assembly {
    soup: Soup,
    sides: u32,
}

pub(super) fn bearing_unit(sides: u32) -> Soup {
    let mut unit = Assembly {
        soup: Soup::default(),
        sides,
    };
    unit.soup.conventions.unit = Some(1.0);
    housing(unit.part("housing", &IRON));
    cover(unit.part("cover", &IRON));
    shaft(unit.part("shaft", &STEEL));
    gear(unit.part("gear", &BRASS));
    sleeve(
        unit.part("spacer", &BRASS),
        [SHAFT_RADIUS, 16.0],
        [29.0, 47.0],
    );
    sleeve(
        unit.part("sleeve", &BRASS),
        [SHAFT_RADIUS, 16.0],
        [62.0, 88.0],
    );
    sleeve(unit.part("washer", &STEEL), [7.0, 14.5], [112.0, 115.0]);
    nut(unit.part("nut", &STEEL));
    for height in BEARINGS {
        let middle = height * DVec3::Y;
        race(
            unit.part("inner-ring", &CHROME),
            middle,
            [SHAFT_RADIUS, 16.75],
        );
        race(
            unit.part("outer-ring", &CHROME),
            middle,
            [BORE_RADIUS, 21.75],
        );
        for centre in places(BALLS, BALL_CIRCLE) {
            ball(unit.part("ball", &STEEL), middle + centre);
        }
    }
    for base in places(SCREWS, SCREW_CIRCLE) {
        screw(unit.part("screw", &STEEL), base);
    }
    unit.soup
}

impl Assembly {
    /// Begins another object.
    fn part(&mut self, name: &str, material: &Material) -> Lathe<'_> {
        let object = self.soup.parts.len() as u32;
        let part = self.soup.add_part(Part {
            material: Some(material.name.into()),
            color: Some(material.color),
            object,
            region: Region {
                object,
                material: 0,
            },
            ..Part::named(name)
        });
        Lathe {
            soup: &mut self.soup,
            part,
            sides: self.sides,
        }
    }
}

/// Evenly round the shaft.
fn places(count: u32, radius: f64) -> impl Iterator<Item = DVec3> {
    (0..count).map(move |step| around_y(radius, f64::from(step) / f64::from(count), 0.0))
}

fn sharp(radius: f64, height: f64) -> Corner {
    [radius, height, 0.0]
}

fn housing(mut lathe: Lathe) {
    let mut flange = Vec::new();
    let corner_centres = [[1.0, -1.0], [-1.0, -1.0], [-1.0, 1.0], [1.0, 1.0]];
    let corner_centres = corner_centres.map(|signs| 45.0 * DVec2::from(signs));
    for (centre, arm) in corner_centres
        .iter()
        .zip([DVec2::X, -DVec2::Y, -DVec2::X, DVec2::Y])
    {
        flange.extend(lathe.arc(*centre, 15.0 * arm, -0.5 * PI));
    }
    let [flange_foot, flange_top] = lathe.prism(&flange, DVec3::ZERO, [0.0, 12.0]);

    let mut boss = lathe.arc(DVec2::new(48.0, 18.0), -6.0 * DVec2::Y, -0.5 * PI);
    boss.push(DVec2::new(42.0, HOUSING_TOP));
    let [boss_foot, boss_top] = lathe.turn(&boss, DVec3::ZERO);
    let bore = [
        sharp(BORE_RADIUS, HOUSING_TOP),
        sharp(BORE_RADIUS, 14.0),
        sharp(22.0, 14.0),
        sharp(22.0, 2.0),
        sharp(24.0, 0.0),
    ];
    let [bore_top, bore_foot] = lathe.turn_corners(&bore, DVec3::ZERO);

    let mut underside = vec![flange_foot, bore_foot];
    let mut shoulder = vec![flange_top, boss_foot];
    for centre in corner_centres {
        let hole = [sharp(7.0, 12.0), sharp(5.5, 10.5), sharp(5.5, 0.0)];
        let [top, foot] = lathe.turn_corners(&hole, DVec3::new(centre.x, 0.0, centre.y));
        shoulder.push(top);
        underside.push(foot);
    }
    let mut top = vec![boss_top, bore_top];
    for base in places(SCREWS, SCREW_CIRCLE) {
        let hole = [
            sharp(SCREW_RADIUS, HOUSING_TOP),
            sharp(SCREW_RADIUS, 48.0),
            sharp(0.0, 46.5),
        ];
        let [mouth, _] = lathe.turn_corners(&hole, base);
        top.push(mouth);
    }
    lathe.flat(&underside, Down);
    lathe.flat(&shoulder, Up);
    lathe.flat(&top, Up);
}

fn cover(mut lathe: Lathe) {
    let mut rim = vec![DVec2::new(42.0, HOUSING_TOP)];
    rim.extend(lathe.arc(DVec2::new(40.0, 71.0), 2.0 * DVec2::X, 0.5 * PI));
    let [rim_foot, rim_top] = lathe.turn(&rim, DVec3::ZERO);
    let mut hub = lathe.arc(DVec2::new(27.0, 76.0), -3.0 * DVec2::Y, -0.5 * PI);
    hub.extend(lathe.arc(DVec2::new(22.0, 78.0), 2.0 * DVec2::X, 0.5 * PI));
    let inside = [
        [17.0, 80.0],
        [17.0, 71.0],
        [22.5, 71.0],
        [22.5, 62.0],
        [BORE_RADIUS, 62.0],
        [BORE_RADIUS, HOUSING_TOP],
    ];
    hub.extend(inside.map(DVec2::from));
    let [hub_top, hub_foot] = lathe.turn(&hub, DVec3::ZERO);

    let mut top = vec![rim_top, hub_top];
    let mut underside = vec![rim_foot, hub_foot];
    for base in places(SCREWS, SCREW_CIRCLE) {
        let [mouth, foot] = lathe.turn_corners(&[sharp(3.1, 73.0), sharp(3.1, HOUSING_TOP)], base);
        top.push(mouth);
        underside.push(foot);
    }
    lathe.flat(&top, Up);
    lathe.flat(&underside, Down);
}

fn shaft(mut lathe: Lathe) {
    let profile = [
        sharp(0.0, 4.0),
        sharp(15.0, 4.0),
        sharp(16.5, 5.5),
        sharp(16.5, 14.0),
        sharp(SHAFT_RADIUS, 14.0),
        sharp(SHAFT_RADIUS, 87.0),
        sharp(10.0, 87.0),
        sharp(10.0, 110.5),
        sharp(7.0, 110.5),
        sharp(7.0, 128.5),
        sharp(5.5, 130.0),
        sharp(0.0, 130.0),
    ];
    lathe.turn_corners(&profile, DVec3::ZERO);
}

fn gear(mut lathe: Lathe) {
    let mut outline = Vec::new();
    for tooth in 0..TEETH {
        let point = |radius: f64, share: f64| {
            radius * DVec2::from_angle(-TAU * (f64::from(tooth) + share) / f64::from(TEETH))
        };
        outline.extend(FLANK.map(|[radius, share]| point(radius, -share)));
        outline.extend(
            FLANK
                .iter()
                .rev()
                .map(|&[radius, share]| point(radius, share)),
        );
    }
    let [foot, top] = lathe.prism(&outline, DVec3::ZERO, [92.0, 108.0]);
    let web = [
        sharp(27.0, 108.0),
        [27.0, 104.0, 2.5],
        [16.5, 104.0, 2.5],
        sharp(16.5, 111.0),
        sharp(15.5, 112.0),
        sharp(10.0, 112.0),
        sharp(10.0, 88.0),
        sharp(16.5, 88.0),
        [16.5, 96.0, 2.5],
        [27.0, 96.0, 2.5],
        sharp(27.0, 92.0),
    ];
    let [web_top, web_foot] = lathe.turn_corners(&web, DVec3::ZERO);
    lathe.flat(&[top, web_top], Up);
    lathe.flat(&[foot, web_foot], Down);
}

fn sleeve(mut lathe: Lathe, [inner, outer]: [f64; 2], [foot, top]: [f64; 2]) {
    let profile = [[inner, foot], [outer, foot], [outer, top], [inner, top]];
    lathe.turn_loop(&profile.map(DVec2::from), DVec3::ZERO);
}

fn nut(mut lathe: Lathe) {
    let [foot, top] = lathe.prism(&Lathe::circle(12.7, 6), DVec3::ZERO, [115.0, 125.0]);
    let bore = [sharp(8.0, 125.0), sharp(7.0, 124.0), sharp(7.0, 115.0)];
    let [bore_top, bore_foot] = lathe.turn_corners(&bore, DVec3::ZERO);
    lathe.flat(&[top, bore_top], Up);
    lathe.flat(&[foot, bore_foot], Down);
}

/// A ring of a bearing, from the radius of its `seat` to that of the `shoulder` beside its groove.
fn race(mut lathe: Lathe, middle: DVec3, [seat, shoulder]: [f64; 2]) {
    let across = shoulder - BALL_CIRCLE;
    let half_groove = (GROOVE_RADIUS.powi(2) - across.powi(2)).sqrt();
    let turn = 2.0 * half_groove.atan2(across.abs()) * across.signum();
    let mut profile = vec![
        DVec2::new(seat, -BEARING_HALF_WIDTH),
        DVec2::new(shoulder, -BEARING_HALF_WIDTH),
    ];
    profile.extend(lathe.arc(
        BALL_CIRCLE * DVec2::X,
        DVec2::new(across, -half_groove),
        turn,
    ));
    profile.push(DVec2::new(shoulder, BEARING_HALF_WIDTH));
    profile.push(DVec2::new(seat, BEARING_HALF_WIDTH));
    if seat > shoulder {
        profile.reverse();
    }
    lathe.turn_loop(&profile, middle);
}

fn ball(mut lathe: Lathe, centre: DVec3) {
    let profile = lathe.arc(DVec2::ZERO, -BALL_RADIUS * DVec2::Y, PI);
    lathe.sides /= 2;
    lathe.turn(&profile, centre);
}

fn screw(mut lathe: Lathe, base: DVec3) {
    let shank = [
        sharp(0.0, 52.0),
        sharp(1.8, 52.0),
        sharp(SCREW_RADIUS, 52.7),
        sharp(SCREW_RADIUS, 73.0),
    ];
    let [_, neck] = lathe.turn_corners(&shank, base);
    let [foot, top] = lathe.prism(&Lathe::circle(4.9, 6), base, [73.0, 77.0]);
    lathe.flat(&[foot, neck], Down);
    lathe.flat(&[top], Up);
}
