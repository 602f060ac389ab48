//! However a mesh is written down, it is cleaned to the same surface with the same lines.

use std::collections::{BTreeMap, BTreeSet};

use glam::DQuat;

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

/// Asserts that `change`, which returns the factor by which it scaled the model, changes nothing
/// else.
fn assert_invariant(change: impl Fn(&mut Model, &mut Random) -> f64) {
    let counts = |mesh: &Mesh| {
        let info = mesh.info();
        [info.vertices, info.triangles, info.edges]
    };
    for name in SHAPES {
        let original = shape(name);
        let before = measure(&original);
        for seed in 0..SEEDS {
            let mut model = Model::of(&original);
            let scale = change(&mut model, &mut Random(seed));
            let mesh = model.load();
            let after = measure(&mesh);
            let what = format!("{name}, seed {seed}: {before:?} became {after:?} at scale {scale}");
            assert_eq!(counts(&mesh), counts(&original), "{what}");
            assert!(is_close(after.crease / scale, before.crease), "{what}");
            assert!(is_close(after.boundary / scale, before.boundary), "{what}");
            assert!(is_close(after.area / scale.powi(2), before.area), "{what}");
            // An open surface has no volume.
            if before.boundary == 0.0 {
                assert!(
                    is_close(after.volume / scale.powi(3), before.volume),
                    "{what}"
                );
            }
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
        for vertex in face.iter_mut() {
            *vertex = numbers[*vertex];
        }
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
    // Some seeds flip every face.
    let share = 1.2 * random.unit();
    for face in &mut model.faces {
        if random.unit() < share {
            face.reverse();
        }
    }
    1.0
}

fn turn_and_move(model: &mut Model, random: &mut Random) -> f64 {
    let rotation = DQuat::from_scaled_axis(3.0 * random.vector());
    let offset = 1e7 * random.vector();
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
    assert_invariant(|model, random| {
        let mut factor = 1.0;
        for change in [split, reorder, flip, turn_and_move, scale] {
            factor *= change(model, random);
        }
        factor
    });
}

#[test]
fn splitting_faces_at_t_junctions_changes_no_line() {
    for seed in 0..SEEDS {
        let mut model = Model::of(&Model::cube().load());
        let mut random = Random(seed);
        for _ in 0..20 {
            let face = random.below(model.faces.len());
            let [a, b, c] = [0, 1, 2].map(|corner| model.faces[face][corner]);
            let on_edge = model.points[a].lerp(model.points[b], 0.2 + 0.6 * random.unit());
            let middle = model.points.len();
            model.points.push(on_edge);
            let halves = [vec![c, a, middle], vec![b, c, middle]];
            model.faces.splice(face..=face, halves);
        }
        assert_cube(&model.load());
    }
}

/// Points near a small lattice meet every repair at once, which random bytes hardly ever do.
fn pile_of_faces(random: &mut Random) -> Model {
    const POINTS: usize = 24;
    const MOST_FACES: usize = 24;
    let noise = [0.0, 1e-7, 1e-5, 1e-3][random.below(4)];
    let cells = DVec3::new(3.0, 1.0, random.unit());
    let mut pile = Model::default();
    for _ in 0..POINTS {
        let on_lattice = (cells * random.vector()).round();
        pile.points.push(on_lattice + noise * random.vector());
    }
    for _ in 0..1 + random.below(MOST_FACES) {
        let corners = 3 + random.below(3);
        let face = (0..corners).map(|_| random.below(POINTS));
        pile.faces.push(face.collect());
    }
    pile
}

fn assert_sound(mesh: &Mesh, seed: u64) {
    let mut edges = BTreeSet::new();
    for &[a, b, c] in mesh.triangles() {
        for [start, end] in [[a, b], [b, c], [c, a]] {
            assert_ne!(start, end, "seed {seed}");
            edges.insert([start.min(end), start.max(end)]);
        }
    }
    assert_eq!(edges.len(), mesh.info().edges, "seed {seed}");
    let coordinates = mesh.positions().as_flattened();
    assert!(coordinates.iter().all(|it| it.is_finite()), "seed {seed}");
}

#[test]
fn degenerate_piles_of_faces_give_sound_meshes() {
    const PILES: u64 = 500;
    let mut refused = 0;
    for seed in 0..PILES {
        let text = pile_of_faces(&mut Random(seed)).obj();
        match Mesh::from_bytes(text.as_bytes(), "pile.obj", &LoadOptions::default()) {
            Ok(mesh) => {
                assert_sound(&mesh, seed);
                assert_sound(&mesh.subdivided(1, 40.0).unwrap(), seed);
            }
            // A pile of very few faces may have none with an area.
            Err(error) => {
                assert!(error.to_string().contains("area"), "seed {seed}: {error}");
                refused += 1;
            }
        }
    }
    assert!(refused < PILES / 20, "{refused} piles were refused");
}

/// The edges that have one face, once equal positions are one vertex and equal faces one face.
fn boundary_after_exact_weld(model: &Model) -> usize {
    let mut faces = BTreeSet::new();
    for face in &model.faces {
        let key = |corner: usize| {
            (model.points[face[corner]] + 0.0)
                .to_array()
                .map(f64::to_bits)
        };
        let mut corners = [0, 1, 2].map(key);
        corners.sort();
        if corners[0] != corners[1] && corners[1] != corners[2] {
            faces.insert(corners);
        }
    }
    let mut uses = BTreeMap::new();
    for [a, b, c] in faces {
        for edge in [[a, b], [b, c], [a, c]] {
            *uses.entry(edge).or_insert(0) += 1;
        }
    }
    uses.values().filter(|&&count| count == 1).count()
}

/// Divides faces at points on or very near their edges and corners, which makes caps and needles of
/// every thinness, side by side. The surface stays as closed as it was.
fn add_slivers(model: &mut Model, random: &mut Random) {
    const SLIVERS: usize = 30;
    for _ in 0..SLIVERS {
        let newest = model.faces.len() - 1 - random.below(6);
        let face = [newest, random.below(model.faces.len())][random.below(2)];
        model.faces[face].rotate_left(random.below(3));
        let [a, b, c] = [0, 1, 2].map(|corner| model.faces[face][corner]);
        let mut tiny = || 10f64.powf(-4.0 - 5.0 * random.unit());
        let height = tiny();
        let along = [tiny(), 0.1 + 0.8 * random.unit()][random.below(2)];
        let on_edge = model.points[a].lerp(model.points[b], along);
        let new = model.points.len();
        model.points.push(on_edge.lerp(model.points[c], height));
        model.faces[face] = vec![a, b, new];
        model.faces.extend([vec![b, c, new], vec![c, a, new]]);
    }
}

#[test]
fn repair_never_opens_a_closed_mesh() {
    for name in ["cube:2", "cylinder:12", "torus:8"] {
        let original = shape(name);
        for seed in 0..40 {
            let mut model = Model::of(&original);
            add_slivers(&mut model, &mut Random(seed));
            for model in [model.clone(), model.split()] {
                let mesh = model.load();
                assert_eq!(mesh.info().boundary_edges, 0, "{name}, seed {seed}");
                let volume = measure(&mesh).volume / measure(&original).volume;
                assert_near(volume, 1.0, 1e-3, "volume");
            }
        }
    }
}

#[test]
fn repair_never_leaves_more_boundary_than_an_exact_weld() {
    for name in SHAPES {
        let original = shape(name);
        for seed in 0..20 {
            let mut random = Random(seed);
            let mut model = Model::of(&original);
            add_slivers(&mut model, &mut random);
            for _ in 0..random.below(6) {
                model.faces.swap_remove(random.below(model.faces.len()));
            }
            let most = boundary_after_exact_weld(&model);
            let found = model.split().load().info().boundary_edges;
            assert!(found <= most, "{name}, seed {seed}: {found} against {most}");
        }
    }
}
