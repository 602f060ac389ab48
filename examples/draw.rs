//! Loads a model, and gets its pixels, segments, chains and curvature.
//!
//! `cargo run --release --example draw [INPUT]`

use inkcap::{Camera, DeviceOptions, Mesh, Renderer, Result, Style, export};

fn main() -> Result<()> {
    let input = std::env::args_os().nth(1);
    let mesh = Mesh::load(input.unwrap_or("shape:mushroom".into()))?;
    let size = [1200, 900];
    let camera = Camera::framing(&mesh, size);
    let mut style = Style::default();
    style.width = 3.0;

    let mut renderer = Renderer::new(&DeviceOptions::default())?;
    renderer.set_mesh(mesh);

    let picture = renderer.render(&camera, &style, size)?;
    picture.save("drawing.png")?;

    let drawing = renderer.drawing(&camera, &style, size)?;
    export::svg("drawing.svg", &drawing, &style, None)?;
    println!("{} visible chains", drawing.chains.len());

    let segments = renderer.segments(&camera, &style)?;
    println!("{} segments, hidden ones included", segments.len());

    let vertices = renderer.curvature(&style)?;
    let curvatures = vertices.iter().map(|vertex| vertex.k1.abs());
    println!("curvature up to {:.1}", curvatures.fold(0.0, f64::max));
    Ok(())
}
