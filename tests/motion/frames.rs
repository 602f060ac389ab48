//! Lines, curvature and pictures follow the pose, and nothing else.

use std::sync::Arc;

use crate::fixtures::{everything, sheet_triangles, tube_camera};
use crate::support::*;

#[test]
fn curvature_follows_the_pose() {
    let animation = load_animation(&[everything(&Shell::new()), "shape:cylinder".into()]);
    for flags in [RAW, "--smooth 0 --crease-angle 80"] {
        assert_curvature_follows_the_pose(&animation, 1, flags);
    }
}

#[test]
fn a_frame_does_not_depend_on_those_before_it() {
    let flags = "--lines contour,crease,suggestive,ridge --shading mean --smooth 2";
    let animation = load_animation(&[everything(&Shell::new())]);
    let mut bench = playing(&animation, 1);
    let mut draw_after = |earlier_times: &[f64], time: f64| {
        bench.set_animation(Arc::clone(&animation), 1);
        for &earlier in earlier_times {
            bench.set_time(earlier);
            bench.seen(&tube_camera(), flags);
        }
        bench.set_time(time);
        bench.seen(&tube_camera(), flags)
    };
    let alone = draw_after(&[], 0.7);
    assert!(draw_after(&[2.0, 0.0], 0.7) == alone);
    assert!(draw_after(&[0.7], 1.9) != alone);
}

#[test]
fn every_method_draws_the_pose() {
    const TIME: f64 = 1.1;
    let lines = "--lines contour,boundary --caps mcguire-hughes";
    let methods = [
        "--layout compact",
        "--backend shader",
        "--layout slots",
        "--layout duplicated",
    ];
    let mut bench = playing(&load_animation(&[everything(&Shell::new())]), 1);
    bench.set_time(TIME);
    let pose = bench.posed_mesh().unwrap();
    let pictures = methods.map(|method| {
        let flags = format!("{lines} {method}");
        // A method that kept its first pose would show this one again.
        bench.set_time(0.0);
        bench.seen(&tube_camera(), &flags);
        bench.set_time(TIME);
        bench.seen(&tube_camera(), &flags)
    });

    bench.set(pose);
    let still = bench.seen(&tube_camera(), lines);
    for (method, picture) in methods.iter().zip(&pictures) {
        assert_alike(&still, picture, 0.02, &format!("posed {method}"));
    }
}

/// A sheet of 20 by 20 squares, whose right half is turned up by `angle` radians.
fn folded_sheet(angle: f64) -> Mesh {
    let mut points = Vec::new();
    for y in (0..=20).map(f64::from) {
        for x in (-10..=10).map(f64::from) {
            let turn = if x < 0.0 { 0.0 } else { angle };
            points.push([x * turn.cos(), y, x * turn.sin()]);
        }
    }
    Mesh::from_triangles(&points, &sheet_triangles(21)).unwrap()
}

#[test]
fn a_flat_sheet_gets_a_crease_when_it_folds_and_no_valley_there() {
    let shell = Shell::new();
    for (frame, angle) in [0.0, 0.0, 0.0, 1.2].into_iter().enumerate() {
        let path = shell.path(&format!("{frame}.ply"));
        folded_sheet(angle).save(path).unwrap();
    }
    let mut bench = playing(&load_animation(&[shell.path("%d.ply")]), 0);
    let eye = [0.0, 10.0, 50.0];
    assert_eq!(bench.lines(eye, "--lines crease,valley"), []);

    bench.set_time(1.0);
    let lines = bench.lines(eye, "--lines crease,valley");
    let kinds: Vec<_> = lines.iter().map(|segment| segment.kind).collect();
    assert_eq!(kinds, [LineKind::Crease; 20]);
    let valley = bench.lines(eye, "--lines valley --crease-angle 180");
    assert!(length(&valley) > 0.3 * diagonal(&bench.mesh));
}

fn next_frame_poses(bench: &mut Bench) -> bool {
    bench.lines([9.0, 0.0, 0.0], "");
    bench.ran("pose")
}

#[test]
fn the_pose_is_computed_only_when_it_changes() {
    let mut bench = playing(&load_animation(&[everything(&Shell::new())]), 1);
    bench.set_profile(Profile::Stages);
    assert!(next_frame_poses(&mut bench));
    assert!(!next_frame_poses(&mut bench));
    bench.invalidate();
    assert!(next_frame_poses(&mut bench));
    // Both times are past the clip's end.
    bench.set_time(5.0);
    assert!(next_frame_poses(&mut bench));
    bench.set_time(6.0);
    assert!(!next_frame_poses(&mut bench));
}
