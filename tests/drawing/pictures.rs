//! Width, visibility and clipping, measured in the pixels.

use crate::support::*;

/// The ink in the column of pixels where `camera` sees `point`, and near its row.
fn thickness(picture: &Picture, camera: &Camera, point: [f64; 3]) -> f64 {
    let [x, y, _] = camera.project(point, SIZE);
    let mut total = 0.0;
    for down in -20..=20 {
        let [shade, ..] = pixel(picture, [x, y + f64::from(down)]);
        total += 1.0 - f64::from(shade) / 255.0;
    }
    total
}

#[test]
fn a_visible_line_has_its_full_width_all_along() {
    let mut bench = Bench::new("shape:cube");
    let camera = ortho([0.0, 1.5, 3.0]);
    for (width, tolerance) in [(0.5, 0.16), (1.0, 0.03), (2.5, 0.03), (12.0, 0.03)] {
        let picture = bench.seen(&camera, &format!("--width {width}"));
        for step in -35..35 {
            for height in [0.5, -0.5] {
                let found = thickness(&picture, &camera, [0.01 * f64::from(step), height, 0.5]);
                assert_near(found, width, tolerance, "thickness");
            }
        }
    }
}

#[test]
fn lines_in_a_fold_and_on_a_slope_do_not_stitch() {
    let mut bench = Bench::new("shape:sine-sheet:8");
    let flags = "--lines crease,boundary --width 6 --caps round";
    for camera in [
        Camera::new([0.3, 4.0, 3.0], [0.0; 3]),
        ortho([0.2, 1.0, 6.0]),
    ] {
        let unhidden = bench.seen(&camera, &format!("{flags} --hidden solid"));
        assert_alike(&unhidden, &bench.seen(&camera, flags), 0.002, "stitching");
    }
}

#[test]
fn width_scales_with_depth_between_one_pixel_and_four_times() {
    let mut bench = Bench::new("shape:cube");
    // The edge is 4 from the eye.
    for (target_distance, flags, expected) in [
        (4.0, "", 4.0),
        (8.0, "", 8.0),
        (2.0, "", 2.0),
        (40.0, "", 16.0),
        (0.1, "", 1.0),
        (8.0, "--depth-scale off", 4.0),
    ] {
        let camera = Camera::new([0.0, 0.0, 4.5], [0.0, 0.0, 4.5 - target_distance]);
        let picture = bench.seen(&camera, &format!("--width 4 {flags}"));
        let found = thickness(&picture, &camera, [0.0, 0.5, 0.5]);
        assert_near(found, expected, 0.05, &format!("{target_distance} {flags}"));
    }
}

#[test]
fn a_line_does_not_show_through_a_thin_wall() {
    let wall = "v -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\nf 1 2 3\nf 1 3 4\n";
    let just_behind = "v -0.5 -0.4 -1e-3\nv 0.5 -0.3 -1e-3\nv 0 0.5 -1e-3\nf 5 6 7\n";
    let cameras = [
        Camera::new([0.0, 0.0, 5.0], [0.0; 3]),
        Camera::new([4.0, 1.0, 2.0], [0.0; 3]),
        ortho([-3.0, 3.0, 3.0]),
    ];
    let mut bench = Bench::of(load(wall, "wall.obj"));
    let bare_walls = cameras.map(|camera| bench.seen(&camera, "--width 10"));

    bench.set(load(format!("{wall}{just_behind}"), "both.obj"));
    for (camera, bare) in cameras.iter().zip(&bare_walls) {
        assert_alike(bare, &bench.seen(camera, "--width 10"), 0.0, "thin wall");
        let seen_through = bench.seen(camera, "--width 10 --hidden faint");
        assert!(ink(&seen_through) > ink(bare) + 200.0);
    }
}

/// Where `camera` sees `point`, if that is in front of the eye and inside the picture.
fn place_in_picture(camera: &Camera, point: DVec3) -> Option<DVec2> {
    let [x, y, depth] = camera.project(point.into(), SIZE);
    let [width, height] = SIZE.map(f64::from);
    let is_seen = depth > 0.0 && (0.0..width).contains(&x) && (0.0..height).contains(&y);
    is_seen.then_some(DVec2::new(x, y))
}

#[test]
fn from_inside_lines_are_clipped_at_the_eye() {
    const STEPS: u32 = 2000;
    const WIDTH: f64 = 3.0;
    let mut bench = Bench::new("shape:cube");
    let mut camera = Camera::new([0.3, 0.3, 0.2], [0.3, 0.3, -0.5]);
    camera.fov = 100.0;
    let picture = bench.seen(&camera, &format!("--width {WIDTH} --depth-scale off"));

    let mut expected_ink = 0.0;
    for segment in bench.lines_seen(&camera, "") {
        let place = |step: u32| {
            let share = f64::from(step) / f64::from(STEPS);
            place_in_picture(
                &camera,
                DVec3::from(segment.a).lerp(segment.b.into(), share),
            )
        };
        for step in 0..STEPS {
            if let Some(here) = place(step)
                && let Some(next) = place(step + 1)
            {
                let [shade, ..] = pixel(&picture, here.into());
                assert!(shade < 64, "no line at {here}");
                expected_ink += WIDTH * here.distance(next);
            }
        }
    }
    assert!(expected_ink > 2000.0, "{expected_ink}");
    assert_near(ink(&picture) / expected_ink, 1.0, 0.02, "ink");
}

#[test]
fn scale_and_place_change_no_picture() {
    let mushroom = shape("mushroom");
    let mut bench = Bench::new("shape:cube");
    let mut draw = |scale: f64, shift: f64| {
        bench.set(moved(&mushroom, |point| (point + shift) * scale));
        bench.framed("")
    };
    let expected = draw(1.0, 0.0);
    for (scale, shift) in [(1e-6, 0.0), (1e6, 0.0), (1.0, 1e6)] {
        assert_alike(&expected, &draw(scale, shift), 0.0, "scaled");
    }
}

fn paste(whole: &mut Picture, tile: &Picture, corner: [u32; 2]) {
    let [left, top] = corner.map(|at| at as usize);
    let whole_width = whole.size()[0] as usize;
    let tile_width = tile.size()[0] as usize;
    let rows = whole.pixels_mut().chunks_mut(whole_width).skip(top);
    for (row, tile_row) in rows.zip(tile.pixels().chunks(tile_width)) {
        row[left..left + tile_width].copy_from_slice(tile_row);
    }
}

#[test]
fn parts_of_a_picture_join_without_seams() {
    const TILE: [u32; 2] = [50, 100];
    let mut bench = Bench::new("shape:mushroom");
    let camera = Camera::framing(&bench.mesh, SIZE);
    for flags in ["--width 9 --caps round", "--lines crease --shading gooch"] {
        let whole = bench.seen(&camera, flags);
        let mut pasted = Picture::filled(SIZE, [0; 4]);
        for column in 0..SIZE[0] / TILE[0] {
            for row in 0..SIZE[1] / TILE[1] {
                let corner = [column * TILE[0], row * TILE[1]];
                let viewport = Viewport::part(SIZE, corner, TILE);
                let tile = bench.render(&camera, &style(flags), viewport).unwrap();
                paste(&mut pasted, &tile, corner);
            }
        }
        assert_alike(&whole, &pasted, 0.001, flags);
    }
}

#[test]
fn a_picture_wider_than_any_framebuffer_is_drawn_in_tiles() {
    let beam = moved(&shape("cube"), |point| point * DVec3::new(1000.0, 1.0, 1.0));
    let mut bench = Bench::of(beam);
    let size = [40_000, 60];
    let camera = ortho([0.0, 0.0, 3.0]);
    let picture = bench.render(&camera, &style("--width 2"), size).unwrap();
    let [left, top, _] = camera.project([-500.0, 0.5, 0.0], size);
    let [right, _, _] = camera.project([500.0, 0.5, 0.0], size);
    assert!(right - left > 33_000.0);
    for x in left as u32..right as u32 {
        assert_eq!(pixel(&picture, [x.into(), top])[0], 0, "at {x}");
    }
}

#[test]
fn the_paper_has_a_colour_or_none() {
    let mut bench = Bench::new("shape:torus");
    let plain = bench.framed("");
    assert!(ink(&plain) > 300.0);
    let clear = bench.framed("--transparent --ink red");
    for (&[shade, ..], &[color @ .., alpha]) in plain.pixels().iter().zip(clear.pixels()) {
        assert!(alpha.abs_diff(255 - shade) <= 1);
        assert!(alpha == 0 || color == [255, 0, 0]);
    }
    let dark = bench.framed("--background #102030");
    assert_eq!(dark.pixels()[0], [16, 32, 48, 255]);
    assert!(dark.pixels().contains(&[255; 4]), "the ink is not white");
}
