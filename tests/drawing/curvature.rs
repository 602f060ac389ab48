//! The estimators, against surfaces whose curvature is known.

use std::f64::consts::TAU;

use crate::support::*;

/// Of the built-in torus, whose axis is y and whose tube's middle has a radius of 1.
const TUBE_RADIUS: f64 = 0.4;

#[test]
fn a_sphere_has_the_curvature_of_its_radius_at_any_scale() {
    let sphere = shape("ico-sphere");
    let mut bench = Bench::of(sphere.clone());
    for radius in [1e-6, 6.0, 1e6] {
        bench.set(moved(&sphere, |point| radius * (point + 3.0)));
        for (flags, tolerance) in [(RAW, 1e-4), ("--smooth 20", 0.05)] {
            for vertex in bench.vertices(flags) {
                assert_near(vertex.k1 * radius, 1.0, tolerance, flags);
                assert_near(vertex.k2 * radius, 1.0, tolerance, flags);
                assert_near(vertex.mean * radius, 1.0, tolerance, flags);
                assert_near(vertex.gaussian * radius * radius, 1.0, tolerance, flags);
            }
        }
    }
}

/// The largest errors on a torus.
#[derive(Debug)]
struct TorusErrors {
    curvature: f64,
    derivative: f64,
}

/// Also holds the second direction to running round the axis.
fn torus_errors(vertices: &[VertexCurvature]) -> TorusErrors {
    let mut curvature_errors = Vec::new();
    let mut derivative_errors = Vec::new();
    for vertex in vertices {
        let [x, _, z] = vertex.position;
        let from_axis = x.hypot(z);
        let outwards = DVec3::new(x, 0.0, z) / from_axis;
        let round_axis = DVec3::Y.cross(outwards);
        assert!(round_axis.dot(vertex.e2.into()).abs() > 0.99, "{vertex:?}");

        let k1 = 1.0 / TUBE_RADIUS;
        let k2 = (from_axis - 1.0) / (TUBE_RADIUS * from_axis);
        curvature_errors.push(vertex.mean - 0.5 * (k1 + k2));
        curvature_errors.push(vertex.gaussian - k1 * k2);
        // Only k2 changes, and only along e1.
        let slope = outwards.dot(vertex.e1.into()) / (TUBE_RADIUS * from_axis * from_axis);
        derivative_errors.push(vertex.derivative[2] - slope);
    }
    TorusErrors {
        curvature: largest(curvature_errors),
        derivative: largest(derivative_errors),
    }
}

#[test]
fn curvature_and_its_derivative_converge_on_a_torus() {
    let mut bench = Bench::new("shape:cube");
    for estimator in ["tensor", "meyer"] {
        let errors = [48, 96, 192].map(|segments| {
            bench.load(format!("shape:torus:{segments}"));
            torus_errors(&bench.vertices(&format!("{RAW} --estimator {estimator}")))
        });
        let what = format!("{estimator}: {errors:?}");
        let [coarse, middling, fine] = &errors;
        for (before, after) in [(coarse, middling), (middling, fine)] {
            assert!(after.curvature < 0.45 * before.curvature, "{what}");
            assert!(after.derivative < 0.6 * before.derivative, "{what}");
        }
        assert!(fine.curvature < 0.02 && fine.derivative < 0.1, "{what}");
    }
}

/// Meyer's mixed area at each vertex.
fn mixed_areas(mesh: &Mesh) -> Vec<f64> {
    let mut areas = vec![0.0; mesh.positions().len()];
    for &[a, b, c] in mesh.triangles() {
        for turned in [[a, b, c], [b, c, a], [c, a, b]] {
            areas[turned[0] as usize] += mixed_area(turned.map(|vertex| position(mesh, vertex)));
        }
    }
    areas
}

/// The part of a triangle that belongs to its corner `p`.
fn mixed_area([p, q, r]: [DVec3; 3]) -> f64 {
    let area = 0.5 * (q - p).cross(r - p).length();
    // Each is negative if that corner is obtuse.
    let at_p = (q - p).dot(r - p);
    let at_q = (p - q).dot(r - q);
    let at_r = (p - r).dot(q - r);
    if at_p < 0.0 {
        area / 2.0
    } else if at_q < 0.0 || at_r < 0.0 {
        area / 4.0
    } else {
        (p.distance_squared(q) * at_r + p.distance_squared(r) * at_q) / (16.0 * area)
    }
}

#[test]
fn meyers_gaussian_curvature_satisfies_gauss_bonnet() {
    let mut bench = Bench::new("shape:cube");
    let noise = random_vectors(3);
    for (name, euler_characteristic) in [
        ("cube", 2.0),
        ("cone", 2.0),
        ("ellipsoid", 2.0),
        ("torus", 0.0),
        ("knot:12", 0.0),
    ] {
        bench.set(moved(&shape(name), |point| point + 0.01 * noise()));
        let vertices = bench.vertices(&format!("{RAW} --estimator meyer"));
        let total: f64 = vertices
            .iter()
            .zip(mixed_areas(&bench.mesh))
            .map(|(vertex, area)| vertex.gaussian * area)
            .sum();
        assert_near(total, TAU * euler_characteristic, 2e-3, name);
    }
}

#[test]
fn smoothing_takes_out_noise() {
    let noise = random_vectors(4);
    let mut bench = Bench::of(moved(&shape("torus:128"), |point| point + 0.001 * noise()));
    let [raw, some, more] = [0, 4, 16].map(|steps| {
        let vertices = bench.vertices(&format!("--smooth {steps}"));
        let positions = vertices.iter().map(|vertex| &vertex.position);
        assert!(positions.eq(bench.mesh.positions()));
        quantile(vertices.iter().map(|at| at.k1 - 1.0 / TUBE_RADIUS), 0.5)
    });
    assert!(some < 0.2 * raw && more < 0.5 * raw, "{raw} {some} {more}");
}

#[test]
fn smoothing_turns_tensors_and_derivatives_from_frame_to_frame() {
    // The vertices' frames twist all over a torus, and flip where a normal's z changes sign.
    let mut bench = Bench::new("shape:torus:256");
    let raw = bench.vertices("--smooth 0");
    let smoothed = bench.vertices("--smooth 9");
    assert_eq!(raw.len(), smoothed.len());
    for (raw, smoothed) in raw.iter().zip(&smoothed) {
        let sign = DVec3::from(raw.e1).dot(smoothed.e1.into());
        assert!(sign.abs() > 0.9999, "{raw:?} became {smoothed:?}");
        let slopes = (0..4).map(|at| smoothed.derivative[at] - sign * raw.derivative[at]);
        let error = largest(slopes.chain([smoothed.k1 - raw.k1, smoothed.k2 - raw.k2]));
        // The blur itself moves a slope by 3% of the largest, which is 3.5.
        assert!(error < 0.15, "{error}: {raw:?} became {smoothed:?}");
    }
}

#[test]
fn a_crease_is_no_curvature_unless_creases_are_ignored() {
    let mut bench = Bench::new("shape:cube:8");
    let mut sharpest = |flags| largest(bench.vertices(flags).iter().map(|vertex| vertex.k1));
    assert!(sharpest("--smooth 3") < 1e-3);
    assert!(sharpest(RAW) > 3.0);
}

#[test]
fn degenerate_surfaces_give_finite_curvature() {
    let points = [
        [0.0, 0.0, 0.0],
        [1.0, 0.0, 0.0],
        [0.5, 1e-6, 0.0],
        [0.5, 1.0, 0.3],
        [0.5, -1.0, 0.0],
        [0.5, 0.0, 1.0],
    ];
    let sliver_with_fin = [[0, 1, 2], [0, 2, 3], [2, 1, 3], [1, 0, 4], [0, 1, 5]];
    let mut bench = Bench::new("shape:cube");
    for mesh in [
        shape("plane"),
        Mesh::from_triangles(&points, &sliver_with_fin).unwrap(),
        Mesh::from_triangles(&points, &[[0, 1, 3]]).unwrap(),
        shape("cone:5000"),
        shape("uv-sphere:3"),
    ] {
        bench.set(mesh);
        for flags in [RAW, "--smooth 12", "--estimator meyer --crease-angle 180"] {
            for at in bench.vertices(flags) {
                let scalars = [at.k1, at.k2, at.mean, at.gaussian];
                let numbers = [&at.normal[..], &at.e1, &at.e2, &at.derivative, &scalars].concat();
                assert!(numbers.into_iter().all(f64::is_finite), "{flags}: {at:?}");
                assert_near(DVec3::from(at.e2).length(), 1.0, 1e-3, flags);
            }
        }
    }
}
