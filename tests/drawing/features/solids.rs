//! Solids whose true edges are known, meshed as different programs would.

use std::f64::consts::{FRAC_PI_2, TAU};
use std::fmt::Write;

use crate::support::*;

/// Joins rings of equally many points, and closes the two ends.
pub fn loft(rings: &[Vec<DVec3>]) -> Mesh {
    let sides = rings[0].len() as u32;
    let last_ring = (rings.len() as u32 - 1) * sides;
    let mut points = rings.concat();
    let bottom = points.len() as u32;
    for ring in [&rings[0], &rings[rings.len() - 1]] {
        points.push(ring.iter().sum::<DVec3>() / f64::from(sides));
    }
    let mut triangles = Vec::new();
    for left in 0..sides {
        let right = (left + 1) % sides;
        for below in (0..last_ring).step_by(sides as usize) {
            let above = below + sides;
            triangles.push([below + left, below + right, above + right]);
            triangles.push([below + left, above + right, above + left]);
        }
        triangles.push([bottom, right, left]);
        triangles.push([bottom + 1, last_ring + left, last_ring + right]);
    }
    // Files hold single precision.
    let rounded = |point: &DVec3| point.as_vec3().as_dvec3().to_array();
    let points: Vec<[f64; 3]> = points.iter().map(rounded).collect();
    Mesh::from_triangles(&points, &triangles).unwrap()
}

pub fn circle(radius: f64, sides: usize) -> impl Iterator<Item = DVec2> {
    let angle = move |side: usize| TAU * (side as f64 + 0.5) / sides as f64;
    (0..sides).map(move |side| radius * DVec2::from_angle(angle(side)))
}

/// A quarter of a circle, from the direction `start`; `way` is 1 for anticlockwise.
pub fn quarter(centre: [f64; 2], radius: f64, start: f64, way: f64, steps: usize) -> Vec<[f64; 2]> {
    let point = |step: usize| {
        let angle = start + way * FRAC_PI_2 * step as f64 / steps as f64;
        (DVec2::from(centre) + radius * DVec2::from_angle(angle)).to_array()
    };
    (0..=steps).map(point).collect()
}

/// A profile of radii and heights, turned about z.
pub fn turned(profile: &[[f64; 2]], sides: usize) -> Mesh {
    let ring = |&[radius, height]: &[f64; 2]| {
        let points = circle(radius, sides);
        points.map(|point| point.extend(height)).collect()
    };
    loft(&profile.iter().map(ring).collect::<Vec<_>>())
}

/// A convex outline, from z = 0 to `height`.
pub fn prism(outline: &[[f64; 2]], height: f64) -> Mesh {
    let ring = |z: f64| outline.iter().map(|&[x, y]| DVec3::new(x, y, z)).collect();
    loft(&[ring(0.0), ring(height)])
}

/// The flat faces reach `half` from the middle, and the rounding adds its `radius`.
pub fn rounded_box(half: DVec3, radius: f64, steps: usize) -> Mesh {
    let lower = quarter([0.0, -half.z], radius, -FRAC_PI_2, 1.0, steps);
    let upper = quarter([0.0, half.z], radius, 0.0, 1.0, steps);
    let ring = |&[reach, z]: &[f64; 2]| {
        let signs = [[1.0, 1.0], [-1.0, 1.0], [-1.0, -1.0], [1.0, -1.0]];
        let mut ring = Vec::new();
        for (index, [x, y]) in signs.into_iter().enumerate() {
            let start = FRAC_PI_2 * index as f64;
            let corner = quarter([x * half.x, y * half.y], reach, start, 1.0, steps);
            ring.extend(corner.into_iter().map(|[x, y]| DVec3::new(x, y, z)));
        }
        ring
    };
    loft(&lower.iter().chain(&upper).map(ring).collect::<Vec<_>>())
}

/// Two pipes of radius 1 that meet at a right angle, in the plane x + z = 0.
pub fn mitred_pipes(sides: usize) -> Mesh {
    let ring = |place: fn(DVec2) -> DVec3| circle(1.0, sides).map(place).collect();
    loft(&[
        ring(|point| point.extend(-3.0)),
        ring(|point| point.extend(-point.x)),
        ring(|point| DVec3::new(3.0, point.y, -point.x)),
    ])
}

/// A circle of radius 4.5, off the axis, extruded with a twist.
pub fn thread() -> Mesh {
    const SLICES_TO_TURN: f64 = 36.0;
    const PITCH: f64 = 2.0;
    let ring = |slice: u32| {
        let turns = f64::from(slice) / SLICES_TO_TURN;
        let twist = DVec2::from_angle(TAU * turns);
        let points = circle(4.5, 32).map(|point| twist.rotate(point + 0.5 * DVec2::X));
        points.map(|point| point.extend(PITCH * turns)).collect()
    };
    loft(&(0..=96).map(ring).collect::<Vec<_>>())
}

/// A sphere with hollows, which has suggestive contours.
pub fn blob(level: u32) -> Mesh {
    moved(&shape(&format!("ico-sphere:{level}")), |point| {
        let point = point.normalize();
        let waves = (5.0 * point.x).sin() * (4.0 * point.y + 1.0).sin() + (6.0 * point.z).sin();
        point * (1.0 + 0.09 * waves)
    })
}

/// A box as a scanner sees it: its triangles take no heed of its edges, which are rounded by about
/// one of them, and every vertex is shaken by up to `noise`.
pub fn scanned_box(half: DVec3, noise: f64) -> Mesh {
    const ROUNDING: f64 = 0.03;
    let distance = |point: DVec3| (point.abs() - half + ROUNDING).max(DVec3::ZERO).length();
    let sphere = shape("ico-sphere:6");
    let shake = random_vectors(7);
    let on_box = |&direction: &[f64; 3]| {
        let direction = (DVec3::from(direction) * half).normalize();
        let mut reach = half.length();
        for _ in 0..30 {
            reach -= distance(reach * direction) - ROUNDING;
        }
        (reach * direction + noise * shake()).to_array()
    };
    let points: Vec<_> = sphere.positions().iter().map(on_box).collect();
    Mesh::from_triangles(&points, sphere.triangles()).unwrap()
}

/// The mesh after a way through an OBJ file, with a `normal` for each vertex.
pub fn with_normals(mesh: &Mesh, normal: impl Fn(DVec3) -> DVec3) -> Mesh {
    let mut text = String::new();
    for &[x, y, z] in mesh.positions() {
        let [nx, ny, nz] = normal(DVec3::new(x, y, z)).normalize().to_array();
        writeln!(text, "v {x} {y} {z}\nvn {nx} {ny} {nz}").unwrap();
    }
    for [a, b, c] in mesh
        .triangles()
        .iter()
        .map(|face| face.map(|vertex| vertex + 1))
    {
        writeln!(text, "f {a}//{a} {b}//{b} {c}//{c}").unwrap();
    }
    read_obj(&text)
}

/// The same, with the smoothing `group` that the middle of each face gives.
pub fn with_groups(mesh: &Mesh, group: impl Fn(DVec3) -> u32) -> Mesh {
    let mut text = String::new();
    for [x, y, z] in mesh.positions() {
        writeln!(text, "v {x} {y} {z}").unwrap();
    }
    for (face, [p, q, r]) in mesh.triangles().iter().zip(corners(mesh)) {
        let [a, b, c] = face.map(|vertex| vertex + 1);
        writeln!(text, "s {}\nf {a} {b} {c}", group((p + q + r) / 3.0)).unwrap();
    }
    read_obj(&text)
}

fn read_obj(text: &str) -> Mesh {
    Mesh::from_bytes(text.as_bytes(), "solid.obj", &LoadOptions::default()).unwrap()
}
