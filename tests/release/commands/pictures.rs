//! The commands that draw pixels: `render`, `compare` and `view`.

use std::io::Cursor;

use super::flags::{PRESETS, SHADINGS, VIEWS};
use super::forms::assert_png;
use super::inputs::*;
use crate::support::*;

const SMALL: [u32; 2] = [96, 72];

#[track_caller]
fn assert_renders(shell: &Shell, line: &str) {
    println!("{line}");
    shell.output(&format!("render {line} --size 96x72"), "out.png");
    assert_png(shell, "out.png", SMALL);
}

/// Each run takes the next value of every flag, and there are runs enough for the longest list.
#[test]
fn every_shading_view_and_estimator_draws() {
    let choices = [
        ("--shading", SHADINGS),
        ("--view", VIEWS),
        ("--estimator", "tensor meyer triangle screen"),
        ("--fit-edges", "two three 2 3"),
        ("--hidden", "off faint solid"),
        ("--colormap", "safe paper"),
        ("--light-frame", "camera model"),
        ("--screen-lod", "on off"),
        ("--legend", "on off"),
        ("--depth-scale", "on off"),
        ("--despeckle", "on off"),
        ("--occlusion", "0 0 0.1"),
    ];
    let shell = Shell::new();
    for run in 0..SHADINGS.split(' ').count() {
        let mut line = String::from("shape:torus:12");
        for (flag, values) in choices {
            let value = values.split(' ').cycle().nth(run).unwrap();
            line += &format!(" {flag} {value}");
        }
        assert_renders(&shell, &line);
    }
}

#[test]
fn every_method_and_kind_of_stroke_draws() {
    let shell = shell_with_inputs();
    for flags in [
        "--caps adjacency --edge-shape quad --layout compact --backend opencl --tint-caps",
        "--caps mcguire-hughes --layout duplicated --tint-caps=on --transparent=off",
        "--caps ring --edge-shape half-quad --layout slots --tint-caps=off",
        "--caps round --width-from none --transparent",
        "--caps none --edge-shape line --backend shader --transparent=on",
        "--taper 9 --width-from depth --texture pencil",
        "--dashes 9,4 --width-from curvature --texture brush --hidden dashed",
        "--texture map.png",
        "--lines none --shading lambert",
    ] {
        assert_renders(&shell, &format!("shape:cone:6 {flags}"));
    }
}

#[test]
fn every_preset_and_a_style_file_draw() {
    let shell = Shell::new();
    shell.write("own.toml", "version = 1\nwidth = 3.0\n");
    for name in PRESETS.split(' ').chain(["own.toml"]) {
        assert_renders(&shell, &format!("shape:cone:6 --style {name}"));
    }
}

#[test]
fn every_kind_of_input_draws() {
    let shell = shell_with_inputs();
    write_wave(&shell);
    for line in [
        HEIGHT_FIELD,
        RAW_VOLUME,
        &format!("{POSE} {CAMERA_FLAGS} {STYLE_FLAGS} {DEVICE_FLAGS}"),
        "posed.glb --camera camera0 --hidden solid",
        "square.obj --normal-map map.png --estimator screen --shading mean",
    ] {
        assert_renders(&shell, line);
    }
}

#[test]
fn every_route_draws_unless_the_self_test_finds_it_absent() {
    let shell = Shell::new();
    let report = shell.json("devices --check --json");
    let checks = report["checks"].as_array().unwrap();
    for (route, lanes) in [("gl-sharing", 1), ("mapped", 4), ("copy", 8)] {
        let name = format!("{route} route");
        let check = checks.iter().find(|check| check["check"] == name).unwrap();
        let line = format!("shape:cube --interop {route} --lanes {lanes}");
        if check["result"] == "absent" {
            shell.refuses(&format!("render {line} -o a.png"), 1, route);
        } else {
            assert_renders(&shell, &line);
        }
    }
    assert_renders(&shell, "shape:cube --interop auto --lanes 16");
}

#[test]
fn sequences_are_numbered_files_or_movies() {
    let shell = Shell::new();
    let render = "render shape:cube --size 96x72 --turntable 3";
    shell.write("f_01.png", "kept");
    shell.run(&format!(
        "{render} --frames 1..2 --skip-existing -o f_%02d.png"
    ));
    assert!(!shell.path("f_00.png").exists());
    assert_eq!(shell.read("f_01.png"), "kept");
    assert_png(&shell, "f_02.png", SMALL);

    shell.run(&format!("{render} --frames 2 --output g.png"));
    assert_png(&shell, "g_0002.png", SMALL);

    shell.run(&format!("{render} --fps 10 -o a.gif"));
    assert!(shell.read_bytes("a.gif").starts_with(b"GIF89a"));

    shell.run(&format!("{render} -o a.apng"));
    let decoder = png::Decoder::new(Cursor::new(shell.read_bytes("a.apng")));
    let animation = decoder.read_info().unwrap().info().animation_control;
    assert_eq!(animation.unwrap().num_frames, 3);
}

#[test]
fn compare_writes_a_sheet_of_five_pictures() {
    let shell = shell_with_inputs();
    shell.run(&format!(
        "compare {HEIGHT_FIELD} {CAMERA_FLAGS} {STYLE_FLAGS} {DEVICE_FLAGS} --size 64x64 -o a.png"
    ));
    let size = read_png(shell.path("a.png")).size();
    assert!(size[0] >= 5 * 64 && size[1] >= 64, "{size:?}");
    assert_png(&shell, "a.png", size);
}

/// Misuse would end with 2. The tests of the viewer open its window.
#[test]
#[cfg(target_os = "linux")]
fn view_gets_as_far_as_the_missing_display() {
    let shell = shell_with_inputs();
    let flags = format!("{CAMERA_FLAGS} {STYLE_FLAGS} {DEVICE_FLAGS} --size 640x480");
    shell.refuses(&format!("view {RAW_VOLUME} {flags}"), 1, "DISPLAY");
    shell.refuses("view", 1, "DISPLAY");
}
