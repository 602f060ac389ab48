//! SVG files: their likeness to the picture, their pages, and their fitness for a plotter.

use crate::support::*;

const PIXELS_PER_INCH: f64 = 96.0;
const MILLIMETRES_PER_INCH: f64 = 25.4;

/// Each path of a plain SVG, which must have some, as its corners and some points of its curves.
#[track_caller]
pub fn paths(svg: &str) -> Vec<Vec<DVec2>> {
    let paths: Vec<Vec<DVec2>> = svg
        .lines()
        .filter_map(|line| line.strip_prefix("<path d=\"")?.strip_suffix("\"/>"))
        .map(flattened)
        .collect();
    assert!(!paths.is_empty(), "{svg}");
    paths
}

fn flattened(data: &str) -> Vec<DVec2> {
    const CURVE_STEPS: u32 = 32;
    let mut points: Vec<DVec2> = Vec::new();
    for command in data.split(['M', 'L', 'C', 'Z']).skip(1) {
        let numbers: Vec<f64> = command
            .split_whitespace()
            .map(|word| word.parse().unwrap())
            .collect();
        let given: Vec<DVec2> = numbers.chunks(2).map(DVec2::from_slice).collect();
        match given[..] {
            [] => points.push(points[0]),
            [end] => points.push(end),
            [near, far, end] => {
                let start = points[points.len() - 1];
                points.extend((1..=CURVE_STEPS).map(|step| {
                    let share = f64::from(step) / f64::from(CURVE_STEPS);
                    let middle = near.lerp(far, share);
                    let first = start.lerp(near, share).lerp(middle, share);
                    first.lerp(middle.lerp(far.lerp(end, share), share), share)
                }));
            }
            _ => panic!("{command}"),
        }
    }
    points
}

#[test]
fn a_plate_is_closed_paths_of_straight_lines_and_true_curves() {
    let shell = Shell::new();
    let ring = [[0.5, 0.0], [1.0, 0.0], [1.0, 0.2], [0.5, 0.2], [0.5, 0.0]];
    let to_square = |point: DVec3| {
        let is_outer = point.x.hypot(point.z) > 0.75;
        let scale = if is_outer {
            point.x.abs().max(point.z.abs()).recip()
        } else {
            1.0
        };
        point * DVec3::new(scale, 1.0, scale)
    };
    shell.write("plate.obj", Model::turned(&ring, 96).moved(to_square).obj());
    for tolerance in [0.25, 0.05] {
        let svg = shell.svg(&format!(
            "plate.obj --view top --ortho --size 600x600 --tolerance {tolerance}"
        ));
        assert_eq!(svg.matches("Z\"").count(), 2, "{svg}");
        let mut paths = paths(&svg);
        paths.sort_by_key(Vec::len);
        let [square, hole] = &paths[..] else {
            panic!("{svg}")
        };
        assert_eq!(square.len(), 5);
        assert!((3..=10).contains(&svg.matches('C').count()), "{svg}");
        let radius = square[0].distance(square[1]) / 4.0;
        let astray = largest(
            hole.iter()
                .map(|at| at.distance(DVec2::splat(300.0)) - radius),
        );
        assert!(astray < tolerance, "{astray}");
    }
}

#[test]
fn curves_stay_within_the_tolerance_of_their_chains() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("a.svg");
    let mut bench = Bench::new("shape:mushroom");
    let camera = Camera::framing(&bench.mesh, SIZE);
    let fine = bench.strokes(&camera, "--tolerance 0.01", SIZE);
    let style = drawing_style("");
    let drawing = bench.drawing(&camera, &style, SIZE).unwrap();
    export::svg(&file, &drawing, &style, None).unwrap();
    let svg = std::fs::read_to_string(file).unwrap();
    assert!(svg.matches('C').count() > 2 * svg.matches('L').count());
    let astray = largest(
        paths(&svg)
            .concat()
            .into_iter()
            .map(|at| distance_to_chains(&fine, at)),
    );
    assert!(astray < style.tolerance, "{astray}");
}

#[test]
fn the_svg_lies_on_the_png() {
    let shell = Shell::new();
    for (flags, least_overlap) in [
        ("shape:mushroom", 0.99),
        ("shape:knot --hidden dashed --lines contour", 0.85),
        (
            "shape:cube --ortho --width 7 --taper 40 --width-from depth",
            0.99,
        ),
        (
            "shape:torus --width 5 --width-from curvature --surface #444",
            0.99,
        ),
        ("shape:cone --views front,top,right,iso", 0.99),
        ("shape:cube --fov 90 --eye 0.2,0.1,0.9", 0.99),
    ] {
        let line = format!("--size 400x300 --depth-scale off {flags}");
        let share = overlap(&shell.rasterised_svg(&line), &shell.render(&line));
        assert!(share > least_overlap, "{flags}: {share}");
    }
}

#[test]
fn a_page_has_its_size_layers_and_true_scale() {
    let svg = Shell::new().svg(
        "shape:cube --page a4 --landscape --scale 2:1 --unit cm --views front,top,right,iso \
         --hidden dashed",
    );
    assert!(svg.contains(r#"width="297mm" height="210mm""#));
    assert!(!svg.contains("clip") && !svg.contains("image"));
    for name in ["crease", "hidden-crease"] {
        let layer = format!(r#"groupmode="layer" inkscape:label="{name}""#);
        assert_eq!(svg.matches(&layer).count(), 1, "{name}");
    }

    let lengths: Vec<f64> = paths(&svg)
        .iter()
        .flat_map(|path| path.windows(2))
        .map(|side| side[0].distance(side[1]) * MILLIMETRES_PER_INCH / PIXELS_PER_INCH)
        .collect();
    let count_of_length = |millimetres: f64| {
        let is_as_long = |length: &&f64| (**length - millimetres).abs() < 0.01;
        lengths.iter().filter(is_as_long).count()
    };
    let isometric_edge = 20.0 * (2.0_f64 / 3.0).sqrt();
    assert_eq!(count_of_length(20.0), 12);
    assert_eq!(count_of_length(isometric_edge), 12);
    assert_eq!(lengths.len(), 24);
}

#[test]
fn lines_stay_inside_the_margins() {
    let shell = Shell::new();
    let svg =
        shell.svg("shape:cube --eye 0,0,2 --target 0.5,0.5,0 --fov 20 --page 4x3in --margin 0.5in");
    let low = PIXELS_PER_INCH * DVec2::new(0.5, 0.5);
    let high = PIXELS_PER_INCH * DVec2::new(3.5, 2.5);
    for point in paths(&svg).concat() {
        assert!(point.abs_diff_eq(point.clamp(low, high), 0.01), "{point}");
    }
    let no_room = "render shape:cube --page a6 --margin 60mm -o c.svg";
    shell.refuses(no_room, 2, "no room");
}

#[test]
fn the_pen_travels_little() {
    let paths = paths(&Shell::new().svg("shape:ico-sphere --lines crease --crease-angle 0"));
    assert!(paths.len() < 150, "{} paths", paths.len());
    let drawn: f64 = paths
        .iter()
        .flat_map(|path| path.windows(2))
        .map(|pair| pair[0].distance(pair[1]))
        .sum();
    let travelled: f64 = paths
        .windows(2)
        .map(|pair| pair[0].last().unwrap().distance(pair[1][0]))
        .sum();
    assert!(travelled < 0.15 * drawn, "{travelled} for {drawn}");
}
