//! Sharing routes, kernel widths, missing drivers, and the kernels under a checking simulator.
#![cfg(target_os = "linux")]

use crate::layer::layered;
use crate::support::*;

const EVERY_KIND: &str = "--lines marked,boundary,material,crease,contour,smooth-contour,\
    suggestive,suggestive-highlight,principal-highlight,ridge,valley,apparent-ridge,parabolic,\
    zero-mean,isophote,level,light-contour,first-direction --levels 2";

/// A shell whose OpenCL has `cl_khr_gl_sharing`, which `works` or has a fault.
fn with_sharing(behaviour: &str) -> Shell {
    layered(&[("LAYER_SHARING", behaviour)])
}

#[test]
fn the_three_routes_give_the_same_pixels() {
    let plain = Shell::new();
    let sharing = with_sharing("works");
    for flags in [
        "",
        "--shading mean --caps mcguire-hughes",
        "--layout slots --size 4200x200",
        "--crease-angle 0 --width 5",
    ] {
        let line = |route| format!("shape:mushroom {flags} --interop {route}");
        let expected = plain.render(&line("copy"));
        assert!(ink(&expected) > 300.0);
        assert!(plain.render(&line("mapped")) == expected, "{flags}");
        assert!(sharing.render(&line("gl-sharing")) == expected, "{flags}");
    }
}

#[test]
fn sharing_is_the_first_choice_and_keeps_the_rules_from_frame_to_frame() {
    let line = "bench fps shape:cone --frames 1 --size 64x64 --csv";
    let (table, messages) = with_sharing("works").run(line);
    assert!(table.contains(",gl-sharing,"), "{table}");
    assert!(messages.contains("acquisitions"), "{messages}");
}

#[test]
fn a_driver_that_advertises_sharing_and_fails_is_passed_over_with_the_reason() {
    let expected = Shell::new().render("shape:torus");
    assert!(ink(&expected) > 300.0);
    for (fault, reason) in [
        ("context", "creating a context"),
        ("wrap", "wrapping an OpenGL buffer"),
        ("silent", "round trip"),
    ] {
        let shell = with_sharing(fault);
        let report = shell.json("devices --json");
        assert_eq!(report["route"], "mapped");
        let passed_over = &report["passed_over"][0];
        assert_eq!(passed_over["route"], "gl-sharing");
        let given_reason = passed_over["reason"].as_str().unwrap();
        assert!(given_reason.contains(reason), "{report}");

        let insisting = "render shape:torus --interop gl-sharing -o a.png";
        shell.refuses(insisting, 1, reason);
        assert!(shell.render("shape:torus") == expected);
    }
}

#[test]
fn kernels_agree_at_every_width() {
    let shell = Shell::new();
    let everything =
        format!("shape:mushroom {EVERY_KIND} --size 800x600 --shading gaussian --estimator meyer");
    for (line, lanes) in [(&*everything, 16), ("shape:knot", 4), ("shape:knot", 8)] {
        let narrow = shell.render(&format!("{line} --lanes 1"));
        let wide = shell.render(&format!("{line} --lanes {lanes}"));
        assert_alike(&narrow, &wide, 0.001, &format!("{lanes} lanes"));
    }
}

#[test]
fn oclgrind_finds_no_races_or_stray_accesses() {
    let shell = Shell::new().under_oclgrind();
    let scrambled = (0..35 * 3 * 3).map(|at: u32| (at * at * 37 % 251) as u8);
    shell.write("a.raw", scrambled.collect::<Vec<_>>());
    let every_kind = format!(
        "render shape:bump:9 {EVERY_KIND} --smooth 12 --shading k1 --estimator meyer --caps ring \
         -o a.png"
    );
    for line in [
        "render shape:torus:6 --estimator triangle --shading k1 -o a.png",
        "curvature shape:bump:3 --estimator triangle -o a.csv",
        "render a.raw --dims 35x3x3 --fair off -o a.png",
        &every_kind,
        "render shape:cone:20 --crease-angle 1 --width 8 --shading mean -o a.png",
        "lines shape:torus:52 --lines contour --lanes 1 -o a.obj",
        "lines shape:torus:52 --lines contour --lanes 8 -o a.obj",
        "render shape:cube --layout slots -o a.png",
        "render shape:cube --layout slots --caps ring -o a.png",
        "render shape:cube --layout duplicated -o a.png",
        "render shape:torus:8 shape:cube --lines contour,silhouette,intersection \
         --width-from curvature --part-pen *cube,color=red -o a.svg",
        "render shape:cube --eye 0.1,0.2,0.3 --fov 100 -o a.svg",
        "lines shape:torus:6 shape:cube --section x --section z --uncut *cube -o a.obj",
        "render shape:torus:6 --shading hatching --shadows on --ground on --lines shadow \
         --fair off -o a.png",
        "curvature shape:torus:6 -o a.csv",
    ] {
        let findings = shell.stderr(&format!("{line} --size 64x64 --interop copy"));
        assert_eq!(findings, "", "{line}");
    }
}

#[test]
fn without_opencl_edges_are_drawn_by_the_shader_with_one_warning() {
    const PACKAGE: &str = "pocl-opencl-icd";
    let mut shell = Shell::new();
    let expected = shell.render("shape:mushroom --backend shader");
    assert!(ink(&expected) > 300.0);

    let no_vendors = shell.folder.path().display().to_string();
    shell.env = vec![("OCL_ICD_VENDORS", no_vendors)];
    assert!(shell.render("shape:mushroom") == expected);

    let render = "render shape:cube -o a.png";
    assert_eq!(shell.stderr(&format!("{render} --backend shader")), "");
    let warning = shell.stderr(render);
    assert_eq!(warning.lines().count(), 1, "{warning}");
    assert!(warning.contains("suggestive"), "{warning}");
    assert!(warning.contains(PACKAGE), "{warning}");

    shell.refuses("render shape:cube --backend opencl -o b.png", 1, PACKAGE);
    shell.refuses("lines shape:cube -o b.json", 1, PACKAGE);
}

#[test]
fn without_opengl_the_error_says_what_to_install_and_geometry_still_works() {
    let mut shell = Shell::new();
    let no_vendor = shell.path("none.json").display().to_string();
    shell.env = vec![("__EGL_VENDOR_LIBRARY_FILENAMES", no_vendor)];
    shell.refuses("render shape:cube -o a.png", 1, "libegl-mesa0");
    shell.run("lines shape:cube -o a.obj");
    assert_eq!(shell.read("a.obj").matches("\nl ").count(), 12);
}

#[test]
fn the_self_test_passes_and_tells_routes_that_work_from_those_that_are_absent() {
    const CHECKS: usize = 10;
    for (fault, absent) in [("works", 0), ("silent", 1)] {
        let report = with_sharing(fault).json("devices --check --json");
        let checks = report["checks"].as_array().unwrap();
        let count = |result: &str| checks.iter().filter(|it| it["result"] == result).count();
        assert_eq!(count("ok"), CHECKS - absent, "{report}");
        assert_eq!(count("absent"), absent, "{report}");
    }
}
