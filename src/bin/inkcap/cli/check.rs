//! `inkcap devices --check`: a short self-test of the kernels and the sharing routes, for owners of other hardware.

use std::f64::consts::{PI, TAU};
use std::time::Instant;

use glam::DVec3;
use inkcap::{
    Backend, Camera, Caps, DeviceOptions, Drivers, Interop, Layout, Mesh, Picture, Renderer,
    Result, Style, Volume,
};

use super::input;
use crate::bench::Row;

const SIZE: [u32; 2] = [320, 240];

/// A figure that is measured, what it should be, and how far from that it may lie.
struct Check(&'static str, fn(&mut Renderer) -> Result<f64>, f64, f64);

const CHECKS: &[Check] = &[
    Check(
        "creases of a cube",
        |renderer| length(renderer, "shape:cube", "crease"),
        12.0,
        1e-4,
    ),
    Check(
        "contour of a sphere",
        |renderer| length(renderer, "shape:ico-sphere:5", "smooth-contour"),
        TAU,
        0.01,
    ),
    Check(
        "parabolic lines of a torus",
        |renderer| length(renderer, "shape:torus:150", "parabolic"),
        2.0 * TAU,
        0.05,
    ),
    Check("visible edges of a cube", visible_edges, 9.0, 0.0),
    Check(
        "volume inside a level surface",
        enclosed,
        4.0 / 3.0 * PI,
        0.03,
    ),
    Check(
        "slots against compact",
        |renderer| method_difference(renderer, |style| style.layout = Layout::Slots),
        0.0,
        0.005,
    ),
    Check(
        "shader against OpenCL",
        |renderer| method_difference(renderer, |style| style.backend = Backend::Shader),
        0.0,
        0.005,
    ),
];

fn parallel_camera() -> Camera {
    let mut camera = Camera::new([3.0, 4.0, 5.0], [0.0; 3]);
    camera.ortho = true;
    camera
}

fn length(renderer: &mut Renderer, shape: &str, kind: &str) -> Result<f64> {
    let mut style = Style::default();
    style.lines = kind.parse().ok();
    renderer.set_mesh(Mesh::load(shape)?);
    Ok(renderer
        .segments(&parallel_camera(), &style)?
        .iter()
        .map(|segment| DVec3::from(segment.a).distance(segment.b.into()))
        .sum())
}

fn visible_edges(renderer: &mut Renderer) -> Result<f64> {
    renderer.set_mesh(Mesh::load("shape:cube")?);
    Ok(renderer
        .drawing(&parallel_camera(), &Style::default(), SIZE)?
        .chains
        .len() as f64)
}

fn enclosed(renderer: &mut Renderer) -> Result<f64> {
    let place =
        |at: u32| DVec3::new((at % 40).into(), (at / 40 % 40).into(), (at / 1600).into()) / 16.0;
    let samples = (0..64_000)
        .map(|at| (1.0 - place(at).distance(DVec3::splat(1.2))) as f32)
        .collect();
    renderer.set_volume(Volume::from_samples([40; 3], [1.0 / 16.0; 3], samples)?.into());
    let mesh = renderer.posed_mesh()?;
    let faces = mesh
        .triangles()
        .iter()
        .map(|face| face.map(|vertex| DVec3::from(mesh.positions()[vertex as usize])));
    Ok(faces.map(|[a, b, c]| a.dot(b.cross(c)) / 6.0).sum())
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
    let differing = first
        .pixels()
        .iter()
        .zip(second.pixels())
        .filter(|(a, b)| a[0].abs_diff(b[0]) > 48)
        .count();
    differing as f64 / first.pixels().iter().filter(|pixel| pixel[0] < 255).count() as f64
}

fn method_difference(renderer: &mut Renderer, change: fn(&mut Style)) -> Result<f64> {
    let mut style = Style::default();
    (style.lines, style.caps, style.width) = (
        "contour,crease,boundary".parse().ok(),
        Some(Caps::Adjacency),
        6.0,
    );
    let usual = sample(renderer, &style)?;
    change(&mut style);
    Ok(difference(&usual, &sample(renderer, &style)?))
}

/// A row for each check, whose `result` is `ok`, `FAILED`, or `absent` for a route that this machine does not offer.
pub fn rows(options: &DeviceOptions) -> Result<Vec<Row>> {
    let row = |name: &str, start: Instant, result: &str, detail: String| {
        Row::default()
            .text("check", name)
            .text("result", result)
            .number("seconds", start.elapsed().as_secs_f64())
            .text("detail", detail)
    };
    let judged = |name: &str, start, found: Result<f64>, expected: f64, tolerance| {
        let result = if found
            .as_ref()
            .is_ok_and(|found| (found - expected).abs() <= tolerance)
        {
            "ok"
        } else {
            "FAILED"
        };
        row(
            name,
            start,
            result,
            found.map_or_else(
                |error| error.to_string(),
                |found| format!("{found:.4}, expected {expected:.4}"),
            ),
        )
    };
    let mut renderer = input::open(options, Drivers::Both)?;
    let run = |Check(name, measure, expected, tolerance): &Check| {
        judged(
            name,
            Instant::now(),
            measure(&mut renderer),
            *expected,
            *tolerance,
        )
    };
    let mut rows: Vec<_> = CHECKS.iter().map(run).collect();
    let usual = sample(&mut renderer, &Style::default())?;
    for route in [Interop::GlSharing, Interop::Mapped, Interop::Copy] {
        let (mut options, name, start) =
            (options.clone(), format!("{route} route"), Instant::now());
        options.interop = route;
        rows.push(match input::open(&options, Drivers::Both) {
            Ok(mut other) => judged(
                &name,
                start,
                sample(&mut other, &Style::default()).map(|own| difference(&usual, &own)),
                0.0,
                0.005,
            ),
            Err(refusal) => row(&name, start, "absent", refusal.to_string()),
        });
    }
    Ok(rows)
}
