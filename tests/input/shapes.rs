//! The built-in shapes, the sample model and subdivision.

use std::f64::consts::PI;

use crate::support::*;

#[test]
fn shapes_need_no_repair() {
    for name in Mesh::SHAPES {
        let mesh = shape(name);
        let cleaned = Mesh::from_triangles(mesh.positions(), mesh.triangles()).unwrap();
        let info = cleaned.info();
        assert_eq!(info.repairs, Repairs::default(), "{name}");
        assert_eq!(info.junction_edges, 0, "{name}");
        assert_eq!(info.pinched_vertices, 0, "{name}");
    }
}

#[test]
fn solids_have_the_volume_of_their_formula() {
    let volumes = [
        ("cube", 1.0),
        ("cylinder:128", 2.0 * PI),
        ("cone:128", 2.0 * PI / 3.0),
        ("uv-sphere:96", 4.0 * PI / 3.0),
        ("ico-sphere:4", 4.0 * PI / 3.0),
        ("ellipsoid", PI / 2.0),
        ("torus", 0.32 * PI * PI),
    ];
    for (name, volume) in volumes {
        let found = measure(&shape(name));
        assert_eq!(found.boundary, 0.0, "{name}");
        assert_near(found.volume / volume, 1.0, 0.005, name);
    }
}

#[test]
fn unknown_shapes_and_resolutions_are_refused() {
    for description in ["teapot", "", "torus:2", "torus:fine"] {
        let error = Mesh::load(format!("shape:{description}")).unwrap_err();
        assert!(matches!(error, Error::Settings(_)), "{error:?}");
    }
}

#[test]
fn the_sample_model_is_the_mushroom() {
    const STALE: &str = "run `cargo run --example make_assets`";
    let asset = Mesh::load(in_project("assets/inkcap.obj")).unwrap();
    let mushroom = shape("mushroom");
    assert!(asset.triangles() == mushroom.triangles(), "{STALE}");
    let [stored, made] = [&asset, &mushroom].map(|mesh| mesh.positions().as_flattened());
    assert!(
        largest(differences(stored, made, |&it| it)) <= 1e-5,
        "{STALE}"
    );

    let measures = measure(&asset);
    assert!(measures.crease > 0.0 && measures.boundary > 0.0);
}

#[test]
fn subdivision_keeps_creases_boundaries_and_marks() {
    let marked_cube = load(sample("obj/cube.obj"), "cube.obj");
    let fine = marked_cube.subdivided(2, 40.0).unwrap();
    assert_cube(&fine);
    assert_eq!(fine.info().triangles, 192);
    assert_eq!(fine.info().marked_edges, 8);

    let mut open_box = Model::cube();
    open_box.faces.pop();
    let fine = open_box.load().subdivided(2, 40.0).unwrap();
    assert_lines(&fine, 8.0 * SIDE, 4.0 * SIDE);
}

#[test]
fn subdivision_without_creases_rounds_a_cube() {
    let rounded = Model::cube().load().subdivided(4, 180.0).unwrap();
    assert_lines(&rounded, 0.0, 0.0);
    assert!(measure(&rounded).volume > 0.0);
}
