//! The area and the outline of cuts, against their formulas.

use std::collections::HashMap;
use std::f64::consts::{PI, SQRT_2};
use std::sync::Arc;

use super::{assembly, ball};
use crate::support::*;

/// The outline in `planes`, each of whose ends must meet another.
#[track_caller]
fn closed_outline(bench: &mut Bench, planes: &str) -> Vec<Segment> {
    let outline = bench.lines([30.0, 40.0, 50.0], &format!("--lines section {planes}"));
    let mut balances: HashMap<_, i32> = HashMap::new();
    for segment in &outline {
        *balances.entry(segment.a.map(f64::to_bits)).or_default() += 1;
        *balances.entry(segment.b.map(f64::to_bits)).or_default() -= 1;
    }
    assert!(balances.values().all(|&balance| balance == 0), "{planes}");
    outline
}

/// As seen along its plane's normal. Holes count against it.
fn area(outline: &[Segment]) -> f64 {
    let doubled = |side: &Segment| DVec3::from(side.a).cross(side.b.into());
    0.5 * outline.iter().map(doubled).sum::<DVec3>().length()
}

#[track_caller]
fn assert_cut(bench: &mut Bench, plane: &str, expected_area: f64, expected_length: f64) {
    let outline = closed_outline(bench, &format!("--section {plane}"));
    assert_near(area(&outline), expected_area, 1e-3, plane);
    assert_near(length(&outline), expected_length, 1e-3, plane);
}

fn block(low: f64, high: f64) -> Model {
    Model::block([low; 3], [high; 3])
}

#[test]
fn random_planes_cut_rings_from_a_hollow_ball() {
    let mut bench = Bench::of(ball(1.0).and(ball(0.7).reversed()).load());
    let random_vector = random_vectors(20);
    for step in 0..12 {
        let normal = random_vector().normalize();
        let height = 0.1 * f64::from(step) - 0.55;
        let [point, normal] =
            [height * normal, normal].map(|it| format!("{},{},{}", it.x, it.y, it.z));
        let outline = closed_outline(&mut bench, &format!("--section {point}:{normal}"));
        let [outer, inner] = [1.0, 0.7].map(|radius: f64| (radius.powi(2) - height.powi(2)).sqrt());
        assert_near(
            area(&outline),
            PI * (outer.powi(2) - inner.powi(2)),
            0.01,
            &normal,
        );
        assert_near(length(&outline), 2.0 * PI * (outer + inner), 0.04, &normal);
    }
}

#[test]
fn planes_through_vertices_and_edges_cut_whole_faces() {
    let mut bench = Bench::of(block(0.0, 1.0).load());
    assert_cut(&mut bench, "0,0,0:1,-1,0", SQRT_2, 2.0 + 2.0 * SQRT_2);
    assert_cut(&mut bench, "1,0,0:1,1,1", 0.75_f64.sqrt(), 3.0 * SQRT_2);
    for touching in [
        "1,1,1:1,1,1",
        "1,1,1:-1,-1,-1",
        "1,1,0:1,1,0",
        "0,0,0:1,1,0",
    ] {
        assert_cut(&mut bench, touching, 0.0, 0.0);
    }
}

#[test]
fn a_plane_along_a_face_cuts_only_where_there_is_solid_on_both_sides() {
    let profile = [
        [0.0, 0.0],
        [2.0, 0.0],
        [2.0, 1.0],
        [1.0, 1.0],
        [1.0, 2.0],
        [0.0, 2.0],
    ];
    let mut bench = Bench::of(Model::turned(&profile, 4).load());
    let creases = |bench: &mut Bench, plane: &str| {
        length(&bench.lines([9.0; 3], &format!("--lines crease --section {plane}")))
    };
    let [narrow, wide] = [4.0 * SQRT_2, 8.0 * SQRT_2];
    for (plane, left) in [
        ("0,1,0:0,1,0", 2.0 * wide + 4.0),
        ("0,1,0:0,-1,0", narrow + 4.0),
    ] {
        assert_cut(&mut bench, plane, 2.0, narrow);
        assert_near(creases(&mut bench, plane), left, 1e-3, plane);
    }
    for (plane, left) in [
        ("0,2,0:0,1,0", 2.0 * (narrow + wide) + 8.0),
        ("0,2,0:0,-1,0", 0.0),
    ] {
        assert_cut(&mut bench, plane, 0.0, 0.0);
        assert_near(creases(&mut bench, plane), left, 1e-3, plane);
    }
}

#[test]
fn nested_shells_are_cavities_and_solids_in_turn() {
    let nested = block(0.0, 9.0).and(block(1.0, 8.0)).and(block(3.0, 6.0));
    let mut bench = Bench::of(nested.load());
    assert_cut(&mut bench, "z=4", 81.0 - 49.0 + 9.0, 36.0 + 28.0 + 12.0);
    // The floor of the cavity is not cut.
    assert_cut(&mut bench, "z=1", 81.0 - 49.0, 36.0 + 28.0);

    // A pin that fills a bore lies within the box of its tube, and is no cavity.
    let tube = [[1.0, 0.0], [2.0, 0.0], [2.0, 3.0], [1.0, 3.0], [1.0, 0.0]];
    let pin = [[0.0, 1.0], [1.0001, 1.0], [1.0001, 2.0], [0.0, 2.0]];
    bench.set(Model::turned(&tube, 4).and(Model::turned(&pin, 4)).load());
    assert_cut(&mut bench, "y=1.5", 8.0004, 16.0004 * SQRT_2);
}

#[test]
fn overlapping_solids_are_united_within_an_object_and_share_no_area_between_two() {
    let bar = Model::block([2.0, 1.0, 1.0], [7.0, 2.0, 3.0]);
    let mut bench = Bench::of(block(0.0, 4.0).and(bar.clone()).load());
    assert_cut(&mut bench, "z=2", 19.0, 22.0);
    bench.set(assembly(&[("block", block(0.0, 4.0)), ("bar", bar)]));
    assert_cut(&mut bench, "z=2", 19.0, 20.0 + 12.0);
}

#[test]
fn an_open_surface_gets_its_cut_line_alone_and_a_small_hole_is_bridged() {
    let mut bench = Bench::of(Model::turned(&[[1.0, 0.0], [1.0, 2.0]], 4).load());
    let hatching = |bench: &mut Bench, plane: &str| {
        bench.lines(
            [9.0; 3],
            &format!("--lines section-hatch --section {plane}"),
        )
    };
    assert_cut(&mut bench, "y=0.5", 2.0, 4.0 * SQRT_2);
    assert_eq!(hatching(&mut bench, "y=0.5"), []);

    let mut holed = Model::of(&shape("cube:8"));
    let points = holed.points.clone();
    let is_at_hole = |vertex: &usize| points[*vertex].distance(DVec3::new(0.0, 0.5, 0.0)) < 0.01;
    holed.faces.retain(|face| !face.iter().any(is_at_hole));
    bench.set(holed.load());
    assert!(bench.mesh.info().boundary_edges > 0);
    assert_cut(&mut bench, "x=0.01", 1.0, 4.0);
    assert_ne!(hatching(&mut bench, "x=0.01"), []);
}

#[test]
fn several_planes_take_out_their_wedge_and_split_the_edges_that_pass_through_it() {
    let mut bench = Bench::of(block(0.0, 4.0).load());
    // A notch in one edge.
    let notch = "--section 1,0,0:1,0,0 --section 3,0,0:-1,0,0 --section y=3 --section z=3";
    let outline = closed_outline(&mut bench, notch);
    assert_near(
        length(&outline),
        2.0 * 4.0 + 2.0 * 6.0,
        2e-3,
        "the notch's four faces",
    );
    let creases = bench.lines([9.0; 3], &format!("--lines crease {notch}"));
    assert_eq!(creases.len(), 13);
    assert_near(length(&creases), 48.0 - 2.0, 1e-3, "the edges");
}

#[test]
fn a_plane_across_an_axis_cuts_away_the_eyes_side() {
    let mut bench = Bench::of(block(0.0, 4.0).load());
    for (eye, expected) in [(9.0, [0.0, 1.0]), (0.5, [1.0, 4.0])] {
        let lines = bench.lines([eye, 9.0, 9.0], "--lines crease --section x=1");
        let places: Vec<f64> = ends(&lines).map(|end| end.x).collect();
        assert_near(
            quantile(places.clone(), 0.0),
            expected[0],
            1e-5,
            "the near end",
        );
        assert_near(largest(places), expected[1], 1e-5, "the far end");
    }
}

#[test]
fn a_volume_is_closed_along_its_border() {
    // A ball round a corner of the volume.
    let sizes = [24; 3];
    let samples = sampled(sizes, [1.0; 3], |at| 15.0 - at.length());
    let mut bench = Bench::new("shape:cube");
    bench.set_volume(Arc::new(
        Volume::from_samples(sizes, [1.0; 3], samples).unwrap(),
    ));
    for (level, radius) in [(0.0, 12.0), (5.0, 19.0_f64.sqrt())] {
        bench.set_level(level);
        let outline = closed_outline(&mut bench, "--section z=9");
        assert_near(
            area(&outline) / (0.25 * PI * radius * radius),
            1.0,
            0.02,
            "the area",
        );
        assert_near(
            length(&outline) / radius,
            2.0 + 0.5 * PI,
            0.03,
            "the outline",
        );
    }
}

#[test]
fn a_clip_is_cut_in_each_pose() {
    let animation = load_animation(&[in_project("tests/input/samples/clips/moving.gltf")]);
    let mut bench = playing(&animation, 0);
    let mut cuts = Vec::new();
    for time in [0.0, 0.5] {
        bench.set_time(time);
        let outline = closed_outline(&mut bench, "--section x=0.2");
        cuts.push((
            area(&outline),
            length(&outline),
            bench.posed_mesh().unwrap(),
        ));
    }
    let areas: Vec<f64> = cuts.iter().map(|(area, ..)| *area).collect();
    assert!((areas[0] - areas[1]).abs() > 0.1);
    for (area, length, pose) in cuts {
        bench.set(pose);
        assert_cut(&mut bench, "x=0.2", area, length);
    }
}
