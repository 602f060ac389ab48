//! SVG files: their likeness to the picture, their pages, and their fitness for a plotter.

use crate::support::*;

const PIXELS_PER_INCH: f64 = 96.0;
const MILLIMETRES_PER_INCH: f64 = 25.4;

/// The points of each path of a plain SVG, which must have some.
#[track_caller]
fn paths(svg: &str) -> Vec<Vec<DVec2>> {
    let point = |text: &str| {
        let (x, y) = text.split_once(' ').unwrap();
        DVec2::new(x.parse().unwrap(), y.parse().unwrap())
    };
    let paths: Vec<Vec<DVec2>> = svg
        .lines()
        .filter_map(|line| line.strip_prefix("<path d=\"M")?.strip_suffix("\"/>"))
        .map(|data| data.trim_end_matches('Z').split('L').map(point).collect())
        .collect();
    assert!(!paths.is_empty(), "{svg}");
    paths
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
        .map(|path| path[0].distance(path[1]) * MILLIMETRES_PER_INCH / PIXELS_PER_INCH)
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
