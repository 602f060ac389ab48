//! The estimators, against surfaces whose curvature is known.

use std::f64::consts::TAU;

use crate::support::*;

const RAW: &str = "--smooth 0 --crease-angle 180";

/// Round the tube, and round the axis.
fn torus_curvatures([x, _, z]: [f64; 3]) -> [f64; 2] {
    [2.5, (x.hypot(z) - 1.0) / (0.4 * x.hypot(z))]
}

#[test]
fn a_sphere_has_the_curvature_of_its_radius_at_any_scale() {
    let mut bench = Bench::new("shape:ico-sphere");
    let sphere = bench.mesh.clone();
    for radius in [1e-6, 6.0, 1e6] {
        bench.set(moved(&sphere, |point| radius * (point + 3.0)));
        for flags in [RAW, "--smooth 20"] {
            let tolerance = if flags == RAW { 1e-4 } else { 0.05 };
            for vertex in bench.curvature(&style(flags)).unwrap() {
                let scaled = [
                    vertex.k1 * radius,
                    vertex.k2 * radius,
                    vertex.mean * radius,
                    vertex.gaussian * radius * radius,
                ];
                assert!(
                    scaled.iter().all(|value| (value - 1.0).abs() < tolerance),
                    "{flags}: {scaled:?}"
                );
            }
        }
    }
}

#[test]
fn curvature_and_its_derivative_converge_on_a_torus() {
    let mut bench = Bench::new("shape:cube");
    for estimator in ["tensor", "meyer"] {
        let errors = [48, 96, 192].map(|segments| {
            bench.load(format!("shape:torus:{segments}"));
            let vertices = bench
                .curvature(&style(&format!("{RAW} --estimator {estimator}")))
                .unwrap();
            let error = |vertex: &VertexCurvature| {
                let ([k1, k2], [x, y, z]) = (torus_curvatures(vertex.position), vertex.position);
                // Only k2 changes, and only along e1.
                let outwards = DVec3::new(x, 0.0, z).normalize().dot(vertex.e1.into());
                let slope = outwards / (0.4 * (x * x + z * z));
                assert!(
                    DVec3::new(-z, 0.0, x)
                        .normalize()
                        .dot(vertex.e2.into())
                        .abs()
                        > 0.99,
                    "at {x} {y} {z}"
                );
                [
                    (vertex.mean - 0.5 * (k1 + k2))
                        .abs()
                        .max((vertex.gaussian - k1 * k2).abs()),
                    vertex.derivative[2] - slope,
                ]
            };
            [0, 1].map(|which| quantile(vertices.iter().map(|vertex| error(vertex)[which]), 1.0))
        });
        for pair in errors.windows(2) {
            assert!(
                pair[1][0] < 0.45 * pair[0][0] && pair[1][1] < 0.6 * pair[0][1],
                "{estimator}: {errors:?}"
            );
        }
        assert!(
            errors[2][0] < 0.02 && errors[2][1] < 0.1,
            "{estimator}: {errors:?}"
        );
    }
}

/// Meyer's mixed area at each vertex.
fn mixed_areas(mesh: &Mesh) -> Vec<f64> {
    let mut areas = vec![0.0; mesh.positions().len()];
    for &[a, b, c] in mesh.triangles() {
        for corners in [[a, b, c], [b, c, a], [c, a, b]] {
            let [p, q, r] = corners.map(|vertex| DVec3::from(mesh.positions()[vertex as usize]));
            let area = 0.5 * (q - p).cross(r - p).length();
            let [at_p, at_q, at_r] = [(q - p).dot(r - p), (p - q).dot(r - q), (p - r).dot(q - r)];
            areas[corners[0] as usize] += match () {
                () if at_p < 0.0 => area / 2.0,
                () if at_q < 0.0 || at_r < 0.0 => area / 4.0,
                () => (p.distance_squared(q) * at_r + p.distance_squared(r) * at_q) / (16.0 * area),
            };
        }
    }
    areas
}

#[test]
fn meyers_gaussian_curvature_satisfies_gauss_bonnet() {
    let (mut bench, random) = (Bench::new("shape:cube"), random(3));
    for (shape, euler) in [
        ("cube", 2.0),
        ("cone", 2.0),
        ("ellipsoid", 2.0),
        ("torus", 0.0),
        ("knot:12", 0.0),
    ] {
        let mesh = Mesh::load(format!("shape:{shape}")).unwrap();
        bench.set(moved(&mesh, |point| {
            point + 0.01 * DVec3::new(random(), random(), random())
        }));
        let vertices = bench
            .curvature(&style(&format!("{RAW} --estimator meyer")))
            .unwrap();
        let total: f64 = vertices
            .iter()
            .zip(mixed_areas(&bench.mesh))
            .map(|(vertex, area)| vertex.gaussian * area)
            .sum();
        assert!((total - TAU * euler).abs() < 2e-3, "{shape}: {total}");
    }
}

#[test]
fn smoothing_takes_out_noise() {
    let (mut bench, random) = (Bench::new("shape:torus:128"), random(4));
    bench.set(moved(&bench.mesh.clone(), |point| {
        point + 0.001 * DVec3::new(random(), random(), random())
    }));
    let [raw, some, more] = [0, 4, 16].map(|steps| {
        let vertices = bench
            .curvature(&style(&format!("--smooth {steps}")))
            .unwrap();
        assert!(
            vertices
                .iter()
                .zip(bench.mesh.positions())
                .all(|(vertex, position)| vertex.position == *position)
        );
        quantile(vertices.iter().map(|vertex| vertex.k1 - 2.5), 0.5)
    });
    assert!(some < 0.2 * raw && more < 0.5 * raw, "{raw} {some} {more}");
}

#[test]
fn smoothing_turns_tensors_and_derivatives_from_frame_to_frame() {
    // The vertices' frames twist all over a torus, and flip where a normal's z changes sign.
    let mut bench = Bench::new("shape:torus:256");
    let [raw, smoothed] = [0, 9].map(|steps| {
        bench
            .curvature(&style(&format!("--smooth {steps}")))
            .unwrap()
    });
    for (raw, smoothed) in raw.iter().zip(&smoothed) {
        let sign = DVec3::from(raw.e1).dot(smoothed.e1.into());
        let slopes = (0..4).map(|at| smoothed.derivative[at] - sign * raw.derivative[at]);
        let error = slopes
            .chain([smoothed.k1 - raw.k1, smoothed.k2 - raw.k2])
            .map(f64::abs)
            .fold(0.0, f64::max);
        // The blur itself moves a slope by 3% of the largest, which is 3.5.
        assert!(
            sign.abs() > 0.9999 && error < 0.15,
            "{error}: {raw:?} became {smoothed:?}"
        );
    }
}

#[test]
fn a_crease_is_no_curvature_unless_creases_are_ignored() {
    let mut bench = Bench::new("shape:cube:8");
    let mut most = |flags| {
        quantile(
            bench
                .curvature(&style(flags))
                .unwrap()
                .iter()
                .map(|vertex| vertex.k1),
            1.0,
        )
    };
    assert!(most("--smooth 3") < 1e-3 && most(RAW) > 3.0);
}

#[test]
fn degenerate_surfaces_give_finite_curvature() {
    let sliver = [
        [0.0, 0.0, 0.0],
        [1.0, 0.0, 0.0],
        [0.5, 1e-6, 0.0],
        [0.5, 1.0, 0.3],
        [0.5, -1.0, 0.0],
        [0.5, 0.0, 1.0],
    ];
    let mut bench = Bench::new("shape:plane");
    let fin = Mesh::from_triangles(
        &sliver,
        &[[0, 1, 2], [0, 2, 3], [2, 1, 3], [1, 0, 4], [0, 1, 5]],
    )
    .unwrap();
    let lone = Mesh::from_triangles(&sliver, &[[0, 1, 3]]).unwrap();
    for mesh in [
        bench.mesh.clone(),
        fin,
        lone,
        Mesh::load("shape:cone:5000").unwrap(),
        Mesh::load("shape:uv-sphere:3").unwrap(),
    ] {
        bench.set(mesh);
        for flags in [RAW, "--smooth 12", "--estimator meyer --crease-angle 180"] {
            for at in bench.curvature(&style(flags)).unwrap() {
                let numbers = [
                    &at.normal[..],
                    &at.e1,
                    &at.e2,
                    &at.derivative,
                    &[at.k1, at.k2, at.mean, at.gaussian],
                ]
                .concat();
                assert!(
                    numbers.iter().all(|number| number.is_finite()),
                    "{flags}: {at:?}"
                );
                assert!(
                    (DVec3::from(at.e2).length() - 1.0).abs() < 1e-3,
                    "{flags}: {at:?}"
                );
            }
        }
    }
}
