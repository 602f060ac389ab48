//! Parts that are moved apart.

use std::sync::Arc;

use super::assembly;
use crate::support::*;

fn slab(left: f64, right: f64) -> Model {
    Model::block([left, 0.0, 0.0], [right, 1.0, 1.0])
}

/// The distinct x of the vertices, in order.
fn places(mesh: &Mesh) -> Vec<f64> {
    let mut places: Vec<f64> = mesh.positions().iter().map(|point| point[0]).collect();
    places.sort_by(f64::total_cmp);
    places.dedup();
    places
}

#[test]
fn each_object_moves_from_the_middle_by_the_factor_times_its_distance() {
    let pair = slab(0.0, 1.0).and(slab(2.0, 3.0));
    let mesh = assembly(&[("pair", pair), ("end", slab(3.0, 8.0))]);
    let exploded = mesh.exploded(2.0).unwrap();
    assert_eq!(places(&exploded), [-5.0, -4.0, -3.0, -2.0, 6.0, 11.0]);
    assert_eq!(exploded.parts(), mesh.parts());
    assert_eq!(mesh.exploded(0.0).unwrap().positions(), mesh.positions());
}

#[test]
fn one_object_comes_apart_into_its_solids_with_their_cavities() {
    let cavity = Model::block([0.25; 3], [0.5; 3]).reversed();
    let mesh = slab(0.0, 2.0).and(cavity).and(slab(4.0, 6.0)).load();
    let exploded = mesh.exploded(1.0).unwrap();
    assert_eq!(places(&exploded), [-2.0, -1.75, -1.5, 0.0, 6.0, 8.0]);

    let alone = shape("cube").exploded(1.0).unwrap();
    assert!(alone.warnings()[0].contains("one piece"));
}

#[test]
fn objects_that_are_welded_together_are_parted() {
    let sheet = |left: f64| {
        let mut sheet = slab(left, left + 2.0);
        sheet.faces.truncate(1);
        sheet
    };
    let mesh = assembly(&[("left", sheet(0.0)), ("right", sheet(2.0))]);
    assert_eq!(mesh.positions().len(), 6);
    let exploded = mesh.exploded(1.0).unwrap();
    assert_eq!(places(&exploded), [-1.0, 1.0, 3.0, 5.0]);
    assert_eq!(exploded.info().boundary_edges, 8);
}

#[test]
fn a_clip_keeps_the_shifts_that_its_parts_have_at_rest() {
    let moving = in_project("tests/input/samples/clips/moving.gltf");
    let whole = load_animation(&[moving, "shape:cube".into()]);
    let apart = Arc::new(whole.exploded(1.5).unwrap());
    let [posed, posed_apart] = [&whole, &apart].map(|animation| {
        let mut bench = playing(animation, 0);
        bench.set_time(0.5);
        bench.posed_mesh().unwrap()
    });
    let shift = |vertex: u32| position(apart.rest(), vertex) - position(whole.rest(), vertex);
    assert!(shift(0).length() > 0.1);
    let expected = |vertex: usize| position(&posed, vertex as u32) + shift(vertex as u32);
    assert!(farthest(&posed_apart, expected) < 1e-5);
}
