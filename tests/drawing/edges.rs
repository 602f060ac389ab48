//! Contours, creases and boundaries, against a plain search in double precision.

use std::collections::HashMap;

use crate::support::*;

/// A face within this many radians of edge-on faces away.
const EDGE_ON: f64 = 2e-5;

/// The total length of each kind of edge.
#[derive(Default)]
struct EdgeLengths {
    contour: f64,
    crease: f64,
    boundary: f64,
}

fn search_every_edge(mesh: &Mesh, eye: DVec3, crease_angle: f64) -> EdgeLengths {
    let point = |vertex| position(mesh, vertex);
    let mut edge_normals: HashMap<[u32; 2], Vec<DVec3>> = HashMap::new();
    for &[a, b, c] in mesh.triangles() {
        let normal = (point(b) - point(a)).cross(point(c) - point(a)).normalize();
        for [start, end] in [[a, b], [b, c], [c, a]] {
            let edge = [start.min(end), start.max(end)];
            edge_normals.entry(edge).or_default().push(normal);
        }
    }

    let mut lengths = EdgeLengths::default();
    for ([start, end], normals) in edge_normals {
        let length = point(start).distance(point(end));
        let [left, right] = normals[..] else {
            lengths.boundary += length;
            continue;
        };
        let towards_eye = (eye - point(start)).normalize();
        let faces_eye = |normal: DVec3| normal.dot(towards_eye) > EDGE_ON;
        if faces_eye(left) != faces_eye(right) {
            lengths.contour += length;
        }
        if left.angle_between(right) > crease_angle.to_radians() {
            lengths.crease += length;
        }
    }
    lengths
}

#[test]
fn edges_match_a_search_of_every_edge_from_any_eye() {
    let mut bench = Bench::new("shape:cube");
    let random = random(1);
    let random_vector = || DVec3::new(random(), random(), random());
    let mut totals: HashMap<&str, f64> = HashMap::new();
    for name in ["knot:24", "bump:60", "ico-sphere:5", "mushroom"] {
        bench.set(moved(&shape(name), |at| at + 0.002 * random_vector()));
        for distance in [0.2, 1.5, 4.0, 300.0] {
            let eye = distance * random_vector().normalize();
            let angle = 20.0 + 15.0 * random();
            let lengths = search_every_edge(&bench.mesh, eye, angle);
            for (kind, expected) in [
                ("contour", lengths.contour),
                ("crease", lengths.crease),
                ("boundary", lengths.boundary),
            ] {
                let flags = format!("--lines {kind} --crease-angle {angle}");
                let found = length(&bench.lines(eye.into(), &flags));
                assert!(
                    (found - expected).abs() <= 0.004 * expected,
                    "{name} {kind} from {eye}: {found} for {expected}"
                );
                *totals.entry(kind).or_default() += expected;
            }
        }
    }
    assert!(totals.values().all(|&total| total > 10.0), "{totals:?}");
}

/// Cameras near and far, of both projections, each with the flags of some lines.
fn varied_views(mesh: &Mesh, random_vector: impl Fn() -> DVec3) -> Vec<(Camera, &'static str)> {
    let lines = [
        "--lines contour",
        "--lines contour,boundary",
        "--lines contour,crease --crease-angle 9",
        "--lines contour,crease --crease-angle 30",
    ];
    let mut views = Vec::new();
    for view in 0..18 {
        let all_but_touching = position(mesh, 97 * view as u32) + 0.001 * random_vector();
        let eyes = [
            all_but_touching,
            3.0 * random_vector(),
            500.0 * random_vector(),
        ];
        let mut camera = Camera::new(eyes[view % 3].into(), [0.0; 3]);
        camera.ortho = view % 4 == 0;
        views.push((camera, lines[view / 5]));
    }
    views
}

#[test]
fn skipping_patches_leaves_the_very_same_segments() {
    let random_vector = random_vectors(2);
    let mut bench = Bench::new("shape:cube");
    for (name, noise, lanes) in [
        ("torus:300", 0.0, None),
        ("bump:90", 0.003, None),
        ("mushroom", 0.0005, Some(1)),
    ] {
        bench.set(moved(&shape(name), |at| at + noise * random_vector()));
        bench.set_lanes(lanes);
        let views = varied_views(&bench.mesh, &random_vector);
        let with_skipping: Vec<_> = views
            .iter()
            .map(|(camera, flags)| bench.lines_seen(camera, flags))
            .collect();
        assert!(with_skipping.iter().map(Vec::len).sum::<usize>() > 3000);
        for ((camera, flags), expected) in views.iter().zip(with_skipping) {
            // A surface that has just moved has every edge tested.
            bench.lines_seen(camera, flags);
            bench.invalidate();
            let found = bench.lines_seen(camera, flags);
            assert!(found == expected, "{name} from {:?}", camera.eye);
        }
    }
}

#[test]
fn contours_of_a_closed_surface_are_closed_loops() {
    let contours = Bench::new("shape:knot").lines([1.0, 2.0, 3.0], "--lines contour");
    let mut degrees: HashMap<[u64; 3], u32> = HashMap::new();
    for end in ends(&contours) {
        *degrees.entry(end.to_array().map(f64::to_bits)).or_default() += 1;
    }
    assert!(degrees.len() > 500);
    assert!(degrees.values().all(|degree| degree % 2 == 0));
}

#[test]
fn an_edge_of_several_kinds_is_listed_once_as_the_first() {
    let mut bench = Bench::new("shape:cube");
    let mut kinds = |flags| -> Vec<LineKind> {
        let segments = bench.lines([2.0, 3.0, 4.0], flags);
        segments.iter().map(|segment| segment.kind).collect()
    };
    assert_eq!(kinds("--lines contour,crease"), [LineKind::Crease; 12]);
    assert_eq!(kinds("--lines contour"), [LineKind::Contour; 6]);
    assert_eq!(kinds("--lines crease --crease-angle 90"), []);
    assert_eq!(kinds("--lines none"), []);
}

#[test]
fn marked_lines_and_material_borders_are_found_on_a_plane() {
    let obj = "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nv 2 0 0\nv 2 1 0\nv 0 0 3\n\
        usemtl a\nf 1 2 3\nf 1 3 4\n\
        usemtl b\nf 2 5 6 3\n\
        l 1 3\nl 1 7\n";
    let mut bench = Bench::of(load(obj, "two.obj"));
    for (kind, expected) in [("marked", 3.0 + 2.0_f64.sqrt()), ("material", 1.0)] {
        let segments = bench.lines([1.0, 1.0, 5.0], &format!("--lines {kind}"));
        assert_near(length(&segments), expected, 1e-5, kind);
    }
}

/// The same surface at `place`, as loose triangles in any order, about half of them flipped.
fn scrambled(mesh: &Mesh, place: impl Fn(DVec3) -> DVec3, random: impl Fn() -> f64) -> Mesh {
    let mut faces: Vec<_> = corners(mesh).map(|face| (random(), face)).collect();
    faces.sort_by(|(key, _), (other_key, _)| key.total_cmp(other_key));
    let mut positions = Vec::new();
    let mut triangles = Vec::new();
    for (_, [a, b, c]) in faces {
        let first = positions.len() as u32;
        triangles.push([first, first + 1, first + 2]);
        let face = if random() > 0.0 { [b, c, a] } else { [a, c, b] };
        positions.extend(face.map(|corner| place(corner).to_array()));
    }
    Mesh::from_triangles(&positions, &triangles).unwrap()
}

#[test]
fn reordering_splitting_flipping_moving_and_scaling_leave_the_lines_the_same() {
    let knot = shape("knot:12");
    let mut bench = Bench::of(knot.clone());
    let eye = DVec3::new(1.0, 2.0, 3.0);
    let cases = [
        "--lines contour",
        "--lines crease --crease-angle 29",
        "--lines ridge,suggestive --despeckle off",
    ];
    let lengths = cases.map(|flags| length(&bench.lines(eye.into(), flags)));
    let random = random(2);
    for _ in 0..4 {
        let scale = 1e5_f64.powf(random());
        let shift = 1e4 * DVec3::new(random(), random(), random());
        let place = |point: DVec3| (point + shift) * scale;
        bench.set(scrambled(&knot, place, &random));
        let camera = Camera::new(place(eye).into(), place(DVec3::ZERO).into());
        for (flags, expected) in cases.into_iter().zip(lengths) {
            let found = length(&bench.lines_seen(&camera, flags)) / scale;
            assert!(expected > 0.0, "{flags}");
            assert_near(found / expected, 1.0, 2e-3, flags);
        }
    }
}
