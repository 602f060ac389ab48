//! Where the vertices of a glTF animation are.

use std::path::Path;
use std::sync::Arc;

use serde_json::json;

use crate::fixtures::*;
use crate::oracle::Oracle;
use crate::support::*;

pub fn diagonal(mesh: &Mesh) -> f64 {
    DVec3::from(mesh.bounds().0).distance(mesh.bounds().1.into())
}

pub fn farthest(a: &Mesh, b: impl Fn(usize) -> DVec3) -> f64 {
    quantile(
        a.positions()
            .iter()
            .enumerate()
            .map(|(vertex, &point)| b(vertex).distance(point.into())),
        1.0,
    )
}

fn matches_the_specification(path: &Path, clips: usize) {
    let (animation, oracle) = (load(&[path.into()]), Oracle::open(path));
    assert_eq!(
        (animation.clips().len(), animation.rest().warnings()),
        (clips, &[][..])
    );
    let mut bench = playing(&animation, 0);
    for (index, clip) in animation.clips().iter().enumerate() {
        bench.set_animation(Arc::clone(&animation), index);
        let extent: Vec<DVec3> = animation
            .extent(index)
            .into_iter()
            .map(DVec3::from)
            .collect();
        assert!(extent.len() < 4000);
        for time in
            [0.41, -1.0, 0.05, 0.25, 0.173, 0.77, 1.0, 3.0].map(|share| share * clip.duration)
        {
            bench.set_time(time);
            let (mesh, expected) = (bench.posed_mesh().unwrap(), oracle.positions(index, time));
            let error = farthest(&mesh, |vertex| {
                expected[mesh.source_vertex(vertex).unwrap()]
            }) / diagonal(&mesh);
            assert!(
                error < 5e-7,
                "{path:?}, {} at {time}: off by {error}",
                clip.name
            );
            let random = random(5);
            for direction in (0..20).map(|_| DVec3::new(random(), random(), random())) {
                let reach = |points: &[DVec3]| {
                    points
                        .iter()
                        .map(|point| point.dot(direction))
                        .fold(f64::MIN, f64::max)
                };
                assert!(
                    reach(&extent) >= reach(&expected),
                    "{path:?}, {} at {time} leaves its extent",
                    clip.name
                );
            }
        }
    }
}

#[test]
fn every_interpolation_and_seven_influences_match_the_specification() {
    matches_the_specification(&everything(&Shell::new()), 3);
}

#[test]
fn shared_samples_match_the_specification() {
    let Some(folder) = shared("data/gltf") else {
        return;
    };
    for name in [
        "CesiumMan.glb",
        "RiggedFigure.glb",
        "AnimatedMorphSphere.glb",
        "CesiumMilkTruck.glb",
    ] {
        matches_the_specification(&folder.join(name), 1);
    }
    for name in ["Fox.glb", "MorphStressTest.gltf"] {
        matches_the_specification(&folder.join(name), 3);
    }
    for name in ["Fox.glb", "CesiumMan.glb", "CesiumMilkTruck.glb"] {
        let (moving, still) = (
            load(&[folder.join(name)]),
            Mesh::load(folder.join(name)).unwrap(),
        );
        assert!(
            moving.rest().triangles() == still.triangles(),
            "the seams of {name} are not welded"
        );
    }
}

#[test]
fn every_vector_width_gives_the_same_pose() {
    let animation = load(&[everything(&Shell::new())]);
    let pose = |lanes, drivers| {
        let mut options = DeviceOptions::default();
        (options.lanes, options.drivers) = (lanes, drivers);
        let mut renderer = Renderer::new(&options).unwrap();
        renderer.set_animation(Arc::clone(&animation), 2);
        renderer.set_time(0.8);
        renderer.posed_mesh().unwrap()
    };
    let _turn = playing(&animation, 0);
    let host = pose(None, Drivers::OpenGl);
    for lanes in [Some(1), None] {
        assert!(
            farthest(&pose(lanes, Drivers::OpenCl), |vertex| host.positions()
                [vertex]
                .into())
                < 1e-5
        );
    }
}

#[test]
fn subdividing_and_posing_commute() {
    let animation = load(&[everything(&Shell::new()), "shape:cube".into()]);
    let mut bench = playing(&animation, 1);
    bench.set_time(0.9);
    let expected = bench.posed_mesh().unwrap().subdivided(2, 80.0).unwrap();
    bench.set_animation(animation.subdivided(2, 80.0).unwrap().into(), 1);
    bench.set_time(0.9);
    let mesh = bench.posed_mesh().unwrap();
    assert!(mesh.triangles() == expected.triangles());
    assert!(farthest(&mesh, |vertex| expected.positions()[vertex].into()) < 1e-5);
}

/// Two nodes that hold a mesh each, of which the clip lifts those in `lifted`.
fn pair(shell: &Shell, meshes: [&Mesh; 2], lifted: &[usize]) -> Arc<Animation> {
    let mut gltf = Gltf::new();
    meshes
        .iter()
        .for_each(|mesh| _ = gltf.mesh(mesh.positions(), mesh.triangles()));
    gltf.json["nodes"] = json!([{"mesh": 0}, {"mesh": 1}]);
    let lift = gltf.floats([[0.0; 3], [0.0, 0.0, 3.0], [0.0; 3]]);
    gltf.clip(
        "LINEAR",
        &[0.0, 0.5, 1.0],
        &lifted
            .iter()
            .map(|&node| (node, "translation", lift))
            .collect::<Vec<_>>(),
    );
    load(&[gltf.save(shell, "pair.gltf")])
}

#[test]
fn only_vertices_that_move_together_are_welded() {
    let shell = Shell::new();
    let triangle = |points: [[f64; 2]; 3]| {
        Mesh::from_triangles(&points.map(|[x, y]| [x, y, 0.0]), &[[0, 1, 2]]).unwrap()
    };
    let left = triangle([[0.0, 0.0], [0.0, 1.0], [-1.0, 0.0]]);
    let right = triangle([[0.0, 1.0], [0.0, 0.0], [1.0, 0.0]]);
    let short = triangle([[0.0, 0.5], [0.0, 0.0], [1.0, 0.0]]);
    let cube = Mesh::load("shape:cube").unwrap();
    let counts = |meshes, lifted: &[usize]| {
        let animation = pair(&shell, meshes, lifted);
        (
            animation.rest().positions().len(),
            animation.rest().triangles().len(),
        )
    };
    assert_eq!(
        [
            counts([&left, &right], &[0, 1]),
            counts([&left, &right], &[1])
        ],
        [(4, 2), (6, 2)]
    );
    assert_eq!(
        [
            counts([&left, &short], &[0, 1]),
            counts([&left, &short], &[1])
        ],
        [(5, 3), (6, 2)]
    );
    assert_eq!(
        [
            counts([&cube, &cube], &[0, 1]),
            counts([&cube, &cube], &[1])
        ],
        [(8, 12), (16, 24)]
    );
}

#[test]
fn a_part_that_grows_from_nothing_is_kept() {
    let (shell, mut gltf, cube) = (Shell::new(), Gltf::new(), Mesh::load("shape:cube").unwrap());
    gltf.mesh(cube.positions(), cube.triangles());
    gltf.json["nodes"] = json!([{"mesh": 0, "scale": [0, 0, 0]}]);
    let scales = gltf.floats([[0.0; 3], [1.0; 3]]);
    gltf.clip("LINEAR", &[0.0, 1.0], &[(0, "scale", scales)]);
    let mut bench = playing(&load(&[gltf.save(&shell, "growing.gltf")]), 0);
    assert_eq!(
        length(&bench.lines([3.0, 4.0, 5.0], "--lines crease,suggestive")),
        0.0
    );
    bench.set_time(1.0);
    assert_eq!(
        bench
            .lines([3.0, 4.0, 5.0], "--lines crease,suggestive")
            .len(),
        12
    );
}

#[test]
fn a_bad_clip_is_skipped_with_a_warning() {
    let (shell, mut gltf, cube) = (Shell::new(), Gltf::new(), Mesh::load("shape:cube").unwrap());
    gltf.mesh(cube.positions(), cube.triangles());
    gltf.json["nodes"] = json!([{"mesh": 0}]);
    let (good, bad) = (
        gltf.floats([[0.0; 3], [1.0; 3]]),
        gltf.floats([[0.0; 3], [f64::NAN; 3]]),
    );
    gltf.clip("LINEAR", &[1.0, 0.0], &[(0, "translation", good)]);
    gltf.clip("LINEAR", &[0.0, 1.0], &[(0, "translation", bad)]);
    gltf.clip("LINEAR", &[0.0, 1.0], &[(7, "translation", good)]);
    gltf.clip("CUBICSPLINE", &[0.0, 1.0], &[(0, "translation", good)]);
    gltf.clip("BEZIER", &[0.0, 1.0], &[(0, "translation", good)]);
    gltf.push("animations", json!({"channels": 3}));
    gltf.clip("STEP", &[0.0, 1.5], &[(0, "translation", good)]);
    let animation = load(&[gltf.save(&shell, "bad.gltf")]);
    assert_eq!(
        animation
            .clips()
            .iter()
            .map(|clip| (&*clip.name, clip.duration))
            .collect::<Vec<_>>(),
        [("STEP", 1.5)]
    );
    let causes = [
        "do not rise",
        "not a finite",
        "names node 7",
        "must have 6",
        "not an interpolation",
        "invalid type",
    ];
    assert_eq!(animation.rest().warnings().len(), causes.len());
    for (warning, cause) in animation.rest().warnings().iter().zip(causes) {
        assert!(
            warning.contains("bad.gltf: animation") && warning.contains(cause),
            "{warning}"
        );
    }
    assert!(
        playing(&animation, 1)
            .posed_mesh()
            .unwrap_err()
            .to_string()
            .contains("no clip 1")
    );
}
