//! The level surfaces of volumes.

use std::collections::HashSet;
use std::f64::consts::PI;
use std::sync::Arc;

use crate::support::*;
use crate::volumes::{BALL_CENTRE, write_ball};

/// Gives the bench a volume of `field`, and returns the surface on which that is zero.
fn zero_surface(
    bench: &mut Bench,
    sizes: [usize; 3],
    spacing: [f64; 3],
    field: impl Fn(DVec3) -> f64,
) -> Mesh {
    let volume = Volume::from_samples(sizes, spacing, sampled(sizes, spacing, field));
    bench.set_volume(Arc::new(volume.unwrap()));
    bench.set_level(0.0);
    bench.posed_mesh().unwrap()
}

/// Whether `point` is on a face of a volume whose spacing is 1.
fn is_on_border(point: DVec3, sizes: [usize; 3]) -> bool {
    let far_corner = DVec3::from(sizes.map(|size| size as f64 - 1.0));
    let distances = point.abs().min((far_corner - point).abs());
    distances.min_element() < 1e-4
}

/// Every edge has one face on each side, unless the volume ends there.
fn assert_watertight(mesh: &Mesh, sizes: [usize; 3]) {
    let info = mesh.info();
    assert!(info.triangles > 100, "{sizes:?}");
    assert_eq!(info.junction_edges, 0, "{sizes:?}");
    assert_eq!(info.pinched_vertices, 0, "{sizes:?}");
    assert_eq!(info.repairs, Repairs::default(), "{sizes:?}");

    let mut half_edges = HashSet::new();
    for &[a, b, c] in mesh.triangles() {
        for half_edge in [[a, b], [b, c], [c, a]] {
            assert!(half_edges.insert(half_edge), "{sizes:?}: {half_edge:?}");
        }
    }
    for &[start, end] in &half_edges {
        if !half_edges.contains(&[end, start]) {
            assert!(is_on_border(position(mesh, start), sizes), "{sizes:?}");
            assert!(is_on_border(position(mesh, end), sizes), "{sizes:?}");
        }
    }
}

/// Figures that depend on a surface's edges and on the rings round its vertices.
struct Connectivity {
    /// Of boundaries, contours and creases.
    lengths: [f64; 3],
    /// At the vertices that are not on the border.
    gaussian: Vec<f64>,
}

fn connectivity(bench: &mut Bench, mesh: &Mesh, sizes: [usize; 3]) -> Connectivity {
    let vertices = bench.vertices(&format!("{RAW} --estimator meyer"));
    assert_eq!(vertices.len(), mesh.positions().len());
    let gaussian = vertices
        .iter()
        .zip(mesh.positions())
        .filter(|&(_, &point)| !is_on_border(point.into(), sizes))
        .map(|(vertex, _)| vertex.gaussian)
        .collect();
    let lengths = ["boundary", "contour", "crease"]
        .map(|kind| length(&bench.lines([-9.0, 17.0, 31.0], &format!("--lines {kind}"))));
    Connectivity { lengths, gaussian }
}

/// Holds the edges and rings that the device built to the host's for the same surface.
fn assert_connected_as_on_the_host(bench: &mut Bench, mesh: &Mesh, sizes: [usize; 3]) {
    let device = connectivity(bench, mesh, sizes);
    bench.set(mesh.clone());
    let host = connectivity(bench, mesh, sizes);

    let [_, contours, _] = host.lengths;
    for (found, expected) in device.lengths.into_iter().zip(host.lengths) {
        assert_near(found, expected, 0.003 * contours, "a length of lines");
    }
    // A volume one cell thick has next to no inner vertices.
    if !sizes.contains(&2) {
        let pairs = device.gaussian.iter().zip(&host.gaussian);
        let errors = pairs.map(|(found, expected)| (found - expected) / (1.0 + expected.abs()));
        assert!(quantile(errors, 0.95) < 0.01, "{sizes:?}");
    }
}

#[test]
fn random_volumes_give_watertight_manifolds_even_where_samples_equal_the_level() {
    let mut bench = Bench::new("shape:cube");
    let random = random(6);
    let fraction: &dyn Fn() -> f64 = &random;
    let whole_number: &dyn Fn() -> f64 = &|| (1.5 * random()).round();
    for (sizes, sample) in [
        ([33, 9, 8], fraction),
        ([70, 6, 7], whole_number),
        ([32, 5, 5], whole_number),
        ([2, 12, 12], fraction),
    ] {
        let mesh = zero_surface(&mut bench, sizes, [1.0; 3], |_| sample());
        assert_watertight(&mesh, sizes);
        assert_connected_as_on_the_host(&mut bench, &mesh, sizes);
    }
}

/// Relative errors of a unit sphere.
#[derive(Debug)]
struct SphereErrors {
    area: f64,
    curvature: f64,
}

/// With `count` samples along x and z, and half as many along y. `sign` is that of the outside.
fn sphere_errors(bench: &mut Bench, count: usize, sign: f64) -> SphereErrors {
    let sizes = [count, count / 2, count];
    let step = 3.0 / count as f64;
    let field = |at: DVec3| sign * (at.distance(DVec3::splat(1.37)) - 1.0);
    let mesh = zero_surface(bench, sizes, [step, 2.0 * step, step], field);
    let measures = measure(&mesh);
    assert_eq!(mesh.info().boundary_edges, 0);
    assert!(measures.volume > 4.0, "{measures:?}");
    let vertices = bench.vertices("--smooth 0");
    SphereErrors {
        area: (measures.area / (4.0 * PI) - 1.0).abs(),
        curvature: quantile(vertices.iter().map(|at| at.mean - 1.0), 0.9),
    }
}

#[test]
fn a_spheres_area_and_curvature_converge_with_unequal_voxels_and_either_sign() {
    let mut bench = Bench::new("shape:cube");
    for sign in [1.0, -1.0] {
        let errors = [20, 40, 80].map(|count| sphere_errors(&mut bench, count, sign));
        let [coarse, middling, fine] = &errors;
        for (before, after) in [(coarse, middling), (middling, fine)] {
            assert!(after.area < 0.35 * before.area, "{errors:?}");
            assert!(after.curvature < 0.65 * before.curvature, "{errors:?}");
        }
        assert!(fine.area < 0.002 && fine.curvature < 0.01, "{errors:?}");
    }
}

#[test]
fn a_volume_draws_like_its_surface_by_every_method_and_at_each_level() {
    let shell = Shell::new();
    write_ball(&shell, "ball.nrrd");
    let mut bench = Bench::new("shape:cube");
    bench.set_volume(Arc::new(Volume::load(shell.path("ball.nrrd")).unwrap()));
    let camera = Camera::new([20.0, 17.0, 25.0], BALL_CENTRE.into());
    let flags = "--lines contour --width 6";

    let [large, small, large_again] = [100.0, 600.0, 100.0].map(|level| {
        bench.set_level(level);
        let expected = bench.seen(&camera, flags);
        for method in [
            "--layout slots",
            "--caps ring",
            "--backend shader --caps adjacency",
        ] {
            let found = bench.seen(&camera, &format!("{flags} {method}"));
            assert_alike(&expected, &found, 0.01, method);
        }
        bench.seen(&camera, "--occlusion 0.1")
    });
    assert!(large == large_again);
    assert!((1.0..0.6 * ink(&large)).contains(&ink(&small)));
}
