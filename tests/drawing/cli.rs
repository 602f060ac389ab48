//! The command line's contract: files, formats, messages and exit codes.

use crate::support::*;

#[test]
fn misuse_and_failure_have_their_own_codes_and_leave_no_file() {
    let shell = Shell::new();
    shell.write("bad.obj", "v 0 0 0\nv 1 0 0\nf 1 2 9\n");
    for (line, code, words) in [
        ("render shape:cube", 2, "--output"),
        ("render missing.obj -o a.jpg", 2, ".png"),
        (
            "render missing.obj -o nowhere/a.png",
            1,
            "nowhere does not exist",
        ),
        ("render missing.obj -o a.png", 1, "missing.obj"),
        ("render bad.obj -o a.png", 1, "bad.obj: line 3"),
        (
            "render shape:cube -o a.png --lines creese",
            2,
            "did you mean `crease`",
        ),
        ("render shape:cube -o a.png --width nan", 2, "width"),
        ("render shape:cube -o a.png --size 0x10", 2, "at least 1"),
        ("render shape:cube -o a.png --size 70000x10", 1, "limit"),
        (
            "render shape:cube -o a.png --eye 1,2",
            2,
            "three finite numbers",
        ),
        (
            "render shape:cube -o a.png --eye 1,2,3 --target 1,2,3",
            2,
            "at the target",
        ),
        ("render shape:cube -o a.png --up 0,0,0", 2, "up direction"),
        ("render shape:cube -o a.png --fov 180", 2, "field of view"),
        ("render shape:cube -o a.png --camera main", 2, "no cameras"),
        ("render shape:cube -o a.png --subdivide 13", 1, "limit"),
        (
            "render shape:cube -o a.png --device 99",
            1,
            "no OpenCL device 99",
        ),
        ("mesh bad.obj -o bad.obj", 2, "is an input"),
    ] {
        shell.refuses(line, code, words);
    }
}

#[test]
fn the_same_command_writes_the_same_bytes() {
    let shell = Shell::new();
    for line in [
        "render shape:mushroom --size 300x300 -o a.png",
        "lines shape:mushroom -o a.json",
        "curvature shape:knot:8 -o a.ply",
    ] {
        let bytes = || {
            shell.run(line);
            std::fs::read(shell.path(line.rsplit(' ').next().unwrap())).unwrap()
        };
        assert!(bytes() == bytes(), "{line}");
    }
}

#[test]
fn the_sample_shows_all_four_default_kinds() {
    let shell = Shell::new();
    std::fs::copy(in_project("assets/inkcap.obj"), shell.path("sample.obj")).unwrap();
    shell.run("lines sample.obj --eye -1,2,6 -o a.json");
    let lines: serde_json::Value = serde_json::from_str(&shell.read("a.json")).unwrap();
    for kind in ["contour", "crease", "boundary", "suggestive"] {
        let own = lines["segments"]
            .as_array()
            .unwrap()
            .iter()
            .filter(|segment| segment["kind"] == kind);
        assert!(
            own.filter(|segment| segment["a"][2].is_f64() && segment["b"][2].is_f64())
                .count()
                > 20,
            "{kind}"
        );
    }
}

#[test]
fn named_views_look_along_the_axes() {
    let shell = Shell::new();
    moved(&Mesh::load("shape:cube").unwrap(), |point| {
        point * DVec3::new(3.0, 2.0, 1.0)
    })
    .save(shell.path("box.ply"))
    .unwrap();
    for (flags, aspect) in [
        ("front", 1.5),
        ("left", 0.5),
        ("top", 3.0),
        ("bottom", 3.0),
        ("front --up 0,0,1", 3.0),
    ] {
        let picture = shell.render(&format!("box.ply --ortho --width 1 --view {flags}"));
        let inked = || {
            (0..)
                .zip(picture.pixels())
                .filter(|(_, pixel)| pixel[0] < 200)
                .map(|(at, _): (i32, _)| [at % 400, at / 400])
        };
        let span = |axis: usize| {
            f64::from(
                inked().map(|at| at[axis]).max().unwrap()
                    - inked().map(|at| at[axis]).min().unwrap(),
            )
        };
        assert!((span(0) / span(1) / aspect - 1.0).abs() < 0.02, "{flags}");
        assert!(
            (ink(&picture) / (2.0 * (span(0) + span(1))) - 1.0).abs() < 0.02,
            "{flags}"
        );
    }
}

#[test]
fn info_and_mesh_count_the_subdivided_surface() {
    let shell = Shell::new();
    shell.run("mesh shape:cube --subdivide 2 -o a.obj");
    let info = shell.json("info a.obj --json");
    assert_eq!(
        ["vertices", "triangles", "edges", "boundary_edges"].map(|key| info[key].as_u64().unwrap()),
        [98, 192, 288, 0]
    );
}

#[test]
fn curvature_is_compared_with_another_estimator_or_a_file() {
    let shell = Shell::new();
    shell.run("curvature shape:ico-sphere:2 -o own.csv");
    assert!(
        shell.read("own.csv").starts_with(
            "x,y,z,nx,ny,nz,k1,k2,e1x,e1y,e1z,e2x,e2y,e2z,c0,c1,c2,c3,mean,gaussian\n"
        )
    );
    let bias = |against| {
        shell.json(&format!(
            "curvature shape:ico-sphere:2 --json --against {against}"
        ))["rows"][0]["bias"]
            .as_f64()
            .unwrap()
    };
    shell.write("values.txt", "0,75\r\n".repeat(162));
    assert!(
        bias("own.csv").abs() < 1e-6
            && bias("meyer").abs() < 0.01
            && (bias("values.txt") - 0.25).abs() < 1e-4
    );
    shell.run(
        "curvature shape:ico-sphere:2 --against values.txt --range 0.5 --size 400x300 -o a.png",
    );
    let (color, Color(expected)) = (
        pixel(&read_png(shell.path("a.png")), [200.0, 150.0]),
        Colormap::Safe.colors()[6],
    );
    assert!(
        (0..3).all(|channel| color[channel].abs_diff(expected[channel]) < 3),
        "{color:?}"
    );
    shell.refuses(
        "curvature shape:cube --against values.txt",
        1,
        "162 values, and the model has 8 vertices",
    );
}

#[test]
fn benchmarks_name_their_stages_and_keep_names_as_text() {
    let shell = Shell::new();
    let name = "=a<b>&\",|.obj";
    Mesh::load("shape:knot:8")
        .unwrap()
        .save(shell.path(name))
        .unwrap();
    let line = format!("bench stages {name} --frames 2 --size 64x64");
    let table = shell.json(&format!("{line} --json --chart chart.svg"));
    for stage in [
        "load",
        "prepare",
        "curvature",
        "edges",
        "curves",
        "strokes",
        "draw_surface",
        "draw_lines",
        "frame",
    ] {
        let row = table["rows"]
            .as_array()
            .unwrap()
            .iter()
            .find(|row| row["stage"] == stage)
            .unwrap();
        assert!(
            row["input"] == name
                && row["median_ms"].as_f64().unwrap() > 0.0
                && row["route"].is_string()
        );
    }
    assert!(
        shell
            .read("chart.svg")
            .contains(">=a&lt;b&gt;&amp;\",|.obj<")
    );
    assert!(
        shell
            .run(&format!("{line} --csv"))
            .0
            .contains("\n\"'=a<b>&\"\",|.obj\",load,")
    );
    assert!(
        shell
            .run(&format!("{line} --markdown"))
            .0
            .contains(r#"| =a\<b\>\&",\|.obj | load "#)
    );
}

#[test]
fn completions_and_the_manual_know_the_flags() {
    let shell = Shell::new();
    assert!(
        shell.run("completions bash").0.contains("--crease-angle")
            && shell.run("man").0.contains(r"\-\-crease\-angle")
    );
}
