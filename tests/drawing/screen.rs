//! The triangle and screen-space estimators.

use crate::support::*;

const WIDTH: usize = SIZE[0] as usize;
const HEIGHT: usize = SIZE[1] as usize;

/// What the screen-space estimator gives for one pixel of the surface.
struct SurfacePixel {
    /// In pixels.
    from_middle: f64,
    mean: f64,
    gaussian: f64,
}

fn surface_pixels(values: &[[f32; 4]]) -> Vec<SurfacePixel> {
    let middle = DVec2::new(WIDTH as f64, HEIGHT as f64) / 2.0;
    let mut pixels = Vec::new();
    for (at, &[k1, _, mean, gaussian]) in values.iter().enumerate() {
        if !k1.is_nan() {
            let centre = DVec2::new((at % WIDTH) as f64, (at / WIDTH) as f64) + 0.5;
            pixels.push(SurfacePixel {
                from_middle: centre.distance(middle),
                mean: mean.into(),
                gaussian: gaussian.into(),
            });
        }
    }
    pixels
}

const RADIUS: f64 = 6.0;

fn sphere() -> Mesh {
    moved(&shape("ico-sphere:4"), |point| RADIUS * point)
}

#[test]
fn the_triangle_estimator_gives_a_sphere_its_curvature() {
    let mut bench = Bench::of(sphere());
    for estimator in ["tensor", "triangle", "triangle --fit-edges 2"] {
        for vertex in bench.vertices(&format!("{RAW} --estimator {estimator}")) {
            assert_near(RADIUS * vertex.mean, 1.0, 2e-4, estimator);
            assert_near(RADIUS * RADIUS * vertex.gaussian, 1.0, 4e-4, estimator);
        }
    }
}

#[test]
fn the_screen_estimator_gives_a_sphere_its_curvature_at_any_distance() {
    let mut bench = Bench::of(sphere());
    for (distance, fills_picture) in [(7.0, true), (25.0, false), (120.0, false)] {
        let perspective = Camera::new([0.0, 0.6 * distance, 0.8 * distance], [0.0; 3]);
        for camera in [perspective, ortho([0.0, 0.0, distance])] {
            for flags in ["", "--fit-edges 2", "--screen-lod off"] {
                let what = format!("{flags} from {:?}", camera.eye);
                let style = style(&format!("{RAW} {flags}"));
                let values = bench.screen_curvature(&camera, &style, SIZE).unwrap();
                let [in_corner, ..] = values[0];
                assert_eq!(in_corner.is_nan(), !fills_picture, "{what}");

                let mut pixels = surface_pixels(&values);
                let rim = largest(pixels.iter().map(|pixel| pixel.from_middle));
                pixels.retain(|pixel| pixel.from_middle < 0.9 * rim);
                assert!(!pixels.is_empty(), "{what}");
                for pixel in pixels {
                    assert_near(RADIUS * pixel.mean, 1.0, 0.02, &what);
                    assert_near(RADIUS * RADIUS * pixel.gaussian, 1.0, 0.02, &what);
                }
            }
        }
    }
}

#[test]
fn level_of_detail_hides_the_facets_of_a_near_surface() {
    const MARGIN: usize = 50;
    let mut bench = Bench::new("shape:bump:40");
    let camera = ortho([0.0, 1.5, 0.0]);
    let [with, without] = ["on", "off"].map(|lod| {
        let style = style(&format!("{RAW} --screen-lod {lod}"));
        let values = bench.screen_curvature(&camera, &style, SIZE).unwrap();
        let means: Vec<f64> = values.iter().map(|&[_, _, mean, _]| mean.into()).collect();
        let rows = means[MARGIN * WIDTH..(HEIGHT - MARGIN) * WIDTH].chunks(WIDTH);
        let neighbours = rows.flat_map(|row| row[MARGIN..WIDTH - MARGIN].windows(2));
        quantile(neighbours.map(|pair| pair[1] - pair[0]), 0.99)
    });
    assert!(with < 0.25 * without, "{with} {without}");
}

/// The mean curvature of each pixel of a `.npy` file.
fn means_in(npy: &[u8]) -> Vec<f32> {
    let (header, data) = npy.split_at(128);
    assert!(String::from_utf8_lossy(header).contains("'shape': (300, 400, 4)"));
    assert_eq!(data.len(), WIDTH * HEIGHT * size_of::<[f32; 4]>());
    let (numbers, _) = data.as_chunks();
    let pixels = numbers.chunks(4);
    pixels.map(|pixel| f32::from_le_bytes(pixel[2])).collect()
}

#[test]
fn nothing_bleeds_between_a_near_and_a_far_object_or_across_a_crease() {
    let shell = Shell::new();
    let ball = moved(&shape("ico-sphere:4"), |at| 0.2 * at + 0.9 * DVec3::Z);
    ball.save(shell.path("ball.ply")).unwrap();
    shape("cube").save(shell.path("cube.ply")).unwrap();
    let line = "curvature ball.ply cube.ply --estimator screen --crease-angle 40 --smooth 9 \
        --eye 1,1,4 --size 400x300";

    let mut on_cube = 0;
    let mut on_ball = 0;
    let mut mixed = 0;
    for mean in means_in(&shell.output(line, "a.npy")) {
        if mean.abs() < 0.01 {
            on_cube += 1;
        } else if (mean - 5.0).abs() < 0.25 {
            on_ball += 1;
        } else if !mean.is_nan() {
            mixed += 1;
        }
    }
    assert!(on_cube > 10_000 && on_ball > 2000, "{on_cube} {on_ball}");
    assert!(mixed < 20, "{mixed}");
}

#[test]
fn the_screen_estimator_refuses_files_that_hold_no_pixels() {
    let shell = Shell::new();
    let input = "shape:cube --estimator screen";
    let words = "need curves in the model";
    shell.refuses(&format!("render {input} -o a.svg"), 2, words);
    shell.refuses(&format!("curvature {input} -o a.csv"), 2, ".npy");
}

#[test]
fn estimators_shade_alike() {
    let mut bench = Bench::new("shape:torus:200");
    for shading in [
        "--shading mean",
        "--shading curvature",
        "--shading snow",
        "--occlusion 0.3",
    ] {
        let flags = format!("--lines contour {shading}");
        let expected = bench.framed(&flags);
        for estimator in ["triangle", "screen"] {
            let found = bench.framed(&format!("{flags} --estimator {estimator}"));
            assert_alike(&expected, &found, 0.005, estimator);
        }
    }
}

#[test]
fn pixel_lines_lie_on_the_curves() {
    let mut bench = Bench::new("shape:sine-sheet:200");
    let camera = Camera::new([3.0, 4.0, 1.0], [0.0; 3]);
    for kind in ["ridge", "valley", "suggestive"] {
        let flags = format!("--lines {kind} --width 3 --depth-scale off");
        let curves = bench.seen(&camera, &format!("{flags} --estimator tensor"));
        let pixels = bench.seen(&camera, &format!("{flags} --estimator screen"));
        let share = overlap(&curves, &pixels);
        assert!(share > 0.9, "{kind}: {share}");
    }
}
