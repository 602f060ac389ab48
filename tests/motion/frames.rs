//! Lines, curvature and pictures follow the pose, and nothing else.

use std::sync::Arc;

use crate::fixtures::*;
use crate::poses::diagonal;
use crate::support::*;

fn curvature_equals_that_of_the_still_pose(animation: &Arc<Animation>, clip: usize, flags: &str) {
    let mut bench = playing(animation, clip);
    bench.set_time(0.3 * animation.clips()[clip].duration);
    let (moving, mesh) = (
        bench.curvature(&style(flags)).unwrap(),
        bench.posed_mesh().unwrap(),
    );
    bench.set(Mesh::from_triangles(mesh.positions(), mesh.triangles()).unwrap());
    let still = bench.curvature(&style(flags)).unwrap();
    assert!(
        moving
            .iter()
            .map(|at| at.position)
            .eq(still.iter().map(|at| at.position))
    );
    for value in [
        |at: &VertexCurvature| at.mean,
        |at: &VertexCurvature| at.gaussian,
    ] {
        let error = quantile(
            moving.iter().zip(&still).map(|(a, b)| value(a) - value(b)),
            0.99,
        );
        assert!(
            error < 1e-3 * quantile(still.iter().map(value), 0.9),
            "{flags}: off by {error}"
        );
    }
}

#[test]
fn curvature_follows_the_pose() {
    let animation = load(&[everything(&Shell::new()), "shape:cylinder".into()]);
    for flags in [
        "--smooth 0 --crease-angle 180",
        "--smooth 0 --crease-angle 80",
    ] {
        curvature_equals_that_of_the_still_pose(&animation, 1, flags);
    }
}

#[test]
fn shared_curvature_follows_the_pose() {
    let Some(folder) = shared("data/gltf") else {
        return;
    };
    for (name, levels, angle) in [
        ("Fox.glb", 2, 180),
        ("CesiumMan.glb", 0, 180),
        ("CesiumMilkTruck.glb", 0, 40),
    ] {
        let animation = load(&[folder.join(name)])
            .subdivided(levels, 180.0)
            .unwrap()
            .into();
        curvature_equals_that_of_the_still_pose(
            &animation,
            0,
            &format!("--smooth 0 --crease-angle {angle}"),
        );
    }
}

#[test]
fn a_frame_does_not_depend_on_those_before_it() {
    let animation = load(&[everything(&Shell::new())]);
    let camera = Camera::new([16.0, 5.0, 3.0], [0.0, 0.0, 3.0]);
    let mut bench = playing(&animation, 1);
    let mut last_of = |times: &[f64]| {
        bench.set_animation(Arc::clone(&animation), 1);
        let pictures = times.iter().map(|&time| {
            bench.set_time(time);
            bench.seen(
                &camera,
                "--lines contour,crease,suggestive,ridge --shading mean --smooth 2",
            )
        });
        pictures.collect::<Vec<_>>().pop().unwrap()
    };
    let alone = last_of(&[0.7]);
    assert!(alone.pixels() == last_of(&[2.0, 0.0, 0.7]).pixels());
    assert!(alone.pixels() != last_of(&[0.7, 1.9]).pixels());
}

#[test]
fn every_method_draws_the_pose() {
    let animation = load(&[everything(&Shell::new())]);
    let camera = Camera::new([16.0, 5.0, 3.0], [0.0, 0.0, 3.0]);
    let mut bench = playing(&animation, 1);
    bench.set_time(1.1);
    let (mesh, lines) = (
        bench.posed_mesh().unwrap(),
        "--lines contour,boundary --caps mcguire-hughes",
    );
    let pictures = [
        "--layout compact",
        "--backend shader",
        "--layout slots",
        "--layout duplicated",
    ]
    .map(|method| {
        let [_, picture] = [0.0, 1.1].map(|time| {
            bench.set_time(time);
            bench.seen(&camera, &format!("{lines} {method}"))
        });
        (method, picture)
    });
    bench.set(mesh);
    let still = bench.seen(&camera, lines);
    pictures.iter().for_each(|(method, picture)| {
        assert_alike(&still, picture, 0.02, &format!("posed {method}"))
    });
}

#[test]
fn a_flat_sheet_gets_a_crease_when_it_folds_and_no_valley_there() {
    let shell = Shell::new();
    for (frame, angle) in [0.0_f64, 0.0, 0.0, 1.2].into_iter().enumerate() {
        let point = |vertex: u32| {
            let (x, y) = (f64::from(vertex % 21) - 10.0, f64::from(vertex / 21));
            if x < 0.0 {
                [x, y, 0.0]
            } else {
                [x * angle.cos(), y, x * angle.sin()]
            }
        };
        let sheet = Mesh::from_triangles(
            &(0..21 * 21).map(point).collect::<Vec<_>>(),
            &grid(21, 21, false),
        )
        .unwrap();
        sheet.save(shell.path(&format!("{frame}.ply"))).unwrap();
    }
    let mut bench = playing(&load(&[shell.path("%d.ply")]), 0);
    let eye = [0.0, 10.0, 50.0];
    assert!(bench.lines(eye, "--lines crease,valley").is_empty());
    bench.set_time(1.0);
    let lines = bench.lines(eye, "--lines crease,valley");
    assert!(lines.len() == 20 && lines.iter().all(|segment| segment.kind == LineKind::Crease));
    assert!(
        length(&bench.lines(eye, "--lines valley --crease-angle 180"))
            > 0.3 * diagonal(&bench.mesh)
    );
}

#[test]
fn the_pose_is_computed_only_when_it_changes() {
    let mut bench = playing(&load(&[everything(&Shell::new())]), 1);
    bench.set_profile(Profile::Stages);
    let poses = |bench: &mut Bench| {
        bench.lines([9.0, 0.0, 0.0], "");
        bench
            .frame()
            .stages
            .iter()
            .any(|&(stage, _)| stage == "pose")
    };
    assert!(poses(&mut bench) && !poses(&mut bench));
    bench.invalidate();
    assert!(poses(&mut bench));
    bench.set_time(5.0);
    assert!(poses(&mut bench));
    bench.set_time(6.0);
    assert!(!poses(&mut bench));
}
