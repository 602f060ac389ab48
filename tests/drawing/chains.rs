//! Chains and their exact visibility.

use std::f64::consts::{PI, TAU};

use crate::support::*;

/// The middle of a drawing of chains.
const MIDDLE: DVec2 = DVec2::new(600.0, 450.0);

/// How many pixels a unit of the model covers, for an orthographic camera.
fn pixels_per_unit(camera: &Camera) -> f64 {
    MIDDLE.y / (camera.distance() * (0.5 * camera.fov).to_radians().tan())
}

fn pixel_length(chains: &[Chain]) -> f64 {
    steps(chains)
        .map(|[start, end]| DVec2::from(start.pixel).distance(end.pixel.into()))
        .sum()
}

fn model_length(chains: &[Chain]) -> f64 {
    steps(chains)
        .map(|[start, end]| DVec3::from(start.position).distance(end.position.into()))
        .sum()
}

fn visible_and_hidden(chains: Vec<Chain>) -> (Vec<Chain>, Vec<Chain>) {
    chains.into_iter().partition(|chain| chain.visible)
}

#[test]
fn a_cube_from_a_corner_has_nine_visible_and_three_hidden_edges() {
    let mut bench = Bench::new("shape:cube:3");
    for camera in [
        ortho([3.0, 3.0, 3.0]),
        Camera::new([2.0, 3.0, 4.0], [0.0; 3]),
    ] {
        let (visible, hidden) = visible_and_hidden(bench.chains(&camera, "--hidden dashed"));
        assert_near(model_length(&visible), 9.0, 1e-3, "visible");
        assert!(visible.len() <= 9, "{visible:?}");
        assert_near(model_length(&hidden), 3.0, 1e-3, "hidden");
        assert_eq!(hidden.len(), 3, "{hidden:?}");

        let (visible, hidden) = visible_and_hidden(bench.chains(&camera, ""));
        assert_near(model_length(&visible), 9.0, 1e-3, "visible alone");
        assert_eq!(hidden, []);
    }
}

#[test]
fn a_spheres_outline_is_one_closed_path_within_the_tolerance() {
    let mut bench = Bench::new("shape:ico-sphere:5");
    let camera = ortho([2.0, 3.0, 4.0]);
    let radius = pixels_per_unit(&camera);
    let on_circle =
        |degrees: i32| MIDDLE + radius * DVec2::from_angle(f64::from(degrees).to_radians());
    for kind in [
        "contour",
        "smooth-contour",
        "silhouette",
        "silhouette,contour",
    ] {
        for tolerance in [0.25, 2.0] {
            let chains = bench.chains(&camera, &format!("--lines {kind} --tolerance {tolerance}"));
            assert_eq!(chains.len(), 1, "{kind}");
            assert!(chains[0].closed, "{kind}");
            let circle = (0..360).map(on_circle);
            let worst = largest(circle.map(|at| distance_to_chains(&chains, at)));
            // A chain much nearer than it has to be was not simplified.
            let allowed = 0.2 * tolerance..tolerance + 0.1;
            assert!(allowed.contains(&worst), "{kind}: {worst}");
        }
    }
}

/// Where the contour of the built-in torus has a cusp, seen from `tilt` above its plane.
///
/// The contour is the curve one tube's radius inside the ellipse of the tube's middle. It has cusps
/// where the ellipse bends as tightly as the tube.
fn torus_cusp(tilt: f64) -> DVec2 {
    const TUBE_RADIUS: f64 = 0.4;
    let minor_axis = tilt.sin();
    // The sine and cosine of the ellipse's parameter there.
    let sine =
        ((TUBE_RADIUS * minor_axis).powf(2.0 / 3.0) - minor_axis.powi(2)).sqrt() / tilt.cos();
    let cosine = (1.0 - sine * sine).sqrt();
    let on_ellipse = DVec2::new(cosine, minor_axis * sine);
    let normal = DVec2::new(minor_axis * cosine, sine).normalize();
    on_ellipse - TUBE_RADIUS * normal
}

#[test]
fn a_torus_has_its_cusps_where_its_contour_runs_along_the_view() {
    let mut bench = Bench::new("shape:torus:400");
    let tilt = 30.0_f64.to_radians();
    let camera = ortho([0.0, 6.0 * tilt.sin(), 6.0 * tilt.cos()]);
    let chains = bench.chains(&camera, "--lines contour");
    assert!(chains.len() <= 3, "{} chains", chains.len());
    assert!(chains.iter().any(|chain| chain.closed));

    let chain_ends: Vec<DVec2> = chains
        .iter()
        .flat_map(|chain| [chain.points[0], chain.points[chain.points.len() - 1]])
        .map(|end| end.pixel.into())
        .collect();
    for side in [-1.0, 1.0] {
        let cusp = MIDDLE + pixels_per_unit(&camera) * torus_cusp(tilt) * DVec2::new(side, 1.0);
        let nearest = quantile(chain_ends.iter().map(|end| end.distance(cusp)), 0.0);
        assert!(nearest < 3.0, "{nearest} pixels from the cusp");
    }
}

/// Holds the visible and the hidden chains to their lengths in the picture, in the model's units.
#[track_caller]
fn assert_drawn_lengths(bench: &mut Bench, eye: [f64; 3], expected: [f64; 2]) {
    let camera = ortho(eye);
    let chains = bench.chains(&camera, "--lines contour,crease --hidden dashed");
    let (visible, hidden) = visible_and_hidden(chains);
    let in_pixels = DVec2::new(pixel_length(&visible), pixel_length(&hidden));
    let found = in_pixels / pixels_per_unit(&camera);
    assert!(found.distance(expected.into()) < 0.01, "{found}");
}

#[test]
fn along_an_axis_coincident_edges_are_drawn_once() {
    let cube = shape("cube:2");
    let block_behind = moved(&cube, |point| {
        point * DVec3::new(0.5, 1.0, 0.5) + DVec3::new(0.0, 0.0, -0.8)
    });
    let mut bench = Bench::of(joined(&cube, &block_behind));
    assert_drawn_lengths(&mut bench, [0.0, 0.0, 6.0], [4.0, 2.0]);
    assert_drawn_lengths(&mut bench, [0.0, 0.0, -6.0], [6.0, 0.0]);
    assert_drawn_lengths(&mut bench, [0.0, 6.0, 0.0], [6.0, 0.0]);

    bench.load("shape:cylinder:64");
    let rim = 128.0 * (PI / 64.0).sin();
    assert_drawn_lengths(&mut bench, [6.0, 0.0, 0.0], [8.0, 0.0]);
    assert_drawn_lengths(&mut bench, [0.0, 6.0, 0.0], [rim, 0.0]);
}

#[test]
fn visibility_agrees_with_a_ray_test_from_outside_and_inside() {
    let mut bench = Bench::new("shape:knot:10");
    let outside = Camera::new([1.0, 2.0, 4.0], [0.0; 3]);
    let mut inside = Camera::new([0.1, 0.0, 0.2], [1.0, 0.3, -0.2]);
    inside.fov = 110.0;
    for camera in [outside, ortho([-2.0, 0.5, 1.0]), inside] {
        let share = agreement(&mut bench, &camera, 3000);
        assert!(share > 0.995, "{share}");
    }
}

/// Negative for a hole.
fn signed_area(region: &[[f64; 2]]) -> f64 {
    let mut area = 0.0;
    for (at, &point) in region.iter().enumerate() {
        let next = region[(at + 1) % region.len()];
        area += 0.5 * DVec2::from(next).perp_dot(point.into());
    }
    area
}

#[test]
fn the_silhouette_bounds_what_the_model_covers_even_where_the_picture_cuts_it() {
    let above = DVec3::new(0.1, 0.8, 0.5);
    let in_front = DVec3::new(0.05, 0.1, 1.0);
    let outlined = style("--lines silhouette --surface red --tolerance 0.05");
    let mut bench = Bench::new("shape:cube");
    for (name, eye, known_loops) in [
        ("torus", 6.0 * above, Some(2)),
        ("knot", 5.0 * in_front, Some(5)),
        ("mushroom", 7.0 * in_front, None),
        ("torus", 3.0 * above, None),
        ("cube", 0.7 * in_front, None),
    ] {
        bench.set(shape(name));
        let camera = Camera::new(eye.into(), [0.0; 3]);
        let drawing = bench.drawing(&camera, &outlined, SIZE).unwrap();
        let area: f64 = drawing.regions.iter().map(|it| signed_area(it)).sum();
        let covered = ink(&bench.seen(&camera, "--lines none --surface black"));
        assert_near(area / covered, 1.0, 0.004, name);
        if let Some(loops) = known_loops {
            assert_eq!(drawing.chains.len(), loops, "{name}");
            assert!(drawing.chains.iter().all(|chain| chain.closed), "{name}");
        }
    }
}

#[test]
fn two_spheres_intersect_in_a_circle_and_touching_boxes_in_nothing_new() {
    let sphere = shape("ico-sphere:4");
    let axis = DVec3::new(0.6, 0.0, 0.8);
    let mut bench = Bench::of(joined(&sphere, &moved(&sphere, |point| point + 1.2 * axis)));
    let eye = [0.0, 0.0, 9.0];
    let circle = bench.lines(eye, "--lines intersection");
    assert_near(length(&circle) / (0.8 * TAU), 1.0, 0.003, "circumference");
    assert!(largest(ends(&circle).map(|point| point.dot(axis) - 0.6)) < 0.002);

    let arcs = bench.chains(&ortho([-8.0, 0.0, 6.0]), "--lines intersection");
    assert_eq!(arcs.len(), 1, "{arcs:?}");
    assert_near(
        model_length(&arcs) / length(&circle),
        0.5,
        0.3,
        "visible share",
    );

    for name in ["knot", "cube:5", "plane"] {
        bench.set(shape(name));
        assert_eq!(bench.lines(eye, "--lines intersection"), [], "{name}");
    }
}
