//! Each kind of line inside faces, on a shape where mathematics says where it lies.

use std::f64::consts::TAU;

use crate::support::*;

/// Holds the lines to `least` length, and `error` to within `tolerance` at all but a hundredth of their ends.
#[track_caller]
fn assert_on(segments: &[Segment], least: f64, tolerance: f64, error: impl Fn(DVec3) -> f64) {
    assert!(
        length(segments) > least,
        "only {} of line",
        length(segments)
    );
    let worst = quantile(ends(segments).map(error), 0.99);
    assert!(worst < tolerance, "off by {worst}");
}

/// How far `x` is from the nearest of `phase + n period`.
fn off_grid(x: f64, phase: f64, period: f64) -> f64 {
    (x - phase + 0.5 * period).rem_euclid(period) - 0.5 * period
}

fn ellipsoid_normal(point: DVec3) -> DVec3 {
    (point / DVec3::new(1.0, 0.5625, 0.25)).normalize()
}

#[test]
fn contours_of_view_and_light_lie_where_the_normal_says() {
    let (mut bench, eye) = (Bench::new("shape:ellipsoid:5"), DVec3::new(2.0, 1.0, 3.0));
    let facing = |point: DVec3| ellipsoid_normal(point).dot((eye - point).normalize());
    assert_on(
        &bench.lines(eye.into(), "--lines smooth-contour"),
        4.0,
        0.003,
        facing,
    );
    let (sun, light) = (
        "--smooth 0 --light 90,45 --light-frame model",
        DVec3::new(1.0, 1.0, 0.0).normalize(),
    );
    let lit = |point| ellipsoid_normal(point).dot(light);
    assert_on(
        &bench.lines(eye.into(), &format!("--lines light-contour {sun}")),
        4.0,
        0.003,
        lit,
    );
    let isophotes = bench.lines(eye.into(), &format!("--lines isophote --levels 4 {sun}"));
    assert_on(&isophotes, 10.0, 0.003, |point| {
        off_grid(lit(point), 0.125, 0.25)
    });
    assert_on(
        &bench.lines(eye.into(), "--lines level --levels 5"),
        15.0,
        1e-5,
        |point| off_grid(point.y, 0.0, 0.3),
    );
}

#[test]
fn ridges_and_valleys_follow_crests_and_troughs() {
    let mut bench = Bench::new("shape:sine-sheet:150");
    assert_on(
        &bench.lines([0.0, 5.0, 1.0], "--lines ridge"),
        3.5,
        0.004,
        |point| off_grid(point.x, 0.25, 1.0),
    );
    assert_on(
        &bench.lines([0.0, 5.0, 1.0], "--lines valley"),
        3.5,
        0.004,
        |point| off_grid(point.x, 0.75, 1.0),
    );
    // From above, q is |f''| / (1 + f'^2), which peaks at both.
    let apparent = bench
        .segments(&ortho([0.0, 5.0, 0.0]), &style("--lines apparent-ridge"))
        .unwrap();
    assert_on(&apparent, 7.0, 0.004, |point| off_grid(point.x, 0.25, 0.5));
    bench.load("shape:ellipsoid:5");
    // An ellipsoid's features are all large, so its ridge is below the usual threshold.
    let mut gentle = style("--lines ridge");
    gentle.pens.entry(LineKind::Ridge).or_default().threshold = Some(0.2);
    assert_on(
        &bench.segments(&ortho([0.0, 5.0, 1.0]), &gentle).unwrap(),
        3.0,
        0.06,
        |point| point.z,
    );
}

#[test]
fn suggestive_lines_follow_the_inflections_that_turn_away() {
    let (mut bench, camera) = (Bench::new("shape:sine-sheet:150"), ortho([5.0, 5.0, 0.0]));
    // The flanks that rise towards the eye are about to be hidden, and those that fall towards it catch the light.
    assert_on(
        &bench
            .segments(&camera, &style("--lines suggestive"))
            .unwrap(),
        1.7,
        0.004,
        |point| off_grid(point.x, 0.0, 1.0),
    );
    let highlights = bench
        .segments(
            &ortho([5.0, 2.0, 0.0]),
            &style("--lines suggestive-highlight"),
        )
        .unwrap();
    assert_on(&highlights, 3.4, 0.004, |point| off_grid(point.x, 0.5, 1.0));
    let along_view = |point: DVec3| {
        DVec3::new(1.0, 0.15 * TAU * (TAU * point.x).cos(), 0.0)
            .normalize()
            .dot(DVec3::new(1.0, 5.0, 0.0).normalize())
    };
    let principal = bench
        .segments(
            &ortho([1.0, 5.0, 0.0]),
            &style("--lines principal-highlight"),
        )
        .unwrap();
    assert_on(&principal, 7.0, 0.02, along_view);
}

#[test]
fn parabolic_and_zero_mean_lines_are_the_known_circles() {
    let mut bench = Bench::new("shape:torus:150");
    let radius = |point: DVec3| point.x.hypot(point.z);
    assert_on(
        &bench.lines([0.0, 5.0, 1.0], "--lines parabolic --smooth 0"),
        1.99 * TAU,
        0.003,
        |point| radius(point) - 1.0,
    );
    bench.load("shape:bump:150");
    assert_on(
        &bench.lines([0.0, 5.0, 1.0], "--lines parabolic --smooth 0"),
        0.29 * TAU,
        0.003,
        |point| radius(point) - 0.3,
    );
    // H = 0 where f'' + f' (1 + f'^2) / r = 0, which for a Gaussian is r^2 / s^2 = 2 + f'^2.
    let balance = |point| {
        let r = radius(point);
        r * r / 0.09 - 2.0 - (r / 0.09 * 0.5 * (-r * r / 0.18).exp()).powi(2)
    };
    assert_on(
        &bench.lines([0.0, 5.0, 1.0], "--lines zero-mean --smooth 0"),
        0.45 * TAU,
        0.03,
        balance,
    );
}

#[test]
fn principal_directions_run_round_and_along_a_tube() {
    let mut bench = Bench::new("shape:torus");
    for (kind, along) in [("first-direction", 0.0), ("second-direction", 1.0)] {
        let strokes = bench.lines([0.0, 5.0, 1.0], &format!("--lines {kind}"));
        assert!(strokes.len() > 4000);
        for stroke in strokes {
            let (a, b) = (DVec3::from(stroke.a), DVec3::from(stroke.b));
            assert!(
                (DVec3::Y
                    .cross(a + b)
                    .normalize()
                    .dot((b - a).normalize())
                    .abs()
                    - along)
                    .abs()
                    < 0.02
            );
        }
    }
}

#[test]
fn planes_spheres_and_creases_make_no_curvature_lines() {
    let mut bench = Bench::new("shape:cube");
    let kinds =
        "--despeckle off --lines suggestive,suggestive-highlight,ridge,valley,parabolic,zero-mean";
    let tilt = glam::DQuat::from_scaled_axis(DVec3::new(0.3, 0.5, 0.7));
    for shape in [
        "plane:60",
        "cube",
        "cube:24",
        "ico-sphere:4",
        "uv-sphere:64",
        "cylinder",
        "cone",
    ] {
        bench.set(moved(
            &Mesh::load(format!("shape:{shape}")).unwrap(),
            |point| tilt * point,
        ));
        for eye in [[1.0, 2.0, 5.0], [-4.0, -1.0, 0.5]] {
            assert_eq!(bench.lines(eye, kinds).first(), None, "{shape}");
        }
    }
}

#[test]
fn lines_fade_as_the_camera_moves() {
    let mut bench = Bench::new("shape:mushroom");
    let camera = Camera::framing(&bench.mesh, SIZE);
    let weights: Vec<f64> = (0..20)
        .map(|step| {
            let found = bench
                .segments(
                    &camera.orbited_to([0.2 * f64::from(step), 15.0]),
                    &style("--lines suggestive"),
                )
                .unwrap();
            assert!(
                found
                    .iter()
                    .any(|segment| segment.strength.iter().any(|&strength| strength < 0.05))
            );
            found
                .iter()
                .map(|&segment| {
                    length(&[segment]) * f64::from(segment.strength[0] + segment.strength[1])
                })
                .sum()
        })
        .collect();
    assert!(
        weights
            .windows(2)
            .all(|pair| (pair[1] / pair[0] - 1.0).abs() < 0.04),
        "{weights:?}"
    );
}

#[test]
fn despeckling_drops_the_creases_of_noise_and_keeps_those_of_design() {
    let (mut bench, random) = (Bench::new("shape:cube:40"), random(5));
    let dent = |point: DVec3| {
        if random() > 0.8 && point.abs().element_sum() < 0.9 {
            point * (1.0 + 0.035 * random())
        } else {
            point
        }
    };
    bench.set(moved(&bench.mesh.clone(), dent));
    let mut creases = |despeckle| {
        length(&bench.lines(
            [1.0, 2.0, 5.0],
            &format!("--lines crease --crease-angle 42 --despeckle {despeckle}"),
        ))
    };
    let (noisy, clean) = (creases("off"), creases("on"));
    assert!(
        noisy > 14.0 && (12.0..12.0 + 0.4 * (noisy - 12.0)).contains(&(clean + 1e-4)),
        "{noisy} {clean}"
    );
}
