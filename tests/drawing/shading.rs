//! The colours of the surface, at points whose normal and curvature are known.

use std::f64::consts::TAU;

use crate::support::*;

const BARE: &str = "--lines none --smooth 0";

#[test]
fn occlusion_matches_numerical_integration() {
    // The share of the hemisphere's directions that end under the osculating quadric.
    let integrate = |k1: f64, k2: f64| {
        let grid = || (0..400).map(|step| (f64::from(step) + 0.5) / 400.0);
        let under = |(turn, height): &(f64, f64)| {
            let (sine, cosine) = (TAU * turn).sin_cos();
            *height < -0.5 * (k1 * cosine * cosine + k2 * sine * sine) * (1.0 - height * height)
        };
        grid()
            .flat_map(|turn| grid().map(move |height| (turn, height)))
            .filter(under)
            .count() as f64
            / 160_000.0
    };
    let mut bench = Bench::new("shape:cube");
    let places = [
        (
            "sine-sheet:200",
            [0.0, 5.0, 0.0],
            [-0.25, -0.15, 0.0],
            [-0.15 * TAU * TAU, 0.0],
        ),
        (
            "bump:200",
            [0.0, -5.0, 0.0],
            [0.0, 0.5, 0.0],
            [-0.5 / 0.09; 2],
        ),
        (
            "torus:200",
            [0.0, 4.0, 3.0],
            [0.0, 0.4 * 0.6, -1.0 + 0.4 * 0.8],
            [2.5, -0.8 / 0.68],
        ),
    ];
    for (shape, eye, point, [k1, k2]) in places {
        bench.load(format!("shape:{shape}"));
        let (low, high) = bench.mesh.bounds();
        for share in [0.05, 0.2, 1.0] {
            let (radius, camera) = (
                share * 0.5 * DVec3::from(low).distance(high.into()),
                ortho(eye),
            );
            let shade = pixel_at(
                &bench.seen(&camera, &format!("{BARE} --occlusion {share}")),
                &camera,
                point,
            )[0];
            let (found, expected) = (
                1.0 - f64::from(shade) / 255.0,
                integrate(radius * k1, radius * k2),
            );
            assert!(
                (found - expected).abs() < 0.01,
                "{shape} at {share}: {found} for {expected}"
            );
        }
    }
}

#[test]
fn curvature_is_red_on_a_cap_green_on_a_saddle_and_blue_in_a_cup() {
    let mut bench = Bench::new("shape:bump");
    let mut strongest = |eye, point: [f64; 3]| {
        let color = pixel_at(
            &bench.seen(&ortho(eye), &format!("{BARE} --shading curvature")),
            &ortho(eye),
            point,
        );
        (0..3).max_by_key(|&channel| color[channel]).unwrap()
    };
    assert_eq!(
        [
            strongest([0.0, 5.0, 0.0], [0.0; 3]),
            strongest([0.0, 5.0, 0.0], [0.47, 0.0, 0.0])
        ],
        [0, 1]
    );
    bench.set(moved(&bench.mesh.clone(), |point| {
        point * DVec3::new(1.0, -1.0, 1.0)
    }));
    let color = pixel(
        &bench.seen(
            &ortho([0.0, 5.0, 0.0]),
            &format!("{BARE} --shading curvature"),
        ),
        [200.0, 150.0],
    );
    assert!(color[2] > color[0].max(color[1]), "{color:?}");
}

#[test]
fn scales_put_known_values_at_their_colours() {
    let (mut bench, camera) = (Bench::new("shape:torus:200"), ortho([0.0, 0.0, 7.0]));
    for (shading, value) in [
        ("k1", 2.5),
        ("k2", 1.0 / 1.4),
        ("mean", 1.25 + 0.5 / 1.4),
        ("gaussian", 2.5 / 1.4),
    ] {
        for estimator in ["tensor", "meyer"] {
            let flags = format!(
                "{BARE} --shading {shading} --estimator {estimator} --range {}",
                2.0 * value
            );
            let color = pixel(&bench.seen(&camera, &flags), [200.0, 150.0]);
            let legend = bench.frame().legend.clone().unwrap();
            assert!(
                legend.range == 2.0 * value
                    && (0..3).all(|c| color[c].abs_diff(legend.colors[6].0[c]) < 4),
                "{flags}"
            );
        }
    }
    bench.seen(&camera, "--shading k1");
    assert!((bench.frame().legend.as_ref().unwrap().range - 2.5).abs() < 0.02);
}

#[test]
fn lit_shadings_follow_the_light() {
    let (mut bench, camera) = (Bench::new("shape:ico-sphere:4"), ortho([0.0, 0.0, 5.0]));
    for shading in ["lambert", "hemisphere", "toon", "gooch", "snow"] {
        for side in [-1.0, 1.0] {
            let picture = bench.seen(
                &camera,
                &format!("{BARE} --shading {shading} --light {},0", 70.0 * side),
            );
            let [lit, dark] =
                [side, -side].map(|x| pixel_at(&picture, &camera, [0.8 * x, 0.0, 0.6])[0]);
            assert!(lit > dark + 40, "{shading}: {lit} {dark}");
        }
    }
    let color = pixel_at(
        &bench.seen(&camera, "--shading normals"),
        &camera,
        [0.6, 0.0, 0.8],
    );
    assert!(
        color
            .iter()
            .zip([204, 128, 230])
            .all(|(found, expected)| found.abs_diff(expected) < 3),
        "{color:?}"
    );
}

#[test]
fn snow_darkens_and_backscatters_in_hollows_and_glows_on_backlit_crests() {
    let mut bench = Bench::new("shape:sine-sheet:200");
    let mut shades = |eye, flags: &str| {
        let picture = bench.seen(&ortho(eye), &format!("{BARE} {flags}"));
        [[0.25, 0.15, 0.0], [-0.25, -0.15, 0.0]]
            .map(|point| f64::from(pixel_at(&picture, &ortho(eye), point)[0]) / 255.0)
    };
    let [crest, hollow] = shades([0.0, 5.0, 0.0], "--shading snow-ambient");
    assert!(
        crest == 1.0 && (hollow - (1.0 - 0.6 * 0.6)).abs() < 0.02,
        "{crest} {hollow}"
    );
    let [crest, hollow] = shades([0.0, 5.0, 0.0], "--shading snow-backscatter");
    assert!(
        (crest - 0.5).abs() < 0.01 && (hollow - 0.5 * 1.43).abs() < 0.01,
        "{crest} {hollow}"
    );
    let low = [0.0, 1.25, 4.84];
    let [crest, hollow] = shades(low, "--shading snow-subsurface --light 180,0");
    assert!(crest > 0.3 && hollow == 0.0, "{crest} {hollow}");
    assert_eq!(
        shades(low, "--shading snow-subsurface --light 0,20"),
        [0.0; 2]
    );
}
