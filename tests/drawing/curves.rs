//! Each kind of line inside faces, on a shape where mathematics says where it lies.

use std::f64::consts::TAU;

use glam::DQuat;

use crate::support::*;

/// For lines that do not depend on the view.
const ABOVE: [f64; 3] = [0.0, 5.0, 1.0];

/// Holds the lines to `least` length, and `error` to within `tolerance` at all but a hundredth of
/// their ends.
#[track_caller]
fn assert_on(segments: &[Segment], least: f64, tolerance: f64, error: impl Fn(DVec3) -> f64) {
    let found = length(segments);
    assert!(found > least, "only {found} of line");
    let worst = quantile(ends(segments).map(error), 0.99);
    assert!(worst < tolerance, "off by {worst}");
}

/// How far `x` is from the nearest of `phase + n period`.
fn off_grid(x: f64, phase: f64, period: f64) -> f64 {
    (x - phase + 0.5 * period).rem_euclid(period) - 0.5 * period
}

fn ellipsoid_normal(point: DVec3) -> DVec3 {
    let semi_axes = DVec3::new(1.0, 0.75, 0.5);
    (point / (semi_axes * semi_axes)).normalize()
}

fn from_y_axis(point: DVec3) -> f64 {
    point.x.hypot(point.z)
}

#[test]
fn contours_of_view_and_light_lie_where_the_normal_says() {
    let mut bench = Bench::new("shape:ellipsoid:5");
    let eye = DVec3::new(2.0, 1.0, 3.0);
    let contours = bench.lines(eye.into(), "--lines smooth-contour");
    let facing = |point: DVec3| ellipsoid_normal(point).dot((eye - point).normalize());
    assert_on(&contours, 4.0, 0.003, facing);

    let sun = "--smooth 0 --light 90,45 --light-frame model";
    let towards_sun = DVec3::new(1.0, 1.0, 0.0).normalize();
    let lit = |point| ellipsoid_normal(point).dot(towards_sun);
    let terminator = bench.lines(eye.into(), &format!("--lines light-contour {sun}"));
    assert_on(&terminator, 4.0, 0.003, lit);
    let isophotes = bench.lines(eye.into(), &format!("--lines isophote --levels 4 {sun}"));
    assert_on(&isophotes, 10.0, 0.003, |at| off_grid(lit(at), 0.125, 0.25));

    let levels = bench.lines(eye.into(), "--lines level --levels 5");
    assert_on(&levels, 15.0, 1e-5, |at| off_grid(at.y, 0.0, 0.3));
}

#[test]
fn ridges_and_valleys_follow_crests_and_troughs() {
    let mut bench = Bench::new("shape:sine-sheet:150");
    let ridges = bench.lines(ABOVE, "--lines ridge");
    assert_on(&ridges, 3.5, 0.004, |at| off_grid(at.x, 0.25, 1.0));
    let valleys = bench.lines(ABOVE, "--lines valley");
    assert_on(&valleys, 3.5, 0.004, |at| off_grid(at.x, 0.75, 1.0));
    // From above, q is |f''| / (1 + f'^2), which peaks at both.
    let apparent = bench.lines_seen(&ortho([0.0, 5.0, 0.0]), "--lines apparent-ridge");
    assert_on(&apparent, 7.0, 0.004, |at| off_grid(at.x, 0.25, 0.5));

    // An ellipsoid's features are all large, so its ridge is below the usual threshold.
    bench.load("shape:ellipsoid:5");
    let mut gentle = style("--lines ridge");
    gentle.pens.entry(LineKind::Ridge).or_default().threshold = Some(0.2);
    let ridges = bench.segments(&ortho(ABOVE), &gentle).unwrap();
    assert_on(&ridges, 3.0, 0.06, |at| at.z);
}

#[test]
fn suggestive_lines_follow_the_inflections_that_turn_away() {
    let mut bench = Bench::new("shape:sine-sheet:150");
    // The flanks that rise towards the eye are about to be hidden, and those that fall towards it
    // catch the light.
    let contours = bench.lines_seen(&ortho([5.0, 5.0, 0.0]), "--lines suggestive");
    assert_on(&contours, 1.7, 0.004, |at| off_grid(at.x, 0.0, 1.0));
    let highlights = bench.lines_seen(&ortho([5.0, 2.0, 0.0]), "--lines suggestive-highlight");
    assert_on(&highlights, 3.4, 0.004, |at| off_grid(at.x, 0.5, 1.0));

    let eye = DVec3::new(1.0, 5.0, 0.0);
    let tangent_along_view = |point: DVec3| {
        let slope = 0.15 * TAU * (TAU * point.x).cos();
        DVec3::new(1.0, slope, 0.0).normalize().dot(eye.normalize())
    };
    let principal = bench.lines_seen(&ortho(eye.into()), "--lines principal-highlight");
    assert_on(&principal, 7.0, 0.02, tangent_along_view);
}

#[test]
fn parabolic_and_zero_mean_lines_are_the_known_circles() {
    let mut bench = Bench::new("shape:torus:150");
    let parabolic = bench.lines(ABOVE, "--lines parabolic --smooth 0");
    assert_on(&parabolic, 1.99 * TAU, 0.003, |at| from_y_axis(at) - 1.0);

    // The bump is a Gaussian.
    const HEIGHT: f64 = 0.5;
    const SIGMA: f64 = 0.3;
    bench.load("shape:bump:150");
    let parabolic = bench.lines(ABOVE, "--lines parabolic --smooth 0");
    assert_on(&parabolic, 0.29 * TAU, 0.003, |at| from_y_axis(at) - SIGMA);

    // H = 0 where f'' + f' (1 + f'^2) / r = 0, which for a Gaussian is r^2 / s^2 = 2 + f'^2.
    let imbalance = |point| {
        let sigmas = from_y_axis(point) / SIGMA;
        let slope = sigmas / SIGMA * HEIGHT * (-0.5 * sigmas * sigmas).exp();
        sigmas * sigmas - 2.0 - slope * slope
    };
    let zero_mean = bench.lines(ABOVE, "--lines zero-mean --smooth 0");
    assert_on(&zero_mean, 0.45 * TAU, 0.03, imbalance);
}

#[test]
fn principal_directions_run_round_and_along_a_tube() {
    let mut bench = Bench::new("shape:torus");
    for (kind, cosine) in [("first-direction", 0.0), ("second-direction", 1.0)] {
        let strokes = bench.lines(ABOVE, &format!("--lines {kind}"));
        assert!(strokes.len() > 4000);
        for stroke in strokes {
            let start = DVec3::from(stroke.a);
            let end = DVec3::from(stroke.b);
            let along_tube = DVec3::Y.cross(start + end).normalize();
            let direction = (end - start).normalize();
            assert_near(along_tube.dot(direction).abs(), cosine, 0.02, kind);
        }
    }
}

#[test]
fn planes_spheres_and_creases_make_no_curvature_lines() {
    let mut bench = Bench::new("shape:cube");
    let flags = "--lines suggestive,suggestive-highlight,ridge,valley,parabolic,zero-mean \
        --despeckle off";
    let tilt = DQuat::from_scaled_axis(DVec3::new(0.3, 0.5, 0.7));
    for name in [
        "plane:60",
        "cube",
        "cube:24",
        "ico-sphere:4",
        "uv-sphere:64",
        "cylinder",
        "cone",
    ] {
        bench.set(moved(&shape(name), |point| tilt * point));
        for eye in [[1.0, 2.0, 5.0], [-4.0, -1.0, 0.5]] {
            assert_eq!(bench.lines(eye, flags).first(), None, "{name}");
        }
    }
}

#[test]
fn lines_fade_as_the_camera_moves() {
    let mut bench = Bench::new("shape:mushroom");
    let start = Camera::framing(&bench.mesh, SIZE);
    let weight = |segment: &Segment| {
        let [first, second] = segment.strength;
        length(&[*segment]) * f64::from(first + second)
    };
    let mut weights: Vec<f64> = Vec::new();
    for step in 0..20 {
        let camera = start.orbited_to([0.2 * f64::from(step), 15.0]);
        let segments = bench.lines_seen(&camera, "--lines suggestive");
        let mut strengths = segments.iter().flat_map(|segment| segment.strength);
        assert!(strengths.any(|strength| strength < 0.05));
        weights.push(segments.iter().map(weight).sum());
    }
    let changes = weights.windows(2).map(|pair| pair[1] / pair[0] - 1.0);
    assert!(largest(changes) < 0.04, "{weights:?}");
}

#[test]
fn despeckling_drops_the_creases_of_noise_and_keeps_those_of_design() {
    const CUBE_EDGES: f64 = 12.0;
    let random = random(5);
    let dent = |point: DVec3| {
        let is_chosen = random() > 0.8;
        let is_far_from_edges = point.abs().element_sum() < 0.9;
        if is_chosen && is_far_from_edges {
            point * (1.0 + 0.035 * random())
        } else {
            point
        }
    };
    let mut bench = Bench::of(moved(&shape("cube:40"), dent));
    let [noisy, clean] = ["off", "on"].map(|despeckle| {
        let flags = format!("--lines crease --crease-angle 42 --despeckle {despeckle}");
        length(&bench.lines([1.0, 2.0, 5.0], &flags)) - CUBE_EDGES
    });
    assert!(noisy > 2.0, "{noisy}");
    assert!(
        (0.0..0.4 * noisy).contains(&(clean + 1e-4)),
        "{clean} of {noisy}"
    );
}
