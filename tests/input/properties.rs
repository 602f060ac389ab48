//! However a mesh is written down, it is cleaned to the same surface with the same lines.

use std::collections::BTreeSet;

use glam::{DQuat, DVec3};
use inkcap::Mesh;

use crate::support::*;

const SHAPES: &[&str] = &[
    "cube:3",
    "cylinder:12",
    "cone:12",
    "torus:12",
    "bump:9",
    "mushroom:32",
];
const SEEDS: u64 = 8;

/// Asserts that `change`, which returns the factor by which it scaled the model, changes nothing else.
fn assert_invariant(change: impl Fn(&mut Model, &mut Random) -> f64) {
    for shape in SHAPES {
        let original = Mesh::load(format!("shape:{shape}")).unwrap();
        let before = measure(&original);
        for seed in 0..SEEDS {
            let mut model = Model::of(&original);
            let scale = change(&mut model, &mut Random(seed));
            let mesh = model.load();
            let after = measure(&mesh);
            let counts = |mesh: &Mesh| {
                (
                    mesh.info().vertices,
                    mesh.info().triangles,
                    mesh.info().edges,
                )
            };
            assert_eq!(counts(&mesh), counts(&original), "{shape}, seed {seed}");
            assert!(
                is_close(after.crease / scale, before.crease)
                    && is_close(after.boundary / scale, before.boundary)
                    && is_close(after.area / scale.powi(2), before.area)
                    && (before.boundary > 0.0
                        || is_close(after.volume / scale.powi(3), before.volume)),
                "{shape}, seed {seed}: {before:?} became {after:?} at scale {scale}"
            );
        }
    }
}

fn reorder(model: &mut Model, random: &mut Random) -> f64 {
    let mut numbers: Vec<_> = (0..model.points.len()).collect();
    random.shuffle(&mut numbers);
    for (point, &number) in model.points.clone().into_iter().zip(&numbers) {
        model.points[number] = point;
    }
    random.shuffle(&mut model.faces);
    for face in &mut model.faces {
        face.iter_mut()
            .for_each(|vertex| *vertex = numbers[*vertex]);
        face.rotate_left(random.below(3));
    }
    1.0
}

/// Gives every face its own vertices, each rounded differently.
fn split(model: &mut Model, random: &mut Random) -> f64 {
    *model = model
        .clone()
        .split()
        .moved(|point| point + 1e-7 * random.vector());
    1.0
}

fn flip(model: &mut Model, random: &mut Random) -> f64 {
    let share = 1.2 * random.unit();
    model
        .faces
        .iter_mut()
        .filter(|_| random.unit() < share)
        .for_each(|face| face.reverse());
    1.0
}

fn turn_and_move(model: &mut Model, random: &mut Random) -> f64 {
    let (rotation, offset) = (
        DQuat::from_scaled_axis(3.0 * random.vector()),
        1e7 * random.vector(),
    );
    *model = model.clone().moved(|point| rotation * point + offset);
    1.0
}

fn scale(model: &mut Model, random: &mut Random) -> f64 {
    let factor = 10f64.powf(24.0 * random.unit() - 12.0);
    *model = model.clone().moved(|point| factor * point);
    factor
}

#[test]
fn reordering_changes_nothing() {
    assert_invariant(reorder);
}

#[test]
fn splitting_vertices_changes_nothing() {
    assert_invariant(split);
}

#[test]
fn flipping_faces_changes_nothing() {
    assert_invariant(flip);
}

#[test]
fn moving_changes_nothing() {
    assert_invariant(turn_and_move);
}

#[test]
fn scaling_changes_nothing() {
    assert_invariant(scale);
}

#[test]
fn all_changes_together_change_nothing() {
    let changes = [split, reorder, flip, turn_and_move, scale];
    assert_invariant(|model, random| changes.iter().map(|change| change(model, random)).product());
}

#[test]
fn splitting_faces_at_t_junctions_changes_no_line() {
    for seed in 0..SEEDS {
        let (mut model, mut random) = (Model::of(&Model::cube().load()), Random(seed));
        for _ in 0..20 {
            let face = random.below(model.faces.len());
            let [a, b, c] = [0, 1, 2].map(|corner| model.faces[face][corner]);
            let middle = model.points.len();
            model
                .points
                .push(model.points[a].lerp(model.points[b], 0.2 + 0.6 * random.unit()));
            model
                .faces
                .splice(face..=face, [vec![c, a, middle], vec![b, c, middle]]);
        }
        assert_cube(&model.load());
    }
}

/// Points near a small lattice meet every repair at once, which random bytes hardly ever do.
#[test]
fn degenerate_piles_of_faces_give_sound_meshes() {
    for seed in 0..500 {
        let mut random = Random(seed);
        let noise = [0.0, 1e-7, 1e-5, 1e-3][random.below(4)];
        let cells = DVec3::new(3.0, 1.0, random.unit());
        let points = (0..24)
            .map(|_| (cells * random.vector()).round() + noise * random.vector())
            .collect();
        let faces = (0..1 + random.below(24))
            .map(|_| (0..3 + random.below(3)).map(|_| random.below(24)).collect());
        let text = Model {
            points,
            faces: faces.collect(),
        }
        .obj();
        let Ok(mesh) = Mesh::from_bytes(text.as_bytes(), "pile.obj", &Default::default()) else {
            continue;
        };
        for mesh in [mesh.subdivided(1, 40.0).unwrap(), mesh] {
            let info = mesh.info();
            let ends =
                |&[a, b, c]: &[u32; 3]| [(a, b), (b, c), (c, a)].map(|(a, b)| (a.min(b), a.max(b)));
            let edges: BTreeSet<_> = mesh.triangles().iter().flat_map(ends).collect();
            assert!(
                edges.iter().all(|(a, b)| a != b) && edges.len() == info.edges,
                "seed {seed}"
            );
            assert!(
                mesh.positions()
                    .as_flattened()
                    .iter()
                    .all(|value| value.is_finite()),
                "seed {seed}"
            );
        }
    }
}
