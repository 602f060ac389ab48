//! The edges of the shape, and curvature lines that follow the size of each shell.

mod solids;

use std::f64::consts::{FRAC_PI_2, PI, SQRT_2, TAU};

use glam::DQuat;

use self::solids::*;
use crate::support::*;

const EYE: [f64; 3] = [5.3, -6.8, 5.1];

/// Every segment of one kind, hidden ones too, as a drawing finds them.
fn found(bench: &mut Bench, kind: &str) -> Vec<Segment> {
    bench.lines(EYE, &format!("--creases auto --lines {kind}"))
}

/// The same by the angle test and the whole model's scale.
fn classic(bench: &mut Bench, kind: &str) -> Vec<Segment> {
    bench.lines(EYE, &format!("--lines {kind}"))
}

/// The radius and height of each circle about z that the segments make, from the lowest.
fn circles(segments: &[Segment]) -> Vec<[f64; 2]> {
    let rounded = |value: f64| (value * 1e3).round() / 1e3;
    let place = |end: DVec3| [rounded(end.truncate().length()), rounded(end.z)];
    let mut circles: Vec<[f64; 2]> = ends(segments).map(place).collect();
    circles.sort_by(|a, b| a[1].total_cmp(&b[1]).then(b[0].total_cmp(&a[0])));
    circles.dedup();
    let whole: f64 = circles.iter().map(|[radius, _]| TAU * radius).sum();
    assert_near(length(segments), whole, 0.01 * whole + 1e-9, "the circles");
    circles
}

fn drawn_length(chains: &[Chain], kind: LineKind) -> f64 {
    let mut own = chains.to_vec();
    own.retain(|chain| chain.kind == kind);
    steps(&own)
        .map(|[a, b]| DVec3::from(a.position).distance(b.position.into()))
        .sum()
}

#[test]
fn a_rounded_box_has_tangent_edges_round_its_flat_faces_at_any_fineness_and_in_any_place() {
    let half = DVec3::new(1.5, 1.0, 0.6);
    let radius = 0.25;
    let turn = DQuat::from_axis_angle(DVec3::new(0.36, 0.48, 0.8), 0.7);
    let mut bench = Bench::new("shape:cube");
    for steps in [3, 6, 16] {
        let upright = rounded_box(half, radius, steps);
        let elsewhere = moved(&upright, |point| {
            (turn * point * 40.0 + 500.0).as_vec3().as_dvec3()
        });
        for (mesh, scale) in [(upright, 1.0), (elsewhere, 40.0)] {
            bench.set(mesh);
            assert_eq!(found(&mut bench, "crease,suggestive"), [], "{steps} steps");
            // The rest are the arcs where the fillets meet the corners.
            let mut tangents = found(&mut bench, "tangent");
            let all = length(&tangents) / scale;
            tangents.retain(|segment| length(&[*segment]) > radius * scale);
            let straight = length(&tangents) / scale;
            assert_near(
                straight,
                16.0 * half.element_sum(),
                1e-3,
                "the straight edges",
            );
            assert!(
                all - straight < 1.03 * 24.0 * FRAC_PI_2 * radius,
                "{steps} steps: {all}"
            );
        }
    }
}

#[test]
fn a_filleted_boss_has_the_edges_of_its_fillet_and_no_curvature_lines() {
    let mut profile = vec![[3.0, 0.0], [3.0, 0.5]];
    profile.extend(quarter([1.4, 0.9], 0.4, -FRAC_PI_2, -1.0, 8));
    profile.push([1.0, 2.5]);
    let mut bench = Bench::of(turned(&profile, 48));
    assert_eq!(
        circles(&found(&mut bench, "crease")),
        [[3.0, 0.0], [3.0, 0.5], [1.0, 2.5]]
    );
    assert_eq!(
        circles(&found(&mut bench, "tangent")),
        [[1.4, 0.5], [1.0, 0.9]]
    );
    assert_eq!(found(&mut bench, "suggestive"), []);
    assert!(length(&classic(&mut bench, "suggestive")) > 0.5);
}

#[test]
fn a_tangent_edge_does_not_go_round_a_small_triangle_beside_it() {
    let mut profile = vec![[1.0, 0.0]];
    profile.extend(quarter([0.6, 2.0], 0.4, 0.0, 1.0, 8));
    let boss = turned(&profile, 48);
    // A new vertex splits a triangle of the fillet, so near the wall that it lies on both.
    let is_on_wall = |vertex: u32| (position(&boss, vertex).z - 2.0).abs() < 1e-6;
    let stands_on_wall =
        |&[a, b, c]: &[u32; 3]| is_on_wall(a) && is_on_wall(b) && position(&boss, c).z > 2.0;
    let mut triangles = boss.triangles().to_vec();
    let [a, b, c] = triangles.remove(triangles.iter().position(stands_on_wall).unwrap());
    let way = position(&boss, a).lerp(position(&boss, b), 0.97).truncate();
    let mut points = boss.positions().to_vec();
    let new = points.len() as u32;
    points.push(way.normalize().extend(2.005).to_array());
    triangles.extend([[a, b, new], [b, c, new], [c, a, new]]);
    let mut bench = Bench::of(Mesh::from_triangles(&points, &triangles).unwrap());
    assert_eq!(
        circles(&found(&mut bench, "tangent")),
        [[1.0, 2.0], [0.6, 2.4]]
    );
}

#[test]
fn two_arcs_that_meet_have_a_tangent_edge_between_them() {
    let mut outline = vec![[0.0, 0.0]];
    outline.extend(quarter([1.0, 1.0], 1.0, -FRAC_PI_2, 1.0, 8));
    outline.extend(&quarter([0.0, 1.0], 2.0, 0.0, 1.0, 16)[1..]);
    let mut bench = Bench::of(prism(&outline, 1.0));
    let tangents = found(&mut bench, "tangent");
    let mut places: Vec<_> = tangents
        .iter()
        .map(|edge| [edge.a[0].round(), edge.a[1].round()])
        .collect();
    places.sort_by(|a, b| a[0].total_cmp(&b[0]));
    assert_eq!(places, [[1.0, 0.0], [2.0, 1.0]]);
}

#[test]
fn shallow_edges_between_large_faces_are_creases_and_the_facets_of_a_cylinder_are_not() {
    let rise = 19.7_f64.to_radians().tan();
    let roof = [
        [0.0, 0.0],
        [3.0, 0.0],
        [3.0, 1.0],
        [2.0, 1.0 + rise],
        [1.0, 1.0 + rise],
        [0.0, 1.0],
    ];
    let mut bench = Bench::of(prism(&roof, 2.0));
    assert_eq!(found(&mut bench, "crease").len(), 18);
    assert_eq!(classic(&mut bench, "crease").len(), 16);

    for sides in [10, 18, 64] {
        bench.set(turned(&[[1.0, 0.0], [1.0, 1.0]], sides));
        assert_eq!(found(&mut bench, "crease,tangent").len(), 2 * sides);
    }
    bench.set(turned(&[[1.0, 0.0], [1.0, 1.0]], 6));
    assert_eq!(found(&mut bench, "crease").len(), 18);
}

#[test]
fn the_shallow_shoulder_of_a_turned_part_is_a_crease() {
    let profile = [[1.0, 0.0], [1.0, 2.0], [0.7, 2.6], [0.7, 3.5], [0.6, 4.5]];
    let mut bench = Bench::of(turned(&profile, 48));
    assert_eq!(circles(&found(&mut bench, "crease")), profile);
    assert_eq!(circles(&classic(&mut bench, "crease")).len(), 2);
}

#[test]
fn a_crease_is_followed_to_where_it_fades_out() {
    let mut bench = Bench::of(mitred_pipes(40));
    let on_mitre = |segments: Vec<Segment>| {
        let is_on = |segment: &&Segment| ends(&[**segment]).all(|end| (end.x + end.z).abs() < 1e-5);
        segments.iter().filter(is_on).count()
    };
    // The two edges at the very sides do not bend at all.
    assert!(on_mitre(found(&mut bench, "crease")) >= 38);
    assert!(on_mitre(classic(&mut bench, "crease")) < 30);
}

#[test]
fn the_ripples_of_a_twisted_extrusion_are_no_creases() {
    let mut bench = Bench::of(thread());
    let rims = 2.0 * TAU * 4.5;
    assert!(length(&classic(&mut bench, "crease")) > 10.0 * rims);
    assert_near(
        length(&found(&mut bench, "crease,tangent")),
        rims,
        0.1 * rims,
        "the rims",
    );
}

#[test]
fn a_files_normals_and_groups_are_believed_where_they_say_something() {
    let spindle = turned(
        &[[0.0, -2.0], [0.7, -1.2], [1.0, 0.0], [0.7, 1.2], [0.0, 2.0]],
        6,
    );
    let mut bench = Bench::of(spindle.clone());
    assert!(found(&mut bench, "crease").len() >= 12);
    bench.set(with_normals(&spindle, |point| {
        point / DVec3::new(1.0, 1.0, 4.0)
    }));
    assert_eq!(found(&mut bench, "crease,tangent"), []);

    bench.set(with_normals(&shape("cube"), |point| point));
    assert_eq!(found(&mut bench, "crease").len(), 12);

    // Eight smooth sides, in two groups that meet at a slight bend.
    let column = turned(
        &[[1.0, 0.0], [1.0, 0.2], [1.02, 0.4], [0.99, 0.6], [0.9, 0.8]],
        8,
    );
    bench.set(with_groups(&column, |middle| match middle.z {
        z if !(0.01..0.79).contains(&z) => 0,
        z if z < 0.4 => 1,
        _ => 2,
    }));
    let mut heights: Vec<f64> = ends(&found(&mut bench, "crease"))
        .map(|end| (end.z * 10.0).round())
        .collect();
    heights.sort_by(f64::total_cmp);
    assert_eq!(heights, [[0.0; 16], [4.0; 16], [8.0; 16]].concat());
}

/// Whether the edge of `mesh` that a segment lies on is concave.
fn is_furrow(mesh: &Mesh, segment: &Segment) -> bool {
    let ends: Vec<DVec3> = ends(&[*segment]).collect();
    let is_end = |corner: &&DVec3| ends.iter().any(|end| end.distance(**corner) < 1e-5);
    let faces: Vec<[DVec3; 3]> = corners(mesh)
        .filter(|face| face.iter().filter(is_end).count() == 2)
        .collect();
    let [a, b, c] = faces[0];
    let middle_beyond = faces[1].iter().sum::<DVec3>() / 3.0;
    (b - a).cross(c - a).dot(middle_beyond - a) > 0.0
}

#[test]
fn a_round_thing_with_few_faces_has_its_furrows_and_no_facets_but_a_gem_has_facets() {
    let lumpy = moved(&shape("ico-sphere:2"), |point| {
        point * (1.0 + 0.12 * (9.0 * point.x + 7.0 * point.y * point.z).sin())
    });
    let mut bench = Bench::of(lumpy.clone());
    let mut facets = classic(&mut bench, "crease");
    facets.retain(|segment| !is_furrow(&lumpy, segment));
    assert!(facets.len() > 10);
    let lines = found(&mut bench, "crease,tangent");
    assert!(!lines.is_empty());
    assert!(lines.iter().all(|segment| is_furrow(&lumpy, segment)));

    bench.load("shape:ico-sphere:0");
    assert_eq!(found(&mut bench, "crease").len(), 30);
}

/// How many lines of a kind run along the three edges of a cube of side 2 that are nearest to the eye.
fn lines_along_near_edges(chains: &[Chain], kind: LineKind) -> usize {
    let mut own = chains.to_vec();
    own.retain(|chain| chain.kind == kind);
    let is_along_near_edge = |step: &[ChainPoint; 2]| {
        let [start, end] = step.map(|point| DVec3::from(point.position));
        let towards_eye = start.midpoint(end) * DVec3::from(EYE).signum();
        start.distance(end) > 1.0 && towards_eye.element_sum() > 1.5
    };
    steps(&own).filter(is_along_near_edge).count()
}

#[test]
fn a_narrow_fillet_or_bevel_is_one_crease_and_a_wide_one_is_two_lines() {
    let mut bench = Bench::new("shape:cube");
    for (steps, rail) in [(1, LineKind::Crease), (5, LineKind::Tangent)] {
        bench.set(rounded_box(DVec3::ONE, 0.03, steps));
        let mut draw = |flags: &str| bench.chains(&ortho(EYE), &format!("--creases auto {flags}"));
        assert_eq!(
            lines_along_near_edges(&draw("--width 1"), rail),
            6,
            "{rail}"
        );
        for flags in ["--width 4", "--width 4 --lines contour,crease"] {
            let narrow = draw(flags);
            assert_eq!(
                lines_along_near_edges(&narrow, LineKind::Crease),
                3,
                "{rail}, {flags}"
            );
            assert_eq!(
                drawn_length(&narrow, LineKind::Tangent),
                0.0,
                "{rail}, {flags}"
            );
        }
    }
}

#[test]
fn the_rails_of_a_band_close_in_without_a_jump() {
    let mut bench = Bench::of(rounded_box(DVec3::splat(1.0), 0.06, 5));
    // It looks straight at an upright edge, whose rails then lie left and right of the middle.
    let camera = ortho([7.0, -7.0, 0.0]);
    let middle = 0.5 * DVec2::from(CHAIN_SIZE.map(f64::from));
    let mut gaps = Vec::new();
    for tenths in 30..56 {
        let flags = format!("--creases auto --width {}", f64::from(tenths) / 10.0);
        gaps.push(distance_to_chains(&bench.chains(&camera, &flags), middle));
    }
    assert!(gaps[0] > 7.0 && gaps[gaps.len() - 1] < 0.5, "{gaps:?}");
    assert!(
        largest(gaps.windows(2).map(|pair| pair[0] - pair[1])) < 1.2,
        "{gaps:?}"
    );
}

#[test]
fn a_contour_on_a_tangent_edge_is_a_contour_in_every_back_end() {
    let mut bench = Bench::of(rounded_box(DVec3::splat(1.0), 0.3, 6));
    // From here the contour runs along the flat faces' borders.
    let camera = ortho([0.0, 0.0, 9.0]);
    let alone = bench.lines_seen(&camera, "--creases auto --lines contour");
    let mut both = bench.lines_seen(&camera, "--creases auto --lines contour,tangent");
    both.retain(|segment| segment.kind == LineKind::Contour);
    assert_near(length(&alone), 8.0 + TAU * 0.3, 0.02, "the outline");
    assert_eq!(both, alone);

    let flags = "--creases auto --lines contour,tangent --width 3";
    let ours = bench.framed(flags);
    assert!(ink(&ours) > 1.3 * ink(&bench.framed("--creases auto --lines contour --width 3")));
    for method in ["--backend shader --caps adjacency", "--layout slots"] {
        assert_alike(
            &ours,
            &bench.framed(&format!("{flags} {method}")),
            0.002,
            method,
        );
    }
}

#[test]
fn a_scanned_edge_is_one_line_and_its_faces_have_none() {
    let half = DVec3::new(1.0, 0.8, 0.6);
    let mut bench = Bench::of(scanned_box(half, 0.001));
    assert!(length(&classic(&mut bench, "suggestive")) > 1.0);
    assert_eq!(found(&mut bench, "suggestive"), []);

    let creases = found(&mut bench, "crease");
    let edges = 8.0 * half.element_sum();
    assert_near(length(&creases), edges, 0.03 * edges, "the edges");
    let off_edge = |end: DVec3| {
        let mut gaps = (half - end.abs()).abs().to_array();
        gaps.sort_by(f64::total_cmp);
        gaps[0].hypot(gaps[1])
    };
    assert!(largest(ends(&creases).map(off_edge)) < 0.03 * SQRT_2);
    let slant = |segment: &Segment| {
        let along = DVec3::from(segment.b) - DVec3::from(segment.a);
        along.normalize().abs().max_element().acos().to_degrees()
    };
    let slant = quantile(creases.iter().map(slant), 0.8);
    assert!(slant < 2.0, "{slant}");

    // Those on the outline give way to the contour.
    let chains = bench.chains(&ortho(EYE), "--creases auto");
    let inner = 2.0 * half.element_sum();
    assert_near(
        drawn_length(&chains, LineKind::Crease),
        inner,
        0.06 * inner,
        "the inner edges",
    );
}

#[test]
fn a_rough_scan_keeps_the_suggestive_contours_of_its_shape_and_gains_none() {
    let clean = blob(6);
    let shake = random_vectors(3);
    let shaken = |(index, &point): (usize, &[f64; 3])| {
        let spike = if index % 1000 == 0 { 1.015 } else { 1.0 };
        (spike * DVec3::from(point) + 0.001 * shake()).to_array()
    };
    let points: Vec<_> = clean.positions().iter().enumerate().map(shaken).collect();
    let camera = Camera::new(EYE, [0.0; 3]);
    let flags = "--creases auto --lines suggestive,crease";
    let mut bench = Bench::of(clean.clone());
    let expected = bench.chains(&camera, flags);
    bench.set(Mesh::from_triangles(&points, clean.triangles()).unwrap());
    assert!(classic(&mut bench, "crease").len() > 40);
    let drawn = bench.chains(&camera, flags);
    assert_eq!(drawn_length(&drawn, LineKind::Crease), 0.0);
    let share =
        drawn_length(&drawn, LineKind::Suggestive) / drawn_length(&expected, LineKind::Suggestive);
    assert_near(share, 1.0, 0.25, "the length");
    let astray = steps(&drawn).map(|[point, _]| distance_to_chains(&expected, point.pixel.into()));
    let astray = quantile(astray, 0.8);
    assert!(astray < 4.0, "{astray}");
}

#[test]
fn a_floor_changes_no_line_of_what_stands_on_it() {
    let alone = blob(4);
    let floor = moved(
        &prism(&[[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]], 0.01),
        |point| 200.0 * point - DVec3::new(0.0, 0.0, 3.3),
    );
    let mut bench = Bench::of(alone.clone());
    let inked = |segments: Vec<Segment>| -> f64 {
        let ink = |segment: &Segment| length(&[*segment]) * f64::from(segment.strength[0]);
        segments.iter().map(ink).sum()
    };
    let expected = inked(found(&mut bench, "suggestive"));
    assert!(expected > 1.0);
    assert_near(
        inked(classic(&mut bench, "suggestive")),
        expected,
        0.01 * expected,
        "classic",
    );

    bench.set(joined(&alone, &floor));
    assert_near(
        inked(found(&mut bench, "suggestive")),
        expected,
        0.02 * expected,
        "on the floor",
    );
    assert!(inked(classic(&mut bench, "suggestive")) < 0.5 * expected);
}

#[test]
fn a_fine_mesh_has_the_curvature_lines_of_its_full_smoothing_at_a_fraction_of_the_segments() {
    let mut bench = Bench::of(blob(5).subdivided(2, 180.0).unwrap());
    let camera = Camera::new(EYE, [0.0; 3]);
    for kind in [LineKind::Suggestive, LineKind::Ridge] {
        let flags = format!("--lines {kind}");
        let full = bench.chains(&camera, &flags);
        let full_segments = bench.frame().segments.unwrap();
        let coarse = bench.chains(&camera, &format!("--creases auto {flags}"));
        assert!(bench.frame().segments.unwrap() < full_segments * 2 / 3);

        let expected = drawn_length(&full, kind);
        assert!(expected > 1.0);
        assert_near(
            drawn_length(&coarse, kind),
            expected,
            0.1 * expected,
            &flags,
        );
        let astray = steps(&coarse).map(|[point, _]| distance_to_chains(&full, point.pixel.into()));
        let astray = quantile(astray, 0.9);
        assert!(astray < 3.0, "{kind}: {astray}");
    }
    // A number of steps means the mesh's own.
    let flags = "--lines suggestive --smooth 5";
    assert_eq!(
        bench.lines(EYE, &format!("--creases auto {flags}")),
        bench.lines(EYE, flags)
    );
}

#[test]
fn subdivision_keeps_its_creases_and_makes_no_others() {
    let column = turned(&[[1.0, 0.0], [1.0, 1.0], [1.0, 2.0]], 12);
    let mut bench = Bench::of(column.subdivided(3, 40.0).unwrap());
    let creases = found(&mut bench, "crease,tangent");
    assert!(ends(&creases).all(|end| (end.z - 1.0).abs() > 0.999));
    assert_near(length(&creases), 4.0 * PI * 0.955, 0.1, "the rims");
}

#[test]
fn degenerate_shells_have_their_lines_and_no_others() {
    let triangle = [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]];
    let mut bench = Bench::of(Mesh::from_triangles(&triangle, &[[0, 1, 2]]).unwrap());
    assert_eq!(
        found(&mut bench, "boundary,crease,tangent,suggestive").len(),
        3
    );

    // Thousands of edges meet at its tip.
    bench.set(turned(&[[1.0, 0.0], [0.0, 1.0]], 5000));
    assert_eq!(
        circles(&found(&mut bench, "crease,tangent,suggestive")),
        [[1.0, 0.0]]
    );

    for scale in [1e-20, 1e20] {
        bench.set(moved(&rounded_box(DVec3::ONE, 0.3, 4), |point| {
            scale * point
        }));
        let eye = (scale * DVec3::from(EYE)).to_array();
        let tangents = bench.lines(eye, "--creases auto --lines tangent");
        assert!(
            (48.0..60.0).contains(&(length(&tangents) / scale)),
            "{scale}"
        );
    }
}
