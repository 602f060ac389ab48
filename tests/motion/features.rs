//! The edges, curvature lines and best view of a drawing, on models that move.

use std::sync::Arc;

use crate::fixtures::{arm, tube_camera, wave};
use crate::support::*;

#[test]
fn the_creases_of_a_clip_do_not_come_and_go() {
    let shell = Shell::new();
    let animation = load_animation(&[arm(&shell)]);
    // This clip bends the tube until it kinks.
    let mut bench = playing(&animation, 2);
    let mut counts = |flags: &str| {
        let mut counts = Vec::new();
        for time in [0.0, 0.7, 1.4, 2.0] {
            bench.set_time(time);
            counts.push(bench.lines_seen(&tube_camera(), flags).len());
        }
        counts.dedup();
        counts
    };
    assert!(counts("--lines crease").len() > 1);
    assert_eq!(counts("--creases auto --lines crease,tangent").len(), 1);
}

#[test]
fn a_fine_sheet_that_starts_flat_has_the_curvature_lines_of_each_pose() {
    let shell = Shell::new();
    let coarse = load_animation(&[wave(&shell, 6)]);
    let animation = Arc::new(coarse.subdivided(3, 180.0).unwrap());
    let mut bench = playing(&animation, 0);
    let camera = Camera::new([5e5 + 6.0, 3.0, 3.0], [5e5 + 1.5, 1.5, 0.0]);
    let duration = animation.clips()[0].duration;
    let mut lines_at = |time: f64, flags: &str| {
        bench.set_time(time);
        bench.lines_seen(&camera, &format!("--lines suggestive {flags}"))
    };
    let first = lines_at(duration, "--creases auto");
    for time in [0.4 * duration, duration] {
        let full = lines_at(time, "");
        assert!(length(&full) > 3.0);
        for flags in ["--creases auto", "--fair on"] {
            let proxied = lines_at(time, flags);
            assert!(proxied.len() < full.len(), "{flags}");
            assert_near(length(&proxied), length(&full), 0.1 * length(&full), flags);
        }
    }
    assert_eq!(lines_at(0.0, "--creases auto"), []);
    assert_eq!(lines_at(duration, "--creases auto"), first);
}

#[test]
fn a_learned_model_draws_the_same_curvature_lines_however_creases_are_found() {
    let shell = Shell::new();
    let animation = load_animation(&[arm(&shell)]);
    let mut bench = playing(&animation, 1);
    let learned = Learned::load(in_project("tests/motion/samples/arm-2.inkcap")).unwrap();
    bench.set_learned(Some(Arc::new(learned))).unwrap();
    bench.set_time(0.6);
    let flags = "--lines parabolic,suggestive --despeckle off";
    let by_angle = bench.lines_seen(&tube_camera(), flags);
    assert!(!by_angle.is_empty());
    assert_eq!(
        bench.lines_seen(&tube_camera(), &format!("--creases auto {flags}")),
        by_angle
    );
}

#[test]
fn the_best_view_of_a_clip_holds_all_of_its_subjects_way_and_not_the_floor() {
    let shell = Shell::new();
    let floor = moved(&shape("cube"), |point| {
        point * DVec3::new(100.0, 0.1, 100.0) - DVec3::Y
    });
    for frame in 0..4 {
        let cube = moved(&shape("cube"), |point| point + f64::from(frame) * DVec3::X);
        let path = shell.path(&format!("{frame}.obj"));
        joined(&cube, &floor).save(path).unwrap();
    }
    let animation = load_animation(&[shell.path("%d.obj")]);
    let points = inkcap::BestView::of_clip(&animation, 0, [0.0, 1.0, 0.0]).points;
    assert_near(largest(points.iter().map(|point| point[0])), 3.5, 1e-5, "x");
    assert_near(largest(points.iter().map(|point| point[2])), 0.5, 1e-5, "z");
}
