//! Contours, creases and boundaries, against a plain search in double precision.

use std::collections::HashMap;

use crate::support::*;

/// The total length of the contours, creases and boundaries.
fn oracle(mesh: &Mesh, eye: DVec3, crease_angle: f64) -> [f64; 3] {
    let point = |vertex: u32| DVec3::from(mesh.positions()[vertex as usize]);
    let mut faces: HashMap<_, Vec<DVec3>> = HashMap::new();
    for &[a, b, c] in mesh.triangles() {
        let normal = (point(b) - point(a)).cross(point(c) - point(a)).normalize();
        [(a, b), (b, c), (c, a)]
            .into_iter()
            .for_each(|(p, q)| faces.entry((p.min(q), p.max(q))).or_default().push(normal));
    }
    let mut lengths = [0.0; 3];
    for ((a, b), normals) in faces {
        // A face within 2e-5 radians of edge-on faces away.
        let facing = |normal: DVec3| normal.dot((eye - point(a)).normalize()) > 2e-5;
        let kinds = match normals[..] {
            [left, right] => [
                facing(left) != facing(right),
                left.angle_between(right) > crease_angle.to_radians(),
                false,
            ],
            _ => [false, false, true],
        };
        (0..3)
            .filter(|&kind| kinds[kind])
            .for_each(|kind| lengths[kind] += point(a).distance(point(b)));
    }
    lengths
}

#[test]
fn edges_match_a_search_of_every_edge_from_any_eye() {
    let (mut bench, random) = (Bench::new("shape:cube"), random(1));
    for shape in [
        "shape:knot:24",
        "shape:bump:60",
        "shape:ico-sphere:5",
        "shape:mushroom",
    ] {
        let mesh = Mesh::load(shape).unwrap();
        bench.set(moved(&mesh, |point| {
            point + 0.002 * DVec3::new(random(), random(), random())
        }));
        for distance in [0.2, 1.5, 4.0, 300.0] {
            let (eye, angle) = (
                distance * DVec3::new(random(), random(), random()).normalize(),
                20.0 + 15.0 * random(),
            );
            for (kind, expected) in
                ["contour", "crease", "boundary"]
                    .into_iter()
                    .zip(oracle(&bench.mesh, eye, angle))
            {
                let found = length(&bench.lines(
                    eye.into(),
                    &format!("--lines {kind} --crease-angle {angle}"),
                ));
                assert!(
                    (found - expected).abs() <= 0.004 * expected,
                    "{shape} {kind} from {eye}: {found} for {expected}"
                );
            }
        }
    }
}

#[test]
fn skipping_patches_leaves_the_very_same_segments() {
    let random = random(2);
    let direction = || DVec3::new(random(), random(), random());
    for (lanes, shape, noise) in [
        (None, "torus:300", 0.0),
        (None, "bump:90", 0.003),
        (Some(1), "mushroom", 0.0005),
    ] {
        let mut bench = Bench::of(moved(
            &Mesh::load(format!("shape:{shape}")).unwrap(),
            |at| at + noise * direction(),
        ));
        let mut options = DeviceOptions::default();
        options.lanes = lanes;
        *bench = Renderer::new(&options).unwrap();
        bench.set(moved(&bench.mesh, |at| at));
        let views: Vec<_> = (0..18)
            .map(|view| {
                // Some eyes all but touch the surface.
                let near = DVec3::from(bench.mesh.positions()[97 * view]) + 0.001 * direction();
                let eye = [near, 3.0 * direction(), 500.0 * direction()][view % 3].into();
                let camera = if view % 4 == 0 {
                    ortho(eye)
                } else {
                    Camera::new(eye, [0.0; 3])
                };
                let others = [
                    "",
                    ",boundary",
                    ",crease --crease-angle 9",
                    ",crease --crease-angle 30",
                ][view / 5];
                (camera, style(&format!("--lines contour{others}")))
            })
            .collect();
        let skipping: Vec<_> = views
            .iter()
            .map(|(camera, style)| bench.segments(camera, style).unwrap())
            .collect();
        assert!(skipping.iter().map(Vec::len).sum::<usize>() > 3000);
        for ((camera, style), skipping) in views.iter().zip(skipping) {
            // A surface that has just moved has every edge tested.
            bench.segments(camera, style).unwrap();
            bench.invalidate();
            assert!(
                bench.segments(camera, style).unwrap() == skipping,
                "{shape} from {:?}",
                camera.eye
            );
        }
    }
}

#[test]
fn a_surface_that_comes_to_rest_is_prepared_once_and_keeps_its_lines() {
    let mut bench = Bench::new("shape:knot");
    let first = bench.lines([1.0, 2.0, 3.0], "--lines contour");
    bench.set_profile(Profile::Stages);
    bench.invalidate();
    let prepared = [6.0, 5.0, 4.0, 3.0, 2.0, 3.0].map(|z| {
        assert_eq!(
            bench.lines([1.0, 2.0, z], "--lines contour") == first,
            z == 3.0
        );
        bench
            .frame()
            .stages
            .iter()
            .any(|(name, _)| *name == "prepare")
    });
    assert_eq!(prepared, [false, false, false, true, false, false]);
}

#[test]
fn contours_of_a_closed_surface_are_closed_loops() {
    let mut degrees: HashMap<_, u32> = HashMap::new();
    for end in ends(&Bench::new("shape:knot").lines([1.0, 2.0, 3.0], "--lines contour")) {
        *degrees.entry(end.to_array().map(f64::to_bits)).or_default() += 1;
    }
    assert!(degrees.len() > 500 && degrees.values().all(|degree| degree % 2 == 0));
}

#[test]
fn an_edge_of_several_kinds_is_listed_once_as_the_first() {
    let mut bench = Bench::new("shape:cube");
    let both = bench.lines([2.0, 3.0, 4.0], "--lines contour,crease");
    assert!(both.len() == 12 && both.iter().all(|segment| segment.kind == LineKind::Crease));
    assert_eq!(bench.lines([2.0, 3.0, 4.0], "--lines contour").len(), 6);
    assert_eq!(
        bench
            .lines([2.0, 3.0, 4.0], "--lines crease --crease-angle 90")
            .len(),
        0
    );
    assert_eq!(bench.lines([2.0, 3.0, 4.0], "--lines none").len(), 0);
}

#[test]
fn marked_lines_and_material_borders_are_found_on_a_plane() {
    let shell = Shell::new();
    let corners = "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nv 2 0 0\nv 2 1 0\nv 0 0 3\n";
    shell.write(
        "two.obj",
        format!("{corners}usemtl a\nf 1 2 3\nf 1 3 4\nusemtl b\nf 2 5 6 3\nl 1 3\nl 1 7\n"),
    );
    let mut bench = Bench::new(shell.path("two.obj"));
    assert!(
        (length(&bench.lines([1.0, 1.0, 5.0], "--lines marked")) - 3.0 - 2.0_f64.sqrt()).abs()
            < 1e-5
    );
    assert!((length(&bench.lines([1.0, 1.0, 5.0], "--lines material")) - 1.0).abs() < 1e-5);
}

#[test]
fn buffers_grow_when_they_overflow() {
    let mut bench = Bench::new("shape:ico-sphere:5");
    let few = bench.framed("--lines contour");
    bench.framed("--lines crease --crease-angle 0 --width 8");
    let frame = bench.frame().clone();
    assert_eq!(frame.segments, Some(30_720));
    assert!(frame.caps.unwrap() > 100_000);
    assert_eq!(bench.framed("--lines contour"), few);
    assert!(bench.frame().line_bytes < frame.line_bytes / 4);
}

#[test]
fn a_stage_runs_only_when_its_input_changes() {
    let mut bench = Bench::new("shape:mushroom");
    bench.set_profile(Profile::Stages);
    let mut stages = |eye, flags| {
        bench.seen(&Camera::new(eye, [0.0; 3]), flags);
        ["prepare", "curvature", "edges", "curves"]
            .map(|stage| bench.frame().stages.iter().any(|(name, _)| *name == stage))
    };
    assert_eq!(
        stages([1.0, 2.0, 6.0], "--lines contour"),
        [true, false, true, false]
    );
    assert_eq!(stages([1.0, 2.0, 6.0], ""), [true; 4]);
    assert_eq!(stages([2.0, 2.0, 6.0], ""), [false, false, true, true]);
    assert_eq!(stages([2.0, 2.0, 6.0], "--width 5"), [false; 4]);
}

#[test]
fn reordering_splitting_flipping_moving_and_scaling_leave_the_lines_the_same() {
    let (mut bench, random) = (Bench::new("shape:knot:12"), random(2));
    let (mesh, eye) = (bench.mesh.clone(), DVec3::new(1.0, 2.0, 3.0));
    let kinds = [
        "--lines contour",
        "--lines crease --crease-angle 29",
        "--lines ridge,suggestive --despeckle off",
    ];
    let expected = kinds.map(|flags| length(&bench.lines(eye.into(), flags)));
    for _ in 0..4 {
        let (scale, shift) = (
            1e5_f64.powf(random()),
            1e4 * DVec3::new(random(), random(), random()),
        );
        let place = |point: DVec3| (point + shift) * scale;
        let mut faces: Vec<_> = mesh
            .triangles()
            .iter()
            .map(|&face| (random(), face))
            .collect();
        faces.sort_by(|a, b| a.0.total_cmp(&b.0));
        let corners = faces
            .iter()
            .flat_map(|&(_, [a, b, c])| if random() > 0.0 { [b, c, a] } else { [a, c, b] });
        let soup: Vec<[f64; 3]> = corners
            .map(|vertex| place(mesh.positions()[vertex as usize].into()).into())
            .collect();
        let triangles: Vec<_> = (0..faces.len() as u32)
            .map(|face| [3 * face, 3 * face + 1, 3 * face + 2])
            .collect();
        bench.set(Mesh::from_triangles(&soup, &triangles).unwrap());
        for (flags, expected) in kinds.into_iter().zip(expected) {
            let found = length(
                &bench
                    .segments(
                        &Camera::new(place(eye).into(), place(DVec3::ZERO).into()),
                        &style(flags),
                    )
                    .unwrap(),
            );
            assert!(
                expected > 0.0 && (found / scale / expected - 1.0).abs() < 2e-3,
                "{flags}: {} for {expected}",
                found / scale
            );
        }
    }
}
