//! What every fuzz target checks: an input is refused with a message, or gives a mesh that later
//! stages can trust.
//!
//! Formats are recognised by content, so it is a target's seeds that aim it at one parser.

use std::fs;

use inkcap::{LoadOptions, Mesh};

/// Larger meshes are not subdivided, to keep runs short.
const MOST_SUBDIVIDED: usize = 200;

/// The parts of a mesh that are each selected alone.
const MOST_SELECTED: usize = 4;

/// Three triangles, with the materials of the seeds.
const PAINTED: &str = "mtllib input.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\n\
                       usemtl paint\nf 1 3 2\nusemtl Clear glass #2\nf 1 2 4\n\
                       usemtl leaf\nf 1 4 3\n";

/// Loads `bytes` as the file `name`, and panics if the outcome is unsound.
pub fn load(bytes: &[u8], name: &str) {
    let mesh = match Mesh::from_bytes(bytes, name, &LoadOptions::default()) {
        Ok(mesh) => mesh,
        Err(error) => {
            assert!(
                error.to_string().starts_with(name),
                "the message names no input: {error}"
            );
            return;
        }
    };
    check(&mesh);
    check_selections(&mesh);
    if mesh.triangles().len() <= MOST_SUBDIVIDED {
        let finer = mesh
            .subdivided(1, 40.0)
            .expect("a small mesh is within the limits");
        check(&finer);
        check_selections(&finer);
    }
}

/// Loads an OBJ file whose library is `bytes`, which must never stop it.
pub fn load_materials(bytes: &[u8]) {
    let folder = tempfile::tempdir().expect("there is a temporary folder");
    let model = folder.path().join("input.obj");
    fs::write(&model, PAINTED).expect("the folder is writable");
    fs::write(folder.path().join("input.mtl"), bytes).expect("the folder is writable");
    let mesh = Mesh::load(model).expect("a fault in a library is harmless");
    assert_eq!(mesh.parts().len(), 3);
    check(&mesh);
}

fn check(mesh: &Mesh) {
    let info = mesh.info();
    assert!(
        info.triangles + info.loose_lines > 0,
        "there is nothing to draw"
    );
    let coordinates = mesh.positions().as_flattened();
    assert!(coordinates.iter().all(|value| value.is_finite()));
    for &[a, b, c] in mesh.triangles() {
        assert!(a != b && b != c && c != a, "a triangle repeats a vertex");
        assert!((a.max(b).max(c) as usize) < info.vertices);
    }
    if info.junction_edges == 0 {
        let half_edges = 2 * info.edges - info.boundary_edges;
        assert_eq!(half_edges, 3 * info.triangles, "edges and faces disagree");
    }
    let in_parts: usize = mesh.parts().iter().map(|part| part.triangles).sum();
    assert_eq!(in_parts, info.triangles, "parts and faces disagree");
    for part in mesh.parts() {
        assert!(!part.name.is_empty(), "a part has no name");
        assert!((0.0..=1.0).contains(&part.opacity));
    }
}

fn check_selections(mesh: &Mesh) {
    for (index, part) in mesh.parts().iter().enumerate().take(MOST_SELECTED) {
        let alone = mesh.select_parts(&[index]).expect("the part exists");
        check(&alone);
        assert_eq!(alone.parts().len(), 1);
        assert_eq!(alone.triangles().len(), part.triangles);
    }
}
