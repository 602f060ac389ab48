//! Chains, exact visibility and SVG.

use std::process::Command;

use crate::support::*;

impl Bench {
    pub fn chains(&mut self, camera: &Camera, flags: &str) -> Vec<Chain> {
        self.drawing(camera, &style(flags), [1200, 900])
            .unwrap()
            .chains
    }
}

fn pixel_length(chain: &Chain) -> f64 {
    chain
        .points
        .windows(2)
        .map(|pair| DVec2::from(pair[0].pixel).distance(pair[1].pixel.into()))
        .sum()
}

fn model_length<'a>(chains: impl IntoIterator<Item = &'a Chain>) -> f64 {
    let steps = chains.into_iter().flat_map(|chain| chain.points.windows(2));
    steps
        .map(|pair| DVec3::from(pair[0].position).distance(pair[1].position.into()))
        .sum()
}

fn distance_to(chains: &[Chain], at: DVec2) -> f64 {
    let from_step = |pair: &[ChainPoint]| {
        let (start, along) = (
            DVec2::from(pair[0].pixel),
            DVec2::from(pair[1].pixel) - DVec2::from(pair[0].pixel),
        );
        at.distance(
            start + along * ((at - start).dot(along) / along.length_squared()).clamp(0.0, 1.0),
        )
    };
    chains
        .iter()
        .flat_map(|chain| chain.points.windows(2))
        .map(from_step)
        .fold(f64::MAX, f64::min)
}

fn joined(first: &Mesh, second: &Mesh) -> Mesh {
    let shifted = second
        .triangles()
        .iter()
        .map(|face| face.map(|vertex| vertex + first.positions().len() as u32));
    let triangles: Vec<_> = first.triangles().iter().copied().chain(shifted).collect();
    Mesh::from_triangles(
        &[first.positions(), second.positions()].concat(),
        &triangles,
    )
    .unwrap()
}

/// Whether a face lies between `point` and the eye, by trying every one in double precision.
fn is_hidden(mesh: &Mesh, camera: &Camera, point: DVec3, radius: f64) -> bool {
    let ray = (DVec3::from(camera.eye)
        - if camera.ortho {
            camera.target.into()
        } else {
            point
        })
    .normalize();
    mesh.triangles().iter().any(|face| {
        let [a, b, c] = face.map(|vertex| DVec3::from(mesh.positions()[vertex as usize]) - point);
        let sides = [a.cross(b), b.cross(c), c.cross(a)].map(|side| side.dot(ray));
        let normal = (b - a).cross(c - a);
        (sides.iter().all(|&side| side > 0.0) || sides.iter().all(|&side| side < 0.0))
            && (1e-6 * radius..point.distance(camera.eye.into()))
                .contains(&(normal.dot(a) / normal.dot(ray)))
    })
}

/// The share of the segments' length on which the chains agree with the ray test, to within a pixel.
pub fn agreement(bench: &mut Bench, camera: &Camera, samples: u32) -> f64 {
    let flags = "--lines contour,crease,boundary";
    let (segments, chains) = (
        bench.segments(camera, &style(flags)).unwrap(),
        bench.chains(camera, flags),
    );
    let (low, high) = bench.mesh.bounds();
    let (radius, step, mut along) = (
        DVec3::from(low).distance(high.into()),
        length(&segments) / f64::from(samples),
        0.0,
    );
    let (mut tried, mut wrong) = (0.0, 0.0);
    for segment in &segments {
        let own = length(&[*segment]);
        while along < own {
            let point = DVec3::from(segment.a).lerp(segment.b.into(), along / own);
            let [x, y, depth] = camera.project(point.into(), [1200, 900]);
            if depth > 0.0 && (0.0..1200.0).contains(&x) && (0.0..900.0).contains(&y) {
                // A hidden point is wrongly drawn only if a chain passes through it in the model, not just in front of it.
                let through = |pair: &[ChainPoint]| {
                    let (start, step) = (
                        DVec3::from(pair[0].position),
                        DVec3::from(pair[1].position) - DVec3::from(pair[0].position),
                    );
                    point.distance(
                        start
                            + step
                                * ((point - start).dot(step) / step.length_squared())
                                    .clamp(0.0, 1.0),
                    ) < 2e-5 * radius
                };
                let mistaken = match is_hidden(&bench.mesh, camera, point, radius) {
                    true => chains
                        .iter()
                        .flat_map(|chain| chain.points.windows(2))
                        .any(through),
                    false => distance_to(&chains, DVec2::new(x, y)) > 1.0,
                };
                (tried, wrong) = (tried + 1.0, wrong + f64::from(mistaken));
            }
            along += step;
        }
        along -= own;
    }
    assert!(tried > 0.1 * f64::from(samples));
    1.0 - wrong / tried
}

#[test]
fn a_cube_from_a_corner_has_nine_visible_and_three_hidden_edges() {
    let mut bench = Bench::new("shape:cube:3");
    for camera in [
        ortho([3.0, 3.0, 3.0]),
        Camera::new([2.0, 3.0, 4.0], [0.0; 3]),
    ] {
        let chains = bench.chains(&camera, "--hidden dashed");
        let (visible, hidden): (Vec<_>, Vec<_>) = chains.iter().partition(|chain| chain.visible);
        assert!(
            (model_length(visible.clone()) - 9.0).abs() < 1e-3 && visible.len() <= 9,
            "{visible:?}"
        );
        assert!(
            (model_length(hidden.clone()) - 3.0).abs() < 1e-3 && hidden.len() == 3,
            "{hidden:?}"
        );
        assert!(bench.chains(&camera, "").iter().all(|chain| chain.visible));
    }
}

#[test]
fn a_spheres_outline_is_one_closed_path_within_the_tolerance() {
    let (mut bench, camera) = (Bench::new("shape:ico-sphere:5"), ortho([2.0, 3.0, 4.0]));
    let radius = 450.0 / (camera.distance() * 15.0_f64.to_radians().tan());
    for kind in [
        "contour",
        "smooth-contour",
        "silhouette",
        "silhouette,contour",
    ] {
        for tolerance in [0.25, 2.0] {
            let chains = bench.chains(&camera, &format!("--lines {kind} --tolerance {tolerance}"));
            assert!(
                chains.len() == 1 && chains[0].closed,
                "{kind}: {} chains",
                chains.len()
            );
            let worst = (0..360).map(|degrees| {
                DVec2::new(600.0, 450.0)
                    + radius * DVec2::from_angle(f64::from(degrees).to_radians())
            });
            let worst = quantile(worst.map(|at| distance_to(&chains, at)), 1.0);
            assert!(
                (0.2 * tolerance..tolerance + 0.1).contains(&worst),
                "{kind}: {worst}"
            );
        }
    }
}

#[test]
fn a_torus_has_its_cusps_where_its_contour_runs_along_the_view() {
    let (mut bench, tilt) = (Bench::new("shape:torus:400"), 30.0_f64.to_radians());
    let camera = ortho([0.0, 6.0 * tilt.sin(), 6.0 * tilt.cos()]);
    // The contour is the curve 0.4 inside the ellipse of the tube's middle, with cusps where that bends as tightly.
    let across = ((0.4 * tilt.sin()).powf(2.0 / 3.0) - tilt.sin().powi(2)).sqrt() / tilt.cos();
    let (middle, normal) = (
        DVec2::new((1.0 - across * across).sqrt(), tilt.sin() * across),
        DVec2::new(tilt.sin() * (1.0 - across * across).sqrt(), across),
    );
    let cusp = (middle - 0.4 * normal.normalize()) * 450.0 / (6.0 * 15.0_f64.to_radians().tan());
    let chains = bench.chains(&camera, "--lines contour");
    assert!(
        chains.len() <= 3 && chains.iter().any(|chain| chain.closed),
        "{} chains",
        chains.len()
    );
    for side in [-1.0, 1.0] {
        let ends = chains.iter().flat_map(|chain| {
            [
                chain.points[0].pixel,
                chain.points[chain.points.len() - 1].pixel,
            ]
        });
        let nearest = quantile(
            ends.map(|end| {
                DVec2::from(end).distance(DVec2::new(600.0 + side * cusp.x, 450.0 + cusp.y))
            }),
            0.0,
        );
        assert!(nearest < 3.0, "{nearest} pixels from the cusp");
    }
}

#[test]
fn along_an_axis_coincident_edges_are_drawn_once() {
    let cube = Mesh::load("shape:cube:2").unwrap();
    let stepped = joined(
        &cube,
        &moved(&cube, |point| {
            point * DVec3::new(0.5, 1.0, 0.5) + DVec3::new(0.0, 0.0, -0.8)
        }),
    );
    let mut bench = Bench::of(stepped);
    let scale = 450.0 / (6.0 * 15.0_f64.to_radians().tan());
    let totals = |bench: &mut Bench, eye| {
        let chains = bench.chains(&ortho(eye), "--lines contour,crease --hidden dashed");
        [true, false].map(|visible| {
            chains
                .iter()
                .filter(|chain| chain.visible == visible)
                .map(pixel_length)
                .sum::<f64>()
                / scale
        })
    };
    let assert_near = |found: [f64; 2], expected: [f64; 2]| {
        assert!(
            DVec2::from(found).distance(expected.into()) < 0.01,
            "{found:?}"
        )
    };
    assert_near(totals(&mut bench, [0.0, 0.0, 6.0]), [4.0, 2.0]);
    assert_near(totals(&mut bench, [0.0, 0.0, -6.0]), [6.0, 0.0]);
    assert_near(totals(&mut bench, [0.0, 6.0, 0.0]), [6.0, 0.0]);
    bench.load("shape:cylinder:64");
    assert_near(totals(&mut bench, [6.0, 0.0, 0.0]), [8.0, 0.0]);
    assert_near(
        totals(&mut bench, [0.0, 6.0, 0.0]),
        [128.0 * (std::f64::consts::PI / 64.0).sin(), 0.0],
    );
}

#[test]
fn visibility_agrees_with_a_ray_test_from_outside_and_inside() {
    let mut bench = Bench::new("shape:knot:10");
    let mut within = Camera::new([0.1, 0.0, 0.2], [1.0, 0.3, -0.2]);
    within.fov = 110.0;
    for camera in [
        Camera::new([1.0, 2.0, 4.0], [0.0; 3]),
        ortho([-2.0, 0.5, 1.0]),
        within,
    ] {
        let share = agreement(&mut bench, &camera, 3000);
        assert!(share > 0.995, "{share}");
    }
}

fn area(region: &[[f64; 2]]) -> f64 {
    (0..region.len())
        .map(|at| 0.5 * DVec2::from(region[(at + 1) % region.len()]).perp_dot(region[at].into()))
        .sum()
}

#[test]
fn the_silhouette_bounds_what_the_model_covers_even_where_the_picture_cuts_it() {
    let mut bench = Bench::new("shape:cube");
    for (shape, distance, loops) in [
        ("torus", 6.0, 2),
        ("knot", 5.0, 5),
        ("mushroom", 7.0, 0),
        ("torus", 3.0, 0),
        ("cube", 0.7, 0),
    ] {
        bench.load(format!("shape:{shape}"));
        let eye = if shape == "torus" {
            DVec3::new(0.1, 0.8, 0.5)
        } else {
            DVec3::new(0.05, 0.1, 1.0)
        };
        let camera = Camera::new((distance * eye).into(), [0.0; 3]);
        let drawing = bench
            .drawing(
                &camera,
                &style("--lines silhouette --surface red --tolerance 0.05"),
                SIZE,
            )
            .unwrap();
        let (found, expected) = (
            drawing
                .regions
                .iter()
                .map(|region| area(region))
                .sum::<f64>(),
            ink(&bench.seen(&camera, "--lines none --surface black")),
        );
        assert!(
            (found / expected - 1.0).abs() < 0.004,
            "{shape}: {found} for {expected}"
        );
        assert!(
            loops == 0
                || (drawing.chains.len() == loops
                    && drawing.chains.iter().all(|chain| chain.closed)),
            "{shape}"
        );
    }
}

#[test]
fn two_spheres_intersect_in_a_circle_and_touching_boxes_in_nothing_new() {
    let sphere = Mesh::load("shape:ico-sphere:4").unwrap();
    let axis = DVec3::new(0.6, 0.0, 0.8);
    let mut bench = Bench::of(joined(&sphere, &moved(&sphere, |point| point + 1.2 * axis)));
    let circle = bench.lines([0.0, 0.0, 9.0], "--lines intersection");
    assert!(
        (length(&circle) / (0.8 * std::f64::consts::TAU) - 1.0).abs() < 0.003,
        "{}",
        length(&circle)
    );
    assert!(ends(&circle).all(|point| (point.dot(axis) - 0.6).abs() < 0.002));
    let halves = bench.chains(&ortho([-8.0, 0.0, 6.0]), "--lines intersection");
    assert!(
        halves.len() == 1 && (model_length(&halves) / length(&circle) - 0.5).abs() < 0.3,
        "{halves:?}"
    );
    for shape in ["shape:knot", "shape:cube:5", "shape:plane"] {
        bench.load(shape);
        assert_eq!(
            bench.lines([0.0, 0.0, 9.0], "--lines intersection").len(),
            0,
            "{shape}"
        );
    }
}

#[test]
fn widths_taper_and_follow_depth_and_curvature() {
    let mut bench = Bench::new("shape:cube");
    let widths = |chain: &Chain| {
        chain
            .points
            .iter()
            .map(|point| point.width)
            .collect::<Vec<_>>()
    };
    for chain in bench.chains(&ortho([2.0, 3.0, 4.0]), "--width 6 --taper 40") {
        let widths = widths(&chain);
        assert!(
            widths[0] < 0.5
                && widths[widths.len() - 1] < 0.5
                && widths.iter().any(|&width| width > 5.9)
        );
    }
    for point in bench
        .chains(&ortho([3.0, 3.0, 3.0]), "--width 6 --width-from depth")
        .iter()
        .flat_map(|chain| &chain.points)
    {
        assert_eq!(point.width > 6.0, point.position.iter().sum::<f64>() > 0.0);
    }
    // From above, an ellipsoid turns away most slowly at the ends of its shortest axis.
    bench.load("shape:ellipsoid");
    let chains = bench.chains(
        &ortho([0.0, 5.0, 0.0]),
        "--lines contour --width 6 --width-from curvature",
    );
    let widest = chains[0]
        .points
        .iter()
        .max_by(|a, b| a.width.total_cmp(&b.width))
        .unwrap();
    assert!(
        widest.position[0].abs() < 0.3 && widest.width > 1.15 * quantile(widths(&chains[0]), 0.0),
        "{widest:?}"
    );
}

/// The SVG that `line` writes, as rsvg draws it.
pub fn rasterised(shell: &Shell, line: &str) -> Picture {
    shell.run(&format!("render {line} -o out.svg"));
    let mut rsvg = Command::new("rsvg-convert");
    assert!(
        rsvg.args(["-b", "white", "out.svg", "-o", "svg.png"])
            .current_dir(shell.folder.path())
            .status()
            .unwrap()
            .success()
    );
    read_png(shell.path("svg.png"))
}

/// The share of each picture's dark pixels that lie within a pixel of the other's ink, whichever is less.
pub fn overlap(first: &Picture, second: &Picture) -> f64 {
    let width = first.size()[0] as usize;
    let share = |own: &Picture, other: &Picture| {
        let near = |at: usize| {
            (0..9)
                .filter_map(|step| {
                    other
                        .pixels()
                        .get((at + step % 3 + step / 3 * width).wrapping_sub(width + 1))
                })
                .any(|it| it[1] < 200)
        };
        let dark: Vec<_> = (0..own.pixels().len())
            .filter(|&at| own.pixels()[at][1] < 100)
            .collect();
        dark.iter().filter(|&&at| near(at)).count() as f64 / dark.len() as f64
    };
    assert_eq!(first.size(), second.size());
    share(first, second).min(share(second, first))
}

#[test]
fn the_svg_lies_on_the_png() {
    let shell = Shell::new();
    let mut dashed = Picture::filled([8, 2], [0, 0, 0, 255]);
    dashed
        .pixels_mut()
        .iter_mut()
        .step_by(4)
        .for_each(|pixel| *pixel = [255; 4]);
    dashed.save(shell.path("own.png")).unwrap();
    let plain = ink(&shell.render("shape:cube --width 8"));
    for flags in [
        "--taper 150",
        "--dashes 20,20",
        "--texture pencil",
        "--texture brush",
        "--texture own.png",
    ] {
        assert!(
            (0.25..0.85)
                .contains(&(ink(&shell.render(&format!("shape:cube --width 8 {flags}"))) / plain)),
            "{flags}"
        );
    }
    for flags in [
        "shape:mushroom",
        "shape:knot --hidden dashed --lines contour",
        "shape:cube --ortho --width 7 --taper 40 --width-from depth",
        "shape:torus --width 5 --width-from curvature --surface #444",
        "shape:cone --views front,top,right,iso",
        "shape:cube --fov 90 --eye 0.2,0.1,0.9",
    ] {
        let line = format!("--size 400x300 --depth-scale off {flags}");
        let share = overlap(&rasterised(&shell, &line), &shell.render(&line));
        assert!(
            share > if flags.contains("dashed") { 0.85 } else { 0.99 },
            "{flags}: {share}"
        );
    }
}

/// The points of each path of a plain SVG.
fn paths(svg: &str) -> Vec<Vec<DVec2>> {
    let point = |text: &str| {
        DVec2::from_slice(
            &text
                .split(' ')
                .map(|number| number.parse().unwrap())
                .collect::<Vec<_>>(),
        )
    };
    let data = svg
        .lines()
        .filter_map(|line| line.strip_prefix("<path d=\"M")?.strip_suffix("\"/>"));
    data.map(|data| data.trim_end_matches('Z').split('L').map(point).collect())
        .collect()
}

#[test]
fn a_page_has_its_size_layers_and_true_scale() {
    let shell = Shell::new();
    shell.run("render shape:cube --page a4 --landscape --scale 2:1 --unit cm --views front,top,right,iso --hidden dashed -o a.svg");
    let svg = shell.read("a.svg");
    assert!(
        svg.contains(r#"width="297mm" height="210mm""#)
            && !svg.contains("clip")
            && !svg.contains("image")
    );
    assert!(["crease", "hidden-crease"].iter().all(|name| {
        svg.matches(&format!(r#"groupmode="layer" inkscape:label="{name}""#))
            .count()
            == 1
    }));
    let lengths: Vec<f64> = paths(&svg)
        .iter()
        .map(|path| path[0].distance(path[1]) * 25.4 / 96.0)
        .collect();
    let count = |millimetres: f64| {
        lengths
            .iter()
            .filter(|&&length| (length - millimetres).abs() < 0.01)
            .count()
    };
    assert_eq!(
        (
            count(20.0),
            count(20.0 * (2.0_f64 / 3.0).sqrt()),
            lengths.len()
        ),
        (12, 12, 24)
    );

    shell.run("render shape:cube --eye 0,0,2 --page 4x3in --margin 0.5in --fov 20 --target 0.5,0.5,0 -o b.svg");
    let points = paths(&shell.read("b.svg")).concat();
    assert!(
        !points.is_empty()
            && points
                .iter()
                .all(|at| (47.99..336.01).contains(&at.x) && (47.99..240.01).contains(&at.y))
    );
    shell.refuses(
        "render shape:cube --page a6 --margin 60mm -o c.svg",
        2,
        "no room",
    );
}

#[test]
fn the_pen_travels_little() {
    let shell = Shell::new();
    shell.run("render shape:ico-sphere --lines crease --crease-angle 0 -o a.svg");
    let paths = paths(&shell.read("a.svg"));
    let drawn: f64 = paths
        .iter()
        .flat_map(|path| path.windows(2))
        .map(|pair| pair[0].distance(pair[1]))
        .sum();
    let travelled: f64 = paths
        .windows(2)
        .map(|pair| pair[0][pair[0].len() - 1].distance(pair[1][0]))
        .sum();
    assert!(
        paths.len() < 150 && travelled < 0.15 * drawn,
        "{} paths, {travelled} for {drawn}",
        paths.len()
    );
}
