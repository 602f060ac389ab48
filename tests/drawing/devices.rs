//! Sharing routes, kernel widths, missing drivers, and the kernels under a checking simulator.
#![cfg(target_os = "linux")]

use std::process::Command;

use crate::support::*;

const EVERY_KIND: &str = "--lines marked,boundary,material,crease,contour,smooth-contour,suggestive,suggestive-highlight,\
    principal-highlight,ridge,valley,apparent-ridge,parabolic,zero-mean,isophote,level,light-contour,first-direction --levels 2";

/// A shell whose OpenCL has the sharing layer on top.
fn layered(fault: &str) -> Shell {
    let mut shell = Shell::new();
    let real = Command::new("cc")
        .arg("-print-file-name=libEGL.so.1")
        .output()
        .unwrap()
        .stdout;
    let library = shell.path("libEGL.so.1");
    let mut compiler = Command::new("cc");
    compiler
        .args(["-std=gnu11", "-shared", "-fPIC", "-Wall", "-Werror", "-o"])
        .arg(&library);
    compiler.arg(format!(
        "-DREAL_EGL={:?}",
        String::from_utf8(real).unwrap().trim()
    ));
    assert!(
        compiler
            .arg(in_project("tests/drawing/sharing_layer.c"))
            .arg("-ldl")
            .status()
            .unwrap()
            .success()
    );
    let libraries = format!(
        "{}:{}",
        shell.folder.path().display(),
        std::env::var("LD_LIBRARY_PATH").unwrap_or_default()
    );
    shell.env = vec![
        ("OPENCL_LAYERS", library.display().to_string()),
        ("LD_LIBRARY_PATH", libraries),
        ("SHARING_FAULT", fault.into()),
    ];
    shell
}

#[test]
fn the_three_routes_give_the_same_pixels() {
    let (plain, layered) = (Shell::new(), layered("none"));
    for flags in [
        "",
        "--shading mean --caps mcguire-hughes",
        "--layout slots --size 4200x200",
        "--crease-angle 0 --width 5",
    ] {
        let expected = plain.render(&format!("shape:mushroom {flags} --interop copy"));
        assert!(ink(&expected) > 300.0);
        assert!(
            plain.render(&format!("shape:mushroom {flags} --interop mapped")) == expected,
            "{flags}"
        );
        assert!(
            layered.render(&format!("shape:mushroom {flags} --interop gl-sharing")) == expected,
            "{flags}"
        );
    }
}

#[test]
fn sharing_is_the_first_choice_and_keeps_the_rules_from_frame_to_frame() {
    let (table, messages) =
        layered("none").run("bench fps shape:cone --frames 1 --size 64x64 --csv");
    assert!(
        table.contains(",gl-sharing,") && messages.contains("acquisitions"),
        "{table} {messages}"
    );
}

#[test]
fn a_driver_that_advertises_sharing_and_fails_is_passed_over_with_the_reason() {
    let expected = Shell::new().render("shape:torus");
    for (fault, reason) in [
        ("context", "creating a context"),
        ("wrap", "wrapping an OpenGL buffer"),
        ("silent", "round trip"),
    ] {
        let shell = layered(fault);
        let report = shell.json("devices --json");
        assert_eq!(
            (&report["route"], &report["passed_over"][0]["route"]),
            (&"mapped".into(), &"gl-sharing".into())
        );
        assert!(
            report["passed_over"][0]["reason"]
                .as_str()
                .unwrap()
                .contains(reason),
            "{report}"
        );
        shell.refuses(
            "render shape:torus --interop gl-sharing -o a.png",
            1,
            reason,
        );
        assert!(shell.render("shape:torus") == expected);
    }
}

#[test]
fn kernels_agree_at_every_width() {
    let shell = Shell::new();
    let draw = |lanes| {
        shell.render(&format!(
            "shape:mushroom {EVERY_KIND} --size 800x600 --shading gaussian --estimator meyer --lanes {lanes}"
        ))
    };
    let narrow = draw(1);
    assert_alike(&narrow, &draw(16), 0.001, "16 lanes");
    for lanes in [4, 8] {
        assert_alike(
            &shell.render("shape:knot --lanes 1"),
            &shell.render(&format!("shape:knot --lanes {lanes}")),
            0.001,
            "lanes",
        );
    }
}

#[test]
fn oclgrind_finds_no_races_or_stray_accesses() {
    let mut shell = Shell::new();
    shell.env = vec![
        (
            "OPENCL_DYLIB_PATH",
            "/usr/lib/oclgrind/liboclgrind-rt.so".into(),
        ),
        ("OCLGRIND_DATA_RACES", "1".into()),
    ];
    // Bound lazily, oclgrind's LLVM would call into the other version that Mesa loads.
    shell.env.extend([
        ("OCLGRIND_CHECK_API", "1".into()),
        ("LD_BIND_NOW", "1".into()),
    ]);
    assert!(
        shell.run("devices --interop copy").0.contains("Oclgrind"),
        "oclgrind is not installed"
    );
    shell.write(
        "a.raw",
        (0..35 * 3 * 3)
            .map(|at: u32| (at * at * 37 % 251) as u8)
            .collect::<Vec<_>>(),
    );
    for line in [
        "render shape:torus:6 --estimator triangle --shading k1 -o a.png",
        "curvature shape:bump:3 --estimator triangle -o a.csv",
        "render a.raw --dims 35x3x3 -o a.png",
        &format!(
            "render shape:bump:9 {EVERY_KIND} --smooth 12 --shading k1 --estimator meyer --caps ring -o a.png"
        )[..],
        "render shape:cone:20 --crease-angle 1 --width 8 --shading mean -o a.png",
        "lines shape:torus:52 --lines contour --lanes 1 -o a.obj",
        "lines shape:torus:52 --lines contour --lanes 8 -o a.obj",
        "render shape:cube --layout slots -o a.png",
        "render shape:cube --layout slots --caps ring -o a.png",
        "render shape:cube --layout duplicated -o a.png",
        "render shape:torus:8 shape:cube --lines contour,silhouette,intersection --width-from curvature -o a.svg",
        "render shape:cube --eye 0.1,0.2,0.3 --fov 100 -o a.svg",
        "curvature shape:torus:6 -o a.csv",
    ] {
        assert_eq!(
            shell.run(&format!("{line} --size 64x64 --interop copy")).1,
            "",
            "{line}"
        );
    }
}

#[test]
fn without_opencl_edges_are_drawn_by_the_shader_with_one_warning() {
    let mut shell = Shell::new();
    let expected = shell.render("shape:mushroom --backend shader");
    shell.env = vec![("OCL_ICD_VENDORS", shell.folder.path().display().to_string())];
    assert!(shell.render("shape:mushroom") == expected);
    assert_eq!(
        shell.run("render shape:cube --backend shader -o out.png").1,
        ""
    );
    let (_, warning) = shell.run("render shape:cube -o out.png");
    assert!(
        warning.lines().count() == 1
            && warning.contains("suggestive")
            && warning.contains("pocl-opencl-icd"),
        "{warning}"
    );
    shell.refuses(
        "render shape:cube --backend opencl -o a.png",
        1,
        "pocl-opencl-icd",
    );
    shell.refuses("lines shape:cube -o a.json", 1, "pocl-opencl-icd");
}

#[test]
fn without_opengl_the_error_says_what_to_install_and_geometry_still_works() {
    let mut shell = Shell::new();
    shell.env = vec![(
        "__EGL_VENDOR_LIBRARY_FILENAMES",
        shell.path("none.json").display().to_string(),
    )];
    shell.refuses("render shape:cube -o a.png", 1, "libegl-mesa0");
    shell.run("lines shape:cube -o a.obj");
    assert_eq!(
        shell
            .read("a.obj")
            .lines()
            .filter(|line| line.starts_with("l "))
            .count(),
        12
    );
}

#[test]
fn the_self_test_passes_and_tells_routes_that_work_from_those_that_are_absent() {
    for (shell, absent) in [(layered("none"), 0), (layered("silent"), 1)] {
        let report = shell.json("devices --check --json");
        let count = |result: &str| {
            report["checks"]
                .as_array()
                .unwrap()
                .iter()
                .filter(|check| check["result"] == result)
                .count()
        };
        assert_eq!(
            (count("ok"), count("absent")),
            (10 - absent, absent),
            "{report}"
        );
    }
}
