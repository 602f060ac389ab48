//! Real meshes and reference values from `../shared`, which is not part of the project.

use crate::chains::{agreement, overlap, rasterised};
use crate::support::*;

#[test]
fn shared_meshes_have_the_reference_lines() {
    let Some(table) = shared("reference/lines.tsv") else {
        return;
    };
    let (mut bench, mut loaded) = (Bench::new("shape:cube"), String::new());
    for row in std::fs::read_to_string(&table).unwrap().lines().skip(1) {
        let [mesh, eye, kind, count, total] = row.split('\t').collect::<Vec<_>>()[..] else {
            panic!("a short row")
        };
        if std::mem::replace(&mut loaded, mesh.into()) != mesh {
            bench.load(table.with_file_name(format!("../data/meshes/{mesh}")));
        }
        let eye: Vec<f64> = eye
            .split(',')
            .map(|number| number.parse().unwrap())
            .collect();
        let raw = if kind == "suggestive" {
            "--smooth 0 --crease-angle 180"
        } else {
            ""
        };
        let found = bench.lines(eye.try_into().unwrap(), &format!("--lines {kind} {raw}"));
        let (count, total): (f64, f64) = (count.parse().unwrap(), total.parse().unwrap());
        assert!(
            (length(&found) - total).abs() <= 0.01 * total,
            "{row}: {}",
            length(&found)
        );
        assert!(
            kind == "suggestive" || (found.len() as f64 - count).abs() <= 0.002 * count,
            "{row}: {}",
            found.len()
        );
    }
}

#[test]
fn shared_meshes_have_the_reference_curvature() {
    let Some(folder) = shared("reference") else {
        return;
    };
    let (mut bench, mut compared) = (Bench::new("shape:cube"), 0);
    for path in std::fs::read_dir(&folder)
        .unwrap()
        .map(|entry| entry.unwrap().path())
    {
        let Some(name) = path
            .file_name()
            .unwrap()
            .to_str()
            .unwrap()
            .strip_suffix("-curvature.csv")
        else {
            continue;
        };
        bench.load(folder.join(format!("../data/meshes/{name}.obj")));
        let (found, (_, rows)) = (
            bench
                .curvature(&style("--smooth 0 --crease-angle 180"))
                .unwrap(),
            read_numbers(&path).unwrap(),
        );
        assert_eq!(found.len(), rows.len());
        let pairs = || found.iter().zip(&rows);
        let curvature =
            pairs().map(|(own, row)| (own.k1 - row[6]).abs().max((own.k2 - row[7]).abs()));
        let derivative = pairs().map(|(own, row)| {
            let sign = DVec3::from(own.e1)
                .dot(DVec3::from_slice(&row[8..]))
                .signum();
            (0..4)
                .map(|c| (sign * own.derivative[c] - row[14 + c]).abs())
                .fold(0.0, f64::max)
        });
        let curvature = quantile(curvature, 0.99) / quantile(rows.iter().map(|row| row[6]), 0.5);
        let derivative = quantile(derivative, 0.99)
            / quantile(rows.iter().flat_map(|row| row[14..18].to_vec()), 0.5);
        assert!(
            curvature < 1e-3 && derivative < 1e-2,
            "{name}: {curvature} {derivative}"
        );
        compared += 1;
    }
    assert!(compared > 0);
}

#[test]
fn shared_models_all_draw() {
    let Some(data) = shared("data") else { return };
    let mut bench = Bench::new("shape:cube");
    for entry in ["meshes", "gltf", "terrain"]
        .iter()
        .flat_map(|folder| std::fs::read_dir(data.join(folder)).unwrap())
    {
        let path = entry.unwrap().path();
        bench.load(&path);
        assert!(
            (600.0..30_000.0).contains(&ink(&bench.framed(""))),
            "{}",
            path.display()
        );
    }
}

#[test]
fn shared_fandisk_has_no_suggestive_contours_beside_its_creases() {
    let Some(path) = shared("data/meshes/fandisk.obj") else {
        return;
    };
    let mut bench = Bench::new(path);
    for eye in [[10.0, 22.0, 8.0], [-8.0, 5.0, -9.0], [3.0, 25.0, -12.0]] {
        let (creases, suggestive) = (
            bench.lines(eye, "--lines crease"),
            bench.lines(eye, "--lines suggestive"),
        );
        assert!(
            ends(&suggestive)
                .all(|point| ends(&creases).all(|crease| crease.distance(point) > 0.08))
        );
    }
}

#[test]
fn shared_bunny_draws_alike_by_every_method_and_in_less_memory_by_ours() {
    let Some(path) = shared("data/meshes/stanford-bunny.obj") else {
        return;
    };
    let mut bench = Bench::new(path);
    let mut draw = |flags: &str| {
        (
            bench.framed(&format!(
                "--lines contour,crease,boundary --width 5 {flags}"
            )),
            bench.frame().line_bytes,
        )
    };
    let (ours, shader) = (draw(""), draw("--backend shader"));
    assert_alike(&ours.0, &draw("--layout slots").0, 0.001, "bunny in slots");
    assert_alike(
        &shader.0,
        &draw("--caps mcguire-hughes").0,
        0.001,
        "bunny in the shader",
    );
    assert!(4 * ours.1 < shader.1);
}

#[test]
fn shared_meshes_have_long_chains_that_agree_with_a_ray_test_and_the_picture() {
    let Some(folder) = shared("data/meshes") else {
        return;
    };
    let (mut bench, shell) = (Bench::new("shape:cube"), Shell::new());
    for name in ["stanford-bunny", "fandisk", "rocker-arm", "teapot", "cow"] {
        bench.load(folder.join(format!("{name}.obj")));
        let camera = Camera::framing(&bench.mesh, [1200, 900])
            .orbited_to([-50.0, 25.0])
            .fitted(bench.mesh.positions(), [1200, 900]);
        let share = agreement(&mut bench, &camera, 1000);
        let (contours, outline) = (
            bench.chains(&camera, "--lines contour"),
            bench.chains(&camera, "--lines silhouette"),
        );
        assert!(
            share >= 0.995 && contours.len() < 100,
            "{name}: {share}, {} chains",
            contours.len()
        );
        let pieces: Vec<_> = outline
            .iter()
            .map(|chain| (chain.closed, chain.points.len(), chain.points[0].pixel))
            .collect();
        assert!(
            outline.len() < 6 && outline.iter().all(|chain| chain.closed),
            "{name}: {pieces:?}"
        );
        bench.mesh.save(shell.path("model.ply")).unwrap();
        let line = "model.ply --size 800x600 --lines contour,crease,boundary --depth-scale off";
        let share = overlap(&rasterised(&shell, line), &shell.render(line));
        assert!(share > 0.99, "{name}: {share}");
    }
}
