//! The built-in shapes, the sample model and subdivision.

use std::f64::consts::PI;

use glam::DVec3;
use inkcap::{Error, Mesh, Repairs};

use crate::support::*;

fn shape(description: &str) -> Mesh {
    Mesh::load(format!("shape:{description}")).unwrap()
}

#[test]
fn shapes_need_no_repair() {
    for name in Mesh::SHAPES {
        let mesh = shape(name);
        let info = Mesh::from_triangles(mesh.positions(), mesh.triangles())
            .unwrap()
            .info();
        assert_eq!(
            (info.repairs, info.junction_edges, info.pinched_vertices),
            (Repairs::default(), 0, 0),
            "{name}"
        );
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
        assert!(
            found.boundary == 0.0 && (found.volume / volume - 1.0).abs() < 0.005,
            "{name}: {found:?}"
        );
    }
}

#[test]
fn unknown_shapes_and_resolutions_are_refused() {
    for name in [
        "shape:teapot",
        "shape:",
        "shape:torus:2",
        "shape:torus:fine",
    ] {
        assert!(
            matches!(Mesh::load(name), Err(Error::Settings(_))),
            "{name}"
        );
    }
}

#[test]
fn the_sample_model_is_the_mushroom() {
    let (asset, mushroom) = (
        Mesh::load(in_project("assets/inkcap.obj")).unwrap(),
        shape("mushroom"),
    );
    let mut pairs = asset.positions().iter().zip(mushroom.positions());
    assert!(
        asset.triangles() == mushroom.triangles()
            && pairs.all(|(&a, &b)| DVec3::from(a).abs_diff_eq(b.into(), 1e-5)),
        "run `cargo run --example make_assets`"
    );
    assert!(measure(&asset).crease > 0.0 && measure(&asset).boundary > 0.0);
}

#[test]
fn subdivision_keeps_creases_boundaries_and_marks() {
    let mesh = load(sample("obj/cube.obj"), "cube.obj")
        .subdivided(2, 40.0)
        .unwrap();
    assert_cube(&mesh);
    assert_eq!((mesh.info().triangles, mesh.info().marked_edges), (192, 8));
    let mut open = Model::cube();
    open.faces.pop();
    assert_lines(&open.load().subdivided(2, 40.0).unwrap(), 12.0, 6.0);
}

#[test]
fn subdivision_without_creases_rounds_a_cube() {
    assert_lines(
        &Model::cube().load().subdivided(4, 180.0).unwrap(),
        0.0,
        0.0,
    );
}
