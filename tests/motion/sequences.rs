//! Numbered files as an animation.

use crate::fixtures::*;
use crate::poses::farthest;
use crate::support::*;

#[test]
fn frames_play_at_24_a_second_beside_inputs_that_stand_still() {
    let shell = Shell::new();
    let pattern = wave(&shell, 13);
    shell.write("wave_7.obj", "not a frame");
    let animation = load(std::slice::from_ref(&pattern));
    assert_eq!(
        (&*animation.clips()[0].name, animation.clips()[0].duration),
        ("wave_%03d.obj", 0.5)
    );
    assert_eq!(
        Mesh::load(&pattern).unwrap().positions(),
        animation.rest().positions()
    );
    let mut bench = playing(&animation, 0);
    for (frame, between) in [(12, 0.0), (0, 0.0), (5, 0.0), (3, 0.25)] {
        bench.set_time((frame as f64 + between) / 24.0);
        let expected =
            |vertex| wave_point(frame, vertex).lerp(wave_point(frame + 1, vertex), between);
        assert!(
            farthest(&bench.posed_mesh().unwrap(), expected) < 1e-6,
            "frame {frame}"
        );
    }

    shell.write(
        "wire.obj",
        "v 500000 0 1\nv 500001 0 1\nv 500001 1 1\nv 500000 0 2\nf 1 2 3\nl 1 4",
    );
    let scene = load(&[shell.path("wire.obj"), pattern.clone(), pattern]);
    bench.set_animation(scene.clone(), 1);
    bench.set_time(0.25);
    let rest = scene.rest().positions();
    let expected = |vertex: usize| {
        if (903..1803).contains(&vertex) {
            wave_point(6, vertex - 903)
        } else {
            rest[vertex].into()
        }
    };
    assert!(farthest(&bench.posed_mesh().unwrap(), expected) < 1e-6);
}

#[test]
fn a_frame_that_differs_is_named() {
    let shell = Shell::new();
    let pattern = [wave(&shell, 5)];
    let refusal = |inputs: &[_]| {
        Animation::load(inputs, &LoadOptions::default())
            .unwrap_err()
            .to_string()
    };
    let good = shell.read("wave_003.obj");
    let changes = [
        (good.clone() + "v 0 0 0\n", "has 901 vertices, against 900"),
        (
            good.clone() + "f 1 2 90\n",
            "has 1683 triangles, against 1682",
        ),
        (
            good.replace("f 1 2 32 31", "f 1 3 32 31"),
            "its faces join other vertices",
        ),
        (good.clone() + "f 1 2 x\n", "line 1742"),
    ];
    for (text, cause) in changes {
        shell.write("wave_003.obj", text);
        assert!(
            refusal(&pattern).contains(&format!("wave_003.obj: {cause}")),
            "{}",
            refusal(&pattern)
        );
    }
    assert!(refusal(&[shell.path("wave_%04d.obj")]).contains("names like wave_0001.obj"));
    std::fs::remove_file(shell.path("wave_003.obj")).unwrap();
    assert!(load(&pattern).rest().warnings()[0].contains("jump from 2 to 4"));
    assert!(load(&[shell.path("wave_001.obj")]).clips().is_empty());
}
