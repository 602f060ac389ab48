//! Loads a model, and gets its pixels, segments, chains and curvature.
//!
//! `cargo run --release --example draw [INPUT]`

use inkcap::{Camera, DeviceOptions, Mesh, Renderer, Result, Style, export};

fn main() -> Result<()> {
    let mesh = Mesh::load(
        std::env::args_os()
            .nth(1)
            .unwrap_or("shape:mushroom".into()),
    )?;
    let size = [1200, 900];
    let camera = Camera::framing(&mesh, size);
    let mut style = Style::default();
    style.width = 3.0;

    let mut renderer = Renderer::new(&DeviceOptions::default())?;
    renderer.set_mesh(mesh);
    renderer
        .render(&camera, &style, size)?
        .save("drawing.png")?;
    let drawing = renderer.drawing(&camera, &style, size)?;
    export::svg("drawing.svg", &drawing, &style, None)?;

    let segments = renderer.segments(&camera, &style)?;
    let sharpest = renderer
        .curvature(&style)?
        .iter()
        .map(|vertex| vertex.k1.abs())
        .fold(0.0, f64::max);
    println!(
        "{} segments, {} visible chains, curvature up to {sharpest:.1}",
        segments.len(),
        drawing.chains.len()
    );
    Ok(())
}
