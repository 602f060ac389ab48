//! Width, visibility and clipping, measured in the pixels.

use crate::support::*;

/// The ink in a column of pixels, near row `y`.
fn thickness(picture: &Picture, x: f64, y: f64) -> f64 {
    (-20..=20)
        .map(|down| 1.0 - f64::from(pixel(picture, [x, y + f64::from(down)])[0]) / 255.0)
        .sum()
}

#[test]
fn a_visible_line_has_its_full_width_all_along() {
    let (mut bench, camera) = (Bench::new("shape:cube"), ortho([0.0, 1.5, 3.0]));
    for width in [0.5, 1.0, 2.5, 12.0] {
        let picture = bench.seen(&camera, &format!("--width {width}"));
        for (step, height) in (-35..35).flat_map(|step| [(step, 0.5), (step, -0.5)]) {
            let [x, y, _] = camera.project([0.01 * f64::from(step), height, 0.5], SIZE);
            assert!(
                (thickness(&picture, x, y) - width).abs() < 0.03 + 0.13 * f64::from(width < 1.0),
                "{width}: {}",
                thickness(&picture, x, y)
            );
        }
    }
}

#[test]
fn lines_in_a_fold_and_on_a_slope_do_not_stitch() {
    let mut bench = Bench::new("shape:sine-sheet:8");
    for camera in [
        Camera::new([0.3, 4.0, 3.0], [0.0; 3]),
        ortho([0.2, 1.0, 6.0]),
    ] {
        let flags = "--lines crease,boundary --width 6 --caps round";
        assert_alike(
            &bench.seen(&camera, &format!("{flags} --hidden solid")),
            &bench.seen(&camera, flags),
            0.002,
            "stitching",
        );
    }
}

#[test]
fn width_scales_with_depth_between_one_pixel_and_four_times() {
    let mut bench = Bench::new("shape:cube");
    for (distance, flags, expected) in [
        (4.0, "", 4.0),
        (8.0, "", 8.0),
        (2.0, "", 2.0),
        (40.0, "", 16.0),
        (0.1, "", 1.0),
        (8.0, "--depth-scale off", 4.0),
    ] {
        let camera = Camera::new([0.0, 0.0, 4.5], [0.0, 0.0, 4.5 - distance]);
        let [x, y, _] = camera.project([0.0, 0.5, 0.5], SIZE);
        let found = thickness(&bench.seen(&camera, &format!("--width 4 {flags}")), x, y);
        assert!((found - expected).abs() < 0.05, "{distance}: {found}");
    }
}

#[test]
fn a_line_does_not_show_through_a_thin_wall() {
    // A small triangle lies a thousandth behind a square.
    let wall = [
        [-1.0, -1.0, 0.0],
        [1.0, -1.0, 0.0],
        [1.0, 1.0, 0.0],
        [-1.0, 1.0, 0.0],
    ];
    let points = [
        &wall[..],
        &[[-0.5, -0.4, -1e-3], [0.5, -0.3, -1e-3], [0.0, 0.5, -1e-3]],
    ]
    .concat();
    let mut bench = Bench::of(Mesh::from_triangles(&points, &[[0, 1, 2], [0, 2, 3]]).unwrap());
    let cameras = [
        Camera::new([0.0, 0.0, 5.0], [0.0; 3]),
        Camera::new([4.0, 1.0, 2.0], [0.0; 3]),
        ortho([-3.0, 3.0, 3.0]),
    ];
    let bare = cameras.map(|camera| bench.seen(&camera, "--width 10"));
    bench.set(Mesh::from_triangles(&points, &[[0, 1, 2], [0, 2, 3], [4, 5, 6]]).unwrap());
    for (camera, bare) in cameras.iter().zip(&bare) {
        assert_alike(bare, &bench.seen(camera, "--width 10"), 0.0, "thin wall");
        assert!(ink(&bench.seen(camera, "--width 10 --hidden faint")) > ink(bare) + 200.0);
    }
}

#[test]
fn from_inside_lines_are_clipped_at_the_eye() {
    let (mut bench, mut camera) = (
        Bench::new("shape:cube"),
        Camera::new([0.3, 0.3, 0.2], [0.3, 0.3, -0.5]),
    );
    camera.fov = 100.0;
    let picture = bench.seen(&camera, "--width 3 --depth-scale off");
    let mut expected = 0.0;
    for segment in bench.segments(&camera, &style("")).unwrap() {
        let at = |step: u32| {
            camera.project(
                DVec3::from(segment.a)
                    .lerp(segment.b.into(), f64::from(step) / 2000.0)
                    .into(),
                SIZE,
            )
        };
        let seen = |[x, y, depth]: [f64; 3]| {
            depth > 0.0 && (0.0..400.0).contains(&x) && (0.0..300.0).contains(&y)
        };
        for ([x, y, _], [next_x, next_y, _]) in (0..2000)
            .map(|step| (at(step), at(step + 1)))
            .filter(|&(a, b)| seen(a) && seen(b))
        {
            assert!(pixel(&picture, [x, y])[0] < 64, "no line at {x} {y}");
            expected += 3.0 * (next_x - x).hypot(next_y - y);
        }
    }
    assert!(
        expected > 2000.0 && (ink(&picture) / expected - 1.0).abs() < 0.02,
        "{} for {expected}",
        ink(&picture)
    );
}

#[test]
fn scale_and_place_change_no_picture() {
    let mut bench = Bench::new("shape:mushroom");
    let mesh = bench.mesh.clone();
    let mut draw = |scale: f64, shift: f64| {
        bench.set(moved(&mesh, |point| (point + shift) * scale));
        bench.framed("")
    };
    let expected = draw(1.0, 0.0);
    for (scale, shift) in [(1e-6, 0.0), (1e6, 0.0), (1.0, 1e6)] {
        assert_alike(&expected, &draw(scale, shift), 0.0, "scaled");
    }
}

#[test]
fn the_default_camera_fills_the_picture_and_cuts_nothing_off() {
    let mut bench = Bench::new("shape:cube");
    for shape in ["shape:cube", "shape:mushroom", "shape:plane"] {
        bench.load(shape);
        let picture = bench.framed("");
        let inked = || {
            (0..)
                .zip(picture.pixels())
                .filter(|(_, pixel)| pixel[0] < 128)
                .map(|(at, _): (u32, _)| [at % 400, at / 400])
        };
        let spans = [0, 1].map(|axis| {
            inked()
                .map(|at| (f64::from(at[axis]) / f64::from(SIZE[axis]) - 0.5).abs())
                .fold(0.0, f64::max)
        });
        assert!(
            (0.44..0.47).contains(&spans[0].max(spans[1])),
            "{shape}: {spans:?}"
        );
    }
}

#[test]
fn parts_of_a_picture_join_without_seams() {
    let mut bench = Bench::new("shape:mushroom");
    let camera = Camera::framing(&bench.mesh, SIZE);
    for flags in ["--width 9 --caps round", "--lines crease --shading gooch"] {
        let (whole, mut joined) = (bench.seen(&camera, flags), Picture::filled(SIZE, [0; 4]));
        for (left, top) in (0..400)
            .step_by(50)
            .flat_map(|left| [0, 100, 200].map(|top| (left, top)))
        {
            let part = bench
                .render(
                    &camera,
                    &style(flags),
                    Viewport::part(SIZE, [left, top], [50, 100]),
                )
                .unwrap();
            for (y, row) in (top as usize..).zip(part.pixels().chunks(50)) {
                joined.pixels_mut()[y * 400 + left as usize..][..50].copy_from_slice(row);
            }
        }
        assert_alike(&whole, &joined, 0.001, flags);
    }
}

#[test]
fn a_picture_wider_than_any_framebuffer_is_drawn_in_tiles() {
    let mut bench = Bench::of(moved(&Mesh::load("shape:cube").unwrap(), |point| {
        point * DVec3::new(1000.0, 1.0, 1.0)
    }));
    let (size, camera) = ([40_000, 60], ortho([0.0, 0.0, 3.0]));
    let picture = bench.render(&camera, &style("--width 2"), size).unwrap();
    let ([left, top, _], [right, ..]) = (
        camera.project([-500.0, 0.5, 0.0], size),
        camera.project([500.0, 0.5, 0.0], size),
    );
    assert!(
        right - left > 33_000.0
            && (left as u32..right as u32).all(|x| pixel(&picture, [x.into(), top])[0] == 0)
    );
}

#[test]
fn the_paper_has_a_colour_or_none() {
    let mut bench = Bench::new("shape:torus");
    let (plain, clear) = (bench.framed(""), bench.framed("--transparent --ink red"));
    for (plain, clear) in plain.pixels().iter().zip(clear.pixels()) {
        assert!(
            clear[3].abs_diff(255 - plain[0]) <= 1 && (clear[3] == 0 || clear[..3] == [255, 0, 0])
        );
    }
    let dark = bench.framed("--background #102030");
    assert!(dark.pixels()[0] == [16, 32, 48, 255] && dark.pixels().contains(&[255; 4]));
}
