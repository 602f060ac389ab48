//! A short test of the kernels and the sharing routes, for owners of other hardware.

use std::f64::consts::{PI, TAU};
use std::time::Instant;

use glam::{DVec3, UVec3};
use inkcap::{
    Backend, Camera, Caps, DeviceOptions, Drivers, Error, Interop, Layout, LineKind, Lines, Mesh,
    Picture, Renderer, Result, Style, Volume,
};

use super::styles;
use crate::args::drivers;
use crate::sheet::table::{Row, Table};

const SIZE: [u32; 2] = [320, 240];
/// Two pixels differ if their greys are further apart than this.
const GREY_TOLERANCE: u8 = 48;
const FAILED: &str = "FAILED";

#[derive(Clone, Copy)]
struct Expected {
    value: f64,
    tolerance: f64,
}

impl Expected {
    const fn within(tolerance: f64, value: f64) -> Self {
        Self { value, tolerance }
    }
}

/// For the share of inked pixels in which two pictures differ.
const ALIKE: Expected = Expected::within(0.005, 0.0);

struct Check {
    name: &'static str,
    measure: fn(&mut Renderer) -> Result<f64>,
    expected: Expected,
}

const CHECKS: &[Check] = &[
    Check {
        name: "creases of a cube",
        measure: |renderer| length(renderer, "shape:cube", LineKind::Crease),
        expected: Expected::within(1e-4, 12.0),
    },
    Check {
        name: "contour of a sphere",
        measure: |renderer| length(renderer, "shape:ico-sphere:5", LineKind::SmoothContour),
        expected: Expected::within(0.01, TAU),
    },
    Check {
        name: "parabolic lines of a torus",
        measure: |renderer| length(renderer, "shape:torus:150", LineKind::Parabolic),
        expected: Expected::within(0.05, 2.0 * TAU),
    },
    Check {
        name: "visible edges of a cube",
        measure: visible_edges,
        expected: Expected::within(0.0, 9.0),
    },
    Check {
        name: "volume inside a level surface",
        measure: volume_of_a_ball,
        expected: Expected::within(0.03, 4.0 / 3.0 * PI),
    },
    Check {
        name: "slots against compact",
        measure: |renderer| difference_made(renderer, |style| style.layout = Layout::Slots),
        expected: ALIKE,
    },
    Check {
        name: "shader against OpenCL",
        measure: |renderer| difference_made(renderer, |style| style.backend = Backend::Shader),
        expected: ALIKE,
    },
];

/// A row for each check. Its `result` is `ok`, `FAILED`, or `absent` for a route that this machine
/// does not offer.
pub fn run(device: &DeviceOptions) -> Result<Table> {
    let mut renderer = drivers::open(device, Drivers::Both)?;
    let mut rows = Vec::new();
    for check in CHECKS {
        let start = Instant::now();
        let found = (check.measure)(&mut renderer);
        rows.push(judged(check.name, start, found, check.expected));
    }
    let reference = sample(&mut renderer, &styles::base())?;
    for route in [Interop::GlSharing, Interop::Mapped, Interop::Copy] {
        rows.push(check_route(device, route, &reference));
    }
    Ok(Table::of(rows))
}

/// An error if any of the checks in `table` failed.
pub fn verdict(table: &Table) -> Result<()> {
    if table.rows.iter().any(|row| row.get("result") == FAILED) {
        return Err(Error::Device(
            "a check failed; please send us this report".into(),
        ));
    }
    Ok(())
}

fn check_route(device: &DeviceOptions, route: Interop, reference: &Picture) -> Row {
    let name = format!("{route} route");
    let start = Instant::now();
    let mut device = device.clone();
    device.interop = route;
    match drivers::open(&device, Drivers::Both) {
        Ok(mut renderer) => {
            let picture = sample(&mut renderer, &styles::base());
            let found = picture.map(|picture| difference(reference, &picture));
            judged(&name, start, found, ALIKE)
        }
        Err(refusal) => row(&name, start, "absent", refusal.to_string()),
    }
}

fn judged(name: &str, start: Instant, found: Result<f64>, expected: Expected) -> Row {
    let found = match found {
        Ok(found) => found,
        Err(error) => return row(name, start, FAILED, error.to_string()),
    };
    let is_near = (found - expected.value).abs() <= expected.tolerance;
    let result = if is_near { "ok" } else { FAILED };
    let detail = format!("{found:.4}, expected {:.4}", expected.value);
    row(name, start, result, detail)
}

fn row(name: &str, start: Instant, result: &str, detail: String) -> Row {
    Row::default()
        .text("check", name)
        .text("result", result)
        .number("seconds", start.elapsed().as_secs_f64())
        .text("detail", detail)
}

fn orthographic_camera() -> Camera {
    let mut camera = Camera::new([3.0, 4.0, 5.0], [0.0; 3]);
    camera.ortho = true;
    camera
}

/// Of all lines of one kind on a shape.
fn length(renderer: &mut Renderer, shape: &str, kind: LineKind) -> Result<f64> {
    let mut style = styles::base();
    style.lines = Some(Lines::from_iter([kind]));
    renderer.set_mesh(Mesh::load(shape)?);
    let segments = renderer.segments(&orthographic_camera(), &style)?;
    let lengths = segments
        .iter()
        .map(|it| DVec3::from(it.a).distance(it.b.into()));
    Ok(lengths.sum())
}

fn visible_edges(renderer: &mut Renderer) -> Result<f64> {
    renderer.set_mesh(Mesh::load("shape:cube")?);
    let drawing = renderer.drawing(&orthographic_camera(), &styles::base(), SIZE)?;
    Ok(drawing.chains.len() as f64)
}

/// What the surface round a sampled ball of radius 1 encloses.
fn volume_of_a_ball(renderer: &mut Renderer) -> Result<f64> {
    const SIDE: u32 = 40;
    const SPACING: f64 = 1.0 / 16.0;
    const CENTRE: DVec3 = DVec3::splat(1.2);
    let mut samples = Vec::new();
    for index in 0..SIDE.pow(3) {
        let cell = UVec3::new(index, index / SIDE, index / (SIDE * SIDE)) % SIDE;
        let place = cell.as_dvec3() * SPACING;
        samples.push((1.0 - place.distance(CENTRE)) as f32);
    }
    let ball = Volume::from_samples([SIDE as usize; 3], [SPACING; 3], samples)?;
    renderer.set_volume(ball.into());
    let mesh = renderer.posed_mesh()?;
    let mut volume = 0.0;
    for triangle in mesh.triangles() {
        let [a, b, c] = triangle.map(|vertex| DVec3::from(mesh.positions()[vertex as usize]));
        volume += a.dot(b.cross(c)) / 6.0;
    }
    Ok(volume)
}

fn sample(renderer: &mut Renderer, style: &Style) -> Result<Picture> {
    let mesh = Mesh::load("shape:mushroom")?;
    let camera = Camera::framing(&mesh, SIZE);
    renderer.set_mesh(mesh);
    // Some routes fail only when a buffer is used again.
    renderer.render(&camera.orbited_to([90.0, 0.0]), style, SIZE)?;
    renderer.render(&camera, style, SIZE)
}

/// The share of inked pixels that differ, which is not a number if none is inked.
fn difference(first: &Picture, second: &Picture) -> f64 {
    let mut inked = 0_u32;
    let mut differing = 0_u32;
    for (&[grey, ..], &[other, ..]) in first.pixels().iter().zip(second.pixels()) {
        inked += u32::from(grey < u8::MAX);
        differing += u32::from(grey.abs_diff(other) > GREY_TOLERANCE);
    }
    f64::from(differing) / f64::from(inked)
}

/// How much a `change` of method alters a picture of wide edges.
fn difference_made(renderer: &mut Renderer, change: fn(&mut Style)) -> Result<f64> {
    let mut style = styles::base();
    style.lines = Some(styles::paper_edges());
    style.caps = Some(Caps::Adjacency);
    style.width = 6.0;
    let before = sample(renderer, &style)?;
    change(&mut style);
    let after = sample(renderer, &style)?;
    Ok(difference(&before, &after))
}
