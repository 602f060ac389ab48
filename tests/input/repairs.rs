//! What the clean-up mends, and what it must leave alone.

use std::f64::consts::TAU;

use crate::support::*;

/// Polygons in the plane z = 0.
fn flat(polygons: &[&[[f64; 2]]]) -> Model {
    let mut model = Model::default();
    for &corners in polygons {
        let first = model.points.len();
        let points = corners.iter().map(|&[x, y]| DVec3::new(x, y, 0.0));
        model.points.extend(points);
        model.faces.push((first..model.points.len()).collect());
    }
    model
}

/// The cube with its first `count` faces wound the wrong way.
fn cube_with_flipped(count: usize) -> Model {
    let mut model = Model::cube();
    for face in &mut model.faces[..count] {
        face.reverse();
    }
    model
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
    assert_eq!(mesh.bounds(), ([0.0; 3], [SIDE; 3]));
    assert_eq!(mesh.info().repairs.unused_vertices, 1);
}

#[test]
fn winding_is_made_consistent_and_outward() {
    for quads in 1..=6 {
        let mesh = cube_with_flipped(quads).load();
        assert_cube(&mesh);
        assert_eq!(mesh.info().repairs.flipped_faces, 2 * quads);
    }
}

#[test]
fn duplicate_faces_are_dropped_whichever_way_they_face() {
    let inside = cube_with_flipped(6);
    let mut on_same_vertices = Model::cube();
    on_same_vertices.faces.extend(inside.faces.clone());
    let on_split_vertices = on_same_vertices.clone().split();
    for model in [
        on_same_vertices,
        on_split_vertices,
        Model::cube().and(inside),
    ] {
        let mesh = model.load();
        assert_cube(&mesh);
        assert_eq!(mesh.info().repairs.duplicate_faces, 12);
    }
}

#[test]
fn degenerate_faces_are_dropped_without_opening_boundaries() {
    let mut model = Model::cube();
    model.points.push(DVec3::new(0.5, 0.0, 0.0));
    model.points.push(DVec3::ZERO);
    // The flat triangle is all that joins the front, which has the new vertex, to the bottom, which
    // has not.
    model.faces[2] = vec![0, 8, 1, 5, 4];
    let degenerate = [[0, 1, 8], [3, 3, 7], [6, 6, 6], [0, 9, 4]];
    model.faces.extend(degenerate.map(Vec::from));
    let mesh = model.load();
    assert_cube(&mesh);
    assert_eq!(mesh.info().repairs.degenerate_faces, 4);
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
    let star_corner = |index: u32| {
        let radius = f64::from(1 + index % 2);
        (radius * DVec2::from_angle(TAU * f64::from(index) / 40.0)).to_array()
    };
    let star: Vec<_> = (0..40).map(star_corner).collect();
    for (outline, area) in [
        (&corner[..], 3.0),
        (&dart, 3.0),
        (&star, 40.0 * (TAU / 40.0).sin()),
    ] {
        let mut model = flat(&[outline]);
        for _ in outline {
            model.faces[0].rotate_left(1);
            let found = measure(&model.load());
            assert_eq!(found.crease, 0.0);
            assert!(is_close(found.area, area), "{found:?}");
        }
    }
}

#[test]
fn t_junctions_leave_no_seam() {
    let mut model = Model::cube();
    model.points.push(DVec3::new(0.5, 0.0, 0.0));
    model.points.push(DVec3::new(0.5, 0.0, SIDE));
    let front_in_two = [vec![0, 8, 9, 4], vec![8, 1, 5, 9]];
    model.faces.splice(2..3, front_in_two);
    for model in [model.clone(), model.split()] {
        let mesh = model.load();
        assert_cube(&mesh);
        assert_eq!(mesh.info().repairs.t_junctions, 2);
    }
}

#[test]
fn patches_that_divide_a_curve_differently_leave_no_seam() {
    // A square on one `side` of a parabola, which it divides into `cells`.
    let patch = |cells: u32, side: f64, bulge: f64| {
        let curve = (0..=cells)
            .map(|step| f64::from(step) / f64::from(cells))
            .map(|x| [x, bulge * x * (1.0 - x)]);
        curve.chain([[1.0, side], [0.0, side]]).collect::<Vec<_>>()
    };
    let upper = patch(5, 1.0, 0.05);
    let with_seam = flat(&[&upper, &patch(7, -1.0, 0.05)]);
    assert_lines(&with_seam.load(), 0.0, 6.0);
    // The same shape, but wide enough to see, is a hole.
    let with_hole = flat(&[&upper, &patch(7, -1.0, 0.0)]);
    assert!(measure(&with_hole.load()).boundary > 8.0);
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
    assert_eq!(info.junction_edges, 1);
    assert_eq!(info.boundary_edges, 2);
    assert_eq!(info.edges, 20);
}

#[test]
fn a_pinched_vertex_is_kept_and_counted() {
    let mut model = Model::cube().and(Model::cube().moved(|point| point + SIDE));
    // The second cube's first corner becomes the first cube's last.
    for vertex in model.faces.iter_mut().flatten() {
        if *vertex == 8 {
            *vertex = 7;
        }
    }
    let mesh = model.load();
    assert_lines(&mesh, 36.0, 0.0);
    assert_eq!(mesh.info().pinched_vertices, 1);
}

#[test]
fn a_one_sided_strip_has_only_its_rim_as_boundary() {
    const QUADS_ROUND: usize = 24;
    let mut strip = Model::default();
    for step in 0..=QUADS_ROUND {
        let angle = TAU * step as f64 / QUADS_ROUND as f64;
        for across in [-0.5, 0.5] {
            let twisted = across * DVec2::from_angle(angle / 2.0);
            let round_axis = (2.0 + twisted.x) * DVec2::from_angle(angle);
            strip.points.push(round_axis.extend(twisted.y));
        }
    }
    for step in 0..QUADS_ROUND {
        let first = 2 * step;
        strip
            .faces
            .push(vec![first, first + 1, first + 3, first + 2]);
    }
    assert_eq!(strip.load().info().boundary_edges, 2 * QUADS_ROUND);
}

#[test]
fn the_diagonal_of_a_warped_quad_is_no_crease() {
    let points = "v 0 0 0\nv 1 0 0.9\nv 1 1 0\nv 0 1 0.9\n";
    let middle_height = |faces: &str| {
        let coarse = load(format!("{points}{faces}"), "quad.obj");
        let fine = coarse.subdivided(1, 40.0).unwrap();
        let mut positions = fine.positions().iter();
        let [_, _, height] = positions.find(|at| at[..2] == [0.5, 0.5]).unwrap();
        *height
    };
    assert_eq!(middle_height("f 1 2 3\nf 1 3 4"), 0.0);
    assert!(middle_height("f 1 2 3 4") > 0.1);
}

#[test]
fn a_triangle_across_both_halves_of_a_quad_is_dropped() {
    let three_for_each_quad = |mut model: Model| {
        let cut = |quad: &Vec<usize>| {
            [0, 1, 2].map(|first| [0, 1, 2].map(|step| quad[(first + step) % 4]).into())
        };
        model.faces = model.faces.iter().flat_map(cut).collect();
        model
    };
    for model in [
        three_for_each_quad(Model::cube()),
        three_for_each_quad(Model::cube().split()),
        three_for_each_quad(Model::cube()).split(),
    ] {
        let mesh = model.load();
        assert_cube(&mesh);
        assert_eq!(mesh.info().repairs.duplicate_faces, 6);
    }
}

#[test]
fn a_small_fold_in_a_closed_surface_stays_closed_and_a_sheet_gets_its_rim() {
    let boundary_with_fin = |height: f64| {
        let mut model = Model::cube();
        model.points.push(DVec3::new(0.75, -height, -height));
        model.faces.extend([vec![0, 1, 8], vec![1, 0, 8]]);
        model.load().info().boundary_edges
    };
    assert_eq!(boundary_with_fin(0.01), 0);
    assert_eq!(boundary_with_fin(1.0), 2);
}
