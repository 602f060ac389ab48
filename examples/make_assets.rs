//! Writes the sample models in `assets/`. Run it with `cargo run --example make_assets`.

use std::path::Path;

use inkcap::{Mesh, Result, export};

fn mushroom() -> Result<Mesh> {
    let mushroom = Mesh::load("shape:mushroom")?;
    // Five decimals keep the file small and the curvature smooth. Adding zero turns -0 into 0.
    let round = |value: f64| (value * 1e5).round() / 1e5 + 0.0;
    let positions: Vec<_> = mushroom
        .positions()
        .iter()
        .map(|position| position.map(round))
        .collect();
    Mesh::from_triangles(&positions, mushroom.triangles())
}

/// The squares along each side of the die.
const DIE_SIDE: usize = 7;

/// A bit for each of nine places, on the faces towards -x, +x, -y, +y, -z and +z.
const PIPS: [u32; 6] = [0o505, 0o421, 0o707, 0o020, 0o401, 0o525];

/// One square of a face of the die, as OBJ.
fn square(face: usize, column: usize, row: usize) -> String {
    let axis = face / 2;
    let faces_positive = face % 2 == 1;
    let depth = if faces_positive { DIE_SIDE } else { 0 };
    let mut text = String::new();
    for [across, up] in [[0, 0], [1, 0], [1, 1], [0, 1]] {
        let mut corner = [depth, column + across, row + up];
        corner.rotate_right(axis);
        let [x, y, z] = corner;
        text += &format!("v {x} {y} {z}\n");
    }

    let is_place = column % 2 == 1 && row % 2 == 1;
    let place = column / 2 + row / 2 * 3;
    let is_pip = is_place && PIPS[face] >> place & 1 == 1;
    let material = if is_pip { "pip" } else { "body" };
    let corners = if faces_positive {
        "-4 -3 -2 -1"
    } else {
        "-1 -2 -3 -4"
    };
    text + &format!("usemtl {material}\nf {corners}\n")
}

/// A die as OBJ, whose pips are a second material, with a marked line round its middle.
fn dice() -> String {
    let mut text = String::new();
    for face in 0..PIPS.len() {
        for column in 0..DIE_SIDE {
            for row in 0..DIE_SIDE {
                text += &square(face, column, row);
            }
        }
    }
    text + "v 0 3.5 0\nv 7 3.5 0\nv 7 3.5 7\nv 0 3.5 7\nl -4 -3 -2 -1 -4\n"
}

fn main() -> Result<()> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("assets");
    mushroom()?.save(folder.join("inkcap.obj"))?;
    export::text(folder.join("dice.obj"), &dice())
}
