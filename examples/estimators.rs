//! Prints the tables of docs/curvature.md: each estimator's error on surfaces whose curvature is known, and its cost.
//!
//! `cargo run --release --example estimators`

use std::time::Instant;

use glam::{DVec2, DVec3};
use inkcap::{Camera, DeviceOptions, Estimator, Lines, Mesh, Renderer, Result, Shading, Style};

const SIZE: [u32; 2] = [800, 800];
const AT_VERTICES: [Estimator; 3] = [Estimator::Tensor, Estimator::Meyer, Estimator::Triangle];

type Height = fn(DVec2) -> f64;

const F1: Height = |at| 10.0 * (at.length() + 1e-9).sin() / (at.length() + 1e-9);
const F2: Height = |at| at.x.sin() * at.y.cos() + 0.1 * (at.x * at.x - at.y * at.y);

fn raw(estimator: Estimator) -> Style {
    let mut style = Style::default();
    (style.estimator, style.smooth, style.crease_angle) = (estimator, Some(0), 180.0);
    style
}

/// Mean and Gaussian curvature of a height field, by differences far finer than any mesh here.
fn exact(height: Height, at: DVec2) -> [f64; 2] {
    const STEP: f64 = 1e-3;
    let z = |x: f64, y: f64| height(at + STEP * DVec2::new(x, y));
    let (p, q) = (
        (z(1.0, 0.0) - z(-1.0, 0.0)) / (2.0 * STEP),
        (z(0.0, 1.0) - z(0.0, -1.0)) / (2.0 * STEP),
    );
    let [r, t] = [z(1.0, 0.0) + z(-1.0, 0.0), z(0.0, 1.0) + z(0.0, -1.0)]
        .map(|sum| (sum - 2.0 * z(0.0, 0.0)) / (STEP * STEP));
    let (s, w) = (
        (z(1.0, 1.0) + z(-1.0, -1.0) - z(1.0, -1.0) - z(-1.0, 1.0)) / (4.0 * STEP * STEP),
        1.0 + p * p + q * q,
    );
    [
        -((1.0 + q * q) * r - 2.0 * p * q * s + (1.0 + p * p) * t) / (2.0 * w.powf(1.5)),
        (r * t - s * s) / (w * w),
    ]
}

/// From -10 to 10. An irregular sheet has its vertices shaken by up to 0.2 of a cell, and its diagonals at random.
fn sheet(height: Height, cells: u32, irregular: bool) -> Result<Mesh> {
    let shake = |seed: u32| {
        if irregular {
            (f64::from(seed).sin() * 43758.5453).fract()
        } else {
            0.0
        }
    };
    let point = |index: u32| {
        let cell = DVec2::new((index % (cells + 1)).into(), (index / (cells + 1)).into())
            + 0.2 * DVec2::new(shake(3 * index), shake(3 * index + 1));
        let at = cell * 20.0 / f64::from(cells) - 10.0;
        [at.x, at.y, height(at)]
    };
    let halves = |cell: u32| {
        let [a, b, c, d] = [0, 1, cells + 2, cells + 1].map(|step| cell + cell / cells + step);
        if shake(3 * a + 2) < 0.0 {
            [[a, b, d], [b, c, d]]
        } else {
            [[a, b, c], [a, c, d]]
        }
    };
    Mesh::from_triangles(
        &(0..(cells + 1).pow(2)).map(point).collect::<Vec<_>>(),
        &(0..cells * cells).flat_map(halves).collect::<Vec<_>>(),
    )
}

/// The mean squared errors of mean and Gaussian curvature. `truth` gives none where a sample is not to count.
fn errors(
    samples: impl Iterator<Item = (DVec2, [f64; 2])>,
    truth: impl Fn(DVec2) -> Option<[f64; 2]>,
) -> String {
    let differences: Vec<_> = samples
        .filter_map(|(at, found)| Some(DVec2::from(found) - DVec2::from(truth(at)?)))
        .collect();
    let mean =
        differences.iter().map(|error| error * error).sum::<DVec2>() / differences.len() as f64;
    format!("{:.1e}, {:.1e}", mean.x, mean.y)
}

fn at_vertices(
    renderer: &mut Renderer,
    estimator: Estimator,
    truth: impl Fn(DVec2) -> Option<[f64; 2]>,
) -> Result<String> {
    let vertices = renderer.curvature(&raw(estimator))?;
    // A sheet may have been turned over when it was cleaned.
    let side = if vertices.iter().map(|at| at.normal[2]).sum::<f64>() < -0.1 * vertices.len() as f64
    {
        -1.0
    } else {
        1.0
    };
    Ok(errors(
        vertices.iter().map(|at| {
            (
                DVec3::from(at.position).truncate(),
                [side * at.mean, at.gaussian],
            )
        }),
        truth,
    ))
}

/// From straight above, with a picture `height` high.
fn on_screen(
    renderer: &mut Renderer,
    height: f64,
    lod: bool,
    truth: impl Fn(DVec2) -> Option<[f64; 2]>,
) -> Result<String> {
    let (mut camera, mut style) = (
        Camera::new([0.0, 0.0, 100.0], [0.0; 3]),
        raw(Estimator::Screen),
    );
    (camera.ortho, camera.fov, style.screen_lod) =
        (true, 2.0 * (0.005 * height).atan().to_degrees(), lod);
    let place = |index: u32| {
        DVec2::new(
            f64::from(index % 800) - 399.5,
            399.5 - f64::from(index / 800),
        ) * height
            / 800.0
    };
    let values = renderer.screen_curvature(&camera, &style, SIZE)?;
    Ok(errors(
        (0..)
            .zip(values)
            .map(|(index, [_, _, mean, gaussian])| (place(index), [mean.into(), gaussian.into()])),
        truth,
    ))
}

fn within(height: Height) -> impl Fn(DVec2) -> Option<[f64; 2]> + Copy {
    move |at| (at.abs().max_element() < 9.0).then(|| exact(height, at))
}

fn accuracy(renderer: &mut Renderer) -> Result<()> {
    println!("| surface | tensor | meyer | triangle | screen |\n| --- | --- | --- | --- | --- |");
    let mut row = |name: String, mesh: Mesh, truth: &dyn Fn(DVec2) -> Option<[f64; 2]>| {
        renderer.set_mesh(mesh);
        let cells = AT_VERTICES
            .into_iter()
            .map(|estimator| at_vertices(renderer, estimator, truth))
            .collect::<Result<Vec<_>>>()?;
        on_screen(renderer, 20.0, true, truth)
            .map(|screen| println!("| {name} | {} | {screen} |", cells.join(" | ")))
    };
    let unit = Mesh::load("shape:ico-sphere:4")?;
    let points: Vec<_> = unit
        .positions()
        .iter()
        .map(|point| point.map(|value| 6.0 * value))
        .collect();
    let sphere = |at: DVec2| (at.length() < 5.7).then_some([1.0 / 6.0, 1.0 / 36.0]);
    row(
        "sphere of radius 6".into(),
        Mesh::from_triangles(&points, unit.triangles())?,
        &sphere,
    )?;
    for ((name, height), irregular) in [("f1", F1), ("f2", F2)]
        .into_iter()
        .flat_map(|surface| [(surface, false), (surface, true)])
    {
        for cells in [50, 100, 200, 400] {
            let name = format!(
                "{name}, {} {cells}",
                if irregular { "irregular" } else { "regular" }
            );
            row(name, sheet(height, cells, irregular)?, &within(height))?;
        }
    }

    println!("\n| pixels to a cell | with level of detail | without |\n| --: | --- | --- |");
    renderer.set_mesh(sheet(F2, 100, true)?);
    for height in [2.5, 5.0, 10.0, 20.0, 80.0, 320.0] {
        let [with, without] = [true, false].map(|lod| on_screen(renderer, height, lod, within(F2)));
        println!("| {} | {} | {} |", 160.0 / height, with?, without?);
    }
    Ok(())
}

/// Milliseconds that showing curvature adds to a lit frame of a surface that has just moved.
fn added_cost(
    renderer: &mut Renderer,
    camera: &Camera,
    size: [u32; 2],
    style: &Style,
) -> Result<f64> {
    let mut plain = raw(Estimator::Tensor);
    (plain.shading, plain.lines) = (Shading::Lambert, style.lines);
    let mut time = |style: &Style| {
        renderer
            .draw(camera, style, size)
            .and_then(|()| renderer.finish())?;
        renderer.invalidate();
        let start = Instant::now();
        renderer
            .draw(camera, style, size)
            .and_then(|()| renderer.finish())
            .map(|()| 1e3 * start.elapsed().as_secs_f64())
    };
    let mut differences = (0..5)
        .map(|_| Ok(time(style)? - time(&plain)?))
        .collect::<Result<Vec<_>>>()?;
    differences.sort_by(f64::total_cmp);
    Ok(differences[2])
}

fn cost(renderer: &mut Renderer) -> Result<()> {
    println!(
        "\n| triangles | picture | covered | tensor, raw | tensor, smoothed | screen |\n| --: | --- | --: | --: | --: | --: |"
    );
    let (small, large) = ([640, 480], [1920, 1080]);
    for (levels, size, away) in [
        (5, small, 1.0),
        (7, small, 1.0),
        (8, small, 1.0),
        (8, small, 3.0),
        (7, large, 1.0),
        (8, large, 1.0),
        (8, large, 3.0),
    ] {
        let mesh = Mesh::load(format!("shape:ellipsoid:{levels}"))?;
        let (mut camera, triangles) = (Camera::framing(&mesh, size), mesh.triangles().len());
        camera.eye = camera.eye.map(|value| away * value);
        renderer.set_mesh(mesh);
        let values = renderer.screen_curvature(&camera, &raw(Estimator::Screen), size)?;
        let covered =
            100 * values.iter().filter(|values| !values[0].is_nan()).count() / values.len();
        print!("| {triangles} | {}x{} | {covered}% |", size[0], size[1]);
        for (estimator, smooth) in [
            (Estimator::Tensor, Some(0)),
            (Estimator::Tensor, None),
            (Estimator::Screen, None),
        ] {
            let mut style = raw(estimator);
            (style.shading, style.smooth, style.lines) =
                (Shading::Mean, smooth, "contour".parse::<Lines>().ok());
            print!(" {:.0} |", added_cost(renderer, &camera, size, &style)?);
        }
        println!();
    }
    Ok(())
}

fn main() -> Result<()> {
    let mut renderer = Renderer::new(&DeviceOptions::default())?;
    accuracy(&mut renderer)?;
    cost(&mut renderer)
}
