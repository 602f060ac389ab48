//! Writes the sample models in `assets/`. Run it with `cargo run --example make_assets`.

use std::fmt::Write;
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

/// A die of side 7 as OBJ, whose pips are a second material, with a marked line round its middle.
fn dice() -> Result<String, std::fmt::Error> {
    // A bit for each of nine places, on the faces towards -x, +x, -y, +y, -z and +z.
    const PIPS: [u32; 6] = [0o505, 0o421, 0o707, 0o020, 0o401, 0o525];
    let mut text = String::new();
    for (face, pips) in PIPS.into_iter().enumerate() {
        for (u, v) in (0..7).flat_map(|u| (0..7).map(move |v| (u, v))) {
            for (across, up) in [(0, 0), (1, 0), (1, 1), (0, 1)] {
                let mut corner = [7 * (face % 2), u + across, v + up];
                corner.rotate_right(face / 2);
                writeln!(text, "v {} {} {}", corner[0], corner[1], corner[2])?;
            }
            let is_pip = u % 2 == 1 && v % 2 == 1 && pips >> (u / 2 + v / 2 * 3) & 1 == 1;
            let corners = if face % 2 == 1 {
                "-4 -3 -2 -1"
            } else {
                "-1 -2 -3 -4"
            };
            writeln!(
                text,
                "usemtl {}\nf {corners}",
                if is_pip { "pip" } else { "body" }
            )?;
        }
    }
    Ok(text + "v 0 3.5 0\nv 7 3.5 0\nv 7 3.5 7\nv 0 3.5 7\nl -4 -3 -2 -1 -4\n")
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("assets");
    mushroom()?.save(folder.join("inkcap.obj"))?;
    Ok(export::text(folder.join("dice.obj"), &dice()?)?)
}
