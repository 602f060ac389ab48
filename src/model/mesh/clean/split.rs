//! Divides faces at vertices that lie inside their edges.

use crate::model::mesh::faces::{Diagonals, Face, Faces};
use crate::model::mesh::facts::Facts;
use crate::model::mesh::normal::PackedNormal;

/// A vertex that lies inside a half-edge.
pub(super) struct Split {
    pub half_edge: u32,
    /// From 0 at the start of the half-edge to 1 at its end.
    pub along: f64,
    pub vertex: u32,
}

/// The faces, with each one that has splits replaced by its pieces.
pub(super) fn apply(faces: &Faces, mut splits: Vec<Split>) -> Faces {
    splits.sort_by(|a, b| {
        a.half_edge
            .cmp(&b.half_edge)
            .then(a.along.total_cmp(&b.along))
    });
    let mut rest = splits.as_slice();
    let mut pieces = Faces::default();
    for face in 0..faces.len() {
        let mut sides: [&[Split]; 3] = [&[]; 3];
        for (side, own) in sides.iter_mut().enumerate() {
            let half_edge = (3 * face + side) as u32;
            let count = rest
                .iter()
                .take_while(|split| split.half_edge == half_edge)
                .count();
            *own = &rest[..count];
            rest = &rest[count..];
        }
        let whole = faces.get(face);
        divide(whole, sides, &whole.facts.normals, &mut pieces);
    }
    pieces
}

/// Cuts from the middle split of the most divided side to the opposite corner, and goes on in both
/// halves. `normals` are those of the undivided face.
fn divide(face: Face, sides: [&[Split]; 3], normals: &[PackedNormal; 3], pieces: &mut Faces) {
    let first = (0..3).max_by_key(|&side| sides[side].len()).unwrap_or(0);
    if sides[first].is_empty() {
        pieces.push(face);
        return;
    }
    let order = [first, (first + 1) % 3, (first + 2) % 3];
    let [a, b, c] = order.map(|corner| face.vertices[corner]);
    let [ab, bc, ca] = order.map(|side| sides[side]);
    let [ab_is_diagonal, bc_is_diagonal, ca_is_diagonal] =
        order.map(|side| face.diagonals.has(side));
    let middle = ab.len() / 2;
    let Split {
        vertex,
        half_edge,
        along,
    } = ab[middle];
    let side = half_edge as usize % 3;
    let normal = normals[side].lerp(normals[(side + 1) % 3], along);
    let [a_normal, b_normal, c_normal] = order.map(|corner| face.facts.normals[corner]);
    let at_a = Face {
        vertices: [a, vertex, c],
        diagonals: Diagonals::new([ab_is_diagonal, true, ca_is_diagonal]),
        facts: Facts {
            normals: [a_normal, normal, c_normal],
            ..face.facts
        },
    };
    let at_b = Face {
        vertices: [vertex, b, c],
        diagonals: Diagonals::new([ab_is_diagonal, bc_is_diagonal, true]),
        facts: Facts {
            normals: [normal, b_normal, c_normal],
            ..face.facts
        },
    };
    divide(at_a, [&ab[..middle], &[], ca], normals, pieces);
    divide(at_b, [&ab[middle + 1..], bc, &[]], normals, pieces);
}
