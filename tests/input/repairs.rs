//! What the clean-up mends, and what it must leave alone.

use std::f64::consts::TAU;

use glam::DVec3;

use crate::support::*;

/// Polygons in the plane z = 0.
fn flat(polygons: &[&[[f64; 2]]]) -> Model {
    let polygon = |corners: &&[[f64; 2]]| Model {
        points: corners
            .iter()
            .map(|&[x, y]| DVec3::new(x, y, 0.0))
            .collect(),
        faces: vec![(0..corners.len()).collect()],
    };
    polygons
        .iter()
        .map(polygon)
        .fold(Model::default(), Model::and)
}

#[test]
fn copies_of_a_vertex_are_welded_despite_rounding() {
    let mut random = Random(1);
    for noise in [0.0, 1e-6] {
        let mesh = Model::cube()
            .split()
            .moved(|point| point + noise * random.vector())
            .load();
        assert_cube(&mesh);
        assert_eq!(mesh.info().repairs.welded_vertices, 16);
    }
}

#[test]
fn real_gaps_stay_open() {
    let square = |x: f64| [[x, 0.0], [x + 1.0, 0.0], [x + 1.0, 1.0], [x, 1.0]];
    assert_lines(&flat(&[&square(0.0), &square(1.0001)]).load(), 0.0, 8.0);
    let slot = [
        [0.0, 0.0],
        [1.0, 0.0],
        [1.0, 0.5],
        [1.0005, 0.5],
        [1.0005, 0.0],
        [2.0, 0.0],
        [2.0, 1.0],
        [0.0, 1.0],
    ];
    assert_lines(&flat(&[&slot]).load(), 0.0, 7.0);
}

#[test]
fn solids_that_touch_are_not_fused() {
    let mesh = Model::cube()
        .and(Model::cube().moved(|point| point + SIDE * DVec3::X))
        .load();
    assert_lines(&mesh, 36.0, 0.0);
    assert_eq!(mesh.info().vertices, 16);
}

#[test]
fn a_stray_vertex_changes_neither_bounds_nor_welding() {
    let mesh = load(Model::cube().split().obj() + "v 1e9 1e9 1e9\n", "cube.obj");
    assert_cube(&mesh);
    assert_eq!(
        (mesh.bounds().1, mesh.info().repairs.unused_vertices),
        ([SIDE; 3], 1)
    );
}

#[test]
fn winding_is_made_consistent_and_outward() {
    for flipped in 1..=6 {
        let mut model = Model::cube();
        model.faces[..flipped]
            .iter_mut()
            .for_each(|face| face.reverse());
        assert_cube(&model.load());
        assert_eq!(model.load().info().repairs.flipped_faces, 2 * flipped);
    }
}

#[test]
fn duplicate_faces_are_dropped_whichever_way_they_face() {
    let mut back = Model::cube();
    back.faces.iter_mut().for_each(|face| face.reverse());
    let shared = Model {
        faces: [Model::cube().faces, back.faces.clone()].concat(),
        ..Model::cube()
    };
    for model in [shared.clone(), shared.split(), Model::cube().and(back)] {
        assert_cube(&model.load());
        assert_eq!(model.load().info().repairs.duplicate_faces, 12);
    }
}

#[test]
fn degenerate_faces_are_dropped_without_opening_boundaries() {
    let mut model = Model::cube();
    model
        .points
        .extend([DVec3::new(0.5, 0.0, 0.0), DVec3::ZERO]);
    // The flat triangle is all that joins the front, which has the new vertex, to the bottom, which has not.
    model.faces[2] = vec![0, 8, 1, 5, 4];
    model
        .faces
        .extend([vec![0, 1, 8], vec![3, 3, 7], vec![6, 6, 6], vec![0, 9, 4]]);
    assert_cube(&model.load());
    assert_eq!(model.load().info().repairs.degenerate_faces, 4);
}

#[test]
fn concave_polygons_are_cut_without_folds() {
    let corner = [
        [0.0, 0.0],
        [2.0, 0.0],
        [2.0, 1.0],
        [1.0, 1.0],
        [1.0, 2.0],
        [0.0, 2.0],
    ];
    let dart = [[0.0, 0.0], [4.0, -3.0], [1.0, 0.0], [4.0, 3.0]];
    let star =
        (0..40).map(|i| glam::DVec2::from_angle(TAU * f64::from(i) / 40.0) * f64::from(1 + i % 2));
    let star: Vec<_> = star.map(Into::into).collect();
    for (outline, area) in [
        (&corner[..], 3.0),
        (&dart, 3.0),
        (&star, 40.0 * (TAU / 40.0).sin()),
    ] {
        let mut model = flat(&[outline]);
        for _ in outline {
            model.faces[0].rotate_left(1);
            let found = measure(&model.load());
            assert!(
                found.crease == 0.0 && is_close(found.area, area),
                "{found:?}"
            );
        }
    }
}

#[test]
fn t_junctions_leave_no_seam() {
    let mut model = Model::cube();
    model
        .points
        .extend([DVec3::new(0.5, 0.0, 0.0), DVec3::new(0.5, 0.0, SIDE)]);
    model
        .faces
        .splice(2..3, [vec![0, 8, 9, 4], vec![8, 1, 5, 9]]);
    for model in [model.clone(), model.split()] {
        assert_cube(&model.load());
        assert_eq!(model.load().info().repairs.t_junctions, 2);
    }
}

#[test]
fn patches_that_divide_a_curve_differently_leave_no_seam() {
    let patch = |cells: u32, side: f64, bulge: f64| {
        let curve = (0..=cells)
            .map(|i| f64::from(i) / f64::from(cells))
            .map(|x| [x, bulge * x * (1.0 - x)]);
        curve.chain([[1.0, side], [0.0, side]]).collect::<Vec<_>>()
    };
    assert_lines(
        &flat(&[&patch(5, 1.0, 0.05), &patch(7, -1.0, 0.05)]).load(),
        0.0,
        6.0,
    );
    // The same shape, but wide enough to see, is a hole.
    assert!(measure(&flat(&[&patch(5, 1.0, 0.05), &patch(7, -1.0, 0.0)]).load()).boundary > 8.0);
}

#[test]
fn a_thin_blade_is_no_crack() {
    let blade = [[0.0, 0.0], [0.3, -1e-4], [1.0, 0.0], [0.6, 1e-4]];
    assert_lines(&flat(&[&blade]).load(), 0.0, 2.0);
}

#[test]
fn an_edge_of_three_faces_is_a_junction() {
    let mut model = Model::cube();
    model.points.push(DVec3::new(0.75, -1.0, -1.0));
    model.faces.push(vec![0, 1, 8]);
    let info = model.load().info();
    assert_eq!(
        (info.junction_edges, info.boundary_edges, info.edges),
        (1, 2, 20)
    );
}

#[test]
fn a_pinched_vertex_is_kept_and_counted() {
    let mut model = Model::cube().and(Model::cube().moved(|point| point + SIDE));
    model
        .faces
        .iter_mut()
        .flatten()
        .filter(|vertex| **vertex == 8)
        .for_each(|vertex| *vertex = 7);
    assert_lines(&model.load(), 36.0, 0.0);
    assert_eq!(model.load().info().pinched_vertices, 1);
}

#[test]
fn a_one_sided_strip_has_only_its_rim_as_boundary() {
    let point = |i: usize| {
        let (angle, across) = (TAU * (i / 2) as f64 / 24.0, (i % 2) as f64 - 0.5);
        let radius = 2.0 + across * (angle / 2.0).cos();
        DVec3::new(
            radius * angle.cos(),
            radius * angle.sin(),
            across * (angle / 2.0).sin(),
        )
    };
    let faces = (0..24)
        .map(|i| vec![2 * i, 2 * i + 1, 2 * i + 3, 2 * i + 2])
        .collect();
    assert_eq!(
        Model {
            points: (0..50).map(point).collect(),
            faces
        }
        .load()
        .info()
        .boundary_edges,
        48
    );
}

#[test]
fn the_diagonal_of_a_warped_quad_is_no_crease() {
    let points = "v 0 0 0\nv 1 0 0.9\nv 1 1 0\nv 0 1 0.9\n";
    let middle = |faces: &str| {
        let mesh = load(format!("{points}{faces}"), "quad.obj")
            .subdivided(1, 40.0)
            .unwrap();
        mesh.positions()
            .iter()
            .find(|position| position[..2] == [0.5, 0.5])
            .unwrap()[2]
    };
    assert_eq!(middle("f 1 2 3\nf 1 3 4"), 0.0);
    assert!(middle("f 1 2 3 4") > 0.1);
}
