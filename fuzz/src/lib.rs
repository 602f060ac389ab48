//! What every fuzz target checks: an input is refused with a message, or gives a mesh that later
//! stages can trust.
//!
//! Formats are recognised by content, so it is a target's seeds that aim it at one parser.

use inkcap::{LoadOptions, Mesh};

/// Larger meshes are not subdivided, to keep runs short.
const MOST_SUBDIVIDED: usize = 200;

/// Loads `bytes` as the file `name`, and panics if the outcome is unsound.
pub fn load(bytes: &[u8], name: &str) {
    match Mesh::from_bytes(bytes, name, &LoadOptions::default()) {
        Ok(mesh) => {
            check(&mesh);
            if mesh.triangles().len() <= MOST_SUBDIVIDED {
                check(
                    &mesh
                        .subdivided(1, 40.0)
                        .expect("a small mesh is within the limits"),
                );
            }
        }
        Err(error) => assert!(
            error.to_string().starts_with(name),
            "the message names no input: {error}"
        ),
    }
}

fn check(mesh: &Mesh) {
    let info = mesh.info();
    assert!(
        info.triangles + info.loose_lines > 0,
        "there is nothing to draw"
    );
    assert!(
        mesh.positions()
            .as_flattened()
            .iter()
            .all(|value| value.is_finite())
    );
    for &[a, b, c] in mesh.triangles() {
        assert!(a != b && b != c && c != a, "a triangle repeats a vertex");
        assert!((a.max(b).max(c) as usize) < info.vertices);
    }
    if info.junction_edges == 0 {
        assert_eq!(
            2 * info.edges - info.boundary_edges,
            3 * info.triangles,
            "edges and faces disagree"
        );
    }
}
