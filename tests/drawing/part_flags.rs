//! `--only` and `--hide`, on every command that reads a model.

use crate::support::*;

const SCENE: &str = "shape:cube shape:plane shape:torus:8";

#[test]
fn info_lists_the_parts_that_are_chosen() {
    let shell = Shell::new();
    let painted = format!("o box\nusemtl paint\n{}", Model::cube().obj());
    shell.write("box.obj", painted);
    let info = shell.json("info --json box.obj shape:plane shape:cube --only pai* --only *cube");
    let parts = info["parts"].as_array().unwrap();
    assert_eq!(parts.len(), 2);
    assert_eq!(parts[0]["name"], "box");
    assert_eq!(parts[0]["material"], "paint");
    assert_eq!(parts[0]["triangles"], 12);
}

#[test]
fn every_command_gives_what_the_chosen_part_gives_alone() {
    let shell = Shell::new();
    for (command, output) in [
        ("render --size 120x90", "a.png"),
        ("render", "a.svg"),
        ("lines", "a.json"),
        ("curvature", "a.csv"),
        ("mesh", "a.obj"),
    ] {
        let alone = shell.output(&format!("{command} shape:torus:8"), output);
        let chosen = format!("{command} {SCENE} --hide *cube --hide *plane");
        assert!(shell.output(&chosen, output) == alone, "{command}");
    }
}

#[test]
fn a_pattern_that_matches_nothing_is_misuse() {
    let shell = Shell::new();
    for command in ["info", "learn -o a.inkcap", "compare -o a.png"] {
        let line = format!("{command} {SCENE} --only shape:cub");
        shell.refuses(&line, 2, "shape:cube");
    }
    crate::volumes::write_ball(&shell, "ball.nrrd");
    shell.refuses("info ball.nrrd --hide a", 2, "this volume has none");
}
