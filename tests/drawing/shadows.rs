//! Cast shadows: a ball's is the right ellipse, however it is drawn.

use std::f64::consts::TAU;

use crate::support::*;

const SUN: &str = "--light-frame model --light -60,40";

/// A ball of radius 1 over the plane at `height`, seen from above and in front.
struct Stage {
    camera: Camera,
    height: f64,
}

impl Stage {
    fn new(height: f64) -> Self {
        let mut camera = Camera::new([1.0, 9.0, 4.0], [1.0, height, -0.5]);
        camera.fov = 28.0;
        Self { camera, height }
    }

    /// The part of the shadow's border that the ball does not hide, in pixels. Each place comes with
    /// the unit vector out of the shadow.
    fn ellipse(&self) -> Vec<[DVec2; 2]> {
        let (sine, cosine) = 40.0_f64.to_radians().sin_cos();
        let (right, back) = (-60.0_f64).to_radians().sin_cos();
        let light = DVec3::new(cosine * right, sine, cosine * back);
        let (u, v) = light.any_orthonormal_pair();
        let eye = DVec3::from(self.camera.eye);
        let on_plane = |angle: f64| {
            let rim = angle.cos() * u + angle.sin() * v;
            rim - light * (rim.y - self.height) / light.y
        };
        let mut places = Vec::new();
        for step in 0..2000 {
            let angle = TAU * f64::from(step) / 2000.0;
            let sight = (on_plane(angle) - eye).normalize();
            if eye.cross(sight).length() > 1.1 {
                let at = self.place(on_plane(angle));
                let along = self.place(on_plane(angle + 1e-4)) - at;
                places.push([at, along.normalize().perp()]);
            }
        }
        let middle = self.place(light * self.height / light.y);
        for [at, outward] in &mut places {
            *outward *= outward.dot(*at - middle).signum();
        }
        assert!(places.len() > 1000);
        places
    }

    fn place(&self, point: DVec3) -> DVec2 {
        let [x, y, _] = self.camera.project(point.into(), SIZE);
        DVec2::new(x, y)
    }

    fn assert_border(&self, bench: &mut Bench, flags: &str) {
        let chains = bench.strokes(&self.camera, &format!("{SUN} --lines shadow {flags}"), SIZE);
        let ellipse = self.ellipse();
        let worst = largest(
            ellipse
                .iter()
                .map(|&[at, _]| distance_to_chains(&chains, at)),
        );
        println!("the border is at most {worst:.2} pixels off");
        assert!(worst < 1.0);
        assert!(chains.len() <= 2, "{} strokes", chains.len());
    }

    /// A pixel whose middle is one pixel or more from the ellipse has the tone of its side.
    fn assert_painted(&self, bench: &mut Bench, flags: &str) {
        let flags = format!("{SUN} --shadows on --lines none {flags}");
        let picture = bench.drawn(&self.camera, &flags, SIZE);
        for [at, outward] in self.ellipse() {
            let green = |pixels: f64| f64::from(pixel(&picture, (at + pixels * outward).into())[1]);
            let halfway = 0.5 * (green(-4.0) + green(4.0));
            assert!(green(4.0) - green(-4.0) > 30.0, "{flags} at {at}");
            for side in [-1.2, 1.2] {
                let middle = (at + side * outward).floor() + 0.5;
                if (middle - at).dot(outward).abs() >= 1.0 {
                    assert_eq!(green(side) > halfway, side > 0.0, "{flags} at {at}");
                }
            }
        }
    }
}

#[test]
fn a_balls_shadow_on_the_ground_is_the_right_ellipse() {
    let mut bench = Bench::new("shape:ico-sphere:4");
    let stage = Stage::new(-1.0);
    stage.assert_border(&mut bench, "--ground on");
    stage.assert_painted(&mut bench, "--ground on");

    let flags = format!("{SUN} --shadows on --ground on --shading hatching --lines none");
    let chains = bench.strokes(&stage.camera, &flags, SIZE);
    let ellipse = stage.ellipse();
    let mut misses = Vec::new();
    for chain in chains.iter().filter(|it| it.points[0].position[1] < -1.0) {
        let end = DVec2::from(chain.points[chain.points.len() - 1].pixel);
        let distances = ellipse.iter().map(|[at, _]| at.distance(end));
        misses.push(distances.fold(f64::MAX, f64::min));
    }
    assert!(misses.len() > 15 && quantile(misses, 0.8) < 1.0);
}

#[test]
fn it_is_the_same_on_a_floor_of_the_model_in_any_shading() {
    let floor = Model::block([-4.0, -1.6, -4.0], [4.0, -1.5, 4.0]);
    let mut bench = Bench::of(Model::of(&shape("ico-sphere:4")).and(floor).load());
    let stage = Stage::new(-1.5);
    stage.assert_border(&mut bench, "");
    for flags in [
        "",
        "--shading lambert",
        "--shading normals",
        "--shading toon --estimator screen",
    ] {
        stage.assert_painted(&mut bench, flags);
    }
}

#[test]
fn a_convex_model_casts_no_shadow_on_itself() {
    let mut bench = Bench::new("shape:cube");
    for name in ["cube", "cylinder", "ico-sphere:3"] {
        bench.set(shape(name));
        let camera = Camera::framing(&bench.mesh, SIZE);
        let plain = bench.drawn(&camera, "--shading lambert", SIZE);
        let shadowed = bench.drawn(&camera, "--shading lambert --shadows on", SIZE);
        assert_alike(&plain, &shadowed, 0.001, name);
        assert_eq!(bench.strokes(&camera, "--lines shadow", SIZE), []);
    }
}
