//! Writes the sample model, `assets/inkcap.obj`. Run it with `cargo run --example make_assets`.

use std::path::Path;

use inkcap::Mesh;

fn main() -> inkcap::Result<()> {
    let mushroom = Mesh::load("shape:mushroom")?;
    // Five decimals keep the file small and the curvature smooth. Adding zero turns -0 into 0.
    let round = |value: f64| (value * 1e5).round() / 1e5 + 0.0;
    let positions: Vec<_> = mushroom.positions().iter().map(|position| position.map(round)).collect();
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("assets/inkcap.obj");
    Mesh::from_triangles(&positions, mushroom.triangles())?.save(&path)?;
    println!("wrote {}", path.display());
    Ok(())
}
