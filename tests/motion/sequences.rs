//! Numbered files as an animation.

use std::path::PathBuf;
use std::sync::Arc;

use crate::fixtures::{wave, wave_point};
use crate::support::*;

#[test]
fn frames_play_at_24_a_second() {
    let shell = Shell::new();
    let pattern = wave(&shell, 13);
    shell.write("wave_7.obj", "not a frame");
    let first_frame = Mesh::load(&pattern).unwrap();
    let animation = load_animation(&[pattern]);
    assert_eq!(animation.clips()[0].name, "wave_%03d.obj");
    assert_eq!(animation.clips()[0].duration, 0.5);
    assert_eq!(animation.rest().positions(), first_frame.positions());

    let mut bench = playing(&animation, 0);
    for (frame, between) in [(12, 0.0), (0, 0.0), (5, 0.0), (3, 0.25)] {
        bench.set_time((frame as f64 + between) / 24.0);
        let expected =
            |vertex| wave_point(frame, vertex).lerp(wave_point(frame + 1, vertex), between);
        let error = farthest(&bench.posed_mesh().unwrap(), expected);
        assert!(error < 1e-6, "frame {frame}: {error}");
    }
}

#[test]
fn the_other_inputs_of_a_scene_stand_still() {
    let shell = Shell::new();
    let pattern = wave(&shell, 13);
    let wire = "v 500000 0 1\nv 500001 0 1\nv 500001 1 1\nv 500000 0 2\nf 1 2 3\nl 1 4";
    shell.write("wire.obj", wire);
    let scene = load_animation(&[shell.path("wire.obj"), pattern.clone(), pattern]);
    // A renderer that has played one clip must not keep its motion.
    let mut bench = playing(&scene, 0);
    bench.set_time(0.125);
    bench.posed_mesh().unwrap();
    bench.set_animation(Arc::clone(&scene), 1);
    bench.set_time(0.25);

    // The triangle's three vertices and the first wave's 900 come before it.
    let second_wave = 903..1803;
    let expected = |vertex: usize| {
        if second_wave.contains(&vertex) {
            wave_point(6, vertex - second_wave.start)
        } else {
            scene.rest().positions()[vertex].into()
        }
    };
    let pose = bench.posed_mesh().unwrap();
    assert!(pose.positions().len() >= second_wave.end);
    assert!(farthest(&pose, expected) < 1e-6);
}

#[track_caller]
fn assert_not_loaded(pattern: PathBuf, words: &str) {
    let refusal = Animation::load(&[pattern], &LoadOptions::default()).unwrap_err();
    assert!(refusal.to_string().contains(words), "{refusal}");
}

#[test]
fn a_frame_that_differs_is_named() {
    let shell = Shell::new();
    let pattern = wave(&shell, 5);
    let good = shell.read("wave_003.obj");
    let rejoined = good.replace("f 1 2 32 31", "f 1 3 32 31");
    for (text, cause) in [
        (format!("{good}v 0 0 0\n"), "has 901 vertices, against 900"),
        (
            format!("{good}f 1 2 90\n"),
            "has 1683 triangles, against 1682",
        ),
        (rejoined, "its faces join other vertices"),
        (format!("{good}f 1 2 x\n"), "line 1742"),
    ] {
        shell.write("wave_003.obj", text);
        assert_not_loaded(pattern.clone(), &format!("wave_003.obj: {cause}"));
    }
}

#[test]
fn a_wrong_pattern_is_refused_a_gap_is_a_warning_and_one_frame_is_still() {
    let shell = Shell::new();
    let pattern = wave(&shell, 5);
    assert_not_loaded(shell.path("wave_%04d.obj"), "names like wave_0001.obj");

    std::fs::remove_file(shell.path("wave_003.obj")).unwrap();
    let with_gap = load_animation(&[pattern]);
    assert!(with_gap.rest().warnings()[0].contains("jump from 2 to 4"));

    let one_frame = load_animation(&[shell.path("wave_001.obj")]);
    assert!(one_frame.clips().is_empty());
}
