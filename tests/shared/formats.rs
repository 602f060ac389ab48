//! 3MF, COLLADA, FBX and STEP, against other programs' results.

use serde_json::Value;

use crate::in_shared;
use crate::support::*;

pub fn shared_models_of_other_formats_agree_with_other_readers() {
    // By trimesh, and for FBX by Assimp. Each has its unit in millimetres.
    #[rustfmt::skip]
    let expected = [
        ("P_XPM_0331_01.3mf", 6, 1.0, [33.8, 30.25, 50.1], [133.8, 130.25, 150.1]),
        ("featuretype.3MF", 2208, 25.4, [-2.5, -1.25, 0.0], [2.5, 1.25, 1.375]),
        ("pyramids.3mf", 3276, 1.0, [5.0123, 5.0236, 10.025], [351.7377, 168.105, 35.025]),
        ("duck.dae", 4212, 10.0, [-69.2985, 9.9294, -61.3282], [96.1799, 163.97, 53.9252]),
        ("Y_Bot.fbx", 55320, 10.0, [-97.3426, -0.0102, -16.0511], [97.3424, 180.4632, 20.3758]),
    ];
    for (name, triangles, unit, low, high) in expected {
        let mesh = Mesh::load(in_shared("data/other").join(name)).unwrap();
        let info = mesh.info();
        let repairs = info.repairs;
        let stored = info.triangles + repairs.degenerate_faces + repairs.duplicate_faces
            - repairs.t_junctions;
        assert_eq!(stored, triangles, "{name}");
        assert_eq!(mesh.unit(), Some(unit), "{name}");
        assert_eq!(mesh.warnings(), [""; 0]);
        for (found, expected) in info.bounds.into_iter().zip([low, high]) {
            assert!(
                DVec3::from(found).abs_diff_eq(expected.into(), 1e-3),
                "{name}: {found:?}"
            );
        }
    }
}

pub fn shared_fbx_character_plays_its_clip() {
    let animation = load_animation(&[in_shared("data/other/Y_Bot.fbx")]);
    let rest = animation.rest();
    assert_eq!(rest.warnings(), [""; 0]);
    // Its clip holds the stored pose, so the rig must give what ufbx's own matrices gave.
    let posed = playing(&animation, 0).posed_mesh().unwrap();
    let error = farthest(&posed, |vertex| rest.positions()[vertex].into());
    assert!(error < 1e-3 * diagonal(rest), "off by {error}");
}

/// Lengths of exact line, in units of the reach.
#[derive(Debug, Default)]
struct Tally {
    length: f64,
    /// With no drawn line within the reach.
    missed: f64,
}

fn tally(exact: &[Vec<[f64; 2]>], drawn: &[[DVec2; 2]], reach: f64, total: &mut Tally) {
    let is_near = |point: DVec2| {
        drawn.iter().any(|&[start, end]| {
            let along = (point - start).dot(end - start) / start.distance_squared(end).max(1e-30);
            point.distance(start.lerp(end, along.clamp(0.0, 1.0))) <= reach
        })
    };
    for pair in exact.iter().flat_map(|line| line.windows(2)) {
        let [start, end] = [pair[0], pair[1]].map(DVec2::from);
        let steps = (start.distance(end) / reach).ceil();
        for step in 0..steps as usize {
            let piece = start.distance(end) / steps / reach;
            total.length += piece;
            if !is_near(start.lerp(end, (step as f64 + 0.5) / steps)) {
                total.missed += piece;
            }
        }
    }
}

pub fn shared_step_files_have_the_edges_of_their_exact_drawings() {
    const SIDE: u32 = 2000;
    const REACH_PIXELS: f64 = 3.0;
    let mut paths = files_in(&in_shared("parts"));
    paths.retain(|path| path.extension().is_some_and(|it| it == "stp"));
    assert!(paths.len() > 3);
    let mut bench = Bench::new("shape:cube");
    let mut sharp = Tally::default();
    let mut tangent = Tally::default();
    for path in paths {
        let text = std::fs::read_to_string(path.with_extension("json")).unwrap();
        let exact: Value = serde_json::from_str(&text).unwrap();
        let point = |key: &str| serde_json::from_value::<[f64; 3]>(exact[key].clone()).unwrap();
        let lines =
            |key: &str| serde_json::from_value::<Vec<Vec<[f64; 2]>>>(exact[key].clone()).unwrap();
        let mut camera = Camera::new(point("eye"), point("target"));
        camera.up = [0.0, 0.0, 1.0];
        camera.ortho = true;
        let back = DVec3::from(camera.eye) - DVec3::from(camera.target);
        let right = DVec3::Z.cross(back).normalize();
        let up = back.cross(right).normalize();
        let pixel = 2.0 * back.length() * (camera.fov / 2.0).to_radians().tan() / f64::from(SIDE);

        bench.load(&path);
        let style = drawing_style("--lines contour,crease,boundary,tangent --creases auto");
        let drawing = bench.drawing(&camera, &style, [SIDE; 2]).unwrap();
        let on_paper = |point: &ChainPoint| {
            let offset = DVec3::from(point.position) - DVec3::from(camera.target);
            DVec2::new(offset.dot(right), offset.dot(up))
        };
        let pairs = drawing
            .chains
            .iter()
            .flat_map(|chain| chain.points.windows(2));
        let drawn: Vec<[DVec2; 2]> = pairs
            .map(|pair| [on_paper(&pair[0]), on_paper(&pair[1])])
            .collect();
        let reach = REACH_PIXELS * pixel;
        tally(&lines("sharp"), &drawn, reach, &mut sharp);
        tally(&lines("outline"), &drawn, reach, &mut sharp);
        tally(&lines("tangent"), &drawn, reach, &mut tangent);
    }
    // The parts are judged together, since some have only a few tangent edges.
    assert!(sharp.missed < 0.002 * sharp.length, "{sharp:?}");
    assert!(tangent.missed < 0.02 * tangent.length, "{tangent:?}");
}
