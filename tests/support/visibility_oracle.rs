//! Hidden-line removal by casting a ray at every face, in double precision.

use glam::{DVec2, DVec3};
use inkcap::{Camera, Chain, ChainPoint, Mesh, Segment};

use super::bench::{Bench, CHAIN_SIZE};
use super::measures::{distance_to_chains, distance_to_step, length, steps};
use super::meshes::{corners, diagonal};

const EDGES: &str = "--lines contour,crease,boundary";

/// A face nearer to a point than this share of the mesh's diagonal is the point's own.
const OWN_FACE: f64 = 1e-6;

/// A chain nearer to a point than this share of the mesh's diagonal passes through it.
const ON_CHAIN: f64 = 2e-5;

/// The share of the segments' length on which the chains agree with the ray test, to within a
/// pixel.
pub fn agreement(bench: &mut Bench, camera: &Camera, samples: u32) -> f64 {
    let chains = bench.chains(camera, EDGES);
    agreement_of(&chains, bench, camera, samples, 1.0)
}

/// The same for faired strokes of a pen one pixel wide, which may stand in for lines beside them.
pub fn faired_agreement(bench: &mut Bench, camera: &Camera, samples: u32) -> f64 {
    let chains = bench.strokes(
        camera,
        &format!("{EDGES} --creases angle --width 1"),
        CHAIN_SIZE,
    );
    agreement_of(&chains, bench, camera, samples, 2.0)
}

fn agreement_of(
    chains: &[Chain],
    bench: &mut Bench,
    camera: &Camera,
    samples: u32,
    pixels: f64,
) -> f64 {
    let segments = bench.lines_seen(camera, EDGES);
    let size = diagonal(&bench.mesh);
    let [width, height] = CHAIN_SIZE.map(f64::from);

    let mut tried = 0;
    let mut wrong = 0;
    for point in evenly_along(&segments, samples) {
        let [x, y, depth] = camera.project(point.into(), CHAIN_SIZE);
        let is_in_view = depth > 0.0 && (0.0..width).contains(&x) && (0.0..height).contains(&y);
        if !is_in_view {
            continue;
        }
        let is_wrong = if is_hidden(&bench.mesh, camera, point, OWN_FACE * size) {
            // A chain that merely passes in front of a hidden point is no mistake.
            passes_through(chains, point, ON_CHAIN * size)
        } else {
            distance_to_chains(chains, DVec2::new(x, y)) > pixels
        };
        tried += 1;
        wrong += u32::from(is_wrong);
    }
    assert!(10 * tried > samples, "only {tried} points are in view");
    1.0 - f64::from(wrong) / f64::from(tried)
}

fn evenly_along(segments: &[Segment], count: u32) -> Vec<DVec3> {
    let spacing = length(segments) / f64::from(count);
    let mut points = Vec::new();
    let mut along = 0.0;
    for segment in segments {
        let start = DVec3::from(segment.a);
        let end = DVec3::from(segment.b);
        let own_length = start.distance(end);
        while along < own_length {
            points.push(start.lerp(end, along / own_length));
            along += spacing;
        }
        along -= own_length;
    }
    points
}

/// Whether a face lies between `point` and the eye, at least `nearest` from the point.
fn is_hidden(mesh: &Mesh, camera: &Camera, point: DVec3, nearest: f64) -> bool {
    let eye = DVec3::from(camera.eye);
    let towards_eye = if camera.ortho {
        eye - DVec3::from(camera.target)
    } else {
        eye - point
    };
    let ray = towards_eye.normalize();
    corners(mesh).any(|triangle| {
        let [a, b, c] = triangle.map(|corner| corner - point);
        let sides = [a.cross(b), b.cross(c), c.cross(a)].map(|side| side.dot(ray));
        let is_hit = sides.iter().all(|&side| side > 0.0) || sides.iter().all(|&side| side < 0.0);
        let normal = (b - a).cross(c - a);
        let distance = normal.dot(a) / normal.dot(ray);
        is_hit && (nearest..point.distance(eye)).contains(&distance)
    })
}

fn passes_through(chains: &[Chain], point: DVec3, tolerance: f64) -> bool {
    let in_model = |end: ChainPoint| DVec3::from(end.position);
    steps(chains).any(|step| distance_to_step(point, step.map(in_model)) < tolerance)
}
