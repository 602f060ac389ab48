//! The edges of CAD models, and the program that converts them.

use std::f64::consts::PI;

use crate::support::*;

/// The lengths of the sharp and of the tangent edges, hidden ones too.
fn edge_lengths(shell: &Shell, name: &str) -> [f64; 2] {
    let mut bench = Bench::new(shell.path(name));
    let camera = Camera::new([90.0, -70.0, 50.0], [0.0; 3]);
    ["crease", "tangent"].map(|kind| {
        let style = style(&format!("--lines {kind} --creases auto"));
        length(&bench.segments(&camera, &style).unwrap())
    })
}

#[test]
fn edges_are_those_between_true_faces_that_differ() {
    let shell = Shell::new();
    make_cad_files(
        shell.folder.path(),
        "box block 10 10 10; explode block e; blend filleted block 2 block_1; save fillet.step filleted
         polyline outline 0 0 0 20 0 0 20 0 5 10 0 5.2 0 0 5 0 0 0; mkplane side outline
         prism roof side 0 10 0; save roof.step roof
         pcylinder rod 3 10; pcone cone 3 0 8; psphere ball 3; ptorus ring 5 1.5
         ttranslate cone 20 0 0; ttranslate ball 0 20 0; ttranslate ring 20 20 0
         compound rod cone ball ring whole; DT_SplitAngle quartered whole
         save whole.step whole; save quartered.step quartered",
    );
    let [sharp, tangent] = edge_lengths(&shell, "fillet.step");
    assert_near(sharp, 110.0 + 2.0 * (PI - 4.0), 0.05, "the block's edges");
    assert_near(tangent, 20.0, 0.01, "the sides of the fillet");

    // Its ridge bends by 2.3 degrees.
    let [sharp, _] = edge_lengths(&shell, "roof.step");
    assert_near(sharp, 2.0 * 50.0 + 5.0 * 10.0, 0.05, "the roof's edges");

    // Neither a face's seam nor a border between pieces of one surface is an edge.
    for name in ["whole.step", "quartered.step"] {
        let [sharp, tangent] = edge_lengths(&shell, name);
        assert_near(sharp, 3.0 * 6.0 * PI, 0.2, name);
        assert_eq!(tangent, 0.0, "{name}");
    }
}

#[cfg(unix)]
#[test]
fn a_converter_that_is_missing_crashes_hangs_or_says_nothing_is_an_error() {
    use std::os::unix::fs::PermissionsExt;

    let mut shell = Shell::new();
    shell.write("a.step", "ISO-10303-21;\nEND-ISO-10303-21;\n");
    shell.env = vec![("PATH", shell.path("nowhere").display().to_string())];
    shell.refuses(
        "info a.step",
        1,
        "`occt-draw` was not found; install it with `",
    );

    for (script, seconds, words) in [
        ("kill -SEGV $$", "60", "OpenCASCADE crashed"),
        ("exec sleep 600", "1", "did not finish in 1 s"),
        ("true", "60", "it gave no reason"),
        ("echo inkcap-done: 0", "60", "wrote no mesh"),
        ("echo inkcap-missing: TKTopTest", "60", "lacks its plug-ins"),
    ] {
        shell.write("converter", format!("#!/bin/sh\n{script}\n"));
        std::fs::set_permissions(shell.path("converter"), PermissionsExt::from_mode(0o755))
            .unwrap();
        shell.env = vec![
            ("INKCAP_OCCT", "./converter".into()),
            ("INKCAP_OCCT_SECONDS", seconds.into()),
        ];
        shell.refuses("info a.step", 1, words);
    }
}
