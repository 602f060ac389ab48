//! A GPU that cannot run the kernels is listed first, with and without a working device behind it.
#![cfg(target_os = "linux")]

use crate::layer::layered;
use crate::support::*;

/// Each fault of the layer's GPU, and the words that report it.
const FAULTS: [(&str, &str); 4] = [
    ("old", "it has OpenCL C 1.1, and 1.2 is needed"),
    ("no-compiler", "its driver has no compiler"),
    ("unavailable", "not available"),
    ("unbuildable", "the compiler gave up"),
];

#[track_caller]
fn assert_one_warning(messages: &str, words: &[&str]) {
    assert_eq!(messages.lines().count(), 1, "{messages}");
    assert!(messages.starts_with("inkcap: warning: "), "{messages}");
    for word in words {
        assert!(messages.contains(word), "{messages}");
    }
}

#[test]
fn the_next_device_draws_and_one_warning_says_why() {
    let render = "render shape:torus --size 200x150";
    let expected = Shell::new().output(render, "a.png");
    for (fault, reason) in FAULTS {
        let shell = layered(&[("LAYER_GPU", fault)]);
        let messages = shell.stderr(&format!("{render} -o a.png"));
        assert_one_warning(
            &messages,
            &["device 0 was passed over", "Broken GPU", reason],
        );
        assert!(shell.read_bytes("a.png") == expected, "{fault}");
    }
}

#[test]
fn every_command_that_opens_a_device_warns_once() {
    let shell = layered(&[("LAYER_GPU", "old")]);
    shell.write("a.raw", [0, 0, 0, 0, 9, 9, 9, 9]);
    for line in [
        "render shape:cube -o a.svg",
        "render shape:cube --turntable 2 --size 40x30 -o a.gif",
        "lines shape:cube -o a.obj",
        "curvature shape:cube -o a.csv",
        "mesh a.raw --dims 2x2x2 -o a.obj",
        "compare shape:cube --size 64x64 -o a.png",
        "bench memory shape:cube --frames 1 --size 40x30",
        "devices --check",
    ] {
        assert_one_warning(&shell.stderr(line), &["device 0 was passed over"]);
    }
}

#[test]
fn a_gpu_that_shares_with_opengl_and_cannot_build_is_passed_over_too() {
    let shell = layered(&[("LAYER_GPU", "unbuildable"), ("LAYER_SHARING", "works")]);
    let messages = shell.stderr("render shape:cube -o a.png");
    assert_one_warning(&messages, &["device 0 was passed over"]);
    let report = shell.json("devices --json");
    assert_eq!(report["device"], 1);
    assert_eq!(report["route"], "mapped");
}

#[test]
fn with_no_device_left_the_shader_draws_and_geometry_is_refused() {
    let render = "render shape:cube --size 200x150";
    let expected = Shell::new().output(&format!("{render} --backend shader"), "a.png");
    for (fault, reason) in FAULTS {
        let shell = layered(&[("LAYER_GPU", fault), ("LAYER_ALONE", "1")]);
        let messages = shell.stderr(&format!("{render} -o a.png"));
        assert_one_warning(&messages, &["shader back end", "Broken GPU", reason]);
        assert!(shell.read_bytes("a.png") == expected, "{fault}");
        shell.refuses("lines shape:cube -o a.obj", 1, reason);
        shell.refuses("devices", 1, reason);
    }
}

#[test]
fn a_device_asked_for_by_number_is_used_or_refused() {
    for (fault, reason) in FAULTS {
        let shell = layered(&[("LAYER_GPU", fault)]);
        shell.refuses("render shape:cube --device 0 -o a.png", 1, reason);
        assert_eq!(shell.stderr("lines shape:cube --device 1 -o a.obj"), "");
    }
    let shell = layered(&[("LAYER_GPU", "unbuildable")]);
    shell.refuses("lines shape:cube --device 0 -o a.obj", 1, "its second line");
}

#[test]
fn the_list_of_devices_says_why_one_is_not_used() {
    for (fault, reason) in FAULTS {
        let shell = layered(&[("LAYER_GPU", fault)]);
        let (list, messages) = shell.run("devices");
        assert_eq!(messages, "");
        assert_eq!(list.matches(reason).count(), 1, "{list}");
        assert!(list.contains(" * 1: "), "{list}");

        let report = shell.json("devices --json");
        assert_eq!(report["device"], 1);
        assert!(report["devices"][1]["unusable"].is_null());
        let stated = report["devices"][0]["unusable"].as_str();
        assert_eq!(stated.is_some(), fault != "unbuildable");
        let skipped = report["skipped_devices"][0].as_str().unwrap();
        assert!(skipped.contains(reason), "{report}");
    }
}
