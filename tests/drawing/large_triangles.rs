//! One large triangle beside a fine mesh. Its work is shared among many work-items, and none of it
//! may be lost or done twice.

use std::f64::consts::TAU;

use crate::support::*;

/// How far a large triangle reaches, beside a fine mesh of about unit size.
const REACH: f64 = 8.0;

fn triangle(corners: [DVec3; 3]) -> Mesh {
    Mesh::from_triangles(&corners.map(Into::into), &[[0, 1, 2]]).unwrap()
}

#[test]
fn a_large_triangle_cuts_a_fine_sphere_in_a_whole_circle() {
    const HEIGHT: f64 = 0.3137;
    let sphere = shape("ico-sphere:5");
    let mut bench = Bench::of(sphere.clone());
    // A face searches only those after it, and faces are ordered by place. One of two opposite
    // triangles therefore comes before most of the sphere.
    for side in [1.0, -1.0] {
        let normal = DVec3::new(1.0, -2.0, 1.3).normalize();
        let along = side * DVec3::ONE.reject_from(normal).normalize();
        let across = normal.cross(along);
        let centre = HEIGHT * normal;
        let cutter = triangle([
            centre + REACH * along,
            centre - 2.0 * along + 2.0 * across,
            centre - 2.0 * along - 2.0 * across,
        ]);
        bench.set(joined(&sphere, &cutter));
        let circle = bench.lines([0.0, 0.0, 30.0], "--lines intersection");

        let is_above = |corner: &DVec3| corner.dot(normal) > HEIGHT;
        let is_cut = |face: &[DVec3; 3]| face.iter().any(is_above) && !face.iter().all(is_above);
        assert_eq!(circle.len(), corners(&sphere).filter(is_cut).count());
        let radius = (1.0 - HEIGHT * HEIGHT).sqrt();
        assert_near(length(&circle), TAU * radius, 2e-3, "the length");
        assert!(largest(ends(&circle).map(|end| end.dot(normal) - HEIGHT)) < 1e-5);
        assert!(largest(ends(&circle).map(|end| end.length() - 1.0)) < 1e-3);
    }
}

const SLATS: u32 = 20;
const SLAT_HEIGHT: f64 = 1.0 / SLATS as f64;

/// Level slats from x = -1 to 1 in the plane z = 0, each of many quads, with gaps of their height.
fn slats() -> Mesh {
    const QUADS_IN_SLAT: u32 = 300;
    let mut positions = Vec::new();
    let mut triangles = Vec::new();
    for slat in 0..SLATS {
        let bottom = 2.0 * SLAT_HEIGHT * f64::from(slat) - 1.0;
        for post in 0..=QUADS_IN_SLAT {
            let x = 2.0 * f64::from(post) / f64::from(QUADS_IN_SLAT) - 1.0;
            let low = positions.len() as u32;
            positions.extend([[x, bottom, 0.0], [x, bottom + SLAT_HEIGHT, 0.0]]);
            if post > 0 {
                triangles.extend([[low - 2, low, low + 1], [low - 2, low + 1, low - 1]]);
            }
        }
    }
    Mesh::from_triangles(&positions, &triangles).unwrap()
}

#[test]
fn a_large_triangle_hides_exactly_the_fine_lines_behind_it() {
    // In front, all that is left of this line is covered. Behind, a backdrop fills the picture.
    let rim_x = |y: f64| 0.1 + 0.6 * y;
    let on_rim = |y: f64| DVec3::new(rim_x(y), y, 0.5);
    let cover = triangle([on_rim(-REACH), on_rim(REACH), DVec3::new(-REACH, 1.0, 0.5)]);
    let backdrop = triangle(
        [[-1.0, -1.0], [1.0, -1.0], [0.0, 1.0]]
            .map(|[x, y]| DVec3::new(REACH * x, REACH * y, -0.5)),
    );
    let mut bench = Bench::of(joined(&joined(&slats(), &cover), &backdrop));
    let chains = bench.chains(&ortho([0.0, 0.0, 5.0]), "--lines boundary");

    let mut lengths = [0.0; 2 * SLATS as usize];
    for step in steps(&chains) {
        let [from, to] = step.map(|point| DVec3::from(point.position));
        let is_along_slat = from.z.abs() < 1e-3 && (from.y - to.y).abs() < 1e-3;
        if is_along_slat {
            assert!(from.x.min(to.x) > rim_x(from.y) - 2e-3, "{from} to {to}");
            let line = ((from.y + 1.0) / SLAT_HEIGHT).round() as usize;
            lengths[line] += from.distance(to);
        }
    }
    for (line, length) in lengths.into_iter().enumerate() {
        let y = SLAT_HEIGHT * line as f64 - 1.0;
        assert_near(length, 1.0 - rim_x(y), 2e-3, &format!("the line at {y}"));
    }
}
